package recfile

import (
	"bytes"
	"cmp"
	"slices"
	"unicode/utf8"

	"amt/internal/base/charset"
)

// isUnsettled reports whether text that is not ASCII has yet to show the encoding or the width.
func (r *Reader) isUnsettled() bool {
	hasRaw := r.layout != nil && r.layout.hasRaw
	return !hasRaw && (r.set == nil || r.set.Family == charset.UTF8 && r.format.Width == "")
}

// settleText chooses between UTF-8 and Windows-1252, and the unit of UTF-8's columns, by the first data that
// is not ASCII. Deleted records do not count.
func (r *Reader) settleText(body []byte) {
	text := body
	if r.format.Framing.hasHeaders() || bytes.IndexByte(body, deletedByte) >= 0 {
		k := r.newCutter()
		text = nil
		c := k.CutWithBlanks(r.chunk(body), nil)
		for _, s := range c.Spans {
			if raw := s.In(body); !isDeleted(raw) {
				text = append(text, raw...)
			}
		}
	}
	likely := charset.Likely(text, r.spent)
	if likely == nil {
		return
	}
	r.set = cmp.Or(r.set, likely)
	r.format.Encoding = r.set.Name
	r.format.undecided = false
	if r.set.Family == charset.UTF8 && r.format.Width == "" {
		r.format.Width = r.fittingWidth(body)
	}
	r.prepare()
}

// fittingWidth returns the unit in which more records have the layout's length or the usual one.
func (r *Reader) fittingWidth(body []byte) Width {
	k := r.newCutter()
	if r.format.counted {
		if !r.countsFitShort(body, Chars) && r.countsFitShort(body, Bytes) {
			return Bytes
		}
		return Chars
	}
	if r.format.Framing == Fixed {
		if total := r.sizeOfRecords(body); total < 0 || total%int64(k.Length) != 0 {
			return Chars
		}
		// The extra bytes of wide characters may add up to whole records by chance.
		if (!r.spent || r.fitsAsCharacters(body)) && (r.spent && r.number == 0 || raggedness(body, k.Length, Chars) < raggedness(body, k.Length, Bytes)) {
			return Chars
		}
		return Bytes
	}
	spans := k.CutWithBlanks(r.chunk(body), nil).Spans
	usual := map[int]int{}
	for _, s := range spans {
		if raw := s.In(body); charset.IsASCII(raw) {
			usual[len(raw)]++
		}
	}
	fits := func(length int) int {
		if length == k.Length && (r.layout == nil || !r.layout.partial) || len(usual) == 1 && usual[length] > 1 {
			return 1
		}
		return 0
	}
	lead := 0
	for _, s := range spans {
		raw := s.In(body)
		lead += fits(len(raw)) - fits(utf8.RuneCount(raw))
	}
	if lead > 0 {
		return Bytes
	}
	return Chars
}

// fitsAsCharacters reports whether a whole file, whose bytes make whole fixed records, is better cut by characters.
func (r *Reader) fitsAsCharacters(body []byte) bool {
	k := r.newCutter()
	return utf8.RuneCount(body[:len(body)-k.ClosingMarks(body)])%k.Length == 0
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
