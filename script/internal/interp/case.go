package interp

import (
	"amt/internal/decimal"
	"amt/script/internal/syntax"
)

// caseLabel is a constant value or range of a CASE.
type caseLabel struct {
	low, high *expr
	arm       int
}

func (c *compiler) startCase(s *syntax.Case) stmt {
	hold, selector := c.hold(c.expr(s.Selector))
	var tests []*expr
	var bodies []stmt
	var labels []caseLabel
	for i, arm := range s.Arms {
		body := c.block(arm.Body)
		for _, value := range arm.Values {
			label := caseLabel{low: c.expr(value.Low), arm: i}
			var test *expr
			if value.High == nil {
				label.high, test = label.low, c.binary("=", selector, label.low, label.low.at)
			} else {
				label.high = c.expr(value.High)
				test = c.inRange(selector, label)
			}
			if label.low.impure || label.high.impure {
				c.errorf(label.low.at, "the value of a CASE cannot be a call of a routine")
			}
			if !test.isBad() && label.low.constant && label.high.constant {
				c.checkLabel(label, labels)
				labels = append(labels, label)
			}
			tests, bodies = append(tests, test), append(bodies, body)
		}
	}
	choose := firstThatHolds(tests, bodies, c.block(s.Else))
	return func() flow { hold(); return choose() }
}

// inRange compiles the test that e lies in a range.
func (c *compiler) inRange(e *expr, label caseLabel) *expr {
	return c.binary("and", c.binary(">=", e, label.low, label.low.at), c.binary("<=", e, label.high, label.low.at), label.low.at)
}

// hold returns a function that computes e once, and the expression that then gives its value.
func (c *compiler) hold(e *expr) (func(), *expr) {
	held := e.derive()
	held.impure, held.constant, held.parts, held.quotient, held.operation, held.window = false, false, nil, nil, nil, nil
	switch {
	case e.coef != nil:
		var coef int64
		held.cell, held.coef = &coef, func() int64 { return coef }
		return func() { coef = e.coef() }, held
	case e.decimal != nil:
		var d decimal.Decimal
		held.decimal = func() decimal.Decimal { return d }
		return func() { d = e.decimal() }, held
	case e.text != nil:
		var text []byte
		held.text = func() []byte { return text }
		return func() { text = e.text() }, held
	case e.truth != nil:
		var truth bool
		held.truth = func() bool { return truth }
		return func() { truth = e.truth() }, held
	}
	return nil, c.mismatch(e, "text, a number or a boolean")
}

func (c *compiler) checkLabel(label caseLabel, earlier []caseLabel) {
	const mostCompared = 2000 // the check is quadratic
	holds := func(op string, a, b *expr) bool { return c.comparison(op, a, b, a.at).truth() }
	if label.low != label.high && holds(">", label.low, label.high) {
		c.errorf(label.low.at, "this range is empty: its first value is above its last")
	}
	for _, other := range earlier[max(0, len(earlier)-mostCompared):] {
		var overlap bool
		if label.low == label.high && other.low == other.high {
			overlap = holds("=", label.low, other.low)
		} else {
			overlap = holds("<=", label.low, other.high) && holds("<=", other.low, label.high)
		}
		if overlap && other.arm != label.arm {
			c.errorf(label.low.at, "duplicate case label: the CASE at %s already has this value", other.low.at)
			return
		}
	}
}
