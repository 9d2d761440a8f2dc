package tools

import (
	"os"
	"os/signal"
	"syscall"
	"time"

	"amt/internal/base/safefile"
)

// stopGrace is how long a command that asked to stop by itself may take over it.
const stopGrace = 5 * time.Second

// watchSignals makes Ctrl-C, SIGTERM and SIGHUP remove unfinished output before the process ends,
// and turns a closed pipe into a write error, so that the same clean-up runs.
func (s *session) watchSignals() {
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)
	signals := make(chan os.Signal, 2)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	if !signal.Ignored(syscall.SIGHUP) { // nohup
		signal.Notify(signals, syscall.SIGHUP)
	}
	go func() {
		received := <-signals
		s.interrupted.Store(received == os.Interrupt)
		if stop := s.stop.Load(); stop != nil {
			go (*stop)(received)
			select {
			case <-signals:
			case <-time.After(stopGrace):
			}
		}
		s.progress.End()
		safefile.Abandon()
		dieOf(received)
		os.Exit(int(signalStatus(received)))
	}()
}

// dieOf ends the process by that signal, where the system can. A shell stops its loop or script at Ctrl-C
// only if the command died of it; after a mere exit status it goes on to the next step.
func dieOf(received os.Signal) {
	signal.Reset(received)
	if self, err := os.FindProcess(os.Getpid()); err == nil && self.Signal(received) == nil {
		time.Sleep(time.Second) // the signal arrives sooner, unless it was ignored when we started
	}
}

// onSignal lets the command end by itself: the first signal calls stop instead of ending the process.
// A second one, or stopGrace, ends it all the same.
func (s *session) onSignal(stop func(os.Signal)) { s.stop.Store(&stop) }

// signalStatus is the shell's exit status for a process that the signal ended.
func signalStatus(received os.Signal) exitStatus {
	number, _ := received.(syscall.Signal)
	return exitStatus(128 + int(number))
}
