package charset

import (
	"bytes"
	"encoding/binary"
	"unicode/utf8"
)

// BOM returns the byte-order mark of a Unicode encoding, and "" for the others.
func (c *Charset) BOM() string {
	switch c.Family {
	case UTF8:
		return "\xEF\xBB\xBF"
	case UTF16LE:
		return "\xFF\xFE"
	case UTF16BE:
		return "\xFE\xFF"
	default:
		return ""
	}
}

// FromBOM returns the encoding that the start of a file marks, or nil.
func FromBOM(start []byte) *Charset {
	switch {
	case bytes.HasPrefix(start, []byte("\xEF\xBB\xBF")):
		return Named("utf-8")
	case bytes.HasPrefix(start, []byte("\xFF\xFE")):
		return Named("utf-16le")
	case bytes.HasPrefix(start, []byte("\xFE\xFF")):
		return Named("utf-16be")
	}
	return nil
}

// UnmarkedUTF16 returns the byte order of text that is UTF-16 without saying so, or nil.
func UnmarkedUTF16(sample []byte) *Charset {
	var little, big int
	pairs := min(len(sample), 4096) / 2
	for i := range pairs {
		first := sample[2*i]
		second := sample[2*i+1]
		if second == 0 && isPlain(first) {
			little++
		} else if first == 0 && isPlain(second) {
			big++
		}
	}
	switch {
	case pairs < 2:
		return nil
	case little*4 >= pairs*3:
		return Named("utf-16le")
	case big*4 >= pairs*3:
		return Named("utf-16be")
	}
	return nil
}

func isPlain(b byte) bool { return b >= ' ' && b < 0x7F || b == '\n' || b == '\r' || b == '\t' }

// LooksEBCDIC reports whether the sample holds more neighbouring letters, digits and blanks of EBCDIC
// than of ASCII. Pairs are counted because single bytes of packed fields look like anything.
func LooksEBCDIC(sample []byte) bool {
	sample = sample[:min(len(sample), 16<<10)]
	if !IsASCII(sample) && ValidUTF8Prefix(sample) {
		return false
	}
	var ebcdic, ascii, high int
	for i := 1; i < len(sample); i++ {
		a := sample[i-1]
		b := sample[i]
		if isEBCDICText(a) && isEBCDICText(b) {
			ebcdic++
			high += int(a >> 7)
		} else if isPlain(a) && isPlain(b) {
			ascii++
		}
	}
	return high > 0 && ebcdic > ascii
}

func isEBCDICText(b byte) bool {
	zone := b >> 4
	digit := b & 0x0F
	return b == 0x40 || zone == 0xF && digit <= 9 || zone >= 8 && zone != 0xB && digit >= 1 && digit <= 9
}

// ValidUTF8Prefix is utf8.Valid for a sample that may stop in the middle of a character.
func ValidUTF8Prefix(sample []byte) bool {
	return utf8.Valid(sample[:wholeRunes(sample)])
}

// wholeRunes returns the length of text without a character that is cut off at its end.
func wholeRunes(text []byte) int {
	for i := len(text) - 1; i >= max(len(text)-utf8.UTFMax+1, 0); i-- {
		if utf8.RuneStart(text[i]) {
			if !utf8.FullRune(text[i:]) {
				return i
			}
			break
		}
	}
	return len(text)
}

// IsASCII reports whether no byte of text has its high bit set.
func IsASCII(text []byte) bool {
	const highBits = 0x8080808080808080
	word := func(b []byte) uint64 { return binary.LittleEndian.Uint64(b) } // A method value would not be inlined.
	for ; len(text) >= 64; text = text[64:] {
		if (word(text)|word(text[8:])|word(text[16:])|word(text[24:])|word(text[32:])|word(text[40:])|word(text[48:])|word(text[56:]))&highBits != 0 {
			return false
		}
	}
	var seen uint64
	if len(text) < 8 {
		for _, b := range text {
			seen |= uint64(b)
		}
		return seen&highBits == 0
	}
	for seen = word(text[len(text)-8:]); len(text) > 8; text = text[8:] {
		seen |= word(text)
	}
	return seen&highBits == 0
}

// Likely returns UTF-8 or Windows-1252, as most of the bytes outside ASCII suggest, and nil if there are none.
// Unless the text is final, it may end inside a character.
func Likely(text []byte, final bool) *Charset {
	var valid, invalid int
	for len(text) > 0 && (final || utf8.FullRune(text)) {
		character, length := utf8.DecodeRune(text)
		text = text[length:]
		if length > 1 {
			valid++
		} else if character == utf8.RuneError {
			invalid++
		}
	}
	switch {
	case valid+invalid == 0:
		return nil
	case invalid > valid:
		return Named("cp1252")
	}
	return Named("utf-8")
}
