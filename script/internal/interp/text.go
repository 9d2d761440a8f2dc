package interp

import (
	"bytes"
	"slices"
	"unicode/utf8"

	"amt/internal/base/charset"
	"amt/internal/base/decimal"
	"amt/script/internal/syntax"
)

func trimBlanks(text []byte) []byte {
	n := len(text)
	for n >= 8 && string(text[n-8:n]) == "        " {
		n -= 8
	}
	for n > 0 && text[n-1] == ' ' {
		n--
	}
	return text[:n]
}

// advance returns how many bytes the first n characters of text take.
func advance(text []byte, n int) int {
	if n >= len(text) {
		return len(text)
	}
	if charset.IsASCII(text[:n]) {
		return n
	}
	offset := 0
	for ; n > 0 && offset < len(text); n-- {
		_, size := utf8.DecodeRune(text[offset:])
		offset += size
	}
	return offset
}

func appendBlanks(text []byte, n int) []byte {
	text = slices.Grow(text, max(n, 0))
	for range n {
		text = append(text, ' ')
	}
	return text
}

func (m *machine) checkTextSize(at syntax.Pos, size int64) {
	if size > maxText {
		m.fail(at, "this text would be %d bytes long; the limit is %d", size, maxText)
	}
}

// retext returns the text that change makes of e's.
func (c *compiler) retext(e *expr, typ *dataType, change func([]byte) []byte) *expr {
	text := e.text
	return c.fold(&expr{typ: typ, at: e.at, node: e.node, impure: e.impure, text: func() []byte { return change(text()) }}, e)
}

// trimmed returns a text without trailing blanks.
func (c *compiler) trimmed(e *expr) *expr {
	if !e.typ.keepsBlanks() {
		return e
	}
	return c.retext(e, stringType, trimBlanks)
}

// padded returns an alpha or a structure at its full length, and other text as it is.
func (c *compiler) padded(e *expr) *expr {
	m, length := c.m, e.typ.length
	if length == 0 {
		return e
	}
	var buf []byte
	return c.retext(e, realstringType, func(text []byte) []byte {
		m.checkTextSize(e.at, int64(length))
		buf = appendBlanks(append(buf[:0], text...), length-utf8.RuneCount(text))
		return buf
	})
}

// display returns a value as & and SME show it.
func (c *compiler) display(e *expr) *expr { return c.show(e, false) }

// show returns a value as text, through its FORMAT picture if it has one.
func (c *compiler) show(e *expr, dropPoint bool) *expr {
	var buf []byte
	var text func() []byte
	m, picture := c.m, e.typ.picture
	switch {
	case e.typ.kind == kindText && picture != nil:
		return c.retext(e, stringType, func(text []byte) []byte {
			buf = picture.AppendText(buf[:0], text)
			return trimBlanks(buf)
		})
	case e.typ.isTextual():
		return e
	case e.typ.kind == kindBool:
		truth := e.truth
		yes := []byte("TRUE")
		no := []byte("FALSE")
		text = func() []byte {
			if truth() {
				return yes
			}
			return no
		}
	case e.typ.kind == kindNumber && picture != nil:
		number := e.asDecimal()
		text = func() []byte {
			d := number()
			buf = m.appendEdited(buf[:0], picture, d, e)
			return buf
		}
	case e.typ.kind == kindNumber:
		number := e.asDecimal()
		text = func() []byte {
			d := number()
			buf = d.Append(buf[:0])
			point := len(buf) - d.Scale() - 1
			if dropPoint && d.Scale() > 0 {
				buf = slices.Delete(buf, point, point+1)
			}
			return buf
		}
	case e.typ.name == "date":
		return c.mismatch(e, "a property such as "+e.name()+".ccyy-mm-dd")
	default:
		return c.mismatch(e, "text, a number or a boolean")
	}
	return c.fold(&expr{typ: textType, at: e.at, node: e.node, impure: e.impure, text: text}, e)
}

// joined returns a value as & or + joins it. The vendor's & drops a decimal point, as + does.
func (c *compiler) joined(e *expr, op string) *expr { return c.show(e, op == "+" || c.m.Vendor) }

// join compiles & or, where one side is text, +.
func (c *compiler) join(op string, left, right *expr, pos syntax.Pos) *expr {
	left = c.joined(left, op)
	right = c.joined(right, op)
	if left.isBad() || right.isBad() {
		return badExpr()
	}
	parts := left.parts
	if parts == nil {
		parts = []*expr{left}
	}
	return c.joinParts(append(slices.Clip(parts), right), pos)
}

func (c *compiler) joinParts(parts []*expr, pos syntax.Pos) *expr {
	m, impure := c.m, false
	texts := make([]func() []byte, len(parts))
	for i, part := range parts {
		texts[i], impure = part.text, impure || part.impure
	}
	var spare []byte
	return &expr{typ: textType, parts: parts, impure: impure, text: func() []byte {
		buf := spare[:0]
		if impure {
			spare = nil // a routine may come back to this very expression
		}
		for _, text := range texts {
			part := text()
			m.checkTextSize(pos, int64(len(buf))+int64(len(part)))
			buf = append(buf, part...)
		}
		spare = buf
		return buf
	}}
}

// parseNumber reads text as a number: blanks around it, a sign at either end, and a point. Blank is zero.
func parseNumber(text []byte) (decimal.Decimal, bool) {
	text = bytes.Trim(text, " ")
	if len(text) == 0 {
		return decimal.Decimal{}, true
	}
	last := text[len(text)-1]
	trailing := (last == '-' || last == '+') && text[0] != '-' && text[0] != '+'
	if trailing {
		text = text[:len(text)-1]
	}
	d, err := decimal.Parse(text)
	if trailing && last == '-' {
		d = d.Neg()
	}
	return d, err == nil && !bytes.ContainsAny(text, "eE")
}

// toNumber returns the number that a text spells.
func (c *compiler) toNumber(e *expr) *expr {
	if e.constant && e.piece == nil {
		if _, ok := parseNumber(e.text()); !ok {
			return c.mismatch(e, "a number")
		}
	}
	m, text, piece := c.m, e.text, e.piece
	number := decimalExpr(func() decimal.Decimal {
		given := text()
		digits := given
		if piece != nil {
			digits = piece(given)
		}
		d, ok := parseNumber(digits)
		if !ok {
			m.fail(e.at, "%s is not a number", quote(given))
		}
		return d
	})
	number.at = e.at
	number.node = e.node
	number.impure = e.impure
	return c.fold(number, e)
}
