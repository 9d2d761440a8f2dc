package interp

import (
	"bytes"
	"slices"

	"amt/internal/base/decimal"
	"amt/script/internal/syntax"
)

// caseLabel is a value or range of a CASE. If it is constant, it has sort keys for both ends.
type caseLabel struct {
	low, high   *expr
	first, last []byte
	arm         int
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
				label.high = label.low
				test = c.binary("=", selector, label.low, label.low.at)
			} else {
				label.high = c.expr(value.High)
				test = c.inRange(selector, label)
			}
			if label.low.impure || label.high.impure {
				c.errorf(label.low.at, "the value of a CASE cannot be a call of a routine")
			}
			if !test.isBad() && label.low.constant && label.high.constant {
				label.first = c.keyPart(label.low, false)(nil)
				label.last = c.keyPart(label.high, false)(nil)
				labels = append(labels, label)
			}
			tests = append(tests, test)
			bodies = append(bodies, body)
		}
	}
	c.checkLabels(labels)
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
	held.impure = false
	held.constant = false
	held.parts = nil
	held.quotient = nil
	held.operation = nil
	switch {
	case e.coef != nil:
		var coef int64
		held.cell = &coef
		held.coef = func() int64 { return coef }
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
		held.branch = nil
		return func() { truth = e.truth() }, held
	}
	return nil, c.mismatch(e, "text, a number or a boolean")
}

// checkLabels reports empty ranges, and values that two arms have.
func (c *compiler) checkLabels(labels []caseLabel) {
	slices.SortStableFunc(labels, func(a, b caseLabel) int { return bytes.Compare(a.first, b.first) })
	var highest caseLabel // of those so far, the one that reaches furthest
	for _, label := range labels {
		switch {
		case bytes.Compare(label.first, label.last) > 0:
			c.errorf(label.low.at, "this range is empty: its first value is above its last")
		case bytes.Compare(label.first, highest.last) > 0 || label.arm == highest.arm || c.errs.Full():
		case label.arm > highest.arm:
			c.duplicateLabel(label, highest)
		default:
			c.duplicateLabel(highest, label)
		}
		if bytes.Compare(label.last, highest.last) > 0 {
			highest = label
		}
	}
}

func (c *compiler) duplicateLabel(later, earlier caseLabel) {
	c.errorf(later.low.at, "duplicate case label: the CASE at %s already has this value", earlier.low.at)
}
