package recfile

import (
	"errors"
	"io"
	"slices"

	"amt/internal/base/charset"
	"amt/recfile/internal/frame"
	"amt/recfile/internal/lock"
	"amt/recfile/internal/osfile"
)

// File is a record file whose records can be reached by number or through an index, added, changed and deleted.
//
// Changes show in this File at once, and to others all together when they are committed. From its first change until
// then, other writers wait. Every operation notices what others have done to the file since the one before.
type File struct {
	shared *sharedFile
	layout *Layout
	given  Format
	users  int

	// What follows holds for the file as it was at stamp.
	stamp      osfile.Stamp
	generation int     // counts the times that records may have moved
	probe      *Reader // has the format, the cutter and the decoder; nil if the file has yet to be looked at
	ascii      bool    // all text is known to be ASCII
	numbering  numbering
	ahead      readAhead
	writer     *Writer

	indexes []*Index
	changes *changes
	depth   int // of the operations under way
	buffer  []byte
}

// Open returns the File of a path, without touching it. Adding a record makes a file that is missing.
func (s *Files) Open(path string, layout *Layout, format Format) (*File, error) {
	if _, err := NewWriter(io.Discard, layout, format); err != nil {
		return nil, err
	}
	shared := s.share(path)
	layout.warnOfDoubts(shared.Name, Source{Warn: s.Warn, Advise: s.Advise}.warn)
	format.KeepDeleted = false
	i := slices.IndexFunc(shared.open, func(f *File) bool { return f.layout == layout && f.given == format })
	if i < 0 {
		i = len(shared.open)
		shared.open = append(shared.open, &File{shared: shared, layout: layout, given: format})
	}
	shared.open[i].users++
	return shared.open[i], nil
}

// Close commits the changes.
func (f *File) Close() error {
	shared := f.shared
	err := f.Commit()
	f.users--
	if f.users == 0 {
		f.closeIndexes()
		shared.open = slices.DeleteFunc(shared.open, func(other *File) bool { return other == f })
	}
	shared.forget()
	return err
}

// Hold keeps the file as it is while read runs, which must not change it. That makes many reads agree, and cheaper.
func (f *File) Hold(read func() error) error {
	if err := f.enter(); err != nil {
		return err
	}
	defer f.leave()
	return read()
}

// Format returns the format, as far as the file has shown it.
func (f *File) Format() (format Format, err error) {
	err = f.Hold(func() error {
		format = f.probe.format
		return nil
	})
	return format, err
}

// enter starts an operation; if it succeeds, call leave.
func (f *File) enter() error {
	if f.depth > 0 || f.changes != nil {
		f.depth++
		return nil
	}
	shared := f.shared
	if err := shared.CommitChange(); err != nil {
		return err
	}
	stamp, err := shared.Take(lock.Reading)
	if err == nil {
		err = f.catchUp(stamp)
	}
	f.depth++
	if err != nil {
		f.leave()
	}
	return err
}

func (f *File) leave() {
	f.depth--
	if f.depth > 0 {
		return
	}
	if osfile.OpenFilesHinder && f.changes == nil && !f.shared.IsOwned() {
		f.closeStoredIndexes()
	}
	f.shared.Release()
}

// closeStoredIndexes lets other programs replace the indexes. One in scratch space stays, or it would have to be rebuilt.
func (f *File) closeStoredIndexes() {
	for _, ix := range f.indexes {
		if ix.opened != (osfile.Stamp{}) {
			ix.close()
		}
	}
}

// catchUp starts afresh with a file that has changed.
func (f *File) catchUp(stamp osfile.Stamp) error {
	if stamp == f.stamp && f.probe != nil {
		return nil
	}
	f.closeIndexes()
	f.generation++
	f.ahead = readAhead{}
	f.stamp = stamp
	f.probe = nil
	f.writer = nil
	f.ascii = stamp.Size == 0
	probe, err := f.newReader(f.content())
	if err != nil {
		return err
	}
	probe.warn = f.adviseOnce
	if err := probe.catchUpOnStorage(f.content(), f.given); err != nil {
		return err
	}
	f.probe = probe
	f.numbering.restart(probe.mark())
	return nil
}

// content returns the file as it is on disk.
func (f *File) content() io.Reader { return io.NewSectionReader(f.shared.Handle(), 0, f.stamp.Size) }

func (f *File) newReader(content io.Reader) (*Reader, error) {
	return NewReader(Source{Reader: content, Name: f.shared.Name, Size: f.stamp.Size}, f.layout, f.given)
}

