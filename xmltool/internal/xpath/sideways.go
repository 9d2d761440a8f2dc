package xpath

import (
	"math"

	"amt/xmltool/internal/tree"
)

// extent is where the matches that lead to one value lie, in document order.
type extent struct{ firstEnd, lastStart int }

// bounds are the extremes of some numbers, or NaN if there are none.
type bounds struct{ least, greatest float64 }

// compareSideways compares by index where x is a sideways path.
func (e *Evaluator) compareSideways(op operator, x, other *expr, c context) (holds, indexed bool) {
	path, ok := asSideways(x, c.node)
	switch {
	case !ok || other.typ == NodeSet && other.uses == 0:
	case op == opEqual && other.typ != Number:
		return e.equalsSideways(path, other, c)
	case op > opUnequal && path.first.axis != preceding:
		return e.ordersSideways(op, path, other, c)
	}
	return false, false
}

// equalsSideways serves the way in which XPath 1.0 asks for distinct values: a[not(b = preceding-sibling::a/b)].
func (e *Evaluator) equalsSideways(path sidewaysPath, other *expr, c context) (equal, indexed bool) {
	s := path.first
	index, scope := e.indexFor(s, path.from)
	if index == nil {
		return false, false
	}
	if index.values[scope] == nil {
		index.values[scope] = e.extents(index.matches[scope], path.rest)
	}
	occurs := func(value string) bool {
		at, found := index.values[scope][value]
		if s.axis.isReverse() {
			return found && at.firstEnd < tree.Order(path.from.Tree)
		}
		next := path.from.firstFollowing()
		return found && next != nil && at.lastStart >= tree.Order(next)
	}
	if other.typ == String {
		return occurs(e.text(other, c)), true
	}
	return e.any(other, c, occurs), true
}

func (e *Evaluator) extents(matches []Node, rest []*step) map[string]extent {
	values := map[string]extent{}
	path := relativePath(rest...)
	for _, m := range matches {
		e.any(path, context{node: m}, func(value string) bool {
			at := extent{tree.Order(tree.LastDescendant(m.Tree)), tree.Order(m.Tree)}
			if earlier, ok := values[value]; ok {
				at.firstEnd = min(at.firstEnd, earlier.firstEnd)
			}
			values[value] = at
			return false
		})
	}
	return values
}

// ordersSideways serves the way in which XPath 1.0 asks for a maximum: a[not(following-sibling::a/b > b)].
func (e *Evaluator) ordersSideways(op operator, path sidewaysPath, other *expr, c context) (holds, indexed bool) {
	s := path.first
	index, scope := e.indexFor(s, path.from)
	if index == nil {
		return false, false
	}
	if index.bounds[scope] == nil {
		index.bounds[scope] = e.runningBounds(index.matches[scope], path)
	}
	run := index.bounds[scope][len(cut(index.matches[scope], s.axis, path.from))]
	bound := run.greatest
	if op == opLess || op == opLessOrEqual {
		bound = run.least
	}
	if other.typ == Number {
		return compareNumbers(op, bound, e.number(other, c)), true
	}
	return e.any(other, c, func(value string) bool { return compareNumbers(op, bound, parseNumber(value)) }), true
}

// runningBounds returns, for each length that a run of the matches can have, the bounds of what the path gives.
func (e *Evaluator) runningBounds(matches []Node, path sidewaysPath) []bounds {
	rest := relativePath(path.rest...)
	run := bounds{math.NaN(), math.NaN()}
	all := append(make([]bounds, 0, len(matches)+1), run)
	for i, m := range matches {
		if !path.first.axis.isReverse() {
			m = matches[len(matches)-1-i]
		}
		e.any(rest, context{node: m}, func(value string) bool {
			n := parseNumber(value)
			if math.IsNaN(run.least) {
				run = bounds{n, n}
			} else if !math.IsNaN(n) {
				run = bounds{min(run.least, n), max(run.greatest, n)}
			}
			return false
		})
		all = append(all, run)
	}
	return all
}
