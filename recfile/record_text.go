package recfile

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math/bits"
	"slices"
	"unicode/utf16"
	"unicode/utf8"

	"amt/internal/base/charset"
	"amt/internal/base/remedy"
)

// trimmed returns some cells without their padding: the blanks and NULs at their end.
func (r *Record) trimmed(offset, size int) []byte {
	cells, blank := r.cells[offset:offset+size], r.codec.blank
	// Both blanks, 0x20 and 0x40, are a single bit, so one mask finds blanks and NULs alike.
	others := ^(uint64(blank) * 0x0101010101010101)
	n := len(cells)
	if n < 8 {
		for n > 0 && cells[n-1]&^blank == 0 {
			n--
		}
		return cells[:n]
	}
	// Counting zero bits spares a branch that differs from record to record. The first word may overlap the second.
	for ; n > 8; n -= 8 {
		if word := binary.LittleEndian.Uint64(cells[n-8:]) & others; word != 0 {
			return cells[:n-bits.LeadingZeros64(word)/8]
		}
	}
	return cells[:8-bits.LeadingZeros64(binary.LittleEndian.Uint64(cells)&others)/8]
}

// usedColumns returns the length of the record without its padding.
func (r *Record) usedColumns() int { return len(r.trimmed(0, len(r.cells))) }

// significant returns the cells that count when records are ordered or compared. NULs at the end are padding only
// in what is known to be text: in binary data, 0x0100 must not pass for 0x0140.
func (r *Record) significant(offset, size int, isText bool) []byte {
	text := r.trimmed(offset, size)
	all := r.cells[offset : offset+size]
	if bytes.IndexByte(all[len(text):], 0) < 0 || isText && !r.looksBinary(text, all) {
		return text
	}
	return all[:bytes.LastIndexByte(all, 0)+1]
}

// looksBinary reports whether cells, of which text is left without blanks and NULs at the end, are not text.
func (r *Record) looksBinary(text, cells []byte) bool {
	if len(text) == 0 {
		return cells[0] == 0 && !allAre(cells, 0)
	}
	return slices.ContainsFunc(text, func(cell byte) bool { return cell < r.codec.blank && (cell != substitute || len(r.wide) == 0) })
}

// significantOf is significant for a field. Columns and fillers may hold anything, and columns may lie past the end.
func (r *Record) significantOf(f *Field, shift int) (cells []byte, offset int) {
	offset = min(f.Offset+shift, len(r.cells))
	return r.significant(offset, min(f.Size, len(r.cells)-offset), f.Parent != nil && f.Name != ""), offset
}

// AppendText appends a field's text as UTF-8, without padding. A number or group gives its columns as they stand.
func (r *Record) AppendText(dst []byte, f *Field, shift int) ([]byte, error) {
	if f.column != nil {
		return append(dst, r.cellText(f)...), r.computeError(f)
	}
	if f.Kind == National {
		return r.appendNational(dst, f, shift)
	}
	offset := f.Offset + shift
	cells := r.trimmed(offset, f.Size)
	for f.Justified && len(cells) > 0 && cells[0] == r.codec.blank {
		cells = cells[1:]
		offset++
	}
	if r.codec.bytewise && !r.codec.lenient && !utf8.Valid(cells) {
		advice := remedy.Errorf("try %s, or name the encoding with %s", remedy.Width.To("chars"), remedy.Encoding)
		return dst, r.advisedFault(f, shift, "the text is not UTF-8, or a character lies across the field's edge", advice)
	}
	text := r.AppendColumns(dst, offset, len(cells))
	if r.codec.set.HasGaps() {
		return text, r.checkAssigned(f, shift, text[len(dst):])
	}
	return text, nil
}

// Text is AppendText without a copy where the cells are their own UTF-8. Otherwise it uses *scratch.
// The result lasts until the record or the scratch space changes.
func (r *Record) Text(f *Field, shift int, scratch *[]byte) ([]byte, error) {
	if f.column != nil {
		return r.cellText(f), r.computeError(f)
	}
	if f.Kind != National && !f.Justified && !r.codec.ebcdic && len(r.wide) == 0 {
		if offset := f.Offset + shift; charset.IsASCII(r.cells[offset : offset+f.Size]) {
			return r.trimmed(offset, f.Size), nil
		}
	}
	text, err := r.AppendText((*scratch)[:0], f, shift)
	*scratch = text
	return text, err
}

// AppendColumns appends some columns as UTF-8, padding included.
func (r *Record) AppendColumns(dst []byte, offset, size int) []byte {
	cells := r.cells[offset : offset+size]
	switch {
	case len(r.wide) > 0 && r.codec.set.HasShifts():
		return r.appendShifted(dst, offset, size)
	case len(r.wide) > 0:
		for i := range cells {
			dst = utf8.AppendRune(dst, r.runeAt(offset+i))
		}
		return dst
	case r.codec.ebcdic:
	case charset.IsASCII(cells) || r.codec.bytewise && utf8.Valid(cells):
		return append(dst, cells...)
	case r.codec.bytewise:
		return charset.Named("cp1252").AppendUTF8(dst, cells)
	}
	return r.codec.set.AppendUTF8(dst, cells)
}

// AppendTail appends the text that lies past the layout's end, without padding. A nil layout leaves all of it.
func (r *Record) AppendTail(dst []byte, layout *Layout) []byte {
	start := 0
	if layout != nil {
		start = layout.Size
	}
	return r.AppendColumns(dst, start, len(r.significant(start, len(r.cells)-start, layout != nil)))
}

