// Package visible keeps text from files from acting on the terminal.
//
// An escape code in a file could clear the screen, hide a line of a report or retitle the window. So whatever is meant
// for people passes through here, and such characters are spelt out: \x1b. [Append] is for one value in a table,
// [Message] for an error or warning, and [Writer] for any output that goes to a terminal.
package visible

import (
	"fmt"
	"unicode"
	"unicode/utf8"
)

// Append appends text for one line of a terminal, spelling out whatever would move the cursor or reorder the line.
func Append(dst, text []byte) []byte {
	for len(text) > 0 {
		if c := text[0]; c >= ' ' && c < 0x7F {
			dst = append(dst, c)
			text = text[1:]
			continue
		}
		r, size := utf8.DecodeRune(text)
		switch {
		case r == '\t':
			dst = append(dst, `\t`...)
		case r == '\n':
			dst = append(dst, `\n`...)
		case r == '\r':
			dst = append(dst, `\r`...)
		case size == 1:
			const digits = "0123456789abcdef"
			dst = append(dst, '\\', 'x', digits[text[0]>>4], digits[text[0]&15])
		case unicode.In(r, unicode.Cc, unicode.Bidi_Control, unicode.Zl, unicode.Zp):
			dst = fmt.Appendf(dst, `\u%04x`, r)
		default:
			dst = append(dst, text[:size]...)
		}
		text = text[size:]
	}
	return dst
}

// String is Append for a string.
func String(text string) string { return string(Append(nil, []byte(text))) }
