package interp

import (
	"math/bits"

	"amt/internal/base/decimal"
)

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
	x := o.left.cell
	y := o.right.cell
	left := o.left.coef
	right := o.right.coef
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
	x := o.left.cell
	y := o.right.cell
	left := o.left.coef
	right := o.right.coef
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
	x := o.left.cell
	y := o.right.cell
	left := o.left.coef
	right := o.right.coef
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
	x := o.left.cell
	y := o.right.cell
	left := o.left.coef
	right := o.right.coef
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
