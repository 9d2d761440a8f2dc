package recfile

import (
	"bytes"
	"fmt"
	"slices"

	"amt/internal/base/charset"
	"amt/internal/base/remedy"
	"amt/recfile/internal/frame"
)

// doubt notes a warning about the format. It is given only if the file is not refused for another reason.
func (r *Reader) doubt(warning error) { r.doubts = append(r.doubts, warning) }

// tellDoubts gives the warnings of detection, and those about the records' length.
func (r *Reader) tellDoubts(body []byte) {
	if len(r.doubts) == 0 && !r.layout.isPartialOrNil() && !r.format.MixedLayouts && !r.format.anyLengths {
		r.doubtUnknownHeaders(body)
		if len(r.doubts) == 0 {
			r.doubtLength(body)
		}
	}
	for _, warning := range r.doubts {
		r.warn(warning)
	}
	r.doubts = nil
}

// doubtLength warns of a layout that seems to be a few columns shorter or longer than the file's records. Its later
// fields are then read from the wrong place, often without an error.
func (r *Reader) doubtLength(body []byte) {
	switch {
	case r.format.isMeasured() || r.layout.shrinks || r.layout.overlaysRecords || r.cutter.ByStride:
	case r.format.Framing == Fixed && r.format.RecordLength == 0:
		r.doubtFixedLength(body)
		r.doubtLongerRecord(body)
	case r.format.Framing != Fixed:
		r.doubtEvenLength(body)
	}
}

// doubtFixedLength is for fixed records, whose file may divide by a wrong length by chance.
func (r *Reader) doubtFixedLength(body []byte) {
	if !r.layout.Root.contains((*Field).IsNumber) {
		return
	}
	trial := r.try(r.format, body[:min(len(body), (trialRecords+1)*r.layout.Size*r.cutter.Unit())])
	if trial.records < goodStart || trial.bad*3 < trial.records {
		return
	}
	period := guessRecordLength(body, r.sizeOfRecords(body)) / r.cutter.Unit()
	if period > 0 && period != r.layout.Size && r.layout.Size%period != 0 {
		r.doubt(remedy.Errorf("%s: the layout has %d columns, but the records seem to have %d: check the layout, or add %s",
			r.name, r.layout.Size, period, remedy.RecordLength.To(period)))
	}
}

// doubtEvenLength is for lines or variable records that all have one length, which is not the layout's.
func (r *Reader) doubtEvenLength(body []byte) {
	length, used := r.commonLength(body)
	size := r.layout.Size
	isPadded := used < length && used <= size
	if length == 0 || length == size || length == r.layout.fileRecordSize || length > size && !isPadded {
		return // Text past the layout's end has its own warning.
	}
	trial := r.try(r.format, body)
	last := r.layout.lastField()
	// A filler at the end is there to make up the record's length, and a line that keeps its blanks has not been trimmed.
	// But much shorter records may have been padded to the length of a punched card or of a printed line.
	const nearMiss = 8
	isCardOrPrint := slices.Contains([]int{80, 132, 133}, length) && length-size > nearMiss && used <= last.Offset
	missesInFiller := last.isFiller() && isPadded && length > last.Offset && !isCardOrPrint
	if (trial.bad+trial.shifted)*2 > trial.records || missesInFiller && r.layout.Root.contains((*Field).IsNumber) {
		r.doubt(fmt.Errorf("%s: the records have %d columns, but the layout has %d, so fields may be read from the wrong place: %w",
			r.name, length, size, remedy.ErrWrongLayout))
	}
}

// commonLength returns the columns that all the first records have, or 0, and the most that any uses before its padding.
func (r *Reader) commonLength(body []byte) (length, used int) {
	format := r.format
	format.Framing = LF
	text := newDecoder(r.name, nil, format, r.set)
	text.codec = r.decoder.Load().codec
	text.direct = r.decoder.Load().direct
	data, c := r.sampleRecords(r.cutter, body)
	var rec Record
	for _, s := range c.Spans[:min(len(c.Spans), trialRecords)] {
		raw := s.In(data)
		if r.number+int64(s.Number) <= r.format.SkipLines || r.cutter.IsBlankLine(raw) || text.load(&rec, raw) != nil || rec.deleted {
			continue
		}
		if length == 0 {
			length = rec.columnCount()
		}
		if rec.columnCount() != length || length == r.layout.Size {
			return 0, 0
		}
		used = max(used, rec.usedColumns())
	}
	return length, used
}

func (l *Layout) lastField() *Field {
	f := l.Root
	for len(f.Children) > 0 {
		f = f.Children[len(f.Children)-1]
	}
	return f
}

func (f *Field) isFiller() bool { return f.Name == "" }

