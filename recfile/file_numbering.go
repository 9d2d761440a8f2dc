package recfile

import (
	"errors"
	"math"
	"sort"

	"amt/recfile/internal/frame"
)

// numbering finds records by number. Lines can have any length, so it reads as far as it must, and leaves marks.
type numbering struct {
	marks  []frame.Mark
	window window
	count  int64 // the last number on disk, or -1 if that is not known yet
}

// restart forgets all but where the first record lies.
func (n *numbering) restart(first frame.Mark) {
	n.marks = []frame.Mark{first}
	n.count = -1
	n.window.Clear()
}

// window is the records that were cut last.
type window struct{ frame.Window }

// bytes returns a record if it lies in the window, and otherwise nil.
func (w *window) bytes(at location) []byte {
	if !w.Covers(at.number) || at.offset < w.From.Offset || at.end() > w.To.Offset {
		return nil
	}
	return w.Data[at.offset-w.From.Offset:][:at.length]
}

// find returns the first record from a number on, if the window has both.
func (w *window) find(number int64) (at location, ok bool) {
	s, ok := w.Find(number)
	if !ok {
		return location{}, false
	}
	return location{w.From.Number + int64(s.Number), w.From.Offset + int64(s.Start), int(s.End - s.Start)}, true
}

// limit returns where the records on disk end, at the latest.
func (f *File) limit() int64 { return f.stamp.Size - int64(f.given.TrailerBytes) }

// stride returns the bytes of each record if all are alike and nothing lies between them, and otherwise 0.
func (f *File) stride() int64 {
	k := &f.probe.cutter
	if k.Framing == frame.Fixed && k.Measure == nil && (!k.ByCharacter || f.ascii && !k.Charset.IsUTF16()) {
		return int64(k.Length)
	}
	return 0
}

// markBefore returns the nearest known mark before a record.
func (f *File) markBefore(number int64) frame.Mark {
	marks := f.numbering.marks
	if stride := f.stride(); stride > 0 {
		first := marks[0]
		lastWhole := (f.limit()-first.Offset)/stride - 1
		before := max(min(number-1-first.Number, lastWhole), 0)
		return frame.Mark{Offset: first.Offset + before*stride, Number: first.Number + before}
	}
	next := sort.Search(len(marks), func(i int) bool { return marks[i].Number >= number })
	return marks[max(next-1, 0)]
}

// slide moves the window to a mark.
func (f *File) slide(from frame.Mark) error {
	n, w := &f.numbering, &f.numbering.window
	err := w.Load(&f.probe.cutter, f.shared.Handle(), from, f.limit())
	// The encoding decides how many bytes a fixed record has.
	if f.probe.format.Framing == Fixed && f.needsSettling(w.Data) {
		w.Clear()
		if err := f.settle(); err != nil {
			return err
		}
		err = w.Load(&f.probe.cutter, f.shared.Handle(), from, f.limit())
	}
	if fault, ok := errors.AsType[*frame.Fault](err); ok {
		return newFramingError(f.probe.name, from, fault)
	}
	switch {
	case err != nil:
		return &framingError{File: f.probe.name, Record: from.Number + 1, Offset: from.Offset, Cause: err.Error()}
	case w.Final:
		n.count = w.To.Number
	case from == n.marks[len(n.marks)-1]:
		n.marks = append(n.marks, w.To)
	}
	return nil
}

// slideToward moves the window to a record, or one step nearer.
func (f *File) slideToward(number int64) error {
	from := f.markBefore(number)
	if w := &f.numbering.window; w.To.Number > from.Number && w.To.Number < number && !w.Final {
		from = w.To
	}
	return f.slide(from)
}

// locationFrom returns the first record with that number or a higher one; it may be deleted. At the end the number is 0.
func (f *File) locationFrom(number int64) (location, error) {
	n, w := &f.numbering, &f.numbering.window
	number = max(number, f.given.SkipLines+1, n.marks[0].Number+1)
	for n.count < 0 || number <= n.count {
		if !w.Covers(number) {
			if err := f.slideToward(number); err != nil {
				return location{}, err
			}
			continue
		}
		if at, ok := w.find(number); ok {
			return at, nil
		}
		number = w.To.Number + 1
	}
	if c := f.changes; c != nil && number-n.count <= int64(len(c.added)) {
		added := c.added[number-n.count-1]
		return location{number, added.offset, added.length}, nil
	}
	return location{}, nil
}

// findEnd returns where a record can be added, and the line end to write first if the last line lacks one.
func (f *File) findEnd() (offset int64, lead []byte, err error) {
	n := &f.numbering
	end, err := f.probe.findEnd(frame.Extent{
		File: f.shared.Handle(), Start: n.marks[0].Offset, End: f.stamp.Size,
		Latest: f.markBefore(math.MaxInt64), Checked: n.count >= 0,
	})
	// An undecided encoding may have been cut in the wrong places.
	if err != nil && f.probe.isUnsettled() && !f.ascii {
		if err := f.settle(); err != nil {
			return 0, nil, err
		}
		return f.findEnd()
	}
	return end.Offset, end.Lead, err
}
