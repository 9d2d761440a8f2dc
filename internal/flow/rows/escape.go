package rows

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"amt/internal/base/table"
	"amt/internal/base/visible"
)

const (
	eachByte  = 0x0101010101010101
	highBits  = 0x80 * eachByte
	hexDigits = "0123456789abcdef"
)

// holds reports whether text has a control character, a or b, or a bit of the mask in any byte.
// It looks at eight bytes at a time: subtracting from a byte that is too small sets its high bit.
func holds(text []byte, a, b byte, mask uint64) bool {
	if len(text) < 8 {
		for _, c := range text {
			if c < ' ' || c == a || c == b || c&byte(mask) != 0 {
				return true
			}
		}
		return false
	}
	allA := uint64(a) * eachByte
	allB := uint64(b) * eachByte
	last := len(text) - 8
	var found uint64
	for i := 0; i < len(text); i += 8 {
		word := binary.LittleEndian.Uint64(text[min(i, last):])
		found |= ((word-' '*eachByte)|((word^allA)-eachByte)|((word^allB)-eachByte))&^word | word&mask
	}
	return found&highBits != 0
}

func mayStartFormula(c byte) bool {
	return c <= '@' && (c == '=' || c == '+' || c == '-' || c == '@' || c == '\'')
}

// needsGuard reports whether a spreadsheet would run the text, or a reader take its start for a guard.
func needsGuard(text []byte) bool {
	bare := bytes.TrimLeft(text, "'")
	return len(bare) > 0 && strings.IndexByte("=+-@\t\r", bare[0]) >= 0 && !isNegativeNumber(text)
}

func isNegativeNumber(text []byte) bool {
	whole, decimals, hasPoint := bytes.Cut(text[1:], []byte("."))
	return text[0] == '-' && table.IsDigits(whole) && (!hasPoint || table.IsDigits(decimals))
}

// AppendCSVField appends text as one cell. With guard, what a spreadsheet would run gets a leading quote.
func AppendCSVField(dst, text []byte, guard bool) []byte {
	return appendCSVCell(dst, text, bytes.ContainsAny(text, "\",\r\n"), guard)
}

func appendCSVCell(dst, text []byte, quoted, guard bool) []byte {
	if quoted {
		dst = append(dst, '"')
	}
	if guard && needsGuard(text) {
		dst = append(dst, '\'')
	}
	if !quoted {
		return append(dst, text...)
	}
	for _, c := range text {
		dst = append(dst, c)
		if c == '"' {
			dst = append(dst, '"')
		}
	}
	return append(dst, '"')
}

// escapeLetter returns the letter that follows a backslash for c in TSV, JSON and tables, or 0.
func escapeLetter(c rune) byte {
	switch c {
	case '\t':
		return 't'
	case '\n':
		return 'n'
	case '\r':
		return 'r'
	case '\\':
		return '\\'
	}
	return 0
}

func appendTSVField(dst, text []byte) []byte {
	for _, c := range text {
		if letter := escapeLetter(rune(c)); letter != 0 {
			dst = append(dst, '\\', letter)
		} else {
			dst = append(dst, c)
		}
	}
	return dst
}

// AppendJSONString appends UTF-8 text in quotes.
func AppendJSONString[Text string | []byte](dst []byte, text Text) []byte {
	return append(appendJSONText(append(dst, '"'), []byte(text)), '"')
}

func appendJSONText(dst, text []byte) []byte {
	for len(text) > 0 {
		r, size := utf8.DecodeRune(text)
		switch letter := escapeLetter(r); {
		case letter != 0:
			dst = append(dst, '\\', letter)
		case r == '"':
			dst = append(dst, '\\', '"')
		case r < ' ':
			dst = append(dst, '\\', 'u', '0', '0', hexDigits[r>>4], hexDigits[r&15])
		default:
			dst = utf8.AppendRune(dst, r)
		}
		text = text[size:]
	}
	return dst
}

// AppendVisible appends text for a terminal, spelling out whatever would move the cursor or reorder the line.
func AppendVisible(dst, text []byte) []byte { return visible.Append(dst, text) }

// AppendXMLText appends UTF-8 text as the content of an element. A character that XML lacks is an error.
func AppendXMLText(dst, text []byte) ([]byte, error) {
	for len(text) > 0 {
		r, size := utf8.DecodeRune(text)
		switch {
		case r == '<':
			dst = append(dst, "&lt;"...)
		case r == '>':
			dst = append(dst, "&gt;"...)
		case r == '&':
			dst = append(dst, "&amp;"...)
		case r == '\r':
			dst = append(dst, "&#13;"...)
		case r == utf8.RuneError && size == 1:
			return dst, fmt.Errorf("XML cannot hold the byte 0x%02X, which is not UTF-8", text[0])
		case r < ' ' && r != '\t' && r != '\n', r == 0xFFFE, r == 0xFFFF:
			return dst, fmt.Errorf("XML cannot hold the character %U", r)
		default:
			dst = utf8.AppendRune(dst, r)
		}
		text = text[size:]
	}
	return dst, nil
}

// XMLName mends a name so that an element can bear it: sum(A) becomes sum_A, and 1ST becomes _1ST.
func XMLName(name string) string {
	name = strings.Map(func(r rune) rune {
		if startsXMLName(r) || r >= '0' && r <= '9' || r == '-' || r == '.' {
			return r
		}
		return '_'
	}, strings.TrimRight(name, ")]"))
	if first, _ := utf8.DecodeRuneInString(name); !startsXMLName(first) {
		return "_" + name
	}
	return name
}

func startsXMLName(r rune) bool {
	return r == '_' || unicode.IsLetter(r) && (r < utf8.RuneSelf || r >= 0xC0)
}
