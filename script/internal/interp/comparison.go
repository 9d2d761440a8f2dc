package interp

import (
	"bytes"

	"amt/internal/base/decimal"
	"amt/script/internal/syntax"
)

// outcome is what a comparison gives when its left side is below, equal to and above its right.
type outcome struct{ below, equal, above bool }

func outcomeOf(op string) outcome {
	return outcome{below: op[0] == '<', equal: op[len(op)-1] == '=', above: op[0] == '>' || op == "<>"}
}

func (o outcome) of(order int) bool {
	switch {
	case order < 0:
		return o.below
	case order > 0:
		return o.above
	}
	return o.equal
}

func (o outcome) between(a, b int64) bool {
	switch {
	case a == b:
		return o.equal
	case a < b:
		return o.below
	}
	return o.above
}

func (c *compiler) comparison(op string, left, right *expr, pos syntax.Pos) *expr {
	want := outcomeOf(op)
	a := left.typ
	b := right.typ
	ordered := want.below != want.above
	switch {
	case a.kind == kindNumber && b.kind == kindNumber:
		return c.compareNumbers(want, left, right)
	case a.isTextual() && b.isTextual():
		return boolExpr(c.compareTexts(want, left, right))
	case a.name == "date" && b.name == "date" && a.kind == kindHost && b.kind == kindHost:
		return c.compareNumbers(want, dayOf(left), dayOf(right))
	case !ordered && a.kind == kindBool && b.kind == kindBool:
		x, y := left.truth, right.truth
		return boolExpr(func() bool { return (x() == y()) == want.equal })
	case !ordered && sameReferences(a, b):
		x, y := left.ref, right.ref
		return boolExpr(func() bool { return (x() == y()) == want.equal })
	}
	hint := ""
	switch {
	case a.isTextual() && b.kind == kindNumber && right.constant:
		hint = "; put the number in quotes"
	case a.kind == kindNumber && b.isTextual() && right.constant:
		hint = "; leave out the quotes"
	case a.name == "date" || b.name == "date":
		hint = "; compare a property such as DAYNUM"
	}
	c.errorf(pos, "cannot compare with %s: %s and %s%s", op, left.description(), right.description(), hint)
	return badExpr()
}

func sameReferences(a, b *dataType) bool {
	return a.isReference() && b.isReference() && (a.same(b) || a.kind == kindNil || b.kind == kindNil)
}

func (c *compiler) compareNumbers(want outcome, left, right *expr) *expr {
	scale := max(left.typ.scale, right.typ.scale)
	if left.decimal != nil || right.decimal != nil || scale > decimal.SmallDigits {
		a := left.asDecimal()
		b := right.asDecimal()
		return boolExpr(func() bool { return want.of(a().Cmp(b())) })
	}
	left = c.rescale(left, scale)
	right = c.rescale(right, scale)
	if w := newWindow(want, left, right); w != nil {
		return &expr{typ: boolType, truth: w.truth(), branch: w.branch}
	}
	return boolExpr(compareCoefficients(want, left, right))
}

func compareCoefficients(want outcome, left, right *expr) func() bool {
	x := left.cell
	y := right.cell
	first := left.coef
	second := right.coef
	slow := func(a, b int64) bool { return want.of(left.widen(a).Cmp(right.widen(b))) }
	switch {
	case x != nil && y != nil:
		return func() bool {
			if *x == spilled || *y == spilled {
				return slow(*x, *y)
			}
			return want.between(*x, *y)
		}
	case y != nil:
		return func() bool {
			a := first()
			if a == spilled || *y == spilled {
				return slow(a, *y)
			}
			return want.between(a, *y)
		}
	}
	return func() bool {
		a := first()
		if a == spilled {
			return want.of(left.widen(a).Cmp(right.widen(second())))
		}
		b := second()
		if b == spilled {
			return slow(a, b)
		}
		return want.between(a, b)
	}
}

func (c *compiler) compareTexts(want outcome, left, right *expr) func() bool {
	exact := left.typ.isRealstring() || right.typ.isRealstring()
	if exact {
		left = c.padded(left)
		right = c.padded(right)
	} else {
		left = c.trimmed(left)
		right = c.trimmed(right)
	}
	if right.impure {
		left = left.stable()
	}
	a := left.text
	b := right.text
	order := c.m.textOrder(exact)
	switch {
	case want.below != want.above:
		return func() bool { return want.of(order(a(), b())) }
	case right.constant:
		text := string(b())
		if left.place.isSlot() && left.place.fixed != nil {
			s := left.place.fixed
			return func() bool { return (string(s.text) == text) == want.equal }
		}
		return func() bool { return (string(a()) == text) == want.equal }
	}
	return func() bool { return bytes.Equal(a(), b()) == want.equal }
}
