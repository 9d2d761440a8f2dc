package interp

import (
	"math/rand/v2"
	"slices"

	"amt/internal/base/decimal"
)

// choosingTable lists the functions that pick one value out of several.
func choosingTable() table {
	return table{title: "Choosing a value", functions: []builtin{{
		name: "random", signature: "RANDOM (n) : integer", min: 1, max: 1,
		help:    "Returns a whole number from 0 to n - 1, another in each run; 0 if n is 0 or less. It is not fit for passwords or keys.",
		compile: compileRandom,
	}, {
		name: "min", signature: "MIN (value, value, ...)", min: 2, max: many, ours: true,
		help:    "Returns the lowest of some numbers, texts or dates, as `<` orders them. A number has the most decimals that any of them has.",
		compile: func(c *call) *expr { return c.extreme(-1) },
	}, {
		name: "max", signature: "MAX (value, value, ...)", min: 2, max: many, ours: true,
		help:    "Returns the highest of them.",
		compile: func(c *call) *expr { return c.extreme(1) },
	}}}
}

func compileRandom(c *call) *expr {
	bound := c.integer(0)
	return integerExpr(func() int64 {
		n := bound()
		if n <= 0 {
			return 0
		}
		return rand.Int64N(n)
	})
}

// extreme compiles MIN, whose direction is -1, or MAX, whose direction is 1.
func (c *call) extreme(direction int) *expr {
	values := make([]*expr, len(c.args))
	for i := range values {
		values[i] = c.value(i)
	}
	hasNumber := slices.ContainsFunc(values, func(e *expr) bool { return e.typ.kind == kindNumber })
	onlyColumns := !slices.ContainsFunc(values, func(e *expr) bool { return !e.isTextColumn() })
	switch first := values[0].typ; {
	case onlyColumns:
		c.errorf(c.at, "these columns are text, in which 9 comes after 10; write %s + 0 for numbers, or %[1]s & '' for text", values[0].name())
		return badExpr()
	case first.kind == kindNumber || hasNumber && values[0].isTextColumn():
		return c.extremeNumber(values, direction)
	case first.isTextual():
		var texts []func() []byte
		for i, value := range values {
			texts = append(texts, c.lasting(i, c.trimmed(c.want(value, kindText)).text))
		}
		return textExpr(stringType, extremeOf(texts, c.m.textOrder(false), direction))
	case first.kind == kindHost && first.name == "date":
		var dates []func() date
		for _, value := range values {
			self := pointer[date](c.wantHost(value, "date"))
			dates = append(dates, func() date { return *self() })
		}
		return c.dateExpr(extremeOf(dates, date.compare, direction))
	}
	return c.mismatch(values[0], "a number, text or a date")
}

func (c *call) extremeNumber(values []*expr, direction int) *expr {
	var numbers []func() decimal.Decimal
	scale := 0
	scaleVaries := false
	for _, value := range values {
		value = c.want(value, kindNumber)
		numbers = append(numbers, value.asDecimal())
		scale = max(scale, value.typ.scale)
		scaleVaries = scaleVaries || value.decimal != nil
	}
	chosen := extremeOf(numbers, decimal.Decimal.Cmp, direction)
	if scaleVaries {
		return decimalExpr(chosen)
	}
	return scaledExpr(numberType(scale), func() decimal.Decimal { return chosen().Trunc(scale) })
}

func extremeOf[T any](values []func() T, compare func(a, b T) int, direction int) func() T {
	return func() T {
		best := values[0]()
		for _, value := range values[1:] {
			candidate := value()
			if compare(candidate, best)*direction > 0 {
				best = candidate
			}
		}
		return best
	}
}
