package tree

import (
	"strconv"
	"unicode/utf8"
)

// Escaper writes text so that reading it gives the same text back.
type Escaper struct {
	// Fits reports whether the output's encoding has a character. Nil means that it has all.
	Fits func(rune) bool
}

// AppendText appends text as the content of an element.
func (e Escaper) AppendText(dst []byte, text string) []byte { return e.escape(dst, text, 0) }

// AppendValue appends text as the value of an attribute, with its quotes.
func (e Escaper) AppendValue(dst []byte, text string, quote byte) []byte {
	return append(e.escape(append(dst, quote), text, quote), quote)
}

// AppendAttribute appends a blank and name="value".
func (e Escaper) AppendAttribute(dst []byte, prefix, local, value string) []byte {
	return e.AppendValue(append(appendName(append(dst, ' '), prefix, local), '='), value, '"')
}

func appendName(dst []byte, prefix, local string) []byte {
	if prefix != "" {
		dst = append(append(dst, prefix...), ':')
	}
	return append(dst, local...)
}

func (e Escaper) escape(dst []byte, text string, quote byte) []byte {
	done := 0
	for i, r := range text {
		var reference string
		switch {
		case r > '>' && (e.Fits == nil || e.Fits(r)):
			continue
		case r == '&':
			reference = "&amp;"
		case r == '<':
			reference = "&lt;"
		case r == '>':
			reference = "&gt;"
		case r == '"' && quote == '"':
			reference = "&quot;"
		case r == '\'' && quote == '\'':
			reference = "&apos;"
		case r == '\r':
			reference = "&#xD;"
		case r == '\n' && quote != 0:
			reference = "&#xA;"
		case r == '\t' && quote != 0:
			reference = "&#x9;"
		case r > '>', r < ' ' && r != '\n' && r != '\t':
			reference = "&#" + strconv.Itoa(int(r)) + ";"
		default:
			continue
		}
		dst = append(append(dst, text[done:i]...), reference...)
		done = i + utf8.RuneLen(r)
	}
	return append(dst, text[done:]...)
}
