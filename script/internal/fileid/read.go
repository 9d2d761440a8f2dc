package fileid

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"slices"

	"amt/internal/base/safefile"
	"amt/internal/flow/source"
	"amt/recfile"
)

// input is a file that READFILE, COMPARE or SORTFILE is reading.
type input struct {
	*opened
	layout *recfile.Layout // by which its records are found
	warn   func(error)
	fixed  bool // the records have no line ends or headers

	// The records come from the last of these that is set.
	reader     *recfile.Reader
	prefetcher *prefetcher
	mixed      *recfile.MixedReader
	lines      *textLines

	text []byte // of the record that ReadLine has read

	// These are for restart points.
	skipped    int64
	checksum   string
	isMeasured bool // the checksum has been computed, or cannot be kept
}

// opened is a file that is open for reading.
type opened struct {
	stored source.Stored
	file   *safefile.Reader // nil for standard input
	info   fs.FileInfo      // likewise
}

// openToRead opens a file, a pipe or standard input in such a way that reading it ends with the run.
func (s *Set) openToRead(path string) (*opened, error) {
	if path == StandardStream {
		stdin := pipeReader{&s.host, s.host.Stdin}
		return &opened{stored: source.Stored{Reader: stdin, Name: "standard input", Size: source.UnknownSize}}, nil
	}
	file, err := openWithin(s, path, func() (*safefile.Reader, error) { return safefile.Open(path) })
	if err != nil {
		return nil, err
	}
	o := &opened{file: file, stored: source.Stored{Reader: pipeReader{&s.host, file}, Name: path, Size: source.UnknownSize}}
	o.info, err = file.Stat()
	if err == nil && o.info.IsDir() {
		err = errFolder(path)
	}
	if err != nil {
		o.close()
		return nil, err
	}
	if size := o.info.Size(); size > 0 && o.info.Mode().IsRegular() {
		// What is appended from now on stays unread, so that the outcome does not depend on timing.
		s.limit(o, size)
	}
	return o, nil
}

// limit makes the reading of a file on disk end after that many bytes.
func (s *Set) limit(o *opened, size int64) {
	o.stored.Reader = cancellableReader{s.host.Context, io.LimitReader(o.file, size)}
	o.stored.Size = size
}

func (o *opened) close() {
	if o.file != nil {
		_ = o.file.Close() // It was only read.
	}
}

// NoteReadLayout tells, before the run, that the program reads the file from start to end with that layout.
func (f *File) NoteReadLayout(layout *recfile.Layout) {
	f.NoteReads()
	if !slices.Contains(f.readLayouts, layout) {
		f.readLayouts = append(f.readLayouts, layout)
	}
}

// NoteSharedLayout tells, before the run, that the records which are read fill a memory of that layout.
func (f *File) NoteSharedLayout(layout *recfile.Layout) {
	f.sharedLayouts = append(f.sharedLayouts, layout)
}

// allLayouts returns all layouts through which the program sees the records that it reads from start to end.
func (f *File) allLayouts() []*recfile.Layout { return slices.Concat(f.readLayouts, f.sharedLayouts) }

// framingLayout returns the layout by which records are found. That is the one of the definition, or else the given
// one. Since a packed field may hold a line end, a layout of the same size that has such fields goes before it.
// A string has no layout, and goes by the first that the id is read with, if there is any.
func (f *File) framingLayout(first *recfile.Layout) *recfile.Layout {
	if f.Layout != nil {
		return f.Layout
	}
	if first == nil {
		if len(f.readLayouts) == 0 {
			return nil
		}
		first = f.readLayouts[0]
	}
	for _, other := range f.allLayouts() {
		if other.Size == first.Size && HoldsBytes(other.Root) && !HoldsBytes(first.Root) {
			return other
		}
	}
	return first
}

// hasMixedRecords reports whether each record is as long as the layout that it is read with.
func (f *File) hasMixedRecords() bool {
	if f.Format.Framing != recfile.Fixed || f.Layout != nil {
		return false
	}
	return slices.ContainsFunc(f.readLayouts, func(layout *recfile.Layout) bool { return layout.Size != f.readLayouts[0].Size })
}

// StartReading opens the file at the record of that number. Standard input goes on where it was.
func (f *File) StartReading(layout *recfile.Layout, first int64) error {
	if f.path == StandardStream && f.input != nil {
		return nil
	}
	if err := f.openInput(layout); err != nil {
		return err
	}
	return f.attachReader(max(first-1, 0))
}

