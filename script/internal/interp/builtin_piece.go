package interp

import (
	"bytes"
	"fmt"
	"strconv"
	"unicode/utf8"

	"amt/internal/base/decimal"
	"amt/internal/base/phrase"
	"amt/script/internal/syntax"
)

func blanksAsZeros(trimFirst bool) func([]byte) []byte {
	var buf []byte
	return func(text []byte) []byte {
		if trimFirst {
			text = bytes.Trim(text, " ")
		}
		if bytes.ContainsAny(text, "+-") {
			return text // blanks around a sign are no digits
		}
		buf = append(buf[:0], text...)
		for i, b := range buf {
			if b == ' ' {
				buf[i] = '0'
			}
		}
		return buf
	}
}

// positions returns a value as the text that COPY and REPLACE count in: a number has all its digits.
func (c *compiler) positions(e *expr) *expr {
	if e.typ.kind != kindNumber || e.typ.length == 0 || e.typ.picture != nil {
		return c.display(e)
	}
	var buf []byte
	number, digits := e.asDecimal(), e.typ.length
	text := textExpr(alphaType(digits), func() []byte { buf = number().AppendDigits(buf[:0], digits); return buf })
	text.at = e.at
	text.node = e.node
	return text
}

func outsideText(position int64, length int) string {
	return fmt.Sprintf("position %d is outside the text, which has %s", position, phrase.Count(length, "character"))
}

// copyPiece compiles either form of COPY; first is the number of the position's argument.
func (c *call) copyPiece(source *expr, first int, asNumber func([]byte) []byte) *expr {
	source = c.positions(source)
	m := c.m
	pos := c.at
	status := c.status()
	size := source.typ.length
	text := c.characters(source, first-1)
	position := c.integer(first)
	length := func() int64 { return maxText }
	e := &expr{typ: textType, piece: asNumber}
	if size == 0 {
		e.typ = source.typ.withoutPicture()
	}
	var asked int64
	if c.has(first + 1) {
		length = c.integer(first + 1)
		e.width = func() int64 { return asked }
		c.warnOfLength(c.args[first+1])
	}
	var buf []byte
	keep := e.typ.keepsBlanks()
	e.text = func() []byte {
		t := text()
		from := position()
		n := length()
		asked = n
		total := max(size, t.count())
		if from < 1 || from > int64(total) {
			asked = 0
			if from == int64(total)+1 { // Nothing is left, as in an empty text.
				status.answer(false, outsideText(from, total))
			} else {
				status.set(false, outsideText(from, total))
			}
			return nil
		}
		status.leaveAlone()
		rest, wanted := t.from(int(from-1)), int(min(max(n, 0), int64(total)-from+1))
		piece := rest.upTo(rest.offset(wanted))
		if missing := wanted - piece.count(); missing > 0 {
			m.checkTextSize(pos, int64(wanted))
			buf = appendBlanks(append(buf[:0], piece.text...), missing)
			return buf
		}
		if keep {
			return piece.text
		}
		return trimBlanks(piece.text)
	}
	return e
}

func compileReplace(c *call) *expr {
	target := c.value(0)
	if target.typ.kind != kindNumber || target.typ.length == 0 {
		target = c.want(target, kindText)
	}
	bare := *target // the positions are those of the value, not of its picture
	bare.typ = target.typ.withoutPicture()
	old := c.positions(&bare)
	position := c.integer(1)
	source := c.display(c.value(2))
	status := c.status()
	size := old.typ.length
	text := source.text
	width := source.width
	var buf []byte
	changed := textExpr(textType, func() []byte { return buf })
	changed.at = target.at
	if target.typ.kind == kindNumber {
		changed = c.digitsInto(target, changed)
	}
	store := c.assign(target, changed)
	inPlace := changesInPlace(target)
	return action(func() {
		from := position()
		written := text()
		n := int64(utf8.RuneCount(written))
		if width != nil {
			n = max(n, width())
		}
		if inPlace && n <= int64(len(written)) && target.place.find().overwrite(from-1, written) {
			status.leaveAlone()
			return
		}
		t := charactersOf(old.text())
		total := max(size, t.count())
		if from < 1 || from > int64(total) {
			status.set(false, outsideText(from, total))
			return
		}
		status.leaveAlone()
		before, room := int(from-1), int(min(n, int64(total)-from+1))
		c.m.checkTextSize(c.at, int64(before+room))
		written = written[:advance(written, room)]
		buf = appendBlanks(append(buf[:0], t.text[:t.offset(before)]...), before-t.count())
		buf = appendBlanks(append(buf, written...), room-utf8.RuneCount(written))
		buf = append(buf, t.from(before+room).text...)
		store()
	})
}

