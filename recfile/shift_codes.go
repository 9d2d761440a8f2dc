package recfile

import (
	"math"
	"unicode/utf8"
)

// In IBM's code pages for Japanese, Korean and Chinese a cell is a byte, not a character. Double-byte characters
// stand between shift codes, which each field opens and closes for itself and which take cells too.

// setShifted stores text in cells of such a page. It returns how many it has filled, and the text that did not fit.
func (r *Record) setShifted(offset, size int, text []byte) (n int, rest []byte) {
	set := r.codec.set
	for {
		var encoded []byte
		encoded, text = set.AppendFitting(r.cells[offset+n:offset+n:offset+size], text, size-n)
		n += len(encoded)
		character, length := utf8.DecodeRune(text)
		if len(text) == 0 || n == size || set.Has(character) {
			return n, text
		}
		r.setRune(offset+n, character)
		n++
		text = text[length:]
	}
}

// appendShifted decodes cells among which some stand in for characters that the page lacks.
func (r *Record) appendShifted(dst []byte, offset, size int) []byte {
	start := offset
	for column := offset; column < offset+size; column++ {
		if r.wide[column] != 0 {
			dst = utf8.AppendRune(r.codec.set.AppendUTF8(dst, r.cells[start:column]), r.wide[column])
			start = column + 1
		}
	}
	return r.codec.set.AppendUTF8(dst, r.cells[start:offset+size])
}

// cellsFor returns how many cells a text takes.
func (c *codec) cellsFor(text []byte) int {
	switch {
	case c.bytewise:
		return len(text)
	case c.set.HasShifts():
		encoded, rest := c.set.AppendFitting(nil, text, math.MaxInt32)
		return len(encoded) + utf8.RuneCount(rest)
	}
	return utf8.RuneCount(text)
}

// convertsByField reports whether text must go to another codec a field at a time, because a cell is not simply a
// character in both.
func (c *codec) convertsByField(to *codec) bool {
	return c.bytewise || to.bytewise || c.set != to.set && (c.set.HasGaps() || c.set.HasShifts() || to.set.HasShifts())
}

// checkAssigned refuses decoded text that came from bytes which mean nothing in the record's code page.
func (r *Record) checkAssigned(f *Field, shift int, text []byte) error {
	if err := r.codec.set.Unassigned(text); err != nil {
		return r.fault(f, shift, err.Error(), "check that the layout and the code page are this file's")
	}
	return nil
}
