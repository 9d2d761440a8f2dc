package xpath

import (
	"slices"

	"amt/xmltool/internal/tree"
)

// sidewaysPath is a relative path from its first sideways step on, and the node from which that step is taken.
type sidewaysPath struct {
	from  Node
	first *step
	rest  []*step
}

// asSideways recognises a path that an index can serve: any number of "..", and then a sideways step without positions.
func asSideways(x *expr, from Node) (path sidewaysPath, ok bool) {
	if x.anchor != nil {
		x = x.bare()
	}
	if x.op != opPath || x.args[0].op != opContext {
		return path, false
	}
	steps := x.steps
	for len(steps) > 1 && steps[0].isBare(parent) && from.parent() != nil {
		from = Node{Tree: from.parent()}
		steps = steps[1:]
	}
	return sidewaysPath{from, steps[0], steps[1:]}, steps[0].axis.isSideways() && len(steps[0].ranked) == 0
}

// staysWithin reports whether the steps never leave the node from which they start.
func staysWithin(steps []*step) bool {
	return !slices.ContainsFunc(steps, func(s *step) bool { return s.axis > namespace })
}

// runningTotal is the count and the sum of what a path gives from a run of siblings.
type runningTotal struct {
	count int
	sum   sum
}

// siblingTotal serves the way in which XPath 1.0 asks for a running balance: sum(preceding-sibling::a/b).
func (e *Evaluator) siblingTotal(x *expr, c context) (total runningTotal, indexed bool) {
	path, ok := asSideways(x, c.node)
	if !ok || !path.first.axis.isSibling() || !staysWithin(path.rest) {
		return total, false
	}
	index, scope := e.indexFor(path.first, path.from)
	if index == nil {
		return total, false
	}
	matches := index.matches[scope]
	if index.totals[scope] == nil {
		index.totals[scope] = e.runningTotals(matches, path)
	}
	return index.totals[scope][len(cut(matches, path.first.axis, path.from))], true
}

// runningTotals returns a total for each length that a run of the matches can have.
func (e *Evaluator) runningTotals(matches []Node, path sidewaysPath) []runningTotal {
	var total runningTotal
	all := append(make([]runningTotal, 0, len(matches)+1), total)
	for i, m := range matches {
		if !path.first.axis.isReverse() {
			m = matches[len(matches)-1-i]
		}
		nodes := e.steps(path.rest, append(e.borrow(), m), needAll)
		total.count += len(nodes)
		total.sum.addNodes(nodes)
		e.release(nodes)
		all = append(all, total)
	}
	return all
}

// walkInOrder is walk in document order, for a step on a downward or sideways axis. It finds the first node of a
// preceding axis without passing all the others.
func (s *step) walkInOrder(from Node, yield func(Node) bool) {
	visit := func(m *tree.Node) bool { return !s.test.matches(m) || yield(Node{Tree: m}) }
	switch s.axis {
	case precedingSibling:
		if from.InTree() {
			walkElderSiblings(from.Tree, visit)
		}
	case preceding:
		walkBefore(from.Tree, visit)
	default:
		s.walk(from, yield)
	}
}

// walkElderSiblings visits the siblings before n from the first on, and reports whether visit wants more.
func walkElderSiblings(n *tree.Node, visit func(*tree.Node) bool) bool {
	if n.Parent == nil {
		return true
	}
	for m := n.Parent.FirstChild; m != n; m = m.NextSibling {
		if !visit(m) {
			return false
		}
	}
	return true
}

// walkBefore visits the nodes that end before n starts, in document order, and reports whether visit wants more.
func walkBefore(n *tree.Node, visit func(*tree.Node) bool) bool {
	if n.Parent == nil {
		return true
	}
	return walkBefore(n.Parent, visit) && walkElderSiblings(n, func(sibling *tree.Node) bool {
		for m := sibling; m != nil; m = tree.Next(m, sibling) {
			if !visit(m) {
				return false
			}
		}
		return true
	})
}
