package recfile

import (
	"fmt"
	"slices"
	"unicode/utf8"

	"amt/internal/base/charset"
)

// LengthError is why a file without line ends or headers is refused when nothing gives its records' length.
type LengthError struct {
	// Likely is the length at which the file's pattern repeats, or 0.
	Likely int
}

func (e *LengthError) Error() string {
	if e.Likely > 0 {
		return fmt.Sprintf("the file has no line ends or record headers: if its records are %d long, as they seem, add --record-length %[1]d", e.Likely)
	}
	return "the file has no line ends or record headers: add --record-length with the length of its records"
}

// detectUnseparated tells one line from fixed records, in a file with no line end before its last.
func (r *Reader) detectUnseparated(body []byte) error {
	f, k := &r.format, r.newCutter()
	marks := k.closingMarks(body)
	text := body[:len(body)-marks]
	columns := len(text) / k.unit()
	if k.set.Family == charset.UTF8 && utf8.Valid(text) {
		columns = utf8.RuneCount(text)
	}
	mayBeLine := r.spent && !r.hidesBinary(body) && (r.layout == nil || !r.layout.hasRaw) && (k.set.Family != charset.EBCDIC || marks > 0)
	if f.Framing == "" {
		f.Framing = LF
	}
	if f.RecordLength > 0 || !r.layout.isPartialOrNil() {
		shortRecords := r.layout != nil && r.layout.shrinks && columns < k.length && marks == 0 && r.cutsByCounts(body).fault == nil
		if !mayBeLine || shortRecords || columns > k.length && (marks == 0 || columns >= 2*k.length) {
			f.Framing = Fixed
		}
		return nil
	}
	period := guessRecordLength(text, r.sizeOfRecords(body)) / k.unit()
	// A layout that reaches far enough, and goes into the line several times exactly, is unlikely to do so by chance.
	const telling = 40
	switch {
	case mayBeLine && k.length >= telling && columns >= 2*k.length && columns%k.length == 0 && period <= k.length:
		f.Framing = Fixed
	case mayBeLine && (columns < 2*k.length || period == 0 || k.length > period):
		if r.layout != nil && columns >= 2*k.length && columns > 256 {
			r.warn(fmt.Sprintf("%s is read as one line of %d columns; if it holds several records, add --record-length", r.name, columns))
		}
	case k.length > 0 && (period == k.length || period == 0 && r.divides(body)):
		f.Framing = Fixed
	default:
		f.Framing = ""
		return &LengthError{period}
	}
	return nil
}

// detectCounted finds out whether records without separators are each as long as their counts say.
func (r *Reader) detectCounted(body []byte) {
	if r.format.Framing != Fixed || r.layout == nil || !r.layout.shrinks || r.format.Occurs == Full || r.format.RecordLength > 0 {
		return
	}
	divides := r.sizeOfRecords(body) < 0 || r.divides(body)
	if r.format.Occurs == "" && divides && r.countsFitFullSize(body) {
		return
	}
	c := r.cutsByCounts(body)
	// A blank count is zero, so any run of padding would make records.
	blank := r.format.codec(r.layout, r.set).blank
	if r.format.Occurs == "" && slices.ContainsFunc(c.spans, func(s span) bool { return allAre(body[s.start:s.end], blank) }) {
		return
	}
	if c.fault == nil || r.format.Occurs == Short && !divides {
		r.format.counted, r.format.Occurs = true, Short
	}
}

func (r *Reader) cutsByCounts(body []byte) cuts {
	k := r.newCutter()
	k.framing, k.byStride, k.counter = Fixed, false, newDecoder(r.name, r.layout, r.format, r.set)
	return k.cut(body, r.spent, false, nil)
}

// countsFitFullSize reports whether every table's count can be read if the records have their full size.
func (r *Reader) countsFitFullSize(body []byte) bool {
	rec := Record{codec: r.format.codec(r.layout, r.set), stored: r.layout.Size}
	for ; len(body) >= r.layout.Size; body = body[r.layout.Size:] {
		rec.cells = body[:r.layout.Size]
		if !isDeleted(rec.cells) && rec.findHoles(r.layout.Root, 0, func(int) {}, func(hole) {}) != nil {
			return false
		}
	}
	return true
}

// sizeOfRecords returns the bytes that the file has for records from its start or the pending data on, or -1.
func (r *Reader) sizeOfRecords(body []byte) int64 {
	k := r.newCutter()
	switch {
	case r.spent && (k.length == 0 || len(body)%k.length != 0):
		return int64(len(body) - k.closingMarks(body))
	case r.spent:
		return int64(len(body))
	case r.size > 0:
		return r.size - r.offset - int64(r.format.TrailerBytes)
	}
	return -1
}

func (r *Reader) divides(body []byte) bool {
	length := int64(r.format.recordLength(r.layout))
	return length > 0 && r.sizeOfRecords(body)%length == 0
}

// checkSize refuses a file of fixed records that are not whole, before any is read by the wrong layout.
func (r *Reader) checkSize(body []byte) error {
	k, total := &r.cutter, r.sizeOfRecords(body)
	if r.format.Framing != Fixed || r.format.counted || total <= 0 {
		return nil
	}
	length := int64(k.length * k.unit())
	left := total % length
	switch {
	case r.spent && k.cut(body, true, false, nil).fault == nil:
		return nil
	case !r.spent && (left <= 3 || k.byCharacter && !charset.IsASCII(body)):
		return nil // the end will tell
	case !r.spent && k.byCharacter && !k.set.IsUTF16() && guessRecordLength(body, -1) == k.length:
		return nil // characters of several bytes may come later
	}
	cure := cureLength
	if period := guessRecordLength(body, total); period > 0 && int64(period) != length {
		cure = fmt.Sprintf("its records seem to be %d long: check the layout, or add --record-length %[1]d", period)
	}
	return fmt.Errorf("%d bytes do not divide into records of %d: that makes %d and leaves %d bytes over; %s", total, length, total/length, left, cure)
}
