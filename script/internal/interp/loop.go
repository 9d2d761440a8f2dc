package interp

import (
	"strings"

	"amt/internal/base/decimal"
	"amt/script/internal/syntax"
)

func (c *compiler) loopBody(body []syntax.Stmt) stmt {
	c.noteLoopForHints()
	c.loops++
	pass := c.block(body)
	c.loops--
	if c.loops > 0 || !c.breaksOutmost {
		return pass
	}
	c.breaksOutmost = false
	return func() flow {
		f := pass()
		if f == flowBreakOutmost {
			return flowBreak
		}
		return f
	}
}

// loopJump compiles BREAK, BREAK OUTMOST or CONTINUE.
func (c *compiler) loopJump(kind string, pos syntax.Pos) stmt {
	if c.loops == 0 {
		c.errorf(pos, "%s is not inside a loop", strings.ToUpper(kind))
	}
	result := flowBreak
	switch kind {
	case "continue":
		result = flowContinue
	case "break outmost":
		result = flowBreakOutmost
		c.breaksOutmost = true
	}
	return func() flow { return result }
}

// leaves reports whether a pass that ended with f ends its loop.
func (f flow) leaves() bool { return f != flowNext && f != flowContinue }

// afterLoop returns where control goes after a loop that f has ended.
func (f flow) afterLoop() flow {
	if f == flowBreak {
		return flowNext
	}
	return f
}

// repeat returns the loop that runs body for each pass of an iterator.
func (c *compiler) repeat(pos syntax.Pos, begin iterator, body stmt) stmt {
	m, point := c.m, c.safePoint(pos)
	return func() flow {
		for more := m.passesFrom(begin()); more(); m.poll(point) {
			if f := body(); f.leaves() {
				return f.afterLoop()
			}
		}
		return flowNext
	}
}

func (c *compiler) loop(s *syntax.Loop) stmt {
	if s.Over != nil {
		return c.readingLoop(s)
	}
	more := func() bool { return true }
	if s.While != nil {
		more = c.condition(s.While).truth
	}
	begin := func() func() bool { return more }
	return c.repeat(s.Pos, begin, c.loopBody(s.Body))
}

func (c *compiler) loopSource(x syntax.Expr) iterator {
	e := c.anything(x, nil)
	switch {
	case e.iterate != nil || e.isBad():
		return e.iterate
	case e.typ.kind == kindHost && e.typ.host.loop != nil:
		c.noteQueryUse(e, "loop")
		return e.typ.host.loop(c.callOn(e, "loop"))
	}
	c.errorf(e.at, "expected WHILE, FOR, READFILE or a table query after LOOP")
	return nil
}

// callOn returns the call that a hook of self's type gets.
func (c *compiler) callOn(self *expr, what string) *call {
	return &call{compiler: c, at: self.at, name: &syntax.Name{Pos: self.at, Text: what, Key: what}, self: self}
}

func (c *compiler) forEach(s *syntax.ForEach) stmt {
	item := c.expr(s.Item)
	over := c.expr(s.Over)
	var begin iterator
	switch typ := over.typ; {
	case typ.kind == kindHost && typ.host.each != nil:
		current := new(slot)
		assign := c.assign(c.wantHost(item, typ.host.eachType), load(c.hostType(typ.host.eachType), at(current)))
		begin = typ.host.each(c.callOn(over, "for each"), func(value any) { current.ref = value; assign() })
	case typ.kind == kindList || typ.kind == kindArray && over.ref != nil:
		var current *slot
		element := load(typ.elem, location{find: func() *slot { return current }})
		element.at = over.at
		element.node = &syntax.Name{Text: "an element of " + over.name()}
		assign := c.assign(item, element)
		source := pointer[elements](over)
		begin = func() func() bool {
			list := source()
			next := 0
			length := 0
			return func() bool {
				if now := len(list.items); now < length && now > 0 {
					c.m.fail(over.at, "an element of %s was deleted within LOOP FOR EACH, which would now skip another; use LOOP FOR with DOWNTO", over.name())
				}
				length = len(list.items)
				if next >= length {
					return false
				}
				current = &list.items[next]
				next++
				assign()
				return true
			}
		}
	default:
		c.mismatch(over, "a list, xmlnodes or an array outside a structure")
	}
	return c.repeat(s.Pos, begin, c.loopBody(s.Body))
}

