package recfile

import (
	"bytes"
	"fmt"
	"slices"
	"unicode/utf8"

	"amt/internal/base/charset"
	"amt/internal/base/remedy"
	"amt/recfile/internal/frame"
)

// LengthError is why a file without line ends or headers is refused when nothing gives its records' length.
type LengthError struct {
	// Likely is the length at which the file's pattern repeats, or 0.
	Likely int
}

func (e *LengthError) Error() string { return e.Unwrap().Error() }

// Unwrap returns the same message with the setting that cures it.
func (e *LengthError) Unwrap() error {
	if e.Likely > 0 {
		return remedy.Errorf("the file has no line ends or record headers: if its records are %d long, as they seem, add %s", e.Likely, remedy.RecordLength.To(e.Likely))
	}
	return remedy.Errorf("the file has no line ends or record headers: add %s with the length of its records", remedy.RecordLength)
}

// detectUnseparated tells one line from fixed records, in a file with no line end before its last.
func (r *Reader) detectUnseparated(body []byte) error {
	f, k := &r.format, r.newCutter()
	marks := k.ClosingMarks(body)
	text := body[:len(body)-marks]
	columns := len(text) / k.Unit()
	if k.Charset.Family == charset.UTF8 && utf8.Valid(text) {
		columns = utf8.RuneCount(text)
	}
	mayBeLine := r.spent && !r.hidesBinary(body) && (r.layout == nil || !r.layout.hasRaw) && (k.Charset.Family != charset.EBCDIC || marks > 0)
	if f.Framing == "" {
		f.Framing = LF
	}
	if f.RecordLength > 0 || !r.layout.isPartialOrNil() {
		if mayBeLine && r.layout != nil && columns == r.layout.fileRecordSize && marks > 0 {
			return nil
		}
		shortRecords := marks == 0 && r.holdsShortRecords(body, columns)
		if !mayBeLine || shortRecords || columns > k.Length && (marks == 0 || columns >= 2*k.Length) {
			f.Framing = Fixed
			isSeveral := !r.takeFileRecordSize(body) && mayBeLine && marks > 0
			if isSeveral {
				r.doubtOneLine(columns, k.Length)
			}
		}
		return nil
	}
	period := guessRecordLength(text, r.sizeOfRecords(body)) / k.Unit()
	// A layout that reaches far enough, and goes into the line several times exactly, is unlikely to do so by chance.
	const telling = 40
	switch {
	case mayBeLine && k.Length >= telling && columns >= 2*k.Length && columns%k.Length == 0 && period <= k.Length:
		f.Framing = Fixed
		if marks > 0 {
			r.doubtOneLine(columns, k.Length)
		}
	case mayBeLine && (columns < 2*k.Length || period == 0 || k.Length > period):
		if r.layout != nil && columns >= 2*k.Length && columns > 256 {
			r.doubt(remedy.Errorf("%s is read as one line of %d columns; if it holds several records, add %s", r.name, columns, remedy.RecordLength))
		}
	case k.Length > 0 && (period == k.Length || period == 0 && r.divides(body)):
		f.Framing = Fixed
	default:
		f.Framing = ""
		return &LengthError{period}
	}
	return nil
}

// holdsShortRecords reports whether a file that is no longer than one full record is records whose tables are short.
func (r *Reader) holdsShortRecords(body []byte, columns int) bool {
	length := r.format.recordLength(r.layout)
	if r.layout == nil || !r.layout.shrinks || columns > length || !r.countsFitShort(body, r.format.Width) {
		return false
	}
	return columns < length || !r.hasEmptyUnusedOccurrences(body)
}

// detectCounted finds out whether records without separators are each as long as their counts say.
func (r *Reader) detectCounted(body []byte) {
	if r.format.Framing != Fixed || r.layout == nil || !r.layout.shrinks || r.format.Occurs == Full || r.format.RecordLength > 0 || r.format.hasLengthRule() {
		return
	}
	widths := []Width{r.format.Width}
	if r.format.Width == "" && !charset.IsASCII(body) {
		widths = append(widths, Bytes)
	}
	fitsFull := func(width Width) bool {
		return r.countsFitFullSize(body, width) && !r.fitsOnlyShort(body, width, widths)
	}
	if r.format.Occurs == "" && slices.ContainsFunc(widths, fitsFull) {
		return
	}
	fitsShort := slices.ContainsFunc(widths, func(width Width) bool { return r.countsFitShort(body, width) })
	divides := r.sizeOfRecords(body) < 0 || r.divides(body)
	if fitsShort || r.format.Occurs == Short && !divides {
		r.format.counted = true
		r.format.Occurs = Short
	}
}

