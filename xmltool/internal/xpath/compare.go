package xpath

import "math"

// fewNodes is how many are compared one by one, and not through a summary.
const fewNodes = 4

// comparison converts the operands as XPath prescribes, and puts a node set on the left.
func comparison(op operator, left, right *expr) *expr {
	if right.typ == NodeSet && (left.typ != NodeSet || left.uses == 0 || right.uses != 0 && left.findAnchor() != nil) {
		op, left, right = mirror(op), right, left
	}
	if left.typ == NodeSet && right.typ == Boolean {
		left = convert(left, Boolean)
	}
	common := String
	switch {
	case op > opUnequal:
		common = Number
	case left.typ == Boolean || right.typ == Boolean:
		common = Boolean
	case left.typ == Number || right.typ == Number:
		common = Number
	}
	if left.typ != NodeSet {
		left = convert(left, common)
	}
	if right.typ != NodeSet {
		right = convert(right, common)
	}
	return newExpr(op, Boolean, left, right)
}

func mirror(op operator) operator {
	switch op {
	case opLess:
		return opGreater
	case opLessOrEqual:
		return opGreaterOrEqual
	case opGreater:
		return opLess
	case opGreaterOrEqual:
		return opLessOrEqual
	}
	return op
}

func compareNumbers(op operator, a, b float64) bool {
	switch op {
	case opEqual:
		return a == b
	case opUnequal:
		return a != b
	case opLess:
		return a < b
	case opLessOrEqual:
		return a <= b
	case opGreater:
		return a > b
	}
	return a >= b
}

func (e *Evaluator) compare(x *expr, c context) bool {
	left := x.args[0]
	right := x.args[1]
	switch left.typ {
	case Boolean:
		return (e.truth(left, c) == e.truth(right, c)) == (x.op == opEqual)
	case String:
		return (e.text(left, c) == e.text(right, c)) == (x.op == opEqual)
	case Number:
		return compareNumbers(x.op, e.number(left, c), e.number(right, c))
	}
	if holds, ok := e.compareSideways(x.op, left, right, c); ok {
		return holds
	}
	if holds, ok := e.compareSideways(mirror(x.op), right, left, c); ok {
		return holds
	}
	switch right.typ {
	case String:
		text := e.text(right, c)
		if all := e.summaryOf(left, c); all != nil {
			return all.anyText(x.op, text)
		}
		return e.any(left, c, func(value string) bool { return (value == text) == (x.op == opEqual) })
	case Number:
		number := e.number(right, c)
		if all := e.summaryOf(left, c); all != nil {
			return all.anyNumber(x.op, number)
		}
		return e.any(left, c, func(value string) bool { return compareNumbers(x.op, parseNumber(value), number) })
	}
	return e.compareSets(x.op, left, right, c)
}

// any reports whether the string value of some node of x passes the test.
func (e *Evaluator) any(x *expr, c context, test func(string) bool) bool {
	nodes := e.nodes(x, c, needAll)
	e.release(nodes)
	for _, n := range nodes {
		if test(n.Value()) {
			return true
		}
	}
	return false
}

func (e *Evaluator) compareSets(op operator, left, right *expr, c context) bool {
	if all := e.summaryOf(right, c); all != nil {
		return e.anyAgainst(op, left, c, all)
	}
	others := e.nodes(right, c, needAll)
	defer e.release(others)
	if len(others) > fewNodes {
		return e.anyAgainst(op, left, c, summarise(others))
	}
	return len(others) > 0 && e.any(left, c, func(value string) bool {
		for _, other := range others {
			if op <= opUnequal && (value == other.Value()) == (op == opEqual) ||
				op > opUnequal && compareNumbers(op, parseNumber(value), parseNumber(other.Value())) {
				return true
			}
		}
		return false
	})
}

func (e *Evaluator) anyAgainst(op operator, left *expr, c context, right *summary) bool {
	return e.any(left, c, func(value string) bool {
		if op <= opUnequal {
			return right.anyText(op, value)
		}
		return right.anyNumber(mirror(op), parseNumber(value))
	})
}

// summary answers in constant time whether any node of a set compares to a value in a given way.
type summary struct {
	texts           map[string]bool
	numbers         map[float64]bool
	hasNaN          bool
	least, greatest float64 // NaN if there are no numbers
}

// summaryOf returns nil unless x is remembered, and worth a summary.
func (e *Evaluator) summaryOf(x *expr, c context) *summary {
	if x.op != opOnce {
		return nil
	}
	v := e.once(x, c)
	if v.summary == nil && (x.anchor == nil || len(v.nodes) > fewNodes) {
		v.summary = summarise(v.nodes)
	}
	return v.summary
}

func summarise(nodes []Node) *summary {
	s := &summary{texts: make(map[string]bool, len(nodes))}
	for _, n := range nodes {
		s.texts[n.Value()] = true
	}
	return s
}

func (s *summary) anyText(op operator, text string) bool {
	if op == opEqual {
		return s.texts[text]
	}
	return len(s.texts) > 1 || len(s.texts) == 1 && !s.texts[text]
}

func (s *summary) anyNumber(op operator, number float64) bool {
	if s.numbers == nil {
		s.readNumbers()
	}
	switch op {
	case opEqual:
		return s.numbers[number]
	case opUnequal:
		return s.hasNaN || len(s.numbers) > 1 || len(s.numbers) == 1 && !s.numbers[number]
	case opLess, opLessOrEqual:
		return compareNumbers(op, s.least, number)
	}
	return compareNumbers(op, s.greatest, number)
}

func (s *summary) readNumbers() {
	s.numbers = map[float64]bool{}
	s.least = math.NaN()
	s.greatest = math.NaN()
	for text := range s.texts {
		switch n := parseNumber(text); {
		case math.IsNaN(n):
			s.hasNaN = true
		case len(s.numbers) == 0:
			s.numbers[n] = true
			s.least = n
			s.greatest = n
		default:
			s.numbers[n] = true
			s.least = min(s.least, n)
			s.greatest = max(s.greatest, n)
		}
	}
}