// counting is a LOOP FOR. Its bound and step are computed once, before the first pass.
type counting struct {
	m           *machine
	point       *safePoint
	counter     *expr
	direction   int
	bound, step func() decimal.Decimal
	body        stmt
	next        decimal.Decimal
	advance     stmt // stores next in the counter
}

func (c *compiler) forLoop(s *syntax.For) stmt {
	counter := c.want(c.expr(s.Counter), kindNumber)
	first := c.assign(counter, c.want(c.expr(s.From), kindNumber))
	l := &counting{m: c.m, point: c.safePoint(s.Pos), counter: counter, direction: 1}
	if s.Down {
		l.direction = -1
	}
	l.bound = c.want(c.expr(s.To), kindNumber).asDecimal()
	l.step = c.step(s, l)
	l.advance = c.assign(counter, decimalExpr(func() decimal.Decimal { return l.next }))
	l.body = c.loopBody(s.Body)
	return func() flow {
		first()
		bound := l.bound()
		step := l.step()
		if f, done := l.runSmall(bound, step); done {
			return f
		}
		return l.run(bound, step)
	}
}

// step compiles the step of a loop, which must move the counter towards its bound.
func (c *compiler) step(s *syntax.For, l *counting) func() decimal.Decimal {
	if s.Step == nil {
		return func() decimal.Decimal { return decimal.FromInt(int64(l.direction)) }
	}
	rule := "the step of TO must be positive"
	if s.Down {
		rule = "the step of DOWNTO must be negative"
	}
	e := c.want(c.expr(s.Step), kindNumber)
	step, scale := e.asDecimal(), l.counter.typ.scale
	if e.constant && step().Sign() != l.direction {
		c.errorf(e.at, "%s", rule)
	}
	return func() decimal.Decimal {
		d := step()
		if d.Sign() != l.direction {
			l.m.fail(e.at, "%s, but is %s", rule, d)
		}
		if d.Trunc(scale).Cmp(d) != 0 {
			l.m.fail(e.at, "the step %s has more decimals than %s (%s)", d, l.counter.name(), l.counter.typ)
		}
		return d
	}
}

// runSmall counts in a machine word, if the counter is a plain whole variable. It leaves odd cases to run.
func (l *counting) runSmall(bound, step decimal.Decimal) (f flow, done bool) {
	cell, body, m := l.counter.cell, l.body, l.m
	last, smallBound := bound.Coefficient()
	by, smallStep := step.Coefficient()
	if cell == nil || m.Trace != nil || l.counter.typ.scale+bound.Scale()+step.Scale() > 0 || !smallBound || !smallStep || !small(last, by) {
		return flowNext, false
	}
	low, high := l.counter.typ.bounds()
	low, high = max(low, -1<<61), min(high, 1<<61)
	if by > 0 { // from low to high, a pass is due and the step after it fits
		high = min(last, high-by)
	} else {
		low = max(last, low-by)
	}
	for low <= *cell && *cell <= high {
		if f := body(); f.leaves() {
			return f.afterLoop(), true
		}
		if n := *cell; low <= n && n <= high {
			*cell = n + by
		} else if !l.move(bound, step) {
			return flowNext, true
		}
		m.poll(l.point)
	}
	return flowNext, false
}

func (l *counting) run(bound, step decimal.Decimal) flow {
	for value := l.counter.asDecimal(); value().Cmp(bound) != l.direction; l.m.poll(l.point) {
		if f := l.body(); f.leaves() {
			return f.afterLoop()
		}
		if !l.move(bound, step) {
			break
		}
	}
	return flowNext
}

// move adds the step. A counter too small to pass the bound keeps its last value, and the loop ends.
func (l *counting) move(bound, step decimal.Decimal) bool {
	typ := l.counter.typ
	l.next = l.counter.widen(l.counter.coef()).Add(step).Trunc(typ.scale)
	if !typ.holds(l.next) {
		if l.next.Cmp(bound) == l.direction {
			return false
		}
		l.m.fail(l.counter.at, "the counter %s (%s) cannot reach %s", l.counter.name(), typ, bound)
	}
	l.advance()
	return true
}
