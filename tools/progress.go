package tools

import (
	"io"

	"amt/internal/progress"
)

// watchTerminal prepares the progress bar, and keeps escape codes in the output from reaching a terminal.
// Call the function that it returns after the last output.
func (s *session) watchTerminal() (flush func() error) {
	s.progress = progress.New(s.stderr)
	s.stdout, flush = progress.Guarded(s.progress.Yielding(s.stdout))
	return flush
}

// bar returns the bar on which a job may show its progress. It is nil without a terminal, and under --quiet.
func (s *session) bar() *progress.Bar {
	if s.quiet {
		return nil
	}
	return s.progress
}

// tracked counts what is read from r towards the progress bar. Call done if r may be left unfinished.
func (s *session) tracked(r io.Reader, name string, size int64) (_ io.Reader, done func()) {
	return s.bar().Track(r, name, size)
}

// phase returns the function through which an engine tells its progress, or nil if nobody watches.
func (s *session) phase(title string) func(done, total int64) { return s.bar().Phase(title) }
