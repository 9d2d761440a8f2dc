package interp

import (
	"bytes"
	"slices"
	"strings"
	"unicode/utf8"

	"amt/script/internal/syntax"
)

func inspectTable() table {
	return table{title: "Inspecting text", forms: []builtin{{
		name: "inspect", signature: "INSPECT (variable)\n    ...\nENDINSPECT",
		help: "Applies the three statements below to a text, a structure or the digits of a number, in the order in which they stand. An alpha counts with its padding. " +
			"BEFORE and AFTER limit a statement to what lies before or after the first occurrence of their text; if that is missing, BEFORE leaves everything and AFTER nothing.",
	}, {
		name: "converting", signature: "CONVERTING (from, to [, BEFORE | AFTER, text])",
		help: "Changes each character of `from` to the one at the same place in `to`, which is as long or has one character.",
	}, {
		name: "counting", signature: "COUNTING (result, ALL | LEADING | TRAILING, text | [text, ...] [, BEFORE | AFTER, text])\nCOUNTING (result, CHARACTERS [, BEFORE | AFTER, text])",
		help: "Sets the result to the number of occurrences, which do not overlap, or of characters. A list or an array may stand for the texts in brackets.",
	}, {
		name: "replacing", signature: "REPLACING (ALL | LEADING | TRAILING, text | [text, ...], text | [text, ...] [, BEFORE | AFTER, text])",
		help: "Replaces occurrences. Two lists pair up by position, and one new text serves for all. If the lengths differ, the rest of the text moves.",
	}}}
}

func isInspectStep(key string) bool {
	return key == "converting" || key == "counting" || key == "replacing"
}

// inspection is one INSPECT statement. Its steps work on text, and the variable is assigned after each change.
type inspection struct {
	text, spare []byte
	// store assigns text to the variable. It is compiled only if a step can change the text.
	store    stmt
	variable *expr
}

func (c *compiler) inspect(s *syntax.Inspect) stmt {
	variable := c.expr(s.Subject)
	if variable.typ.kind != kindNumber {
		variable = c.want(variable, kindText)
	}
	calls := c.calls
	in := &inspection{variable: variable}
	text := c.padded(c.positions(withoutPicture(variable))).text
	var steps []func()
	for _, step := range s.Steps {
		use := &call{compiler: c, at: step.Pos, name: step.Fun.(*syntax.Name), args: step.Args}
		switch use.name.Key {
		case "converting":
			steps = append(steps, in.converting(use))
		case "counting":
			steps = append(steps, in.counting(use))
		default:
			steps = append(steps, in.replacing(use))
		}
	}
	if variable.impure || c.calls != calls {
		c.errorf(s.Pos, "INSPECT cannot call a routine; assign the result to a variable first")
	}
	return func() flow {
		for _, step := range steps {
			in.text = append(in.text[:0], text()...)
			step()
		}
		return flowNext
	}
}

// withoutPicture returns e such that its positions are those of its value, and not of its FORMAT.
func withoutPicture(e *expr) *expr {
	bare := *e
	bare.typ = e.typ.withoutPicture()
	return &bare
}

// changer returns the function that makes the variable hold what a step has left in spare.
func (in *inspection) changer(c *call) func() {
	if in.store == nil {
		changed := textExpr(textType, func() []byte { return in.spare })
		changed.at = in.variable.at
		if in.variable.typ.kind == kindNumber && in.variable.typ.length > 0 {
			changed = c.digitsInto(in.variable, changed)
		}
		in.store = c.assign(in.variable, changed)
	}
	return func() {
		if !bytes.Equal(in.spare, in.text) {
			in.store()
		}
	}
}

// region compiles the BEFORE and AFTER that start at argument first. Its function returns the part of the text
// that they leave.
func (in *inspection) region(c *call, first int) func() (start, end int) {
	limits := map[string]func() []byte{}
	for i := first; i < len(c.args); i += 2 {
		word := c.keyword(i, "before", "after")
		if word == "" {
			break
		}
		if limits[word] != nil {
			c.errorf(c.argPos(i), "%s takes one BEFORE and one AFTER at most", c.title())
		}
		limits[word] = c.unpadded(c.value(i + 1)).text
	}
	before, after := limits["before"], limits["after"]
	return func() (start, end int) {
		end = len(in.text)
		if after != nil {
			_, rest, _ := bytes.Cut(in.text, after())
			start = end - len(rest)
		}
		if before != nil {
			head, _, _ := bytes.Cut(in.text[start:], before())
			end = start + len(head)
		}
		return start, end
	}
}