// needsSettling reports whether some bytes cannot be understood before the encoding is known.
func (f *File) needsSettling(raw []byte) bool {
	return f.probe.isUnsettled() && !f.ascii && !charset.IsASCII(raw) && !isDeleted(raw)
}

// settle reads on until the file shows its encoding, just as a Reader would.
func (f *File) settle() error {
	r, err := f.newReader(f.content())
	var batch Batch
	for err == nil && r.isUnsettled() {
		err = r.ReadBatch(&batch)
	}
	if err != nil && !errors.Is(err, io.EOF) {
		return err
	}
	f.learnFrom(r)
	return nil
}

// learnFrom takes the encoding from a Reader that has found it, or has read the whole file.
func (f *File) learnFrom(r *Reader) {
	if r.isUnsettled() {
		f.ascii = f.ascii || f.probe.isUnsettled()
	} else if f.probe.isUnsettled() {
		f.adopt(r.set, r.format.Width)
		f.probe.guesses.text = r.guesses.firstText
	}
}

// adopt settles the encoding, unless that has been done.
func (f *File) adopt(set *charset.Charset, width Width) {
	if p := f.probe; p.isUnsettled() {
		p.set = set
		p.format.Encoding = set.Name
		p.format.Width = width
		p.format.undecided = false
		p.prepare()
		f.writer = nil
		f.ascii = false
	}
}

// readAhead is a part of the file, and where the record ends that was asked for last.
type readAhead struct {
	offset, asked int64
	data          []byte
}

// stored returns a record's bytes as they are on disk or were added. They last until the next read.
func (f *File) stored(at location) ([]byte, error) {
	if raw := f.numbering.window.bytes(at); raw != nil {
		return raw, nil
	}
	if f.probe.cutter.Framing.MaySpan() {
		return f.storedBehindHeader(at)
	}
	return f.storedBytes(at)
}

// storedBytes returns a run of the file's bytes.
func (f *File) storedBytes(at location) ([]byte, error) {
	// An index often leads to records that follow each other; then more is read than is asked for.
	a := &f.ahead
	previous := a.asked
	a.asked = at.end()
	if at.offset >= a.offset && at.end() <= a.offset+int64(len(a.data)) {
		return a.data[at.offset-a.offset:][:at.length], nil
	}
	if gap := at.offset - previous; previous > 0 && gap >= 0 && gap < 2*headerSize && at.length < frame.WindowSize && at.offset+frame.WindowSize <= f.stamp.Size {
		a.offset = at.offset
		a.data = slices.Grow(a.data[:0], frame.WindowSize)[:frame.WindowSize]
		if err := f.readAt(a.data, a.offset); err != nil {
			a.data = nil
			return nil, err
		}
		return a.data[:at.length], nil
	}
	f.buffer = slices.Grow(f.buffer[:0], at.length)[:at.length]
	return f.buffer, f.readAt(f.buffer, at.offset)
}

// readAt reads the file as it would be with only the added records.
func (f *File) readAt(p []byte, offset int64) error {
	if c := f.changes; c != nil && len(c.added) > 0 && offset+int64(len(p)) > c.end {
		own := int(max(c.end-offset, 0))
		if err := c.tail.readAt(p[own:], offset+int64(own)-c.end); err != nil {
			return err
		}
		p = p[:own]
	}
	_, err := f.shared.Handle().ReadAt(p, offset)
	if errors.Is(err, io.EOF) {
		return errors.New(f.shared.Name + " has been cut short by another program")
	}
	return f.shared.Named(err)
}

// raw returns a record's bytes as they are now. They last until the next read.
func (f *File) raw(at location) ([]byte, error) {
	if c := f.changes; c != nil && len(c.edits) > 0 {
		if e, ok := c.edits[at.offset]; ok {
			f.buffer = slices.Grow(f.buffer[:0], e.size)[:e.size]
			return f.buffer, c.edited.readAt(f.buffer, e.start)
		}
	}
	return f.stored(at)
}

// decode makes rec the record with those bytes.
func (f *File) decode(rec *Record, raw []byte, at location) error {
	if f.needsSettling(raw) {
		if err := f.settle(); err != nil {
			return err
		}
	}
	if f.probe.guesses.text.needsChecking() {
		f.probe.checkText(raw, at.number)
	}
	return f.probe.Decode(rec, raw, at.number, at.offset)
}
