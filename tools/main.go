package tools

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"syscall"
)

// The exit statuses of every command.
const (
	exitDone     = 0
	exitNegative = 1 // files differ, nothing found, or the report called ABORT
	exitTrouble  = 2
)

// exitStatus ends a command with that status and no message of its own.
type exitStatus int

func (s exitStatus) Error() string { return fmt.Sprintf("exit status %d", int(s)) }

// errNegative is the outcome of a command that ran well and whose answer is no.
const errNegative = exitStatus(exitNegative)

// Main runs the command that args name, args[0] being the program, and returns its exit status.
// After Ctrl-C it does not return.
func Main(args []string) int {
	s := &session{stdin: os.Stdin, stdout: os.Stdout, stderr: os.Stderr, args: args}
	flush := s.watchTerminal()
	s.watchSignals()
	err := execute(newRootFor(s, args), args)
	err = cmp.Or(err, flush())
	s.progress.End()
	status := s.report(err)
	if s.interrupted.Load() && status == int(signalStatus(os.Interrupt)) {
		dieOf(os.Interrupt)
	}
	return status
}

// report prints the error that ended a command, and returns the exit status that it calls for.
func (s *session) report(err error) int {
	if status, ok := errors.AsType[exitStatus](err); ok {
		return int(status)
	}
	if err == nil || isClosedPipe(err) {
		return exitDone
	}
	_, _ = fmt.Fprintf(s.stderr, "amt: %s\n", s.presentable(explain(err)))
	return exitTrouble
}

func isClosedPipe(err error) bool {
	const windowsBrokenPipe, windowsNoData = syscall.Errno(109), syscall.Errno(232)
	return errors.Is(err, syscall.EPIPE) ||
		os.PathSeparator == '\\' && (errors.Is(err, windowsBrokenPipe) || errors.Is(err, windowsNoData))
}
