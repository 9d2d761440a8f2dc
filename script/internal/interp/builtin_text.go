package interp

import (
	"bytes"
	"unicode"
	"unicode/utf8"
)

func textTable() table {
	return table{title: "Text", functions: []builtin{{
		name: "copy", signature: "COPY (text, position [, length]) : realstring", min: 2, max: 3,
		help: "Returns a piece of a text; positions start at 1, and an alpha counts with its padding. The piece of a string loses its trailing blanks. " +
			"A position outside the text gives '' and makes RESOK false. Assigned to a number, each blank of the piece counts as a zero.",
		compile: func(c *call) *expr { return c.copyPiece(c.value(0), 1, blanksAsZeros(false)) },
	}, {
		name: "replace", signature: "REPLACE (variable, position, text)", min: 3, max: 3,
		help: "Overwrites the variable from that position on; what does not fit is dropped. If the text is one call of COPY, " +
			"as many positions are written as that asks for. A position outside the variable makes RESOK false.",
		compile: compileReplace,
	}, {
		name: "unstring", signature: "UNSTRING (text [, position] [, delimiter, ...] [, keep empty]) : string", min: 1, max: many,
		help: "Returns the text from the position up to the next delimiter, by default a blank, and puts its length in SI-LENGTH. " +
			"A position that is a variable moves past all the delimiters that follow or, if the last argument is true, past one.",
		compile: compileUnstring,
	}, {
		name: "length", signature: "LENGTH (text) : integer", min: 1, max: 1,
		help:    "Counts the characters of a text, without the padding of an alpha. Of a structure it gives the positions.",
		compile: compileLength,
	}, {
		name: "pos", signature: "POS (part, text) : integer", min: 2, max: 2, ours: true,
		help:    "Returns the position where the part first occurs in the text, or 0.",
		compile: compilePos,
	}, {
		name: "trim", signature: "TRIM (text) : string", min: 1, max: 1, ours: true,
		help: "Returns the text without blanks at either end.",
		compile: func(c *call) *expr {
			return c.retext(c.display(c.value(0)), stringType, func(text []byte) []byte { return bytes.Trim(text, " ") })
		},
	}, {
		name: "uppercase", signature: "UPPERCASE (text)", min: 1, max: 1, ours: true,
		help:    "Returns the text in upper case.",
		compile: func(c *call) *expr { return c.changeCase(unicode.ToUpper) },
	}, {
		name: "lowercase", signature: "LOWERCASE (text)", min: 1, max: 1, ours: true,
		help:    "Returns the text in lower case.",
		compile: func(c *call) *expr { return c.changeCase(unicode.ToLower) },
	}, {
		name: "isnumeric", signature: "ISNUMERIC (value) : boolean", min: 1, max: 1, ours: true,
		help:    "Tells whether a text spells a number, with perhaps a sign and a point; blanks alone do not. Of a number in a structure it tells whether its positions hold one.",
		compile: compileIsNumeric,
	}, {
		name: "fill", signature: "FILL (text, count)", min: 2, max: 2, ours: true,
		help:    "Returns the text that many times over.",
		compile: compileFill,
	}}, members: map[string][]builtin{"text": {{
		name: "copy", signature: "text.COPY (position [, length]) : realstring", min: 1, max: 2,
		help:    "Is COPY, except that blanks at the ends of the piece do not count when it is assigned to a number.",
		compile: func(c *call) *expr { return c.copyPiece(c.self, 0, blanksAsZeros(true)) },
	}}}}
}

func compileLength(c *call) *expr {
	e := c.display(c.value(0))
	if e.typ.kind == kindStructure {
		return integerExpr(func() int64 { return int64(e.typ.length) })
	}
	text := c.characters(e, 0)
	return c.fold(integerExpr(func() int64 { return int64(text().count()) }), e)
}

func compilePos(c *call) *expr {
	part := c.text(0)
	text := c.text(1)
	return integerExpr(func() int64 {
		wanted := part()
		whole := text()
		i := bytes.Index(whole, wanted)
		if i < 0 || len(wanted) == 0 {
			return 0
		}
		return int64(utf8.RuneCount(whole[:i]) + 1)
	})
}

func (c *call) changeCase(change func(rune) rune) *expr {
	e := c.display(c.value(0))
	typ := stringType
	if e.typ.keepsBlanks() {
		typ = e.typ
	}
	var buf []byte
	return c.retext(e, typ, func(text []byte) []byte {
		buf = buf[:0]
		for len(text) > 0 {
			r, size := utf8.DecodeRune(text)
			buf = utf8.AppendRune(buf, change(r))
			text = text[size:]
		}
		return buf
	})
}

func compileIsNumeric(c *call) *expr {
	e := c.value(0)
	if e.typ.kind != kindNumber {
		text := c.want(e, kindText).text
		return boolExpr(func() bool {
			t := text()
			_, ok := parseNumber(t)
			return ok && len(trimBlanks(t)) > 0
		})
	}
	if e.place == nil || e.place.field == nil {
		number := e.asDecimal()
		return boolExpr(func() bool { number(); return true })
	}
	f, locate := e.place.field.member.field, e.place.field.locator(e.place.location)
	return boolExpr(func() bool {
		record, shift := locate()
		_, err := record.Value(f, shift)
		return err == nil
	})
}

// unpadded returns e as text, except that an alpha of blanks alone is one blank rather than nothing.
func (c *compiler) unpadded(e *expr) *expr {
	e = c.display(e)
	if e.typ.length == 0 {
		return e
	}
	blank := []byte(" ")
	return c.retext(e, textType, func(text []byte) []byte {
		if len(text) == 0 {
			return blank
		}
		return text
	})
}

func compileFill(c *call) *expr {
	m, pos := c.m, c.at
	unit := c.unpadded(c.value(0))
	times := c.value(1)
	text := c.lasting(0, unit.text)
	count := c.whole(times)
	var buf []byte
	return c.fold(textExpr(textType, func() []byte {
		t := text()
		n := min(max(count(), 0), maxText+1)
		size := int64(len(t)) * n
		m.checkTextSize(pos, size)
		for buf = append(buf[:0], t...); int64(len(buf)) < size; {
			buf = append(buf, buf[:min(len(buf), int(size)-len(buf))]...)
		}
		return buf[:size]
	}), unit, c.worthFolding(times))
}

// worthFolding returns e, or something that is no constant if e is a number too large to be worth folding.
func (c *compiler) worthFolding(e *expr) *expr {
	const mostDigits = 3
	if e.constant && (e.typ.kind != kindNumber || !e.asDecimal()().Fits(mostDigits)) {
		return badExpr()
	}
	return e
}
