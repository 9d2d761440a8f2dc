package recfile

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"sync/atomic"

	"amt/internal/base/charset"
	"amt/recfile/internal/frame"
)

// batchSize keeps a batch within a core's own cache.
const batchSize = 256 << 10

// Reader reads a file's records in order. It passes over empty lines and, unless told to keep them, deleted
// records; both keep their numbers.
type Reader struct {
	source io.Reader
	name   string
	size   int64
	// hasSize says that the source gave the size. That of a short pipe is known only by chance.
	hasSize bool
	layout  *Layout
	shown   *Layout // layout with its formulas
	format  Format
	given   Format           // the format before its framing was detected
	set     *charset.Charset // nil while the format is undecided
	warn    func(error)

	decoder   atomic.Pointer[decoder]
	cutter    frame.Cutter
	pending   []byte // read from the source, and not yet in a batch
	offset    int64  // of pending in the file
	number    int64
	blockLeft int
	deleted   atomic.Int64
	spent     bool // the source has no more
	warned    warnedOf
	doubts    []error // the warnings of detection, until it has succeeded
	guesses   guesses
	err       error

	share   *share // nil for the whole file
	skipped *Skipped
	first   *Batch // one that was read ahead, or nil

	batch  Batch
	next   int
	record Record
}

// Source is a file to read.
type Source struct {
	io.Reader
	Name string // for messages
	// Size is the file's length in bytes, or 0 if that is not known. It lets a wrong layout be refused at once.
	Size int64
	// Warn, if set, is told what is odd but can be read.
	Warn func(message string)
	// Advise, if set, is told instead, with an error that also carries the settings which would settle the matter.
	Advise func(warning error)
	// Skipped, if set, receives the header and the trailer that the format skips.
	Skipped *Skipped
}

func (s Source) warn(warning error) {
	switch {
	case s.Advise != nil:
		s.Advise(warning)
	case s.Warn != nil:
		s.Warn(warning.Error())
	}
}

// NewReader reads the start of a file to settle what the format leaves open. With a nil layout, records are only text.
func NewReader(source Source, layout *Layout, format Format) (*Reader, error) {
	r := &Reader{source: source.Reader, name: source.Name, size: max(source.Size, 0), warn: source.warn, shown: layout, format: format}
	layout = layout.Stored()
	r.layout = layout
	r.hasSize = source.Size > 0
	r.skipped = source.Skipped
	var err error
	if r.set, err = format.charset(); err != nil {
		return nil, err
	}
	err = format.check(layout, r.set)
	if err == nil {
		err = r.detect()
	}
	if _, placed := errors.AsType[*framingError](err); err != nil && !placed {
		err = fmt.Errorf("%s: %w", r.name, err)
	}
	if err != nil {
		return nil, err
	}
	if source.Warn != nil || source.Advise != nil {
		layout.warnOfDoubts(source.Name, source.warn)
	}
	if r.skipped != nil {
		r.passHeader()
	}
	return r, nil
}

// Name returns the file's name for messages.
func (r *Reader) Name() string { return r.name }

// Size returns the file's length in bytes, or 0 if that is not known.
func (r *Reader) Size() int64 { return r.size }

// Layout returns the layout of the records.
func (r *Reader) Layout() *Layout { return r.shown }

// Format returns the file's format, as far as it has shown itself: one that has been ASCII has no Encoding yet.
// A Writer with that format makes a file of the same kind.
func (r *Reader) Format() Format { return r.format }

// IsEBCDIC reports whether the file's encoding is one of EBCDIC's.
func (r *Reader) IsEBCDIC() bool { return r.decoder.Load().codec.ebcdic }

// Deleted returns how many deleted records have been passed over.
func (r *Reader) Deleted() int64 { return r.deleted.Load() }

// Next returns the next record, which lasts until the call after, or io.EOF. After a DataError, reading can go on.
func (r *Reader) Next() (*Record, error) {
	if r.next == len(r.batch.spans) {
		r.next = 0
		if err := r.ReadBatch(&r.batch); err != nil {
			return nil, err
		}
	}
	r.next++
	return &r.record, r.batch.Load(r.next-1, &r.record)
}

// Decode makes rec the record that this file stored with those bytes, number and offset. It may be called from
// any goroutine.
func (r *Reader) Decode(rec *Record, raw []byte, number, offset int64) error {
	rec.Number = number
	rec.Offset = offset
	return r.decoder.Load().load(rec, raw)
}