// SetText stores UTF-8 text in a field or group, padded with blanks. Text that is too long is stored without
// its end, and is an error unless only blanks were lost.
func (r *Record) SetText(f *Field, shift int, text []byte) error {
	if f.column != nil {
		r.setCellText(f, text)
		return nil
	}
	offset, size := f.Offset+shift, f.Size
	if f.doubleByte {
		return r.setDoubleByte(offset, size, text)
	}
	if f.Kind == National {
		return r.setNational(offset, size, text)
	}
	if f.Justified {
		padding := max(size-r.codec.cellsFor(text), 0)
		r.blankOut(offset, padding)
		offset += padding
		size -= padding
	}
	if !r.SetColumns(offset, size, text) {
		return errOverflow
	}
	return nil
}

// SetColumns stores UTF-8 text in some columns, padded with blanks, and reports whether all but blanks fitted.
func (r *Record) SetColumns(offset, size int, text []byte) (fits bool) {
	r.narrow(offset, size)
	cells := r.cells[offset : offset+size]
	c := r.codec
	n := 0
	if c.bytewise || !c.ebcdic && charset.IsASCII(text) {
		for n = min(len(text), size); n > 0 && n < len(text) && !utf8.RuneStart(text[n]); {
			n--
		}
		text = text[copy(cells, text[:n]):]
	} else if c.set.HasShifts() {
		n, text = r.setShifted(offset, size, text)
	} else {
		for ; n < size && len(text) > 0; n++ {
			character, length := utf8.DecodeRune(text)
			text = text[length:]
			r.setRune(offset+n, character)
		}
	}
	fill(cells[n:], c.blank)
	return isBlank(text)
}

func (r *Record) setRune(column int, character rune) {
	cell, ok := r.codec.set.Byte(character)
	if !ok {
		r.widen()
		cell = substitute
		r.wide[column] = character
	}
	r.cells[column] = cell
}

func isBlank(text []byte) bool {
	return !slices.ContainsFunc(text, func(b byte) bool { return b != ' ' })
}

func (r *Record) appendNational(dst []byte, f *Field, shift int) ([]byte, error) {
	if f.doubleByte {
		return r.appendDoubleByte(dst, f, shift)
	}
	cells := r.cells[f.Offset+shift:][:max(min(f.Size, r.stored-f.Offset-shift), 0)&^1]
	for len(cells) > 0 && binary.BigEndian.Uint16(cells[len(cells)-2:])&^' ' == 0 {
		cells = cells[:len(cells)-2]
	}
	dst, err := charset.Named("utf-16be").AppendDecoded(dst, cells)
	if err != nil {
		return dst, r.fault(f, shift, err.Error(), cureLayout)
	}
	return dst, nil
}

func (r *Record) setNational(offset, size int, text []byte) error {
	r.narrow(offset, size)
	cells := r.cells[offset:offset:(offset + size)]
	for len(text) > 0 {
		character, length := utf8.DecodeRune(text)
		if len(cells)+2*utf16.RuneLen(character) > size {
			break
		}
		cells, _ = charset.Named("utf-16be").AppendEncoded(cells, text[:length])
		text = text[length:]
	}
	for len(cells) < size {
		cells = append(cells, 0, ' ')
	}
	if !isBlank(text) {
		return errOverflow
	}
	return nil
}

// Bool returns a boolean field. A blank is false.
func (r *Record) Bool(f *Field, shift int) (bool, error) {
	if f.column != nil {
		return r.cellBool(f)
	}
	switch c := r.runeAt(f.Offset + shift); {
	case c == 'T' || c == 't':
		return true, nil
	case c == 'F' || c == 'f' || c == ' ' || r.deleted:
		return false, nil
	default:
		return false, r.fault(f, shift, fmt.Sprintf("%q is neither T nor F", c), cureLayout)
	}
}

// SetBool stores T or F.
func (r *Record) SetBool(f *Field, shift int, value bool) {
	r.narrow(f.Offset+shift, 1)
	r.cells[f.Offset+shift] = r.codec.cell('F')
	if value {
		r.cells[f.Offset+shift] = r.codec.cell('T')
	}
}

// Holds reports whether a field, taken as text, has a literal's bytes or characters (0), or orders before (-1)
// or after (1) them in the record's own encoding. It serves level-88 conditions.
func (r *Record) Holds(f *Field, shift int, value Literal) int {
	if r.codec.set.HasShifts() && !value.IsBytes && !f.doubleByte {
		if encoded, err := r.codec.set.AppendEncoded(nil, []byte(value.Text)); err == nil {
			value.Text = string(encoded)
			value.IsBytes = true
		}
	}
	text := value.Text
	for column := f.Offset + shift; column < f.Offset+shift+f.Size; column++ {
		if text == "" && value.Repeated {
			text = value.Text
		}
		have := rune(r.cells[column])
		want := rune(r.codec.blank)
		length := 0
		if text != "" && (value.IsBytes || r.codec.bytewise) {
			want = rune(text[0])
			length = 1
		} else if text != "" {
			want, length = utf8.DecodeRuneInString(text)
			if cell, ok := r.codec.set.Byte(want); ok {
				want = rune(cell)
			} else {
				have = r.runeAt(column)
			}
		}
		text = text[length:]
		if have != want {
			return max(min(int(have-want), 1), -1)
		}
	}
	return 0
}
