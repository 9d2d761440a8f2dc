package xpath

import (
	"cmp"
	"slices"

	"github.com/antchfx/xmlquery"

	"amt/xmltool/internal/scan"
	"amt/xmltool/internal/tree"
)

// Node is a node as XPath sees it. The tree has no nodes for attributes and namespaces, so those are an element and
// a slot. A run of text and CDATA sections is one node, represented by its first piece.
type Node struct {
	Tree *tree.Node
	slot int // 0 for Tree itself, i+1 for its attribute i, -(i+1) for its namespace i
}

// AttributeNode returns the node for element.Attr[index].
func AttributeNode(element *tree.Node, index int) Node { return Node{element, index + 1} }

// InTree reports whether n is Tree itself, and not one of its attributes or namespaces.
func (n Node) InTree() bool { return n.slot == 0 }

// Attribute returns the index in Tree.Attr of the attribute that n is, if it is one.
func (n Node) Attribute() (index int, ok bool) { return n.slot - 1, n.slot > 0 }

// Namespace returns the binding that n is, if it is a namespace node.
func (n Node) Namespace() (tree.Binding, bool) {
	if n.slot >= 0 {
		return tree.Binding{}, false
	}
	bindings := namespaces(n.Tree)
	return bindings[min(-n.slot, len(bindings))-1], true // A change to the document may have taken one away.
}

func namespaces(element *tree.Node) []tree.Binding {
	return append([]tree.Binding{{Prefix: "xml", URI: scan.XMLNamespace}}, tree.InScope(element)...)
}

// Value returns the string value.
func (n Node) Value() string {
	switch {
	case n.slot > 0:
		return n.Tree.Attr[n.slot-1].Value
	case n.slot < 0:
		binding, _ := n.Namespace()
		return binding.URI
	case tree.IsText(n.Tree) && tree.IsText(n.Tree.NextSibling):
		var text []byte
		for piece := n.Tree; tree.IsText(piece); piece = piece.NextSibling {
			text = append(text, piece.Data...)
		}
		return string(text)
	}
	return tree.InnerText(n.Tree)
}

func (n Node) name() (prefix, local, uri string) {
	switch t := n.Tree; {
	case n.slot > 0:
		a := &t.Attr[n.slot-1]
		return a.Name.Space, a.Name.Local, a.NamespaceURI
	case n.slot < 0:
		binding, _ := n.Namespace()
		return "", binding.Prefix, ""
	case t.Type == xmlquery.ElementNode || t.Type == xmlquery.ProcessingInstruction:
		return t.Prefix, t.Data, t.NamespaceURI
	}
	return "", "", ""
}

// inOrder compares by document order: an element, its namespaces, its attributes, its children.
func inOrder(a, b Node) int {
	switch {
	case a.Tree != b.Tree:
		return tree.Order(a.Tree) - tree.Order(b.Tree)
	case a.slot <= 0 && b.slot <= 0:
		return cmp.Compare(b.slot, a.slot)
	}
	return cmp.Compare(a.slot, b.slot)
}

// normalise sorts nodes into document order and drops repeats.
func (e *Evaluator) normalise(nodes []Node) []Node {
	if nodes = slices.Compact(nodes); len(nodes) < 2 {
		return nodes
	}
	e.doc.Renumber()
	if slices.IsSortedFunc(nodes, inOrder) {
		return nodes
	}
	slices.SortFunc(nodes, inOrder)
	return slices.Compact(nodes)
}

// matches tests a node of the tree.
func (t *nodeTest) matches(n *tree.Node) bool {
	switch t.kind {
	case testName:
		return n.Type == xmlquery.ElementNode && (!t.named || n.Data == t.local) &&
			(t.rule == anySpace || t.inSpace(n, n.Prefix, n.NamespaceURI))
	case testBranch:
		return n.Type == xmlquery.ElementNode || n.Type == xmlquery.DocumentNode
	case testComment:
		return n.Type == xmlquery.CommentNode
	case testInstruction:
		return n.Type == xmlquery.ProcessingInstruction && (!t.named || n.Data == t.local)
	}
	if tree.IsText(n) {
		return !tree.IsText(n.PrevSibling)
	}
	return t.kind == testNode && n.Type != xmlquery.DeclarationNode && n.Type != xmlquery.NotationNode
}

// matchesName tests an attribute or namespace of the element on its own axis.
func (t *nodeTest) matchesName(element *tree.Node, prefix, local, uri string) bool {
	return t.kind == testNode ||
		t.kind == testName && (!t.named || local == t.local) && (t.rule == anySpace || t.inSpace(element, prefix, uri))
}

func (t *nodeTest) inSpace(element *tree.Node, prefix, uri string) bool {
	if t.rule == exactSpace {
		return uri == t.space
	}
	return prefix == t.space || uri != "" && uri == tree.Lookup(element, t.space)
}
