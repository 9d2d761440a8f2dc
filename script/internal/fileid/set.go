package fileid

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"time"

	"amt/recfile"
	"amt/script/internal/restart"
)

// StandardStream is the path of standard input and output.
const StandardStream = "-"

// Host is what file ids need of the run that they belong to.
type Host struct {
	// Context ends every read, write and wait when the run is cancelled.
	Context context.Context
	// Stdin is buffered, so that INPUT can take one line and leave the rest.
	Stdin *bufio.Reader
	// Stdout returns standard output, once all that was printed before has been written to it.
	Stdout func() io.Writer
	// ShowOutput flushes standard output. It is called before anything that may keep the user waiting.
	ShowOutput func()
	// Warn is told what is odd but does not stop the program. The warning may carry a remedy.
	Warn func(warning error)
	// Wait bounds each wait for a file or a lock. Zero is no bound.
	Wait time.Duration
	// Order names the code page by which text is ordered. If it is empty, text is ordered by code point.
	Order string
}

// Set is the file ids of one run. The zero Set takes definitions; call Start before using them, and Close at the end.
type Set struct {
	host  Host
	files []*File
	disk  recfile.Files
	// temporary is the folder of the files of ids without a path, once there is one.
	temporary string
	// undo is nil unless the run takes restart points. Every change to a file is announced to it first.
	undo *restart.Undo
	// lockedToEnd has the files that CLOSE (LOCK) has locked.
	lockedToEnd []string
	// unsaved has the files of CREATE (TEMP) that a failed run has left for its restart.
	unsaved []string
}

// Define adds a file id.
func (s *Set) Define(definition Definition) *File {
	f := &File{Definition: definition, set: s, path: definition.FirstPath}
	s.files = append(s.files, f)
	return f
}

// Files returns the ids in the order of their definitions.
func (s *Set) Files() []*File { return s.files }

// Start binds the ids to their run.
func (s *Set) Start(host Host) {
	s.host = host
	s.disk = recfile.Files{Context: host.Context, Wait: host.Wait, Warn: func(message string) { s.warn("%s", message) }}
	s.disk.Advise = host.Warn
	s.disk.Track = func(r io.Reader, _ string, _ int64) (io.Reader, func()) {
		return cancellableReader{host.Context, r}, func() {}
	}
}

func (s *Set) warn(format string, args ...any) { s.host.Warn(fmt.Errorf(format, args...)) }

// Flush puts all that WRITEFILE has written in its files. Call it before a file is looked at by its path.
func (s *Set) Flush() error {
	for _, f := range s.files {
		if f.output == nil {
			continue
		}
		if err := f.output.writer.Flush(); err != nil {
			return err
		}
	}
	return nil
}

// Commit puts the changes of the record functions on disk, so that other processes no longer wait for them.
func (s *Set) Commit() error { return s.disk.Commit() }

// Close closes every file and gives up all locks. After a failure, a file that was being replaced keeps its old content.
func (s *Set) Close(failure error) error {
	var all error
	for _, f := range s.files {
		if failure != nil && s.undo != nil && f.holding.finalPath != "" {
			s.unsaved = append(s.unsaved, f.path)
			f.holding.finalPath = ""
		}
		all = errors.Join(all, f.endOutput(failure == nil), f.Close())
	}
	s.disk.Close()
	return errors.Join(all, s.removeTemporaryFiles())
}

// isBeingRead reports whether any id is still reading the file at path from start to end.
func (s *Set) isBeingRead(path string) bool {
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() {
		return false
	}
	return slices.ContainsFunc(s.files, func(f *File) bool {
		return f.input != nil && !f.eof && os.SameFile(info, f.input.info)
	})
}

// Collation returns the order of text in keys for that value of Host.Order.
func Collation(order string) *recfile.Collation {
	if order == "" {
		return nil
	}
	collation, _ := recfile.NewCollation(order) // The interpreter only passes a name that it knows.
	return collation
}
