package script_test

import (
	"bufio"
	"context"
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
	program, err := script.Compile(programName, []byte(interruptedReport), script.Options{Stdout: stdout, Lib: []string{lib}})
	must(err)
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	go func() { stdout.CloseWithError(program.Run(ctx)) }()
	lines := bufio.NewScanner(output)
	expect := func(wanted ...string) {
		t.Helper()
		for _, want := range wanted {
			if lines.Scan(); lines.Text() != want {
				t.Fatalf("got %q, %v; want %q", lines.Text(), lines.Err(), want)
			}
		}
	}

	expect("busy")
	must(script.Interrupt(os.Getpid(), 0))
	must(script.Interrupt(os.Getpid(), 42))
	expect("free", "value 0", "value 42", "resok TRUE")
	must(script.Interrupt(os.Getpid(), 99))
	expect("value 99", "")
	must(lines.Err())
	if err := script.Interrupt(os.Getpid(), 1); err == nil || !strings.Contains(err.Error(), "not a running report") {
		t.Errorf("after the run: %v", err)
	}
}
