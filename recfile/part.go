package recfile

import (
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"math"
	"math/bits"
	"slices"

	"amt/internal/base/remedy"
	"amt/recfile/internal/frame"
)

// Part is one of several shares of a file, which together hold each of its records once. The zero Part is the whole file.
//
// A file of known size is divided into runs of equal bytes, and a record belongs to the run in which it starts. So the
// parts, one after another, are the file. Any other file deals its records to the parts in turn.
type Part struct {
	// Index counts from 1 to Count.
	Index, Count int
	// KeepsNumbers gives lines the numbers that they have in the whole file, for which all before them must be read.
	KeepsNumbers bool
	// ByContent deals the records by their bytes instead of in turn, for a source whose order may change.
	ByContent bool
}

// share is a Reader's state while it keeps to a Part.
type share struct {
	Part
	// isBySize says that from and to bound the offsets of the part's records. Otherwise they are dealt in turn.
	isBySize bool
	from, to int64
	// Unless stride is 0, the parts rely on every record starting a multiple of stride behind origin.
	origin, stride int64
}

func (s *share) isOffStride(offset int64) bool {
	return s.stride > 0 && (offset-s.origin)%s.stride != 0
}

// KeepTo makes the Reader return only the records of a part. Call it before the first read. If file is not nil it holds
// what the source does, and the Reader goes straight to its share where the framing allows that.
func (r *Reader) KeepTo(part Part, file io.ReaderAt) error {
	switch {
	case part.Count <= 1 && part.Index <= part.Count:
		return nil
	case part.Index < 1 || part.Index > part.Count:
		return errors.New("the parts of a file are counted from 1")
	}
	s := &share{Part: part}
	r.share = s
	if !r.hasSize {
		return nil
	}
	s.isBySize = true
	s.from = boundary(r.size, part.Index-1, part.Count)
	s.to = boundary(r.size, part.Index, part.Count)
	if part.Index == part.Count {
		s.to = math.MaxInt64 // An empty record may start at the very end.
	}
	// What is still to be skipped or settled shows only to a reader that starts at the beginning.
	if file == nil || r.spent || r.first != nil || r.number < r.format.SkipLines {
		return nil
	}
	s.origin = r.offset
	s.stride = r.evenStride()
	switch {
	case s.from <= r.offset:
	case s.stride > 0:
		before := (s.from - s.origin) / s.stride
		r.jumpTo(file, s.origin+before*s.stride, r.number+before)
	case r.format.Framing.isLines() && !r.cutter.ByStride && !part.KeepsNumbers:
		return r.jumpToLine(file)
	}
	return nil
}

// boundary returns size*index/count.
func boundary(size int64, index, count int) int64 {
	high, low := bits.Mul64(uint64(size), uint64(index))
	quotient, _ := bits.Div64(high, low, uint64(count))
	return int64(quotient)
}

// evenStride returns the bytes from each record to the next, or 0 if they may differ.
func (r *Reader) evenStride() int64 {
	k := &r.cutter
	isEven := r.format.Framing == Fixed && !r.format.isMeasured() && !r.guesses.isStorageOpen || k.ByStride
	// Characters may differ in size, unless the file has been ASCII so far.
	if !isEven || k.ByCharacter && !r.isUnsettled() {
		return 0
	}
	stride := int64(k.Length + len(k.LineEnd()))
	if (r.size-r.offset-int64(r.format.TrailerBytes))%stride != 0 {
		return 0
	}
	return stride
}

func (r *Reader) jumpTo(file io.ReaderAt, offset, number int64) {
	r.source = io.NewSectionReader(file, offset, r.size-offset)
	r.pending = r.pending[:0]
	r.offset = offset
	r.number = number
}

// jumpToLine goes to a line shortly before the part's first. If it finds no line end there, it stays at the start.
func (r *Reader) jumpToLine(file io.ReaderAt) error {
	k := &r.cutter
	unit := int64(k.Unit())
	end := r.offset + (r.share.from-r.offset)/unit*unit
	start := max(end-sampleSize, r.offset)
	before := make([]byte, end-start)
	if _, err := file.ReadAt(before, start); err != nil {
		return err
	}
	length := k.LastLineEnd(before)
	if length == 0 || start+int64(length) > r.size-int64(r.format.TrailerBytes) {
		return nil
	}
	r.jumpTo(file, start+int64(length), 0)
	r.format.SkipLines = 0
	// The lines are numbered from here on, so messages say which part they mean.
	r.name = fmt.Sprintf("%s (part %d/%d)", r.name, r.share.Index, r.share.Count)
	r.layout.warnOfDoubts(r.name, r.warn)
	r.prepare()
	return nil
}

// keepShare drops the batch's records that belong to other parts, and ends the reading behind the part's last.
func (r *Reader) keepShare(b *Batch) {
	s := r.share
	if !s.isBySize {
		b.spans = slices.DeleteFunc(b.spans, func(span frame.Span) bool {
			if s.ByContent {
				return int64(crc32.ChecksumIEEE(b.raw(span)))%int64(s.Count) != int64(s.Index-1)
			}
			return (b.number+int64(span.Number)-1)%int64(s.Count) != int64(s.Index-1)
		})
		return
	}
	isOffStride := r.err == nil && s.isOffStride(r.offset)
	b.spans = slices.DeleteFunc(b.spans, func(span frame.Span) bool {
		start := b.offset + int64(span.Start)
		isOffStride = isOffStride || s.isOffStride(start)
		return start < s.from || start >= s.to
	})
	switch {
	case isOffStride:
		b.spans = b.spans[:0]
		r.err = r.unevenError()
	case r.offset >= s.to:
		r.err = io.EOF
	}
}

// unevenError is for a file whose size suggested records of one length. The later parts have then started in the wrong place.
func (r *Reader) unevenError() error {
	if r.cutter.ByStride {
		return fmt.Errorf("%s: the lines end in different ways, so the file cannot be divided by its size: pipe it in instead", r.name)
	}
	return remedy.Errorf("%s: the records differ in their number of bytes, so the file cannot be divided by its size: add %s and %s to every part",
		r.name, remedy.Encoding.To("utf-8"), remedy.Width.To(Chars))
}

// readRowsOfShare is ReadBatch for a table.
func (r *Reader) readRowsOfShare(b *Batch) error {
	for {
		if err := r.readRows(b); err != nil || r.share == nil {
			return err
		}
		r.keepShare(b)
		if len(b.spans) > 0 {
			return nil
		}
	}
}