// ReadBatch fills b with at least one record, or returns io.EOF or what stops the reading. Do not mix it with Next.
func (r *Reader) ReadBatch(b *Batch) error {
	if r.format.table != nil {
		return r.readRowsOfShare(b)
	}
	if r.first != nil {
		*b = *r.first
		r.first = nil
		return nil
	}
	b.spans = b.spans[:0]
	for least := 1; len(b.spans) == 0; least = max(len(r.pending), 1) {
		if r.err != nil {
			return r.err
		}
		if room := r.roomForBatch(); cap(b.data) < room {
			b.data = make([]byte, 0, room)
		}
		b.data = append(b.data[:0], r.pending...)
		b.data, r.err = r.readMore(b.data, least)
		if r.err == nil {
			r.cut(b)
		}
	}
	return nil
}

func (r *Reader) roomForBatch() int {
	if r.spent {
		return len(r.pending)
	}
	return max(batchSize, 2*len(r.pending))
}

// readMore reads into the spare room of data, and waits for no more than least bytes.
func (r *Reader) readMore(data []byte, least int) ([]byte, error) {
	if r.spent {
		return data, nil
	}
	n, err := io.ReadAtLeast(r.source, data[len(data):cap(data)], least)
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		r.spent = true
		err = nil
	}
	return data[:len(data)+n], err
}

// body returns data without what may be the file's trailer.
func (r *Reader) body(data []byte) []byte { return data[:max(len(data)-r.format.TrailerBytes, 0)] }

// chunk describes data that starts at the pending record.
func (r *Reader) chunk(data []byte) frame.Chunk {
	return frame.Chunk{Data: data, Final: r.spent, BlockLeft: r.blockLeft}
}

// mark returns where the pending record lies.
func (r *Reader) mark() frame.Mark {
	return frame.Mark{Offset: r.offset, Number: r.number, BlockLeft: r.blockLeft}
}

// cut finds the batch's whole records, and keeps the rest of its data for the next.
func (r *Reader) cut(b *Batch) {
	ascii := r.isKnownASCII(b)
	if !ascii && r.isUnsettled() || r.guesses.isStorageOpen {
		r.err = r.settleLater(b)
		if r.err != nil {
			return
		}
		ascii = r.isKnownASCII(b)
	}
	body := r.body(b.data)
	d := r.decoder.Load()
	chunk := r.chunk(body)
	chunk.ASCII = ascii
	chunk.MayJoin = true
	c := r.cutter.Cut(chunk, b.spans)
	b.spans = c.Spans
	b.offset = r.offset
	b.number = r.number
	b.decoder = d
	b.plain = (d.direct || ascii) && d.occurs == Full
	r.pending = append(r.pending[:0], b.data[c.Used:]...)
	r.offset += int64(c.Used)
	r.number += int64(c.Count)
	r.blockLeft = c.BlockLeft
	switch {
	case c.Fault != nil:
		r.err = newFramingError(r.name, r.mark(), c.Fault)
	case r.spent:
		r.err = io.EOF
		r.skipped.setTrailer(b.data[len(body):])
	}
	if r.share != nil {
		r.keepShare(b)
	}
	if c.AnyOdd || b.number < r.format.SkipLines {
		r.dropUnwanted(b)
	}
	if !ascii {
		r.checkGuesses(b)
	}
	r.warnOfOddRecords(b, c)
}

// isKnownASCII reports whether a batch's data is ASCII. It does not look where the answer would save no work.
func (r *Reader) isKnownASCII(b *Batch) bool {
	d := r.decoder.Load()
	return !d.codec.ebcdic && !d.codec.set.IsUTF16() && (!d.direct || r.isUnsettled()) && charset.IsASCII(r.body(b.data))
}

func (r *Reader) dropUnwanted(b *Batch) {
	b.spans = slices.DeleteFunc(b.spans, func(s frame.Span) bool {
		switch {
		case b.number+int64(s.Number) <= r.format.SkipLines:
			r.skipped.addRecord(b.raw(s), b.number+int64(s.Number))
			return true
		case !isDeleted(b.raw(s)):
			return false
		case r.format.KeepDeleted:
			b.plain = false
			return false
		}
		r.deleted.Add(1)
		return true
	})
}
