package interp

import (
	"bytes"
	"unicode/utf8"
)

// searchTable lists the functions that look into a text.
func searchTable() table {
	return table{title: "Searching text", functions: []builtin{{
		name: "indexof", signature: "INDEXOF (text, value [, start]) : integer", min: 2, max: 3,
		help: "Returns the position where the value first occurs at or after start; an alpha is searched with its padding. " +
			"It is 0 if there is none, if the value is empty, or if start lies outside the text.",
		compile: compileIndexOf,
	}, {
		name: "rightcopy", signature: "RIGHTCOPY (value, count [, ignore trailing blanks]) : realstring", min: 2, max: 3,
		help:    "Returns the last characters of a text or number, or all if it has fewer. An alpha's padding counts, unless the last argument is true.",
		compile: compileRightCopy,
	}, {
		name: "all", signature: "ALL (variable, character) : boolean", min: 2, max: 2,
		help:    "Tells whether every position holds that character. An alpha counts with its padding, and a number with its leading zeros. An empty string is all blanks.",
		compile: compileAll,
	}, {
		name: "matches", signature: "MATCHES (text, regular expression) : boolean", min: 2, max: 2, ours: true,
		help: "Tells whether any part of the text, without its trailing blanks, fits an [RE2 expression](https://github.com/google/re2/wiki/Syntax). " +
			"Use `^` and `$` to match all of it, and `(?i)` to ignore case.",
		compile: compileMatches,
	}, {
		name: "match", signature: "MATCH (text, regular expression [, group])", min: 2, max: 3, ours: true,
		help:    "Returns the first part of the text that fits, or what the group with that number holds of it. Without a match it returns ''.",
		compile: compileMatch,
	}}}
}

func compileIndexOf(c *call) *expr {
	source := c.characters(c.padded(c.display(c.value(0))), 0)
	value := c.text(1)
	start := func() int64 { return 1 }
	if c.has(2) {
		start = c.integer(2)
	}
	return integerExpr(func() int64 {
		text := source()
		wanted := value()
		from := start()
		if len(wanted) == 0 || from < 1 || from > int64(text.count()) {
			return 0
		}
		rest := text.from(int(from - 1))
		at := bytes.Index(rest.text, wanted)
		if at < 0 {
			return 0
		}
		return from + int64(rest.upTo(at).count())
	})
}

func compileRightCopy(c *call) *expr {
	source := c.lasting(0, c.padded(c.display(c.value(0))).text)
	countArg := c.value(1)
	count := c.whole(countArg)
	if count != nil && isNumberLiteral(c.args[1]) && countArg.asDecimal()().Sign() <= 0 {
		c.errorf(countArg.at, "RIGHTCOPY takes at least 1 character")
	}
	ignoresBlanks := func() bool { return false }
	if c.has(2) {
		ignoresBlanks = c.truth(2)
	}
	return textExpr(realstringType, func() []byte {
		text := source()
		n := count()
		if ignoresBlanks() {
			text = trimBlanks(text)
		}
		start := len(text)
		for ; n > 0 && start > 0; n-- {
			_, size := utf8.DecodeLastRune(text[:start])
			start -= size
		}
		return text[start:]
	})
}

// character compiles argument i as a text of one character.
func (c *call) character(i int) func() rune {
	e := c.unpadded(c.value(i))
	character := func() rune {
		text := e.text()
		r, size := utf8.DecodeRune(text)
		if size == 0 || size < len(text) {
			c.m.fail(c.argPos(i), "%s takes one character here, not %s", c.title(), quote(text))
		}
		return r
	}
	if e.constant {
		c.now(c.argPos(i), func() { character() })
	}
	return character
}

func compileAll(c *call) *expr {
	source := c.lasting(0, c.padded(c.positions(withoutPicture(c.value(0)))).text)
	character := c.character(1)
	return boolExpr(func() bool {
		text := source()
		wanted := character()
		if len(text) == 0 {
			return wanted == ' '
		}
		return !bytes.ContainsFunc(text, func(r rune) bool { return r != wanted })
	})
}
