package source

import (
	"errors"
	"io"
	"io/fs"
	"slices"

	"amt/internal/base/memory"
	"amt/internal/base/safefile"
	"amt/recfile"
)

// UnknownSize is the size of a pipe, and of what a compressed file holds.
const UnknownSize = -1

// Stored is the bytes of a file as they lie on disk or come through a pipe.
type Stored struct {
	io.Reader
	Name string // for messages
	Size int64  // or UnknownSize
	// Info describes a regular file that was opened by its path, as it was then. It is nil for all others.
	Info fs.FileInfo
}

// Stream is the content of a file: its bytes, with any compression undone. It reads nothing until it is first asked to.
type Stream struct {
	// Binary says that the content may begin with any bytes, as packed and binary fields do. What only begins like a
	// compressed file is then read as it is, and not refused as damaged. Records sets Binary by itself.
	Binary bool

	stored      Stored
	content     io.Reader // nil until the first bytes have been looked at
	compression *compression
	err         error
	file        *safefile.Reader // nil unless an Opener opened a regular file
	pipe        *pipe            // nil unless an Opener opened a pipe for its records
	interrupt   func()           // nil unless the Stream stands for a database
	closers     []func()
}

// NewStream returns the content of a file that the caller has opened, and will close.
func NewStream(stored Stored) *Stream { return &Stream{stored: stored} }

// Name returns the file's name for messages.
func (s *Stream) Name() string { return s.stored.Name }

// Info describes a regular file that was opened by its path, as it was then. It returns nil for all others.
func (s *Stream) Info() fs.FileInfo { return s.stored.Info }

// Size returns the length of the content, or UnknownSize.
func (s *Stream) Size() int64 {
	if s.stored.Size < 0 || s.Compression() != "" {
		return UnknownSize
	}
	return s.stored.Size
}

// Compression returns "gzip" or "zstd", or "" for a file that is not compressed. It may wait for the first bytes.
func (s *Stream) Compression() string {
	if s.start() != nil || s.compression == nil {
		return ""
	}
	return s.compression.name
}

// ReaderAt gives random access to the content, or returns nil for a pipe or a compressed file.
func (s *Stream) ReaderAt() io.ReaderAt {
	if s.file == nil || s.Size() == UnknownSize {
		return nil
	}
	return s.file
}

// Read reads the content. A compressed file that is damaged or cut off gives an error that says so, never an early end.
func (s *Stream) Read(p []byte) (int, error) {
	if err := s.start(); err != nil {
		return 0, err
	}
	return s.content.Read(p)
}

func (s *Stream) start() error {
	if s.content == nil && s.err == nil {
		s.err = s.decompress()
		s.content = memory.Watch(s.content)
	}
	return s.err
}

// Interrupt ends a read that is waiting for a pipe, and all later ones. It may be called from any goroutine.
// It works on the streams that Opener.OpenRecovered returns.
func (s *Stream) Interrupt() {
	if s.pipe != nil {
		s.pipe.stop()
	}
	if s.interrupt != nil {
		s.interrupt()
	}
}

// Close releases all that the Stream and its Opener took. It may be called more than once.
func (s *Stream) Close() {
	s.Interrupt()
	for _, release := range slices.Backward(s.closers) {
		release()
	}
	s.closers = nil
}

func (s *Stream) onClose(release func()) { s.closers = append(s.closers, release) }

// Description says how to make records of a file's content.
type Description struct {
	// Layout may be nil, and then the records are only text.
	Layout *recfile.Layout
	Format recfile.Format
	// Compute, if set, adds formulas to the layout, once that is known. It may keep advise for their warnings.
	Compute func(layout *recfile.Layout, advise func(warning error)) (*recfile.Layout, error)
	// Advise, if set, is told what is odd but can be read. The warning may carry a remedy.
	Advise func(warning error)
	// Skipped, if set, receives the header and the trailer that the format skips.
	Skipped *recfile.Skipped
	// Table, if set, lets Opener.OpenRecords take the source for a table. Its records then have a layout of their own.
	Table *TableOptions

	first *Records // see Following
}

// WithFormulas returns a layout as the records of the described file will have it.
func (d Description) WithFormulas(layout *recfile.Layout) (*recfile.Layout, error) {
	if d.Compute == nil {
		return layout, nil
	}
	return d.Compute(layout, d.Advise)
}

// Records returns the reader of the Stream's records. Do not read the Stream itself afterwards.
func (s *Stream) Records(d Description) (*recfile.Reader, error) {
	s.Binary = s.Binary || d.mayBeBinary()
	if err := s.start(); err != nil {
		return nil, err
	}
	content := recfile.Source{Reader: s.content, Name: s.Name(), Size: s.Size(), Advise: d.Advise, Skipped: d.Skipped}
	layout, err := d.WithFormulas(d.Layout)
	if err != nil {
		return nil, err
	}
	reader, err := recfile.NewReader(content, layout, d.Format)
	if damage, ok := errors.AsType[damageError](err); ok {
		return nil, damage // It names the file already.
	}
	return reader, err
}

// mayBeBinary reports whether the records could begin with the bytes that mark a compressed file.
func (d Description) mayBeBinary() bool {
	if d.Format.Framing != "" {
		return true
	}
	if d.Layout == nil {
		return false
	}
	for field := range d.Layout.Fields() {
		if field.Offset == 0 && field.Kind >= recfile.Packed {
			return true
		}
	}
	return false
}
