package interp

import "amt/script/internal/syntax"

// in compiles x IN [a, b..c] and x IN list. It compares as = and <= do, and computes x once.
func (c *compiler) in(x *syntax.In) *expr {
	subject := c.expr(x.X)
	if subject.isTextColumn() && len(x.Values) > 0 && isNumberLiteral(x.Values[0].Low) {
		subject = c.want(subject, kindNumber)
	}
	calls := c.calls
	hold, held := func() {}, subject
	if subject.typ.name != "date" && subject.typ.kind != kindClass {
		hold, held = c.hold(subject)
	}
	var test func() bool
	if x.Over != nil {
		test = c.amongElements(held, c.expr(x.Over))
	} else {
		test = c.amongValues(held, x.Values)
	}
	if c.calls != calls {
		// The routine could change the value that is being looked for, or come back to this very test.
		c.errorf(x.Pos, "the values after IN cannot be calls of a routine; assign the result to a variable first")
	}
	if held.isBad() || test == nil {
		return badExpr()
	}
	return boolExpr(func() bool {
		hold()
		return test()
	})
}

func (c *compiler) amongValues(subject *expr, values []syntax.CaseValue) func() bool {
	var tests []func() bool
	var constants []*expr
	for _, value := range values {
		low := c.expr(value.Low)
		var test *expr
		if value.High == nil {
			test = c.binary("=", subject, low, low.at)
		} else {
			test = c.rangeOfIn(subject, low, c.expr(value.High))
		}
		if value.High == nil && low.constant && !low.typ.isRealstring() && !test.isBad() {
			constants = append(constants, low)
		}
		tests = append(tests, test.truth)
	}
	const mostTestedInTurn = 8
	if len(constants) == len(tests) && len(tests) > mostTestedInTurn && !subject.typ.isRealstring() {
		return c.amongConstants(subject, constants)
	}
	return func() bool {
		for _, test := range tests {
			if test() {
				return true
			}
		}
		return false
	}
}

func (c *compiler) rangeOfIn(subject, low, high *expr) *expr {
	test := c.inRange(subject, caseLabel{low: low, high: high})
	if !test.isBad() && low.constant && high.constant && c.binary(">", low, high, low.at).truth() {
		c.errorf(low.at, "this range is empty: its first value is above its last")
	}
	return test
}

// amongConstants looks the subject up by its sort key, so that a long list costs no more than a short one.
func (c *compiler) amongConstants(subject *expr, constants []*expr) func() bool {
	keys := map[string]bool{}
	for _, value := range constants {
		keys[string(c.keyPart(value, false)(nil))] = true
	}
	appendKey := c.keyPart(subject, false)
	var key []byte
	return func() bool {
		key = appendKey(key[:0])
		return keys[string(key)]
	}
}

func (c *compiler) amongElements(subject, over *expr) func() bool {
	if !holdsElements(over) {
		c.mismatch(over, "values in [ ], a list or an array outside a structure")
		return nil
	}
	var current *slot
	element := load(over.typ.elem, location{find: func() *slot { return current }})
	element.at = over.at
	element.node = &syntax.Name{Text: "an element of " + over.name()}
	equal := c.binary("=", subject, element, over.at).truth
	source := pointer[elements](over)
	return func() bool {
		items := source().items
		for i := range items {
			current = &items[i]
			if equal() {
				return true
			}
		}
		return false
	}
}

// holdsElements reports whether e is a list, or an array outside a structure.
func holdsElements(e *expr) bool {
	return e.typ.kind == kindList || e.typ.kind == kindArray && e.ref != nil
}
