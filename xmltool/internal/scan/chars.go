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
	const ones = 0x0101010101010101
	i := 0
	for i < len(text) {
		if i+8 <= len(text) {
			w := text[i : i+8]
			word := uint64(w[0]) | uint64(w[1])<<8 | uint64(w[2])<<16 | uint64(w[3])<<24 |
				uint64(w[4])<<32 | uint64(w[5])<<40 | uint64(w[6])<<48 | uint64(w[7])<<56
			if (word|(word-' '*ones))&(0x80*ones) == 0 {
				i += 8
				continue
			}
		}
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

// unixLines turns CRLF and CR into LF.
func unixLines(text string) string {
	if strings.IndexByte(text, '\r') < 0 {
		return text
	}
	return strings.ReplaceAll(strings.ReplaceAll(text, "\r\n", "\n"), "\r", "\n")
}
