package interp

import (
	"math/bits"

	"amt/internal/decimal"
	"amt/script/internal/syntax"
)

// Sums, products and remainders are worked on 64-bit coefficients whose scale the compiler knows. A result
// that does not fit spills into a Decimal, so the answer is exact either way.

func (c *compiler) arithmetic(op string, left, right *expr, pos syntax.Pos) *expr {
	left, right = c.want(left, kindNumber), c.want(right, kindNumber)
	if left.isBad() || right.isBad() {
		return badExpr()
	}
	exact := c.exactOperation(op, pos)
	scale := max(left.typ.scale, right.typ.scale)
	if op == "*" {
		scale = left.typ.scale + right.typ.scale
	}
	if op == "/" || op == "**" || left.decimal != nil || right.decimal != nil || scale > decimal.SmallDigits {
		a, b := left.asDecimal(), right.asDecimal()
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
		left, right = c.rescale(left, scale), c.rescale(right, scale)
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
			x, y := a(), b()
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
		coef, factor, spill := e.coef, decimal.Pow10(shift), scaled.spill
		scaled.coef = func() int64 {
			a := coef()
			if product, ok := multiply(a, factor); ok {
				return product
			}
			return narrow(e.widen(a).Trunc(scale), spill)
		}
	}
	scaled.at, scaled.node = e.at, e.node
	return c.fold(scaled, e)
}

// operation is an operator with its two operands. Each method returns the closure for the operands' shape:
// reading a variable or constant in place saves a call, which is most of what an operation costs.
type operation struct {
	op          string
	left, right *expr
	exact       func(a, b decimal.Decimal) decimal.Decimal
	spill       decimal.Decimal
}

// slow finishes an operation whose operands have both been computed.
func (o *operation) slow(a, b int64) int64 {
	return narrow(o.exact(o.left.widen(a), o.right.widen(b)), &o.spill)
}

// spilledLeft takes the left value before computing the right, which may recurse and overwrite it.
func (o *operation) spilledLeft() int64 {
	a := *o.left.spill
	return narrow(o.exact(a, o.right.widen(o.right.coef())), &o.spill)
}

// small reports whether both coefficients are so far from the limits that a sum or difference is safe.
func small(a, b int64) bool { return (uint64(a+1<<61)|uint64(b+1<<61))>>62 == 0 }

func multiply(a, b int64) (int64, bool) {
	high, low := bits.Mul64(uint64(a), uint64(b))
	product := int64(low)
	signedHigh := int64(high) - a>>63&b - b>>63&a
	return product, signedHigh == product>>63 && min(product, a, b) != spilled
}

func (o *operation) sum() func() int64 {
	x, y, left, right := o.left.cell, o.right.cell, o.left.coef, o.right.coef
	switch {
	case x != nil && y != nil:
		return func() int64 {
			if small(*x, *y) {
				return *x + *y
			}
			return o.slow(*x, *y)
		}
	case y != nil:
		return func() int64 {
			a := left()
			if small(a, *y) {
				return a + *y
			}
			return o.slow(a, *y)
		}
	case x != nil:
		return func() int64 {
			a := *x
			b := right()
			if small(a, b) {
				return a + b
			}
			return o.slow(a, b)
		}
	}
	return func() int64 {
		a := left()
		if a == spilled {
			return o.spilledLeft()
		}
		b := right()
		if small(a, b) {
			return a + b
		}
		return o.slow(a, b)
	}
}

func (o *operation) difference() func() int64 {
	x, y, left, right := o.left.cell, o.right.cell, o.left.coef, o.right.coef
	switch {
	case x != nil && y != nil:
		return func() int64 {
			if small(*x, *y) {
				return *x - *y
			}
			return o.slow(*x, *y)
		}
	case y != nil:
		return func() int64 {
			a := left()
			if small(a, *y) {
				return a - *y
			}
			return o.slow(a, *y)
		}
	}
	return func() int64 {
		a := left()
		if a == spilled {
			return o.spilledLeft()
		}
		b := right()
		if small(a, b) {
			return a - b
		}
		return o.slow(a, b)
	}
}

func (o *operation) product() func() int64 {
	x, y, left, right := o.left.cell, o.right.cell, o.left.coef, o.right.coef
	switch {
	case x != nil && y != nil:
		return func() int64 {
			if product, ok := multiply(*x, *y); ok {
				return product
			}
			return o.slow(*x, *y)
		}
	case y != nil:
		return func() int64 {
			a := left()
			if product, ok := multiply(a, *y); ok {
				return product
			}
			return o.slow(a, *y)
		}
	}
	return func() int64 {
		a := left()
		if a == spilled {
			return o.spilledLeft()
		}
		b := right()
		if product, ok := multiply(a, b); ok {
			return product
		}
		return o.slow(a, b)
	}
}

// divisor gives the remainder of a 32-bit number by two multiplications (Lemire, Kaser and Kurz, 2019).
type divisor struct{ value, inverse uint64 }

// divisor returns the zero divisor unless o is MOD by a positive constant of 32 bits.
func (o *operation) divisor() divisor {
	if o == nil || o.op != "mod" || !o.right.constant || *o.right.cell <= 0 || *o.right.cell >= 1<<32 {
		return divisor{}
	}
	value := uint64(*o.right.cell)
	return divisor{value, ^uint64(0)/value + 1}
}

func (d divisor) rest(a uint64) uint64 {
	rest, _ := bits.Mul64(d.inverse*a, d.value)
	return rest
}

func (o *operation) remainder() func() int64 {
	x, y, left, right := o.left.cell, o.right.cell, o.left.coef, o.right.coef
	switch divisor := o.divisor(); {
	case x != nil && divisor.value > 0:
		return func() int64 {
			if a := uint64(*x); a < 1<<32 {
				return int64(divisor.rest(a))
			}
			return o.mod(*x, *y)
		}
	case divisor.value > 0:
		return func() int64 {
			a := left()
			if uint64(a) < 1<<32 {
				return int64(divisor.rest(uint64(a)))
			}
			return o.mod(a, *y)
		}
	case x != nil && y != nil:
		return func() int64 { return o.mod(*x, *y) }
	case y != nil:
		return func() int64 { a := left(); return o.mod(a, *y) }
	}
	return func() int64 {
		a := left()
		if a == spilled {
			return o.spilledLeft()
		}
		return o.mod(a, right())
	}
}

func (o *operation) mod(a, b int64) int64 {
	if b > 0 && a != spilled {
		return a % b
	}
	return o.slow(a, b)
}

// whole returns e as an index, a position or a count. Decimals other than zeros stop the run.
func (c *compiler) whole(e *expr) func() int64 {
	if e = c.want(e, kindNumber); e.isBad() {
		return nil
	}
	m, exact, coef := c.m, e.asDecimal(), e.coef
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
