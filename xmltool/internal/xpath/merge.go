package xpath

import (
	"slices"

	"amt/xmltool/internal/tree"
)

// walkAll appends what the step's axis and test give for many nodes in document order. Where their axes overlap it
// walks the common part once, which is what keeps //a//b and //a/following-sibling::b linear.
func (e *Evaluator) walkAll(s *step, from, out []Node) []Node {
	add := func(n Node) bool {
		out = append(out, n)
		return true
	}
	switch s.axis {
	case descendant, descendantOrSelf:
		e.doc.Renumber()
		covered := -1
		for _, n := range from {
			if n.slot != 0 {
				s.walk(n, add)
			} else if tree.Order(n.Tree) > covered {
				s.walk(n, add)
				covered = tree.Order(tree.LastDescendant(n.Tree))
			}
		}
	case ancestor, ancestorOrSelf:
		e.doc.Renumber()
		s.walkAncestors(from, add)
	case following:
		e.doc.Renumber()
		s.walk(firstToEnd(from), add)
	case preceding:
		s.walk(from[len(from)-1], add)
		slices.Reverse(out)
	case followingSibling, precedingSibling:
		s.walkSiblings(from, add)
		if s.axis == precedingSibling {
			slices.Reverse(out)
		}
	default:
		for _, n := range from {
			s.walk(n, add)
		}
	}
	return out
}

// walkAncestors stops at an ancestor that comes before the previous node, since it is that node's ancestor too.
func (s *step) walkAncestors(from []Node, add func(Node) bool) {
	itself := step{axis: self, test: s.test}
	floor := 0
	for _, n := range from {
		for m := n.parent(); m != nil && tree.Order(m) >= floor; m = m.Parent {
			itself.walk(Node{Tree: m}, add)
		}
		if s.axis == ancestorOrSelf {
			itself.walk(n, add)
		}
		floor = tree.Order(n.Tree)
	}
}

// walkSiblings walks, among the nodes of each parent, only from the one whose axis is longest.
func (s *step) walkSiblings(from []Node, add func(Node) bool) {
	walked := map[*tree.Node]bool{}
	for i, n := range from {
		if s.axis == precedingSibling {
			n = from[len(from)-1-i]
		}
		if n.slot == 0 && !walked[n.Tree.Parent] {
			walked[n.Tree.Parent] = true
			s.walk(n, add)
		}
	}
}

// firstToEnd returns the node that the most nodes follow.
func firstToEnd(nodes []Node) Node {
	first := nodes[0]
	for _, n := range nodes[1:] {
		m := n.Tree
		for tree.Order(m) > tree.Order(first.Tree) {
			m = m.Parent
		}
		if first.slot != 0 || m != first.Tree {
			break
		}
		first = n
	}
	return first
}
