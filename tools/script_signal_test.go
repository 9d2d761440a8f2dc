//go:build unix

package tools

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"testing"
)

// stuckReport prints a line, writes two records, says that it is ready and then gets stuck in the way of its parameter.
const stuckReport = `
l : printlayout
    'printed'
end_printlayout
r : structure
    text : alpha 7 value 'written'
end_structure
f_out  : file 'out.dat'
f_in   : file '-'
f_pipe : file 'pipe'
f_held : file 'held.dat' layout r
doc    : xml
print (l)
writefile (f_out, r)
f_held.create (exclusive)
f_held.addrec (r)
sme ('ready')
startcase si-param
case 'wait'
    wait (1000)
case 'loop'
    loop
    endloop
case 'read'
    readfile (f_in, r)
case 'load'
    doc.load ('-')
case 'open-to-read'
    readfile (f_pipe, r)
case 'open-to-write'
    writefile (f_pipe, r)
case 'write'
    loop
        sme (fill ('x', 1000000))
    endloop
endcase
if not resok then abort ('the report went on')`

func TestAStoppedReportKeepsWhatItWrote(t *testing.T) {
	for _, c := range []struct {
		stuck  string
		signal syscall.Signal
	}{
		{"wait", syscall.SIGINT}, {"wait", syscall.SIGTERM}, {"loop", syscall.SIGINT}, {"read", syscall.SIGTERM},
		{"load", syscall.SIGINT}, {"open-to-read", syscall.SIGTERM}, {"open-to-write", syscall.SIGINT},
		{"write", syscall.SIGTERM}, {"write", syscall.SIGPIPE},
	} {
		t.Run(c.stuck+"/"+c.signal.String(), func(t *testing.T) {
			t.Parallel()
			var stderr bytes.Buffer
			cmd := exec.CommandContext(t.Context(), "amt", "script", "-e", stuckReport, "--param", c.stuck, "--print", "out.txt")
			cmd.Dir = t.TempDir()
			cmd.Stderr = &stderr
			_, inErr := cmd.StdinPipe()
			stdout, outErr := cmd.StdoutPipe()
			if err := errors.Join(inErr, outErr, syscall.Mkfifo(filepath.Join(cmd.Dir, "pipe"), 0o600), cmd.Start()); err != nil {
				t.Fatal(err)
			}
			stopWhenReady(t, cmd, stdout, c.signal)
			_ = cmd.Wait() // The exit status is checked next.
			if status := shellStatus(cmd.ProcessState); status != int(signalStatus(c.signal)) || stderr.Len() > 0 {
				t.Errorf("exit status %d and %q, want %d and silence", status, &stderr, signalStatus(c.signal))
			}
			for name, want := range map[string]string{"out.txt": "printed\n", "out.dat": "written\n", "held.dat": "written\n"} {
				if got, err := os.ReadFile(filepath.Join(cmd.Dir, name)); string(got) != want {
					t.Errorf("%s holds %q (%v), want %q", name, got, err, want)
				}
			}
		})
	}
}

func stopWhenReady(t *testing.T, cmd *exec.Cmd, stdout io.ReadCloser, signal syscall.Signal) {
	line, err := bufio.NewReader(stdout).ReadString('\n')
	if line != "ready\n" {
		t.Fatalf("the report said %q: %v", line, err)
	}
	if signal == syscall.SIGPIPE {
		err = stdout.Close()
	} else {
		err = cmd.Process.Signal(signal)
	}
	if err != nil {
		t.Fatal(err)
	}
}
