package script_test

import (
	"bufio"
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"amt/script"
)

// The global routine is stuck in its second line of output until the test reads that, so the first interrupts must wait for it.
const (
	busyRoutine = `
routine main
begin_routine
    sme ('busy')
    wait (0)
    sme ('free')
    wait (0)
end_routine`
	interruptedReport = `
last : integer
l : list (integer)
r_in : structure
    text : alpha 4
end_structure
f_in : file '-'
routine asked interrupt
begin_routine
    last := si-reportresult
    l.fromjson ('not JSON')
    wait (0.01)
    sme ('value', last)
end_routine
routine main
begin_routine
    busy ()
    sme ('resok', resok)
    readfile (f_in, r_in)
    sme ('read', r_in.text)
    loop while last <> 99
    endloop
end_routine`
)

func TestInterruptsRunInOrderInTheReportsOwnCode(t *testing.T) {
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	lib := t.TempDir()
	must(os.WriteFile(filepath.Join(lib, "busy.lion"), []byte(busyRoutine), 0o666))
	output, stdout := io.Pipe()
	stdin, input := io.Pipe()
	program, err := script.Compile(programName, []byte(interruptedReport), script.Options{Stdin: stdin, Stdout: stdout, Lib: []string{lib}})
	must(err)
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	go func() { stdout.CloseWithError(program.Run(ctx)) }()
	lines := bufio.NewScanner(output)
	expect := func(wanted ...string) {
		t.Helper()
		for _, want := range wanted {
			lines.Scan()
			if lines.Text() != want {
				t.Fatalf("got %q, %v; want %q", lines.Text(), lines.Err(), want)
			}
		}
	}

	expect("busy")
	must(script.Interrupt(os.Getpid(), 0))
	must(script.Interrupt(os.Getpid(), 42))
	expect("free", "value 0", "value 42", "resok TRUE")
	_, err = io.WriteString(input, "li") // returns once READFILE is waiting for the rest
	must(errors.Join(err, script.Interrupt(os.Getpid(), 7)))
	_, err = io.WriteString(input, "ne\n")
	must(errors.Join(err, input.Close()))
	expect("value 7", "read line")
	must(script.Interrupt(os.Getpid(), 99))
	expect("value 99", "")
	must(lines.Err())
	if err := script.Interrupt(os.Getpid(), 1); err == nil || !strings.Contains(err.Error(), "not a running report") {
		t.Errorf("after the run: %v", err)
	}
}
