//go:build unix

package tools

import (
	"bufio"
	"errors"
	"os"
	"os/exec"
	"syscall"
	"testing"

	"amt/internal/testenv"
)

// shellStatus is what a shell shows in $?.
func shellStatus(state *os.ProcessState) int {
	if status, _ := state.Sys().(syscall.WaitStatus); status.Signaled() {
		return int(signalStatus(status.Signal()))
	}
	return state.ExitCode()
}

func TestCtrlCStopsTheShellScriptToo(t *testing.T) {
	testenv.Need(t, "bash")
	for _, command := range []string{`amt read -l x:a1 --to jsonl`, `amt script -e "sme ('ready'); wait (1000)"`} {
		shell := exec.CommandContext(t.Context(), "bash", "-c", command+" < <(yes); touch next-step")
		shell.Dir = t.TempDir()
		shell.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
		stdout, err := shell.StdoutPipe()
		if err = errors.Join(err, shell.Start()); err != nil {
			t.Fatal(err)
		}
		_, err = bufio.NewReader(stdout).ReadString('\n')
		if err = errors.Join(err, syscall.Kill(-shell.Process.Pid, syscall.SIGINT)); err != nil {
			t.Fatal(err)
		}
		_ = shell.Wait() // What counts is the state of the folder.
		if left, _ := os.ReadDir(shell.Dir); len(left) > 0 {
			t.Errorf("the shell went on after %s", command)
		}
	}
}