// takeFileRecordSize gives fixed records the length of the longest 01 level of the layout's file description, as COBOL
// does, unless the file is better cut by the layout's own size.
func (r *Reader) takeFileRecordSize(body []byte) bool {
	if r.layout == nil || r.layout.fileRecordSize == 0 || r.format.RecordLength > 0 || len(body) == 0 {
		return false
	}
	own := r.withFraming(Fixed)
	longest := own
	longest.RecordLength = r.layout.fileRecordSize
	if r.try(longest, body).cuts.Fault != nil {
		return false
	}
	if ownFit := r.try(own, body); ownFit.cuts.Fault == nil && ownFit.garbled == 0 {
		period := guessRecordLength(body, -1)
		if period > 0 && r.layout.Size%period == 0 {
			return false
		}
		if period != longest.RecordLength {
			r.doubt(remedy.Errorf("%s is cut into records of %d, the longest of the copybook's file description, though the layout's own %d would fit too: say which with %s",
				r.name, longest.RecordLength, r.layout.Size, remedy.RecordLength))
		}
	}
	r.format = longest
	return true
}

// doubtLongerRecord is for one of several 01 levels that lie in no file description. The program that copies them may
// well put them in one, and its records then have the length of the longest.
func (r *Reader) doubtLongerRecord(body []byte) {
	longer := r.format
	longer.RecordLength = r.layout.longestRecordSize
	if longer.RecordLength == 0 || len(body) == 0 || len(r.doubts) > 0 || !r.try(longer, body).isClean() {
		return
	}
	own := r.try(r.format, body)
	isProvenByNumbers := r.layout.Root.contains((*Field).IsNumber) && own.isClean() && own.garbled == 0
	period := guessRecordLength(body, -1)
	if own.blank == 0 && (isProvenByNumbers || period > 0 && r.layout.Size%period == 0) {
		return
	}
	r.doubt(remedy.Errorf("%s is cut into records of %d, though %d, the length of the copybook's longest record, would fit too: say which with %s",
		r.name, r.layout.Size, longer.RecordLength, remedy.RecordLength))
}

// doubtOneLine warns that a file which is cut into fixed records ends in a line end, and so might be one long line.
// Many records that divide it exactly are proof enough.
func (r *Reader) doubtOneLine(columns, length int) {
	const wide, manyWide, many = 40, 5, 50
	count := columns / length
	if columns%length != 0 || count >= many || count >= manyWide && length >= wide {
		return
	}
	r.doubt(remedy.Errorf("%s is read as %d fixed records of %d, but it ends like one line: say which with %s or %s",
		r.name, count, length, remedy.Framing.To(Fixed), remedy.Framing.To(LF)))
}

// weighFixedAgainstLines is for a file that seemed to be lines. It may be fixed records whose text holds line ends.
func (r *Reader) weighFixedAgainstLines(body []byte) {
	k := r.newCutter()
	if r.layout.isPartialOrNil() || r.layout.shrinks || r.format.MixedLayouts || r.spent && k.ClosingMarks(body) > 0 || r.startsWithFullLine(body, &k) {
		return
	}
	fixed := r.try(r.withFraming(Fixed), body)
	if !fixed.isClean() || fixed.records == 0 {
		return
	}
	lines := r.try(r.format, body)
	isEven := fixed.records > 1 && haveEqualLineEnds(fixed.cuts.Spans, body, &k)
	switch {
	case lines.bad*4 >= lines.records && lines.bad > 0 && r.layout.Root.contains((*Field).IsNumber):
		r.format = r.withFraming(Fixed)
		if isEven {
			return
		}
	case !isEven && (lines.cuts.Longest <= k.Length*k.Unit() || !r.spent || !charset.IsASCII(body)):
		return
	case k.Charset.Family == charset.EBCDIC:
		r.format = r.withFraming(Fixed) // Line ends are rare in EBCDIC files.
	}
	r.doubt(remedy.Errorf("%s may be lines, or fixed records of %d whose text holds line ends, and is read as %s: say which with %s",
		r.name, k.Length, r.format.Framing, remedy.Framing))
}

// startsWithFullLine spares most files the weighing.
func (r *Reader) startsWithFullLine(body []byte, k *frame.Cutter) bool {
	spans := k.Cut(frame.Chunk{Data: body[:min(len(body), 2*(k.Length+2)*k.Unit())]}, nil).Spans
	return len(spans) > 1 && !slices.ContainsFunc(spans, func(s frame.Span) bool { return int(s.End-s.Start) != k.Length*k.Unit() })
}

// haveEqualLineEnds reports whether all records hold as many line ends, and not all as their last character.
func haveEqualLineEnds(records []frame.Span, body []byte, k *frame.Cutter) bool {
	lineEnd := k.LineEnd()
	count := bytes.Count(records[0].In(body), lineEnd)
	anyInside := false
	for _, s := range records {
		if bytes.Count(s.In(body), lineEnd) != count {
			return false
		}
		anyInside = anyInside || !bytes.HasSuffix(s.In(body), lineEnd)
	}
	return count > 0 && anyInside
}
