package source

import (
	"fmt"
	"io"
	"os"

	"amt/recfile"
)

// Stdin is the path that stands for standard input.
const Stdin = "-"

// Opener opens files by their paths. Any of its fields may be left zero.
type Opener struct {
	// Stdin is what the path "-" reads.
	Stdin io.Reader
	// Files takes back a change to a record file that was cut short, before the file is read.
	Files *recfile.Files
	// Watch comes between a file and its Stream, and sees the bytes as they are stored. Progress bars and checksums
	// use it. The function that it returns is called when the Stream is closed.
	Watch func(stored Stored) (watched io.Reader, done func())
}

// Open opens a file to read its content.
func (o Opener) Open(path string) (*Stream, error) {
	stream, err := o.openStored(path)
	if err != nil {
		return nil, err
	}
	o.watch(stream)
	return stream, nil
}

func (o Opener) openStored(path string) (*Stream, error) {
	if path == Stdin {
		stream := NewStream(Stored{Reader: o.Stdin, Name: "standard input", Size: UnknownSize})
		err := stream.stored.measure()
		stream.stored.Info = nil
		return stream, err
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	stream := NewStream(Stored{Reader: file, Name: path, Size: UnknownSize})
	stream.onClose(func() { _ = file.Close() }) // It was only read.
	if err := stream.stored.measure(); err != nil {
		stream.Close()
		return nil, err
	}
	if stream.stored.Info != nil {
		stream.file = file
	}
	return stream, nil
}

func (o Opener) watch(stream *Stream) {
	if o.Watch != nil {
		watched, done := o.Watch(stream.stored)
		stream.stored.Reader = watched
		stream.onClose(done)
	}
}

// OpenRecovered is Open for a record file, which must first be rid of a change that was cut short.
func (o Opener) OpenRecovered(path string) (*Stream, error) {
	if o.Files != nil && path != Stdin {
		if err := o.Files.Recover(path); err != nil {
			return nil, err
		}
	}
	stream, err := o.openStored(path)
	if err != nil {
		return nil, err
	}
	if stream.stored.isPipe() {
		stream.pipe = newPipe(stream.stored.Reader)
		stream.stored.Reader = stream.pipe
	}
	o.watch(stream)
	return stream, nil
}

// Records is an open file with the reader of its records.
type Records struct {
	*recfile.Reader
	Stream *Stream
}

// Close closes the file.
func (r *Records) Close() { r.Stream.Close() }

// OpenRecords opens a file to read its records.
func (o Opener) OpenRecords(path string, description Description) (*Records, error) {
	stream, err := o.OpenRecovered(path)
	if err != nil {
		return nil, err
	}
	reader, err := stream.Records(description)
	if err != nil {
		stream.Close()
		return nil, err
	}
	return &Records{Reader: reader, Stream: stream}, nil
}

// measure finds the size of a regular file, and refuses a folder.
func (s *Stored) measure() error {
	file, ok := s.Reader.(*os.File)
	if !ok {
		return nil
	}
	info, err := file.Stat()
	switch {
	case err != nil:
		// Some devices can be read although they cannot be described.
	case info.IsDir():
		return fmt.Errorf("%s is a folder, not a file", s.Name)
	case info.Mode().IsRegular():
		// Standard input may be a file of which the shell has already read a part.
		position, _ := file.Seek(0, io.SeekCurrent)
		s.Size = info.Size() - position
		s.Info = info
	}
	return nil
}

// isPipe reports whether a read may have to wait for another process. Terminals are left out, so that Watch can tell
// that somebody is typing.
func (s *Stored) isPipe() bool {
	file, ok := s.Reader.(*os.File)
	if !ok {
		return true
	}
	info, err := file.Stat()
	return err == nil && !info.Mode().IsRegular() && info.Mode()&os.ModeCharDevice == 0
}