// StartAfter opens the file after that many records.
func (f *File) StartAfter(layout *recfile.Layout, skip int64) error {
	if f.path == StandardStream && f.input != nil {
		return errors.New("standard input is already being read, and cannot be started at another record")
	}
	return f.StartReading(layout, min(skip, math.MaxInt64-1)+1)
}

// attachReader gives f.input the reader that suits the id, which passes over that many records.
func (f *File) attachReader(skip int64) (err error) {
	in := f.input
	stream := source.NewStream(in.stored)
	switch {
	case f.hasMixedRecords():
		format := f.Format
		format.SkipLines = skip
		stream.Binary = true
		in.mixed, err = recfile.NewMixedReader(recfile.Source{Reader: stream, Name: stream.Name()}, format)
	case f.isText():
		err = f.findLines(stream, skip)
	default:
		err = f.findRecords(stream, skip)
	}
	if err != nil {
		f.EndReading()
		return err
	}
	f.number = skip
	in.skipped = skip
	if in.reader != nil && in.stored.Size >= leastPrefetched {
		in.prefetcher = prefetch(in.reader, &in.warn)
	}
	return nil
}

// openInput sets f.input, which still lacks its reader.
func (f *File) openInput(layout *recfile.Layout) error {
	if err := errors.Join(f.checkSequential(), f.refuseStream(), f.endOutput(true), f.set.Flush()); err != nil {
		return err
	}
	f.EndReading()
	if f.path != StandardStream {
		if err := f.set.disk.Await(f.path, f.clearsOnRead); err != nil {
			return err
		}
	}
	file, err := f.clearAndOpen()
	if err != nil {
		f.eof = true
		return OpenError{err}
	}
	f.input = &input{opened: file, layout: f.framingLayout(layout), warn: f.warnOnce}
	f.eof = false
	f.number = 0
	return nil
}

func (f *File) clearAndOpen() (*opened, error) {
	if f.clearsOnRead && f.path != StandardStream {
		f.clearsOnRead = false
		if err := f.set.undo.BeforeReplacing(f.path); err != nil {
			return nil, err
		}
		if err := os.Truncate(f.path, 0); err != nil {
			return nil, err
		}
	}
	return f.set.openToRead(f.path)
}

// findRecords gives f.input its reader of records, which passes over that many.
func (f *File) findRecords(stream *source.Stream, skip int64) (err error) {
	in, format := f.input, f.Format
	format.SkipLines = skip
	format.MixedLayouts = in.layout != nil && slices.ContainsFunc(f.allLayouts(), func(other *recfile.Layout) bool { return other.Size > in.layout.Size })
	description := source.Description{Layout: in.layout, Format: format, Advise: func(warning error) { in.warn(warning) }}
	stream.Binary = format.Cut == recfile.BySize
	in.reader, err = stream.Records(description)
	if err != nil {
		return err
	}
	in.fixed = in.reader.Format().Framing == recfile.Fixed
	return nil
}

// EndReading closes a file that is being read from start to end, and leaves the id's locks alone.
func (f *File) EndReading() {
	in := f.input
	if in == nil {
		return
	}
	if in.prefetcher != nil {
		in.prefetcher.stop()
	}
	in.close()
	f.input = nil
}

// RewindAtEnd makes the next read start at the first record, if the last one met the end of the file.
func (f *File) RewindAtEnd() {
	if f.eof && f.path != StandardStream {
		f.EndReading()
	}
}

// Read puts the next record in b, and reports whether there was one.
func (f *File) Read(b *Buffer) (bool, error) {
	if f.input == nil {
		if err := f.StartReading(b.Layout, 1); err != nil {
			return false, err
		}
	}
	if f.eof {
		return false, nil
	}
	record, err := f.next(b.Layout)
	if err == nil {
		f.number = record.Number
		return true, b.Load(record)
	}
	f.eof = errors.Is(err, io.EOF)
	if f.eof {
		return false, nil
	}
	return false, err
}

func (f *File) next(layout *recfile.Layout) (*recfile.Record, error) {
	in := f.input
	switch {
	case in.mixed != nil:
		return in.mixed.Next(layout)
	case in.fixed && layout != in.layout && layout.Size != in.layout.Size && f.Layout == nil:
		return nil, fmt.Errorf("%s has no line ends, and is read with layouts of %d and %d positions; "+
			"give %s the LAYOUT that is as long as its records, or ENDING NONE to cut each by its own", f.path, in.layout.Size, layout.Size, f.ID)
	case in.prefetcher != nil:
		return in.prefetcher.next()
	}
	return in.reader.Next()
}
