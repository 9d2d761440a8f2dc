package interp

import (
	"amt/internal/base/decimal"
	"amt/script/internal/syntax"
)

// Sums, products and remainders are worked on 64-bit coefficients whose scale the compiler knows. A result
// that does not fit spills into a Decimal, so the answer is exact either way.

func (c *compiler) arithmetic(op string, left, right *expr, pos syntax.Pos) *expr {
	left = c.want(left, kindNumber)
	right = c.want(right, kindNumber)
	if left.isBad() || right.isBad() {
		return badExpr()
	}
	exact := c.exactOperation(op, pos)
	scale := max(left.typ.scale, right.typ.scale)
	if op == "*" {
		scale = left.typ.scale + right.typ.scale
	}
	if op == "/" || op == "**" || left.decimal != nil || right.decimal != nil || scale > decimal.SmallDigits {
		a := left.asDecimal()
		b := right.asDecimal()
		e := decimalExpr(func() decimal.Decimal { return exact(a(), b()) })
		if op == "/" {
			e.quotient = c.quotient(a, b, pos)
		}
		return e
	}
	typ := numberType(scale)
	if left.typ.isInteger() && right.typ.isInteger() {
		typ = integerType
	}
	if op != "*" {
		left = c.rescale(left, scale)
		right = c.rescale(right, scale)
	}
	o := &operation{op: op, left: left, right: right, exact: exact}
	e := &expr{typ: typ, spill: &o.spill, operation: o}
	switch op {
	case "+":
		e.coef = o.sum()
	case "-":
		e.coef = o.difference()
	case "*":
		e.coef = o.product()
	default:
		e.coef = o.remainder()
	}
	return e
}

func (c *compiler) exactOperation(op string, pos syntax.Pos) func(a, b decimal.Decimal) decimal.Decimal {
	var risky func(a, b decimal.Decimal) (decimal.Decimal, error)
	switch op {
	case "+":
		return decimal.Decimal.Add
	case "-":
		return decimal.Decimal.Sub
	case "*":
		return decimal.Decimal.Mul
	case "/":
		risky = decimal.Decimal.Quo
	case "**":
		risky = decimal.Decimal.Pow
	default:
		risky = decimal.Decimal.Mod
	}
	m := c.m
	return func(a, b decimal.Decimal) decimal.Decimal {
		d, err := risky(a, b)
		if err != nil {
			m.fail(pos, "%w: %s %s %s", err, clip(a.String()), op, clip(b.String()))
		}
		return d
	}
}

func (c *compiler) quotient(a, b func() decimal.Decimal, pos syntax.Pos) func(int, bool) func() decimal.Decimal {
	m := c.m
	return func(scale int, round bool) func() decimal.Decimal {
		return func() decimal.Decimal {
			x := a()
			y := b()
			d, err := x.QuoAt(y, scale, round)
			if err != nil {
				m.fail(pos, "%w: %s / %s", err, clip(x.String()), y)
			}
			return d
		}
	}
}

// rescale returns e as a coefficient with exactly that many decimals, cutting any more.
func (c *compiler) rescale(e *expr, scale int) *expr {
	if e.decimal == nil && e.typ.scale == scale {
		return e
	}
	exact := e.asDecimal()
	if e.quotient != nil {
		exact = e.quotient(scale, false)
	}
	scaled := scaledExpr(numberType(scale), func() decimal.Decimal { return exact().Trunc(scale) })
	if shift := scale - e.typ.scale; e.decimal == nil && shift > 0 && shift <= decimal.SmallDigits {
		coef := e.coef
		factor := decimal.Pow10(shift)
		spill := scaled.spill
		scaled.coef = func() int64 {
			a := coef()
			if product, ok := multiply(a, factor); ok {
				return product
			}
			return narrow(e.widen(a).Trunc(scale), spill)
		}
	}
	scaled.at = e.at
	scaled.node = e.node
	return c.fold(scaled, e)
}

// whole returns e as an index, a position or a count. Decimals other than zeros stop the run.
func (c *compiler) whole(e *expr) func() int64 {
	e = c.want(e, kindNumber)
	if e.isBad() {
		return nil
	}
	m := c.m
	exact := e.asDecimal()
	coef := e.coef
	convert := func(d decimal.Decimal) int64 {
		n, ok := d.Int64()
		if !ok || d.Cmp(decimal.FromInt(n)) != 0 {
			m.fail(e.at, "expected a whole number of at most 18 digits, but the value is %s", clip(d.String()))
		}
		return n
	}
	if coef == nil || e.typ.scale > 0 {
		return func() int64 { return convert(exact()) }
	}
	if e.cell != nil && !e.constant || e.constant && *e.cell != spilled {
		return coef
	}
	return func() int64 {
		n := coef()
		if n == spilled {
			return convert(*e.spill)
		}
		return n
	}
}
