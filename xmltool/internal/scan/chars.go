package scan

import (
	"strings"
	"unicode/utf8"
)

// asciiName marks the ASCII characters of names: 's' may start one, 'c' may continue one. The colon is left to
// the callers, and 'u' marks the bytes of longer characters.
const asciiName = "" +
	"................................" +
	".............cc.cccccccccc......" +
	".ssssssssssssssssssssssssss....s" +
	".ssssssssssssssssssssssssss....." +
	"uuuuuuuuuuuuuuuuuuuuuuuuuuuuuuuuuuuuuuuuuuuuuuuuuuuuuuuuuuuuuuuu" +
	"uuuuuuuuuuuuuuuuuuuuuuuuuuuuuuuuuuuuuuuuuuuuuuuuuuuuuuuuuuuuuuuu"

// endsPlainText and endsPlainValue mark the bytes at which text and attribute values need a closer look.
var (
	endsPlainText  = [256]bool{'<': true, '&': true, ']': true, '\r': true}
	endsPlainValue = [256]bool{'<': true, '&': true, '"': true, '\'': true, '\t': true, '\n': true, '\r': true}
)

// Blanks are the characters that XML counts as white space.
const Blanks = " \t\r\n"

// IsSpace reports whether c is white space in XML.
func IsSpace(c byte) bool { return c <= ' ' && (c == ' ' || c == '\n' || c == '\t' || c == '\r') }

// IsBlank reports whether text holds nothing but white space.
func IsBlank(text string) bool {
	for i := range len(text) {
		if !IsSpace(text[i]) {
			return false
		}
	}
	return true
}

func isChar(r rune) bool {
	if r < ' ' {
		return r == '\t' || r == '\n' || r == '\r'
	}
	return r <= 0xD7FF || 0xE000 <= r && r <= 0xFFFD || 0x10000 <= r && r <= utf8.MaxRune
}

func isWideNameStart(r rune) bool {
	return 0xC0 <= r && r <= 0x2FF && r != 0xD7 && r != 0xF7 ||
		0x370 <= r && r <= 0x1FFF && r != 0x37E ||
		r == 0x200C || r == 0x200D ||
		0x2070 <= r && r <= 0x218F ||
		0x2C00 <= r && r <= 0x2FEF ||
		0x3001 <= r && r <= 0xD7FF ||
		0xF900 <= r && r <= 0xFDCF ||
		0xFDF0 <= r && r <= 0xFFFD ||
		0x10000 <= r && r <= 0xEFFFF
}

func isWideNameChar(r rune) bool {
	return isWideNameStart(r) || r == 0xB7 || 0x300 <= r && r <= 0x36F || r == 0x203F || r == 0x2040
}

// NCNameEnd returns the end of the name without a colon that starts at text[i], or i if none does.
func NCNameEnd(text string, i int) int {
	if i >= len(text) {
		return i
	}
	switch asciiName[text[i]] {
	case 's':
		return nameCharsEnd(text, i+1)
	case 'u':
		if r, _ := utf8.DecodeRuneInString(text[i:]); isWideNameStart(r) {
			return nameCharsEnd(text, i)
		}
	}
	return i
}

func nameCharsEnd(text string, i int) int {
	for i < len(text) {
		switch asciiName[text[i]] {
		case '.':
			return i
		case 'u':
			r, size := utf8.DecodeRuneInString(text[i:])
			if size == 1 || !isWideNameChar(r) {
				return i
			}
			i += size
		default:
			i++
		}
	}
	return i
}

// nmtokenEnd returns the end of the run of name characters and colons at text[i].
func nmtokenEnd(text string, i int) int {
	for {
		if i = nameCharsEnd(text, i); i == len(text) || text[i] != ':' {
			return i
		}
		i++
	}
}

// IsNCName reports whether text is a name without a colon.
func IsNCName(text string) bool { return text != "" && NCNameEnd(text, 0) == len(text) }

// ValidPrefix returns the length of the longest start of text that is UTF-8 and holds only characters that XML
// allows.
func ValidPrefix(text string) int {
	i := 0
	for i < len(text) {
		i += plainASCIIPrefix(text[i:])
		for stop := min(i+8, len(text)); i < stop; {
			if c := text[i]; ' ' <= c && c < utf8.RuneSelf || c == '\n' {
				i++
				continue
			}
			r, size := utf8.DecodeRuneInString(text[i:])
			if !isChar(r) || r == utf8.RuneError && size == 1 {
				return i
			}
			i += size
		}
	}
	return i
}

// plainASCIIPrefix returns how many bytes at the start of text, in steps of eight, are ASCII that XML allows.
func plainASCIIPrefix(text string) int {
	const ones = 0x0101010101010101
	rest := text
	for ; len(rest) >= 8; rest = rest[8:] {
		word := uint64(rest[0]) | uint64(rest[1])<<8 | uint64(rest[2])<<16 | uint64(rest[3])<<24 |
			uint64(rest[4])<<32 | uint64(rest[5])<<40 | uint64(rest[6])<<48 | uint64(rest[7])<<56
		// Each of these has the high bit set in the ASCII bytes that it names. A tab and a return differ only in the bit 4.
		printable := word + (0x80-' ')*ones
		notNewline := (word ^ '\n'*ones) + 0x7F*ones
		notTabOrReturn := ((word | 4*ones) ^ '\r'*ones) + 0x7F*ones
		if (word|notNewline&notTabOrReturn&^printable)&(0x80*ones) != 0 {
			break
		}
	}
	return len(text) - len(rest)
}

// unixLines turns CRLF and CR into LF.
func unixLines(text string) string {
	if strings.IndexByte(text, '\r') < 0 {
		return text
	}
	return strings.ReplaceAll(strings.ReplaceAll(text, "\r\n", "\n"), "\r", "\n")
}
