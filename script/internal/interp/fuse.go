package interp

import "math"

// Calling a closure costs more than the arithmetic in it. So a statement does the outermost operation of its
// expression itself where that is a common one, and leaves all unusual values to the general closure.

// window is a comparison with a constant, as the range of coefficients for which it holds or fails.
type window struct {
	value     *expr
	low, span uint64
	outside   bool
	spilled   func() bool // the outcome, just after value has spilled
}

// newWindow compares value with a constant of the same decimals. It returns nil if that is no small constant.
func newWindow(want outcome, value, constant *expr) *window {
	if !constant.constant || constant.cell == nil || !small(*constant.cell, 0) {
		return nil
	}
	w := &window{value: value, outside: want.above, spilled: func() bool { return want.of(value.spill.Cmp(constant.widen(*constant.cell))) }}
	low, high := *constant.cell, *constant.cell
	if want.below != want.above {
		low = math.MinInt64
		if want.equal == want.above {
			high--
		}
	}
	w.low = uint64(low)
	w.span = uint64(high - low)
	return w
}

func (w *window) truth() func() bool {
	cell := w.value.cell
	coef := w.value.coef
	low := w.low
	span := w.span
	outside := w.outside
	return func() bool {
		var n int64
		if cell != nil {
			n = *cell
		} else {
			n = coef()
		}
		if n == spilled {
			return w.spilled()
		}
		return (uint64(n)-low <= span) != outside
	}
}

// branch returns the statement that runs yes or no. Either may be nil.
func branch(condition *expr, yes, no stmt) stmt {
	if condition.branch != nil {
		return condition.branch(yes, no)
	}
	truth := condition.truth
	return func() flow {
		if truth() {
			return yes.run()
		}
		return no.run()
	}
}

func (w *window) branch(yes, no stmt) stmt {
	cell := w.value.cell
	coef := w.value.coef
	low := w.low
	span := w.span
	within := yes
	beyond := no
	if w.outside {
		within, beyond = no, yes
	}
	if o := w.value.operation; o.divisor().value > 0 {
		return o.branchOnRemainder(low, span, within, beyond)
	}
	return func() flow {
		var n int64
		if cell != nil {
			n = *cell
		} else {
			n = coef()
		}
		switch {
		case n == spilled && w.spilled():
			return yes.run()
		case n == spilled:
			return no.run()
		case uint64(n)-low <= span:
			return within.run()
		}
		return beyond.run()
	}
}

// branchOnRemainder is a window's branch for MOD by a divisor, whose result never spills.
func (o *operation) branchOnRemainder(low, span uint64, within, beyond stmt) stmt {
	cell := o.left.cell
	coef := o.left.coef
	divisor := o.divisor()
	return func() flow {
		var n int64
		if cell != nil {
			n = *cell
		} else {
			n = coef()
		}
		rest := divisor.rest(uint64(n))
		if uint64(n) >= 1<<32 {
			rest = uint64(o.mod(n, int64(divisor.value)))
		}
		if rest-low <= span {
			return within.run()
		}
		return beyond.run()
	}
}

func (s stmt) run() flow {
	if s == nil {
		return flowNext
	}
	return s()
}

// accumulate returns the statement that stores a variable plus or minus a value in s, or nil for any other shape.
func accumulate(s *slot, f *fitting) stmt {
	o := f.operation
	if o == nil || o.op != "+" && o.op != "-" || o.left.cell == nil {
		return nil
	}
	x := o.left.cell
	y := o.right.cell
	right := o.right.coef
	low := f.low
	high := f.high
	sign := int64(1)
	if o.op == "-" {
		sign = -1
	}
	slow := func(a, b int64) flow {
		s.setNumber(f.slow(o.slow(a, b)))
		return flowNext
	}
	if y != nil {
		return func() flow {
			a, b := *x, *y
			if n := a + sign*b; small(a, b) && low <= n && n <= high {
				s.n = n
				return flowNext
			}
			return slow(a, b)
		}
	}
	return func() flow {
		a := *x
		b := right()
		if n := a + sign*b; small(a, b) && low <= n && n <= high {
			s.n = n
			return flowNext
		}
		return slow(a, b)
	}
}
