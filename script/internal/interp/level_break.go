package interp

import (
	"bytes"
	"slices"

	"amt/internal/base/decimal"
	"amt/recfile"
	"amt/script/internal/page"
	"amt/script/internal/syntax"
)

// levels is the LEVEL_BREAK statements of one loop, from the widest group to the narrowest.
type levels struct {
	m    *machine
	list []*level
}

// level is one LEVEL_BREAK.
type level struct {
	// open tells that a group has begun and still lacks its footer. key is then the test value of that group.
	open bool
	key  []byte

	header, footer stmt
	totals         []*expr
	add, clear     stmt
	// past is nil if the test value is no variable.
	past *pastValue
}

// readingLoop compiles a loop over a file or a query, which ends with the last footers of its LEVEL_BREAKs.
func (c *compiler) readingLoop(s *syntax.Loop) stmt {
	begin := c.loopSource(s.Over)
	own, outer := &levels{m: c.m}, c.levels
	c.levels = own
	sites := len(c.m.restart.sites)
	body := c.loopBody(s.Body)
	c.keepLevels(sites, own)
	c.levels = outer
	loop := c.endingQueryLoops(c.repeat(s.Pos, begin, body))
	if len(own.list) == 0 {
		return loop
	}
	return func() flow {
		for _, l := range own.list {
			l.open = false // EXIT MODULE may have left an earlier loop.
		}
		return own.finish(loop())
	}
}

// finish ends the groups of a loop that has ended with f. It leaves RESOK, and a GOTO, as the loop left them.
func (ls *levels) finish(f flow) flow {
	m := ls.m
	resok, label := m.resok, m.label
	ls.closeFrom(0)
	m.resok = resok
	m.label = label
	return f
}

// closeFrom ends the open groups of that level and of the narrower ones, the narrowest first.
func (ls *levels) closeFrom(first int) {
	closing := ls.list[first:]
	for _, l := range closing {
		if l.open && l.past != nil {
			l.past.setAside()
		}
	}
	for _, l := range closing {
		if l.open && l.past != nil {
			l.past.recall()
		}
	}
	for _, l := range slices.Backward(closing) {
		if l.open {
			l.footer.run()
			l.clear()
		}
	}
	for _, l := range closing {
		if l.open && l.past != nil {
			l.past.putBack()
		}
		l.open = false
	}
}

func compileLevelBreak(c *call) *expr {
	ls, l := c.levels, new(level)
	if ls == nil {
		c.errorf(c.at, "LEVEL_BREAK belongs in a READFILE loop or a query loop")
		return badExpr()
	}
	c.takeSums(l)
	test := c.value(0)
	keyOf := c.keyPart(test, false)
	l.past = c.pastValue(test)
	next := 1
	l.footer, next = c.groupMargin(next)
	l.header, next = c.groupMargin(next)
	if next < len(c.args) {
		c.errorf(c.argPos(next), "after its footer and header, LEVEL_BREAK takes only SUM (source, total)")
	}
	number := len(ls.list)
	ls.list = append(ls.list, l)
	c.calls++ // A header or footer may be a routine.
	var key []byte
	return action(func() {
		key = keyOf(key[:0])
		if !l.open || !bytes.Equal(key, l.key) {
			ls.closeFrom(number)
			l.begin(key)
		}
		l.add()
	})
}

func (l *level) begin(key []byte) {
	l.open = true
	l.key = append(l.key[:0], key...)
	if l.past != nil {
		l.past.remember()
	}
	l.header.run()
}

// takeSums compiles the arguments SUM (source, total), and takes them from the call's.
func (c *call) takeSums(l *level) {
	var others []syntax.Expr
	var adds, clears []stmt
	for i, arg := range c.args {
		sum, ok := arg.(*syntax.Call)
		if i == 0 || !ok || !isNamed(sum.Fun, "sum") {
			others = append(others, arg)
			continue
		}
		if len(sum.Args) != 2 {
			c.errorf(start(sum), "a sum is written SUM (source, total)")
			continue
		}
		source := c.want(c.expr(sum.Args[0]), kindNumber)
		total := c.want(c.expr(sum.Args[1]), kindNumber)
		l.totals = append(l.totals, total)
		adds = append(adds, c.assign(total, c.binary("+", total, source, sum.Pos)))
		clears = append(clears, c.assign(total, numberConstant(numberType(0), decimal.Decimal{})))
	}
	c.args = others
	l.add = sequence(adds)
	l.clear = sequence(clears)
}

func isNamed(x syntax.Expr, key string) bool {
	name, ok := x.(*syntax.Name)
	return ok && name.Key == key
}

// groupMargin compiles the footer or header at argument i, with the line number that may follow it.
// It returns nil for one that is left out, and the number of the next argument.
func (c *call) groupMargin(i int) (stmt, int) {
	if !c.has(i) {
		return nil, i + 1
	}
	line, next := func() int64 { return page.NextLine }, i+1
	if c.has(next) && c.isLineNumber(next) {
		line = c.integer(next)
		next++
	}
	prout := c.printing().prout
	r := c.routineArg(i)
	if r == nil {
		printLayout := c.printStatement(c.host(i, "printlayout"), line, func() *printer { return prout }, false)
		return printLayout.do, next
	}
	margin := c.marginRoutine(r, i)(prout)
	return action(func() {
		c.checkPaging(prout.MoveTo(line()))
		margin.Print()
	}).do, next
}

// isLineNumber tells a line number at argument i from the header that may stand there too.
func (c *call) isLineNumber(i int) bool {
	return c.routineArg(i) == nil && c.value(i).typ.kind == kindNumber
}

// pastValue lets footers see the test variable as it was in their group, although the next record has been read.
type pastValue struct {
	kept              *expr // what the variable held when the group began
	remember, recall  stmt
	setAside, putBack func()
}

// pastValue returns nil for what is no variable that can be changed.
func (c *compiler) pastValue(test *expr) *pastValue {
	place, typ := test.place, test.typ.withoutPicture()
	if place == nil || place.find == nil || place.readOnly != "" || test.impure || test.decimal != nil {
		return nil
	}
	if typ.kind == kindStructure {
		typ = alphaType(typ.length)
	}
	if !typ.isPlain() {
		return nil
	}
	bare := *test
	bare.typ = test.typ.withoutPicture()
	past := &pastValue{kept: scratch(typ, new(slot), test.name(), test.at)}
	past.remember = c.assign(past.kept, &bare)
	past.recall = c.assign(&bare, past.kept)
	if place.field == nil {
		var present slot
		past.setAside = func() { present.copyFrom(place.find()) }
		past.putBack = func() { place.find().copyFrom(&present) }
		return past
	}
	// The field gets its very bytes back, since the record may yet be written.
	var present recfile.Record
	var mover recfile.Mover
	field, locate := place.field.member.field, place.field.locator(place.location)
	past.setAside = func() {
		record, _ := locate()
		present.CopyFrom(record)
	}
	past.putBack = func() {
		record, shift := locate()
		c.m.check(test.at, mover.Move(record, field, shift, &present, field, shift))
	}
	return past
}
