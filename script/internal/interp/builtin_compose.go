package interp

import (
	"bytes"
	"unicode/utf8"

	"amt/script/internal/syntax"
)

// composingTable lists the functions that make a new text, or a list, from a text.
func composingTable() table {
	return table{title: "Making text", functions: []builtin{{
		name: "notrunc", signature: "NOTRUNC (value) : realstring", min: 1, max: 1,
		help:    "Returns an alpha or a structure with its padding, which `&` would otherwise drop.",
		compile: compileNoTrunc,
	}, {
		name: "substitute", signature: "SUBSTITUTE (text, old, new)", min: 3, max: 3, ours: true,
		help:    "Returns the text with every occurrence of old replaced by new. An empty old changes nothing.",
		compile: compileSubstitute,
	}, {
		name: "padleft", signature: "PADLEFT (value, width [, character])", min: 2, max: 3, ours: true,
		help:    "Returns the value with blanks, or that character, in front of it to fill the width. A longer value is not cut.",
		compile: func(c *call) *expr { return c.pad(true) },
	}, {
		name: "padright", signature: "PADRIGHT (value, width [, character])", min: 2, max: 3, ours: true,
		help:    "Is PADLEFT with the padding after the value.",
		compile: func(c *call) *expr { return c.pad(false) },
	}, {
		name: "split", signature: "SPLIT (text, delimiter) : list (string)", min: 2, max: 2, ours: true,
		help: "Returns the pieces between the delimiters, empty ones too; an empty text has none. " +
			"As the whole right side of an assignment it fills a list of any kind of text or number.",
		compile: compileSplit,
	}, {
		name: "chr", signature: "CHR (code)", min: 1, max: 1, ours: true,
		help:    "Returns the character with that Unicode code point.",
		compile: compileChr,
	}, {
		name: "ord", signature: "ORD (text) : integer", min: 1, max: 1, ours: true,
		help:    "Returns the Unicode code point of the first character. An empty text counts as a blank, which is 32.",
		compile: compileOrd,
	}}}
}

func compileNoTrunc(c *call) *expr {
	e := c.padded(c.display(c.value(0)))
	return c.retext(e, realstringType, func(text []byte) []byte { return text })
}

func compileSubstitute(c *call) *expr {
	source := c.text(0)
	oldText := c.lasting(1, c.unpadded(c.value(1)).text)
	newText := c.unpadded(c.value(2)).text
	var buf []byte
	return textExpr(textType, func() []byte {
		rest := source()
		old := oldText()
		replacement := newText()
		buf = buf[:0]
		for len(old) > 0 {
			before, after, found := bytes.Cut(rest, old)
			if !found {
				break
			}
			buf = append(append(buf, before...), replacement...)
			rest = after
			c.m.checkTextSize(c.at, int64(len(buf)+len(rest)))
		}
		buf = append(buf, rest...)
		return buf
	})
}

func (c *call) pad(inFront bool) *expr {
	source := c.text(0)
	width := c.integer(1)
	character := func() rune { return ' ' }
	if c.has(2) {
		character = c.character(2)
	}
	var buf []byte
	return textExpr(textType, func() []byte {
		text := source()
		missing := min(max(width(), 0), maxText+1) - int64(utf8.RuneCount(text))
		padding := character()
		c.m.checkTextSize(c.at, int64(len(text))+missing*int64(utf8.RuneLen(padding)))
		buf = buf[:0]
		if !inFront {
			buf = append(buf, text...)
		}
		for range missing {
			buf = utf8.AppendRune(buf, padding)
		}
		if inFront {
			buf = append(buf, text...)
		}
		return buf
	})
}

func compileSplit(c *call) *expr {
	typ := &dataType{kind: kindList, name: "list", elem: stringType}
	if c.target != nil && c.target.kind == kindList && (c.target.elem.kind == kindText || c.target.elem.kind == kindNumber) {
		typ = c.target
	}
	source := c.text(0)
	delimiter := c.unpadded(c.value(1)).text
	var piece []byte
	var made slot
	pieceValue := textExpr(textType, func() []byte { return piece })
	pieceValue.at = c.at
	pieceValue.node = &syntax.Name{Text: "a piece"}
	store := c.store(scratch(typ.elem, &made, "an element of the list", c.at), pieceValue)
	return refExpr(typ, func() any {
		text := source()
		separator := delimiter()
		if len(separator) == 0 {
			c.m.fail(c.argPos(1), "the delimiter of SPLIT is empty")
		}
		pieces := new(elements)
		if len(text) == 0 {
			return pieces
		}
		count := bytes.Count(text, separator) + 1
		c.m.checkListLength(c.at, count)
		pieces.items = make([]slot, 0, count)
		for piece = range bytes.SplitSeq(text, separator) {
			made = slot{}
			store()
			pieces.items = append(pieces.items, made)
		}
		return pieces
	})
}

func compileChr(c *call) *expr {
	codeArg := c.value(0)
	code := c.whole(codeArg)
	var buf []byte
	return c.fold(textExpr(textType, func() []byte {
		n := code()
		if n != int64(rune(n)) || !utf8.ValidRune(rune(n)) {
			c.m.fail(c.at, "no character has the code %d", n)
		}
		buf = utf8.AppendRune(buf[:0], rune(n))
		return buf
	}), codeArg)
}

func compileOrd(c *call) *expr {
	e := c.want(c.value(0), kindText)
	return c.fold(integerExpr(func() int64 {
		r, size := utf8.DecodeRune(e.text())
		if size == 0 {
			return ' '
		}
		return int64(r)
	}), e)
}
