package recfile

import (
	"slices"
	"unicode/utf8"

	"amt/internal/base/charset"
	"amt/recfile/internal/frame"
)

// isEnoughFor reports whether the evidence in favour of a width settles it. Characters are what most programs count,
// so they need less.
func isEnoughFor(width Width, evidence int) bool {
	if width == Bytes {
		return -evidence >= strongHint
	}
	return evidence >= slightHint
}

// fittingWidth returns the unit that suits the records better, and whether they leave no doubt of that.
func (r *Reader) fittingWidth(body []byte) (_ Width, isProven bool) {
	var evidence int
	switch {
	case r.format.counted && !r.countsFitShort(body, Chars) && r.countsFitShort(body, Bytes):
		evidence = -proof
	case r.format.Framing == Fixed:
		evidence = r.weighFixed(body)
	default:
		evidence = r.weighEach(body)
	}
	if evidence < 0 {
		return Bytes, isEnoughFor(Bytes, evidence)
	}
	return Chars, isEnoughFor(Chars, evidence)
}

// weighEach is for records whose ends do not depend on the width.
func (r *Reader) weighEach(body []byte) (evidence int) {
	judge := r.newWidthJudge()
	weighed := 0
	for raw := range r.sampled(r.format, body) {
		if charset.IsASCII(raw) {
			continue
		}
		weight, _ := judge.weigh(raw)
		evidence += weight
		weighed++
		if weighed == widthRecords {
			break
		}
	}
	return evidence
}

// weighFixed is for records with nothing between them, where the wrong width also shifts all later records.
func (r *Reader) weighFixed(body []byte) (evidence int) {
	length := r.format.recordLength(r.layout)
	// The last few bytes of a file whose end is not in sight may be a line end and a Ctrl-Z.
	left := r.sizeOfRecords(body) % int64(length)
	if !r.format.isMeasured() && (left > 3 || left > 0 && r.spent) {
		return proof
	}
	judge := r.newWidthJudge()
	evidence = r.oddnessOfFixed(judge, Bytes, body) - r.oddnessOfFixed(judge, Chars, body)
	if isEnoughFor(Bytes, evidence) || evidence >= strongHint || r.format.isMeasured() {
		return evidence
	}
	// Text alone may have no telling edges, but shifted records no longer line up with each other.
	asChars, asBytes := raggedness(body, length, Chars), raggedness(body, length, Bytes)
	switch {
	case asBytes*3 < asChars*2:
		return evidence - strongHint
	case asChars*3 < asBytes*2:
		return evidence + strongHint
	case asBytes < asChars && !r.spent:
		return evidence - slightHint
	}
	return evidence
}

// oddnessOfFixed weighs the records from the first that is not ASCII on.
func (r *Reader) oddnessOfFixed(judge *widthJudge, width Width, body []byte) (total int) {
	format := r.format
	format.Width = width
	k := format.newCutter(r.layout, r.set)
	c := k.CutWithBlanks(r.chunk(body), nil)
	if c.Fault != nil {
		return 2 * proof * widthRecords
	}
	reading := &judge.chars
	if width == Bytes {
		reading = &judge.bytes
	}
	first := slices.IndexFunc(c.Spans, func(s frame.Span) bool { return !charset.IsASCII(s.In(body)) && !isDeleted(s.In(body)) })
	spans := c.Spans[max(first, 0):]
	for _, s := range spans[:min(len(spans), widthRecords)] {
		if raw := s.In(body); !isDeleted(raw) {
			weight, _ := judge.oddness(reading, raw)
			total += weight
		}
	}
	return total
}

// raggedness counts the cells of fixed records that are not what their column mostly has: blank, digit or other.
func raggedness(text []byte, length int, width Width) (odd int) {
	columns, column := make([][3]int, min(length, len(text))), 0
	for _, b := range text {
		switch {
		case width == Chars && !utf8.RuneStart(b):
			continue
		case b == ' ':
			columns[column][0]++
		case b >= '0' && b <= '9':
			columns[column][1]++
		default:
			columns[column][2]++
		}
		column = (column + 1) % length
	}
	for _, counts := range columns {
		odd += counts[0] + counts[1] + counts[2] - slices.Max(counts[:])
	}
	return odd
}