// fitsOnlyShort reports whether records of full size have bad values in one width, and short ones have none in another.
func (r *Reader) fitsOnlyShort(body []byte, width Width, others []Width) bool {
	format := r.format
	format.Width = width
	if len(others) == 1 || r.try(format, body).isClean() {
		return false
	}
	format.Occurs = Short
	format.counted = true
	return slices.ContainsFunc(others, func(other Width) bool {
		format.Width = other
		return r.try(format, body).isClean()
	})
}

// countsFitShort reports whether the counts of the tables lead from each record to the next.
func (r *Reader) countsFitShort(body []byte, width Width) bool {
	format := r.format
	format.Framing = Fixed
	format.Width = width
	format.counted = true
	k := format.newCutter(r.layout, r.set)
	c := k.Cut(r.chunk(body), nil)
	// A blank count is zero, so any run of padding would make records.
	blank := format.codec(r.layout, r.set).blank
	hasPadding := slices.ContainsFunc(c.Spans, func(s frame.Span) bool { return allAre(s.In(body), blank) })
	return c.Fault == nil && (!hasPadding || r.format.Occurs == Short)
}

// countsFitFullSize reports whether the file divides into records of full size in which every count can be read.
func (r *Reader) countsFitFullSize(body []byte, width Width) bool {
	format := r.format
	format.Width = width
	k := format.newCutter(r.layout, r.set)
	c := k.Cut(r.chunk(body), nil)
	isBytewise := !k.ByCharacter || charset.IsASCII(body)
	if c.Fault != nil || isBytewise && r.sizeOfRecords(body) >= 0 && !r.divides(body) {
		return false
	}
	codec := format.codec(r.layout, r.set)
	var rec Record
	for _, s := range c.Spans {
		rec.lend(s.In(body), codec)
		if !isDeleted(rec.Raw) && rec.findHoles(r.layout.Root, 0, func(int) {}, func(hole) {}) != nil {
			return false
		}
	}
	return true
}

// sizeOfRecords returns the bytes that the file has for records from its start or the pending data on, or -1.
func (r *Reader) sizeOfRecords(body []byte) int64 {
	k := r.newCutter()
	switch {
	case r.spent && (k.Length == 0 || len(body)%k.Length != 0):
		return int64(len(body) - k.ClosingMarks(body))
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

// contradictsLength reports whether the file's start shows that its fixed records have another length than is taken.
func (r *Reader) contradictsLength(body []byte) bool {
	period := guessRecordLength(body, -1)
	if period > 0 {
		return r.cutter.Length%period != 0
	}
	return r.layout != nil && !r.try(r.format, body).isClean()
}

// checkSize refuses a file of fixed records that are not whole, before any is read by the wrong layout.
func (r *Reader) checkSize(body []byte) error {
	k, total := &r.cutter, r.sizeOfRecords(body)
	if r.format.Framing != Fixed || r.format.isMeasured() || r.format.anyLengths || total <= 0 {
		return nil
	}
	length := int64(k.Length * k.Unit())
	left := total % length
	switch {
	case r.spent && k.Cut(r.chunk(body), nil).Fault == nil:
		return nil
	case !r.spent && (left <= 3 || k.ByCharacter && !charset.IsASCII(body)):
		return nil // the end will tell
	case !r.spent && k.ByCharacter && !k.Charset.IsUTF16() && !r.contradictsLength(body):
		return nil // characters of several bytes may come later
	}
	cure := adviceFor(frame.PartialRecord)
	if period := guessRecordLength(body, total); period > 0 && int64(period) != length {
		cure = remedy.Errorf("its records seem to be %d long: check the layout, or add %s", period, remedy.RecordLength.To(period))
	}
	return fmt.Errorf("%d bytes do not divide into records of %d: that makes %d and leaves %d bytes over; %w", total, length, total/length, left, cure)
}

// isFixedForWantOfLineEnds reports whether a file of plain text goes on past a start that has no line end, and nothing
// else says that its records are fixed.
func (r *Reader) isFixedForWantOfLineEnds(body []byte) bool {
	isGuessed := r.given.Framing == "" && r.format.Framing == Fixed && r.format.RecordLength == 0 && !r.format.hasLengthRule()
	isText := !r.layout.isPartialOrNil() && !r.layout.hasRaw && !r.isEBCDIC() && !r.isUTF16()
	return isGuessed && isText && !r.spent && bytes.IndexByte(body, '\n') < 0
}
