package interp

import (
	"unicode/utf8"

	"amt/internal/base/charset"
)

// characters is a text that is addressed by position.
type characters struct {
	text  []byte
	ascii bool
	ruler *ruler // may be nil
}

// ruler is what a slot remembers of a long text that is not ASCII, so that walking it is not quadratic.
type ruler struct {
	count            int
	position, offset int // of the character that was asked for last
}

func charactersOf(text []byte) characters {
	return characters{text: text, ascii: charset.IsASCII(text)}
}

// characters looks the text through once, and remembers the outcome until the text changes.
func (s *slot) characters() characters {
	const leastRuled = 256
	switch {
	case s.n&(textASCII|textRuled) != 0:
	case charset.IsASCII(s.text):
		s.n |= textASCII
	case len(s.text) >= leastRuled:
		s.n = s.n | textRuled
		s.ref = &ruler{count: utf8.RuneCount(s.text)}
	}
	if s.n&textRuled != 0 {
		return characters{text: s.text, ruler: s.ref.(*ruler)}
	}
	return characters{text: s.text, ascii: s.n&textASCII != 0}
}

// appendText adds to the text, and keeps what is known of it.
func (s *slot) appendText(more []byte) {
	switch {
	case s.n&textRuled != 0:
		s.ref.(*ruler).count += utf8.RuneCount(more)
	case s.n&textASCII != 0 && !charset.IsASCII(more):
		s.n &^= textASCII
	}
	s.text = append(s.text, more...)
}

// overwrite puts text at a position from 0, and reports whether that could be done in place.
func (s *slot) overwrite(position int64, text []byte) bool {
	end := position + int64(len(text))
	if position < 0 || position >= end || end > int64(len(s.text)) || end == int64(len(s.text)) && text[len(text)-1] == ' ' ||
		s.n&textLent != 0 || !s.characters().ascii || !charset.IsASCII(text) {
		return false
	}
	copy(s.text[position:], text)
	return true
}

func (t characters) count() int {
	switch {
	case t.ascii:
		return len(t.text)
	case t.ruler != nil:
		return t.ruler.count
	}
	return utf8.RuneCount(t.text)
}

// from returns the text after its first n characters.
func (t characters) from(n int) characters {
	return characters{text: t.text[t.offset(n):], ascii: t.ascii}
}

// upTo returns the first bytes of the text.
func (t characters) upTo(offset int) characters {
	return characters{text: t.text[:offset], ascii: t.ascii}
}

// offset returns how many bytes the first n characters take.
func (t characters) offset(n int) int {
	r := t.ruler
	switch {
	case t.ascii:
		return min(n, len(t.text))
	case r == nil:
		return advance(t.text, n)
	}
	n = min(n, r.count)
	if n < r.position/2 {
		r.position = 0
		r.offset = 0
	}
	for ; r.position > n; r.position-- {
		_, size := utf8.DecodeLastRune(t.text[:r.offset])
		r.offset -= size
	}
	r.offset += advance(t.text[r.offset:], n-r.position)
	r.position = n
	return r.offset
}

// characters compiles e, which is argument i, without looking a variable's text through at each use.
func (c *call) characters(e *expr, i int) func() characters {
	text := c.lasting(i, e.text)
	find := (func() *slot)(nil)
	if e.place.isSlot() && !e.impure {
		find = e.place.find
	}
	return func() characters {
		if find != nil && c.lastImpure == 0 {
			return find().characters()
		}
		return charactersOf(text())
	}
}