// digitsInto returns the number that has the sign and decimals of target, and the given digits.
func (c *compiler) digitsInto(target, digits *expr) *expr {
	digits.piece = blanksAsZeros(false)
	whole := c.toNumber(digits).asDecimal()
	old := target.asDecimal()
	scale := target.typ.scale
	return decimalExpr(func() decimal.Decimal {
		if old().Sign() < 0 {
			return whole().Shift(-scale).Neg()
		}
		return whole().Shift(-scale)
	})
}

// splitter is one call of UNSTRING.
type splitter struct {
	delimiters []func() []byte
	current    [][]byte
}

// delimiterAt returns the length of the longest delimiter that text starts with, or 0.
func (s *splitter) delimiterAt(text []byte) int {
	longest := 0
	for _, d := range s.current {
		if len(d) > longest && len(text) > 0 && text[0] == d[0] && bytes.HasPrefix(text, d) {
			longest = len(d)
		}
	}
	return longest
}

// split returns where the first piece of text ends, and where the next starts.
func (s *splitter) split(text []byte, keepEmpty bool) (end, next int) {
	for end < len(text) && s.delimiterAt(text[end:]) == 0 {
		end++
	}
	next = end + s.delimiterAt(text[end:])
	for !keepEmpty && s.delimiterAt(text[next:]) > 0 {
		next += s.delimiterAt(text[next:])
	}
	return end, next
}

func compileUnstring(c *call) *expr {
	text := c.characters(c.display(c.value(0)), 0)
	s, next := new(splitter), int64(0)
	position := func() int64 { return 1 }
	keepEmpty := func() bool { return false }
	advance := stmt(nothing)
	for i := 1; i < len(c.args); i++ {
		if !c.has(i) {
			continue
		}
		switch e := c.value(i); {
		case i == 1 && e.typ.kind == kindNumber:
			position = c.whole(e)
			if e.place != nil && e.place.readOnly == "" {
				advance = c.assign(e, integerExpr(func() int64 { return next }))
			}
		case i == len(c.args)-1 && e.typ.kind == kindBool:
			keepEmpty = e.truth
		default:
			s.delimiters = append(s.delimiters, c.lasting(i, c.unpadded(c.want(e, kindText)).text))
		}
	}
	if s.delimiters == nil {
		s.delimiters = append(s.delimiters, textConstant(textType, []byte(" ")).text)
	}
	s.current = make([][]byte, len(s.delimiters))
	m := c.m
	return textExpr(stringType, func() []byte {
		t := text()
		from := min(max(position(), 1), maxText+1)
		for i, delimiter := range s.delimiters {
			s.current[i] = delimiter()
		}
		rest := t.from(int(from - 1))
		end, after := s.split(rest.text, keepEmpty())
		next = from + int64(rest.upTo(after).count())
		if len(rest.text) == 0 {
			next = int64(t.count()) + 1
		}
		piece := trimBlanks(rest.text[:end])
		m.length.n = int64(rest.upTo(len(piece)).count())
		advance()
		return piece
	})
}

// warnOfLength notes a literal length that is more than the target of the assignment holds.
func (c *call) warnOfLength(x syntax.Expr) {
	literal, ok := x.(*syntax.Number)
	if !ok || c.target == nil || c.target.length == 0 {
		return
	}
	if n, err := strconv.Atoi(literal.Text); err == nil && n > c.target.length {
		c.warnf(literal.Pos, "COPY takes %d characters, but its destination is %s", n, c.target)
	}
}
