package tools

import (
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"sync/atomic"

	"amt/internal/base/visible"
	"amt/internal/flow/database"
	"amt/internal/flow/outfile"
	"amt/internal/flow/source"
	"amt/internal/progress"
)

// session is what one run of a command has of the outside world.
type session struct {
	stdin          io.Reader
	stdout, stderr io.Writer
	args           []string
	quiet          bool
	// listsFaults says that one message may list many faults, as that of a LION program does.
	listsFaults bool

	// read is the files that have been opened, as they were then.
	read outfile.Inputs

	stop        atomic.Pointer[func(os.Signal)]
	interrupted atomic.Bool
	messages    sync.Mutex
	progress    *progress.Bar
}

// warn tells the user something on standard error, unless --quiet is given.
func (s *session) warn(message string) { s.say(message, !s.quiet) }

// tell writes a message that --quiet does not silence, such as a count of skipped records.
func (s *session) tell(message string) { s.say(message, true) }

func (s *session) say(message string, aloud bool) {
	s.messages.Lock()
	defer s.messages.Unlock()
	if aloud {
		s.progress.Aside(func() { _, _ = fmt.Fprintf(s.stderr, "amt: %s\n", s.presentable(message)) })
	}
}

// presentable shortens a message, and spells out the control characters that it may have from a file.
func (s *session) presentable(message string) string {
	for i, shown := range s.shownArgs() {
		message = strings.ReplaceAll(message, s.args[i], shown)
	}
	if s.listsFaults {
		return visible.Listing(message)
	}
	return visible.Message(message)
}

// shownArgs returns the command's words without the password of any database in them.
func (s *session) shownArgs() []string {
	shown := make([]string, len(s.args))
	for i, word := range s.args {
		// An address can be the value of a flag, or of a variable.
		start := 0
		for !database.IsAddress(word[start:]) && strings.Contains(word[start:], "=") {
			start += strings.Index(word[start:], "=") + 1
		}
		shown[i] = word[:start] + database.Name(word[start:])
	}
	return shown
}

// opener opens this run's files. What is read counts towards the progress bar, and an output that would replace a
// file which has changed since it was opened is refused.
func (s *session) opener() source.Opener {
	watch := func(stored source.Stored) (io.Reader, func()) {
		if stored.Info != nil {
			s.read.Note(stored.Name, stored.Info)
		}
		return s.tracked(stored.Reader, stored.Name, stored.Size)
	}
	return source.Opener{Stdin: s.stdin, Files: s.files(0), Watch: watch}
}

// input is the content of an opened file or of standard input.
type input struct {
	*source.Stream
	name string
}

// open opens a file for reading, "-" being standard input.
func (s *session) open(path string) (*input, error) {
	stream, err := s.opener().Open(path)
	if err != nil {
		return nil, err
	}
	return &input{Stream: stream, name: stream.Name()}, nil
}

func (in *input) close() { in.Close() }

// orStdin returns the file arguments, or "-" when there are none.
func orStdin(paths []string) []string {
	if len(paths) == 0 {
		return []string{"-"}
	}
	return paths
}
