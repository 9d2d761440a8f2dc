package tools

import (
	"fmt"
	"io"
	"os"
	"sync"
	"sync/atomic"

	"amt/internal/flow/outfile"
	"amt/internal/progress"
)

// session is what one run of a command has of the outside world.
type session struct {
	stdin          io.Reader
	stdout, stderr io.Writer
	args           []string
	quiet          bool
	// onMessage, if set, hears each warning and message, whatever --quiet says.
	onMessage func(message string)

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
	if s.onMessage != nil {
		s.onMessage(message)
	}
	if aloud {
		s.progress.Aside(func() { _, _ = fmt.Fprintf(s.stderr, "amt: %s\n", message) })
	}
}

// input is an opened file or standard input.
type input struct {
	io.Reader
	name string   // for messages
	size int64    // -1 unless it is a regular file
	file *os.File // nil for standard input
	done func()   // takes it off the progress bar
}

// open opens a file for reading, "-" being standard input. What is read counts towards the progress bar.
func (s *session) open(path string) (*input, error) {
	in := &input{Reader: s.stdin, name: "standard input", size: -1, done: func() {}}
	if path != "-" {
		file, err := os.Open(path)
		if err != nil {
			return nil, err
		}
		in.Reader, in.name, in.file = file, path, file
	}
	if file, ok := in.Reader.(*os.File); ok {
		info, err := file.Stat()
		switch {
		case err == nil && info.IsDir():
			in.close()
			return nil, fmt.Errorf("%s is a folder, not a file", in.name)
		case err == nil && info.Mode().IsRegular():
			position, _ := file.Seek(0, io.SeekCurrent)
			if in.size = info.Size() - position; in.file != nil {
				s.read.Note(path, info)
			}
		}
	}
	in.Reader, in.done = s.tracked(in.Reader, in.name, in.size)
	return in, nil
}

func (in *input) close() {
	in.done()
	if in.file != nil {
		_ = in.file.Close() // it was only read
	}
}

// orStdin returns the file arguments, or "-" when there are none.
func orStdin(paths []string) []string {
	if len(paths) == 0 {
		return []string{"-"}
	}
	return paths
}
