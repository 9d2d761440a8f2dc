package source

import (
	"fmt"
	"io"
	"os"

	"amt/internal/base/safefile"
	"amt/internal/flow/database"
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
	if isDatabase(path) {
		return nil, fmt.Errorf("%s is a database, and only a file can be used here", database.Name(path))
	}
	file, err := safefile.Open(path)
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
	if o.Files != nil && path != Stdin && !isDatabase(path) {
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
	table  *openTable // nil for a file of records
}

// Close closes the file.
func (r *Records) Close() { r.Stream.Close() }

// KeepTo makes the reader return only the records of a part. Call it before the first read.
func (r *Records) KeepTo(part recfile.Part) error {
	// A database need not give its rows in the same order twice.
	part.ByContent = r.table != nil && r.table.format == Database
	return r.Reader.KeepTo(part, r.Stream.ReaderAt())
}

// OpenRecords opens a file, or a table if the description allows one, to read its records.
func (o Opener) OpenRecords(path string, description Description) (*Records, error) {
	return o.OpenRecordsWith(path, description, (*Stream).Records)
}

// OpenRecordsWith is OpenRecords for a caller that has its own way to the reader of a file that is no table.
func (o Opener) OpenRecordsWith(path string, d Description, newReader func(*Stream, Description) (*recfile.Reader, error)) (*Records, error) {
	if d.Table != nil && isDatabase(path) {
		return openDatabase(path, d)
	}
	if d.Table != nil && d.Table.Format == "" {
		if err := RefuseSpreadsheet(path); err != nil {
			return nil, err
		}
	}
	stream, err := o.OpenRecovered(path)
	if err != nil {
		return nil, err
	}
	records, err := stream.recordsOrTable(path, d, newReader)
	if err != nil {
		stream.Close()
	}
	return records, err
}

func (s *Stream) recordsOrTable(path string, d Description, newReader func(*Stream, Description) (*recfile.Reader, error)) (*Records, error) {
	kind, err := s.tableKindOf(path, d)
	if err != nil {
		return nil, err
	}
	if err := d.checkKindOfFirst(s.Name(), kind != nil); err != nil {
		return nil, err
	}
	if kind == nil {
		reader, err := newReader(s, d)
		if err != nil {
			return nil, err
		}
		return &Records{Reader: reader, Stream: s}, nil
	}
	if err := d.checkTableFormat(s.Name()); err != nil {
		return nil, err
	}
	decoded, err := kind.decode(s, kind.name, d)
	if err != nil {
		return nil, err
	}
	return s.tableRecords(decoded, d)
}

// openFile is standard input, or a file that an Opener has opened.
type openFile interface {
	io.Seeker
	Stat() (os.FileInfo, error)
}

// measure finds the size of a regular file, and refuses a folder.
func (s *Stored) measure() error {
	file, ok := s.Reader.(openFile)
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
	file, ok := s.Reader.(openFile)
	if !ok {
		return true
	}
	info, err := file.Stat()
	return err == nil && !info.Mode().IsRegular() && info.Mode()&os.ModeCharDevice == 0
}
