package recfile

import (
	"bytes"
	"fmt"

	"amt/internal/base/charset"
	"amt/internal/base/remedy"
)

// A field of PIC G holds the double-byte characters of the file's code page, without shift codes. Its blank is
// two single-byte blanks.

func (r *Record) appendDoubleByte(dst []byte, f *Field, shift int) ([]byte, error) {
	start := f.Offset + shift
	cells := r.cells[start:][:max(min(f.Size, r.stored-start), 0)&^1]
	for len(cells) > 0 && (allAre(cells[len(cells)-2:], r.codec.blank) || allAre(cells[len(cells)-2:], 0)) {
		cells = cells[:len(cells)-2]
	}
	if len(cells) == 0 {
		return dst, nil
	}
	if !r.codec.set.HasShifts() {
		advice := remedy.Errorf("name a double-byte code page, such as %s", remedy.Encoding.To("cp930"))
		return dst, r.advisedFault(f, shift, r.codec.set.Name+" has no double-byte characters", advice)
	}
	dst, err := r.codec.set.AppendDoubles(dst, cells)
	if err != nil {
		return dst, r.fault(f, shift, err.Error(), cureLayout)
	}
	return dst, nil
}

func (r *Record) setDoubleByte(offset, size int, text []byte) error {
	r.blankOut(offset, size)
	text = bytes.TrimRight(text, " \u3000")
	if len(text) == 0 {
		return nil
	}
	pairs, err := asDoubles(r.codec.set, text)
	if err != nil {
		return fmt.Errorf("%w (%w)", errOverflow, err)
	}
	if copy(r.cells[offset:offset+size], pairs) < len(pairs) {
		return errOverflow
	}
	return nil
}

func asDoubles(set *charset.Charset, text []byte) ([]byte, error) {
	if !set.HasShifts() {
		return nil, fmt.Errorf("%s has no double-byte characters", set.Name)
	}
	return set.AppendAsDoubles(nil, text)
}

// convertDoubleByte gives a field the characters that it has in src, which has another code page.
func (r *Record) convertDoubleByte(src *Record, f *Field, shift int) error {
	text, err := src.appendDoubleByte(nil, f, shift)
	if err != nil {
		return err
	}
	if err := r.setDoubleByte(f.Offset+shift, f.Size, text); err != nil {
		return src.fault(f, shift, "the text "+err.Error(), "write a double-byte code page, or print rows")
	}
	return nil
}
