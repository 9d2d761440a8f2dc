package charset

import (
	"encoding/binary"
	"fmt"
	"unicode/utf8"
)

// The shift codes of IBM's code pages for Japanese, Korean and Chinese. Each character between them takes two bytes.
const (
	ShiftOut = 0x0E
	ShiftIn  = 0x0F
)

const (
	// lowestDouble is the least value of either byte of a double-byte character. Control codes lie below it.
	lowestDouble = 0x40
	// halfCharacter goes before a byte that lacks its partner, to make a code that no character has.
	halfCharacter = 0x01
)

// HasShifts reports whether the encoding mixes characters of one byte and of two, with shift codes between them.
func (c *Charset) HasShifts() bool { return c.doubles != nil }

// doubleCode returns the two bytes of a character, or 0 if it has none.
func (c *Charset) doubleCode(r rune) uint16 {
	if c.doubles == nil || uint32(r) > 0xFFFF {
		return 0
	}
	return c.doubles().codes[r]
}

// appendShifted decodes text, which starts inside shift codes if shifted is set. It returns how many bytes it
// has read, and whether they end inside shift codes. Unless the text is final, half a character is left unread.
func (c *Charset) appendShifted(dst, text []byte, shifted, final bool) (_ []byte, read int, _ bool) {
	for read < len(text) {
		b := text[read]
		read++
		switch {
		case b == ShiftOut || b == ShiftIn:
			shifted = b == ShiftOut
		case !shifted || b < lowestDouble:
			// A control code ends the shift, so a line that was cut before its shift-in does not spoil the next.
			shifted = false
			dst = utf8.AppendRune(dst, c.runes[b])
		case read == len(text) && !final:
			return dst, read - 1, shifted
		case read == len(text) || text[read] < lowestDouble:
			dst = utf8.AppendRune(dst, standIn(halfCharacter<<8|uint16(b)))
		default:
			dst = utf8.AppendRune(dst, c.doubles().character(b, text[read]))
			read++
		}
	}
	return dst, read, shifted
}

// AppendDoubles appends, as UTF-8, double-byte characters that have no shift codes around them, as in a
// field of PIC G. The encoding must have shifts.
func (c *Charset) AppendDoubles(dst, pairs []byte) ([]byte, error) {
	start := len(dst)
	table := c.doubles()
	for ; len(pairs) >= 2; pairs = pairs[2:] {
		dst = utf8.AppendRune(dst, table.character(pairs[0], pairs[1]))
	}
	if len(pairs) > 0 {
		dst = utf8.AppendRune(dst, standIn(halfCharacter<<8|uint16(pairs[0])))
	}
	return dst, c.Unassigned(dst[start:])
}

// AppendAsDoubles is the reverse of AppendDoubles. A blank is written as the double-byte blank.
func (c *Charset) AppendAsDoubles(dst, text []byte) ([]byte, error) {
	for _, r := range string(text) {
		if r == ' ' {
			r = '\u3000'
		}
		code := c.doubleCode(r)
		if code == 0 {
			return dst, fmt.Errorf("%s has no double-byte character %q (%U)", c.Name, r, r)
		}
		dst = binary.BigEndian.AppendUint16(dst, code)
	}
	return dst, nil
}

func (c *Charset) appendWithShifts(dst, text []byte) ([]byte, error) {
	dst, rest := c.AppendFitting(dst, text, 4*len(text))
	if len(rest) > 0 {
		r, _ := utf8.DecodeRune(rest)
		return dst, c.Lacks(r)
	}
	return dst, nil
}

// AppendFitting appends UTF-8 text in a code page, with the shift codes that it needs, in at most room bytes.
// It stops at the first character that does not fit or that the page lacks, and returns the text from there on.
// What it appends always ends outside the shift codes.
func (c *Charset) AppendFitting(dst, text []byte, room int) (encoded, rest []byte) {
	shifted := false
	for len(text) > 0 {
		r, length := utf8.DecodeRune(text)
		b, isSingle := c.Byte(r)
		var code uint16
		if !isSingle {
			code = c.doubleCode(r)
		}
		// A shift-out pays for its shift-in as well.
		switch {
		case isSingle && room >= 1:
			if shifted {
				dst = append(dst, ShiftIn)
			}
			dst = append(dst, b)
			room--
		case code != 0 && shifted && room >= 2:
			dst = binary.BigEndian.AppendUint16(dst, code)
			room -= 2
		case code != 0 && !shifted && room >= 4:
			dst = binary.BigEndian.AppendUint16(append(dst, ShiftOut), code)
			room -= 4
		default:
			return closeShift(dst, shifted), text
		}
		shifted = !isSingle
		text = text[length:]
	}
	return closeShift(dst, shifted), nil
}

func closeShift(dst []byte, shifted bool) []byte {
	if shifted {
		return append(dst, ShiftIn)
	}
	return dst
}