// texts compiles argument i as one text, several in brackets, or those of a list or array.
func (c *call) texts(i int) func() [][]byte {
	var parts []func() []byte
	var current [][]byte
	if values, ok := c.arg(i).(*syntax.Values); ok {
		for _, x := range values.List {
			parts = append(parts, c.unpadded(c.expr(x)).text)
		}
	} else if e := c.value(i); holdsElements(e) && e.typ.elem.kind == kindText {
		source := pointer[elements](e)
		return func() [][]byte {
			current = current[:0]
			for _, item := range source().items {
				current = append(current, item.text)
			}
			return current
		}
	} else {
		parts = append(parts, c.unpadded(e).text)
	}
	return func() [][]byte {
		current = current[:0]
		for _, part := range parts {
			current = append(current, part())
		}
		return current
	}
}

// arg returns argument i as it is written, or nil if the call has fewer.
func (c *call) arg(i int) syntax.Expr {
	if i < len(c.args) {
		return c.args[i]
	}
	return nil
}

// occurrence is a place where one of several texts was found.
type occurrence struct{ start, which int }

// appendOccurrences finds the wanted texts in text, from left to right and without overlap. Where several fit,
// the first in the list counts. Mode is "all", "leading" or "trailing".
func appendOccurrences(found []occurrence, text []byte, wanted [][]byte, mode string) []occurrence {
	if mode == "trailing" {
		for end := len(text); ; {
			which := slices.IndexFunc(wanted, func(w []byte) bool { return len(w) > 0 && bytes.HasSuffix(text[:end], w) })
			if which < 0 {
				slices.Reverse(found)
				return found
			}
			end -= len(wanted[which])
			found = append(found, occurrence{end, which})
		}
	}
	for at := 0; at < len(text); {
		which := slices.IndexFunc(wanted, func(w []byte) bool { return len(w) > 0 && bytes.HasPrefix(text[at:], w) })
		switch {
		case which >= 0:
			found = append(found, occurrence{at, which})
			at += len(wanted[which])
		case mode == "leading":
			return found
		default:
			at++
		}
	}
	return found
}

// mode compiles argument i, which must be given and be one of the words.
func (c *call) mode(i int, words ...string) string {
	if !c.has(i) {
		c.errorf(c.argPos(i), "%s needs %s as argument %d", c.title(), strings.ToUpper(strings.Join(words, " or ")), i+1)
	}
	return c.keyword(i, words...)
}

func (in *inspection) counting(c *call) func() {
	var count int
	store := c.assign(c.want(c.value(0), kindNumber), integerExpr(func() int64 { return int64(count) }))
	mode := c.mode(1, "all", "leading", "trailing", "characters")
	if mode == "" {
		return nil
	}
	if mode == "characters" {
		region := in.region(c, 2)
		return func() {
			start, end := region()
			count = utf8.RuneCount(in.text[start:end])
			store()
		}
	}
	wanted := c.texts(2)
	region := in.region(c, 3)
	var found []occurrence
	return func() {
		start, end := region()
		found = appendOccurrences(found[:0], in.text[start:end], wanted(), mode)
		count = len(found)
		store()
	}
}

func (in *inspection) replacing(c *call) func() {
	mode := c.mode(0, "all", "leading", "trailing")
	wanted := c.texts(1)
	replacements := c.texts(2)
	region := in.region(c, 3)
	change := in.changer(c)
	var found []occurrence
	return func() {
		olds, news := wanted(), replacements()
		if len(news) != len(olds) && len(news) != 1 {
			c.m.fail(c.at, "REPLACING has %d texts to find, and so needs as many new ones, or one; it has %d", len(olds), len(news))
		}
		start, end := region()
		found = appendOccurrences(found[:0], in.text[start:end], olds, mode)
		in.spare = in.spare[:0]
		copied := 0
		for _, o := range found {
			in.spare = append(in.spare, in.text[copied:start+o.start]...)
			in.spare = append(in.spare, news[min(o.which, len(news)-1)]...)
			copied = start + o.start + len(olds[o.which])
			c.m.checkTextSize(c.at, int64(len(in.spare)))
		}
		in.spare = append(in.spare, in.text[copied:]...)
		change()
	}
}

func (in *inspection) converting(c *call) func() {
	fromText := c.padded(c.display(c.value(0))).text
	toText := c.padded(c.display(c.value(1))).text
	region := in.region(c, 2)
	change := in.changer(c)
	var from, to []rune
	return func() {
		from = appendRunes(from[:0], fromText())
		to = appendRunes(to[:0], toText())
		if len(to) != len(from) && len(to) != 1 {
			c.m.fail(c.at, "CONVERTING has %d characters to change, and so needs as many new ones, or one; it has %d", len(from), len(to))
		}
		start, end := region()
		in.spare = append(in.spare[:0], in.text[:start]...)
		for _, r := range string(in.text[start:end]) {
			if i := slices.Index(from, r); i >= 0 {
				r = to[min(i, len(to)-1)]
			}
			in.spare = utf8.AppendRune(in.spare, r)
		}
		in.spare = append(in.spare, in.text[end:]...)
		change()
	}
}

func appendRunes(dst []rune, text []byte) []rune {
	for _, r := range string(text) {
		dst = append(dst, r)
	}
	return dst
}
