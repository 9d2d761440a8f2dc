package recfile

import (
	"bytes"
	"math"
	"slices"
	"sort"

	"amt/internal/base/charset"
)

// windowSize is how much of a file is cut into records at a time, and so how far apart marks lie.
const windowSize = 32 << 10

// numbering finds records by number. Lines can have any length, so it reads as far as it must, and leaves marks.
type numbering struct {
	marks  []mark
	window window
	count  int64 // the last number on disk, or -1 if that is not known yet
}

// mark is a place where cutting can start.
type mark struct {
	offset    int64
	number    int64 // of the record before it
	blockLeft int
}

// window is the records between two marks.
type window struct {
	from, to mark
	data     []byte
	spans    []span
	final    bool
}

// bytes returns a record if it lies in the window, else nil.
func (w *window) bytes(at location) []byte {
	if at.number <= w.from.number || at.number > w.to.number || at.offset < w.from.offset || at.offset+int64(at.length) > w.to.offset {
		return nil
	}
	return w.data[at.offset-w.from.offset:][:at.length]
}

// find returns the first record from a number on, if the window has both.
func (w *window) find(number int64) (at location, ok bool) {
	i := sort.Search(len(w.spans), func(i int) bool { return w.from.number+int64(w.spans[i].number) >= number })
	if i == len(w.spans) || number <= w.from.number || number > w.to.number {
		return at, false
	}
	s := w.spans[i]
	return location{w.from.number + int64(s.number), w.from.offset + int64(s.start), int(s.end - s.start)}, true
}

// limit returns where the records on disk end, at the latest.
func (f *File) limit() int64 { return f.stamp.Size - int64(f.given.TrailerBytes) }

// stride returns the bytes of each record if all are alike and nothing lies between them, else 0.
func (f *File) stride() int64 {
	if k := &f.probe.cutter; k.framing == Fixed && k.counter == nil && (!k.byCharacter || f.ascii && !k.set.IsUTF16()) {
		return int64(k.length)
	}
	return 0
}

// markBefore returns the nearest known mark before a record.
func (f *File) markBefore(number int64) mark {
	marks := f.numbering.marks
	if first, stride := marks[0], f.stride(); stride > 0 {
		before := min(number-1-first.number, (f.limit()-first.offset)/stride-1)
		return mark{offset: first.offset + max(before, 0)*stride, number: first.number + max(before, 0)}
	}
	return marks[max(sort.Search(len(marks), func(i int) bool { return marks[i].number >= number })-1, 0)]
}

// slide moves the window to a mark.
func (f *File) slide(from mark) error {
	n, w := &f.numbering, &f.numbering.window
	*w = window{data: w.data, spans: w.spans}
	for size := int64(max(windowSize, 2*f.probe.cutter.length)); ; size *= 2 {
		size = min(size, f.limit()-from.offset)
		w.data = slices.Grow(w.data[:0], int(size))[:size]
		if _, err := f.shared.Handle().ReadAt(w.data, from.offset); err != nil {
			return &framingError{File: f.shared.Name, Record: from.number + 1, Offset: from.offset, Cause: err.Error()}
		}
		isFixed := f.probe.cutter.framing == Fixed
		if isFixed && f.needsSettling(w.data) {
			if err := f.settle(); err != nil {
				return err
			}
		}
		k, final := f.probe.cutter, from.offset+size == f.limit()
		k.blockLeft = from.blockLeft
		c := k.cut(w.data, final, isFixed && !k.set.IsUTF16() && charset.IsASCII(w.data), w.spans)
		if final = final && c.fault == nil; c.count > 0 || final {
			w.from, w.to = from, mark{from.offset + int64(c.used), from.number + int64(c.count), k.blockLeft}
			if w.spans, w.final = c.spans, final; final {
				n.count = w.to.number
			} else if from == n.marks[len(n.marks)-1] {
				n.marks = append(n.marks, w.to)
			}
			return nil
		}
		if c.fault == nil && size > MaxRecordSize {
			c.fault = &framingError{Cause: causeLongLine, Cure: cureLongLine}
		}
		if c.fault != nil {
			c.fault.File, c.fault.Record, c.fault.Offset = f.shared.Name, from.number+1, from.offset
			return c.fault
		}
	}
}

// slideToward moves the window to a record, or one step nearer.
func (f *File) slideToward(number int64) error {
	from := f.markBefore(number)
	if w := &f.numbering.window; w.to.number > from.number && w.to.number < number && !w.final {
		from = w.to
	}
	return f.slide(from)
}

// locationFrom returns the first record with that number or a higher one; it may be deleted. At the end the number is 0.
func (f *File) locationFrom(number int64) (location, error) {
	n, w := &f.numbering, &f.numbering.window
	for number = max(number, f.given.SkipLines+1, n.marks[0].number+1); n.count < 0 || number <= n.count; {
		if number <= w.from.number || number > w.to.number {
			if err := f.slideToward(number); err != nil {
				return location{}, err
			}
			continue
		}
		if at, ok := w.find(number); ok {
			return at, nil
		}
		number = w.to.number + 1
	}
	if c := f.changes; c != nil && number-n.count <= int64(len(c.added)) {
		added := c.added[number-n.count-1]
		return location{number, added.offset, added.length}, nil
	}
	return location{}, nil
}

func (f *File) slideToEnd() (err error) {
	for err == nil && !f.numbering.window.final {
		err = f.slideToward(math.MaxInt64)
	}
	return err
}

// findEnd returns where a record can be added: before a closing Ctrl-Z, and after the line end that it returns
// if the last line lacks one.
func (f *File) findEnd() (end int64, lineEnd []byte, err error) {
	k, start, end := &f.probe.cutter, f.numbering.marks[0].offset, f.stamp.Size
	if end == start {
		return end, nil, nil
	}
	unit := k.unit()
	last := make([]byte, min(int64(2*unit), (end-start)/int64(unit)*int64(unit)))
	if err := f.readAt(last, end-int64(len(last))); err != nil {
		return 0, nil, err
	}
	lineEnd = f.probe.format.lineEnd(f.probe.set)
	isWhole := f.numbering.count >= 0 || k.length > 0 && k.counter == nil && !k.framing.hasHeaders() && (end-start)%int64(k.length*unit+len(lineEnd)) == 0
	switch {
	case k.framing.isLines() && !k.byStride && (end-start)%int64(unit) == 0:
	case len(lineEnd) == 0 && isWhole && k.closingMarks(last) == 0, k.byStride && (end-start)%int64(k.length+len(lineEnd)) == 0 && bytes.HasSuffix(last, lineEnd):
		return end, nil, nil
	default:
		return f.findEndByCutting(lineEnd)
	}
	if k.unitAt(last, len(last)-unit) == controlZ {
		end, last = end-int64(unit), last[:len(last)-unit]
	}
	switch {
	case len(last) == 0, k.unitAt(last, len(last)-unit) == int(k.lineFeed):
		return end, nil, nil
	case k.unitAt(last, len(last)-unit) != '\r':
		return end, lineEnd, nil
	case k.framing == CR:
		return end, nil, nil
	}
	return end, lineEnd[len(lineEnd)-unit:], nil
}

func (f *File) findEndByCutting(lineEnd []byte) (int64, []byte, error) {
	if err := f.slideToEnd(); err != nil {
		return 0, nil, err
	}
	w := &f.numbering.window
	if len(w.spans) == 0 {
		return w.from.offset, nil, nil
	}
	return w.from.offset + int64(w.spans[len(w.spans)-1].end), lineEnd, nil
}
