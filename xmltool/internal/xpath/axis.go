package xpath

import (
	"github.com/antchfx/xmlquery"

	"amt/xmltool/internal/tree"
)

// walk hands yield the nodes on the step's axis that pass its test, nearest first, until yield returns false.
func (s *step) walk(from Node, yield func(Node) bool) {
	n := from.Tree
	visit := func(m *tree.Node) bool {
		return !s.test.matches(m) || s.parentOf != nil && !hasChild(m, s.parentOf) || yield(Node{Tree: m})
	}
	if s.axis == self || s.axis == descendantOrSelf || s.axis == ancestorOrSelf {
		if from.slot == 0 && !visit(n) || from.slot != 0 && s.test.kind == testNode && !yield(from) {
			return
		}
	}
	switch s.axis {
	case parent:
		if m := from.parent(); m != nil {
			visit(m)
		}
	case ancestor, ancestorOrSelf:
		for m := from.parent(); m != nil && visit(m); {
			m = m.Parent
		}
	case following:
		for m := from.firstFollowing(); m != nil && visit(m); {
			m = tree.Next(m, nil)
		}
	case preceding:
		walkPreceding(n, visit)
	}
	if from.slot != 0 {
		return
	}
	switch s.axis {
	case child:
		for m := n.FirstChild; m != nil && visit(m); {
			m = m.NextSibling
		}
	case descendant, descendantOrSelf:
		for m := n.FirstChild; m != nil && visit(m); {
			m = tree.Next(m, n)
		}
	case followingSibling:
		for m := n.NextSibling; m != nil && visit(m); {
			m = m.NextSibling
		}
	case precedingSibling:
		for m := n.PrevSibling; m != nil && visit(m); {
			m = m.PrevSibling
		}
	case attribute:
		s.walkAttributes(n, yield)
	case namespace:
		s.walkNamespaces(n, yield)
	}
}

func hasChild(n *tree.Node, test *nodeTest) bool {
	m := n.FirstChild
	for m != nil && !test.matches(m) {
		m = m.NextSibling
	}
	return m != nil
}

func (n Node) parent() *tree.Node {
	if n.slot != 0 {
		return n.Tree
	}
	return n.Tree.Parent
}

// firstFollowing starts the following axis, which for an attribute takes in the children of its element.
func (n Node) firstFollowing() *tree.Node {
	if n.slot != 0 {
		return tree.Next(n.Tree, nil)
	}
	return tree.After(n.Tree, nil)
}

func walkPreceding(n *tree.Node, visit func(*tree.Node) bool) {
	for nextAncestor := n.Parent; n != nil; {
		if n.PrevSibling != nil {
			n = tree.LastDescendant(n.PrevSibling)
		} else {
			n = n.Parent
		}
		if n == nextAncestor {
			if n != nil {
				nextAncestor = n.Parent
			}
			continue
		}
		if !visit(n) {
			return
		}
	}
}

func (s *step) walkAttributes(n *tree.Node, yield func(Node) bool) {
	test := s.test
	if test.rule == documentSpace && !test.named {
		// The prefix is looked up once, since each look-up may pass all the attributes.
		test.rule = exactSpace
		test.space = tree.Lookup(n, s.test.space)
		if test.space == "" {
			return
		}
	}
	for i := range n.Attr {
		a := &n.Attr[i]
		if test.matchesName(n, a.Name.Space, a.Name.Local, a.NamespaceURI) && !tree.IsDeclaration(a) &&
			!yield(Node{n, i + 1}) {
			return
		}
	}
}

func (s *step) walkNamespaces(n *tree.Node, yield func(Node) bool) {
	if n.Type != xmlquery.ElementNode {
		return
	}
	for i, binding := range namespaces(n) {
		if s.test.matchesName(n, "", binding.Prefix, "") && !yield(Node{n, -i - 1}) {
			return
		}
	}
}
