package interp

import (
	"bytes"
	"cmp"
	"unicode/utf8"

	"amt/internal/base/charset"
)

// ebcdicPage orders text under --collate ebcdic.
const ebcdicPage = "cp037"

// textOrder returns how texts order in this run. Unless exact, the shorter is taken as padded with blanks,
// as it is in a record.
func (m *machine) textOrder(exact bool) func(a, b []byte) int {
	switch {
	case m.EBCDIC:
		return ebcdicOrder(exact)
	case exact:
		return bytes.Compare
	}
	return comparePadded
}

func comparePadded(a, b []byte) int {
	n := min(len(a), len(b))
	if order := bytes.Compare(a[:n], b[:n]); order != 0 || len(a) == len(b) {
		return order
	}
	if rest := bytes.TrimLeft(a[n:], " "); len(rest) > 0 {
		return cmp.Compare(rest[0], ' ')
	}
	if rest := bytes.TrimLeft(b[n:], " "); len(rest) > 0 {
		return cmp.Compare(' ', rest[0])
	}
	return 0
}

// ebcdicOrder follows code page 037; what that lacks comes after it, by code point.
func ebcdicOrder(exact bool) func(a, b []byte) int {
	page := charset.Named(ebcdicPage)
	next := func(text []byte) (weight rune, rest []byte) {
		r, size := utf8.DecodeRune(text)
		if size == 0 && exact {
			return -1, nil
		} else if size == 0 {
			r = ' '
		}
		if b, ok := page.Byte(r); ok {
			return rune(b), text[size:]
		}
		return 256 + r, text[size:]
	}
	return func(a, b []byte) int {
		var x, y rune
		for x == y && len(a)+len(b) > 0 {
			x, a = next(a)
			y, b = next(b)
		}
		return cmp.Compare(x, y)
	}
}
