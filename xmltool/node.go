package xmltool

import (
	"fmt"

	"github.com/antchfx/xmlquery"

	"amt/xmltool/internal/scan"
	"amt/xmltool/internal/tree"
	"amt/xmltool/internal/xpath"
)

// Node is a node of a Document. The zero Node is none, and has no methods but Exists.
type Node struct {
	doc  *tree.Document
	node xpath.Node
}

// Exists reports whether n is a node at all.
func (n Node) Exists() bool { return n.doc != nil }

func (n Node) at(t *tree.Node) Node {
	if t == nil || !n.node.InTree() {
		return Node{}
	}
	return Node{n.doc, xpath.Node{Tree: t}}
}

// Parent returns the node above; that of the root element is the document node. An attribute has none.
func (n Node) Parent() Node { return n.at(n.node.Tree.Parent) }

// FirstChild returns the first element, text, comment or instruction inside n.
func (n Node) FirstChild() Node { return n.at(n.node.Tree.FirstChild) }

// NextSibling returns the next child of the same parent.
func (n Node) NextSibling() Node { return n.at(n.node.Tree.NextSibling) }

// PreviousSibling returns the previous child of the same parent.
func (n Node) PreviousSibling() Node { return n.at(n.node.Tree.PrevSibling) }

// Name returns the name with its prefix, or #text, #cdata-section, #comment or #document.
func (n Node) Name() string {
	t := n.node.Tree
	if i, ok := n.node.Attribute(); ok {
		return scan.QName(t.Attr[i].Name.Space, t.Attr[i].Name.Local)
	}
	if binding, ok := n.node.Namespace(); ok {
		name := declarationName(binding.Prefix)
		return scan.QName(name.Space, name.Local)
	}
	switch t.Type {
	case xmlquery.TextNode:
		return "#text"
	case xmlquery.CharDataNode:
		return "#cdata-section"
	case xmlquery.CommentNode:
		return "#comment"
	case xmlquery.DocumentNode:
		return "#document"
	}
	return tree.Name(t)
}

// LocalName returns the name of an element or attribute without its prefix. Any other node has none, and neither has
// a namespace declaration.
func (n Node) LocalName() string {
	t := n.node.Tree
	if i, ok := n.node.Attribute(); ok && !tree.IsDeclaration(&t.Attr[i]) {
		return t.Attr[i].Name.Local
	} else if n.isElement() {
		return t.Data
	}
	return ""
}

// Value returns all the text inside the node.
func (n Node) Value() string {
	switch t := n.node.Tree; {
	case !n.node.InTree():
		return n.node.Value()
	case t.Type == xmlquery.DeclarationNode:
		markup := new(tree.Writer).Append(nil, t)
		return string(markup[len("<?xml ") : len(markup)-len("?>")])
	case t.Type == xmlquery.NotationNode:
		return ""
	default:
		return tree.InnerText(t)
	}
}

func (n Node) isElement() bool { return n.node.InTree() && n.node.Tree.Type == xmlquery.ElementNode }

// AttributeCount counts namespace declarations too.
func (n Node) AttributeCount() int {
	if !n.isElement() {
		return 0
	}
	return len(n.node.Tree.Attr)
}

// Attribute returns the attribute with that index, from 0.
func (n Node) Attribute(index int) Node {
	if index < 0 || index >= n.AttributeCount() {
		return Node{}
	}
	return Node{n.doc, xpath.AttributeNode(n.node.Tree, index)}
}

// ElementsByTagName returns, in document order, the elements below n that are written with that name; "*" is any.
func (n Node) ElementsByTagName(name string) []Node {
	prefix, local, legal := scan.SplitQName(name)
	var found []Node
	for t := n.FirstChild().node.Tree; t != nil; t = tree.Next(t, n.node.Tree) {
		if t.Type == xmlquery.ElementNode && (name == "*" || legal && t.Data == local && t.Prefix == prefix) {
			found = append(found, n.at(t))
		}
	}
	return found
}

// Select returns the nodes that the query selects from n.
func (n Node) Select(q *Query) ([]Node, error) {
	if err := q.needNodes(); err != nil {
		return nil, err
	}
	selected := n.evaluator().Nodes(q.expr, n.node)
	nodes := make([]Node, len(selected))
	for i, s := range selected {
		nodes[i] = Node{n.doc, s}
	}
	return nodes, nil
}

// SelectFirst returns the first node that Select would, and looks no further where it can.
func (n Node) SelectFirst(q *Query) (Node, error) {
	if err := q.needNodes(); err != nil {
		return Node{}, err
	}
	if first, ok := n.evaluator().First(q.expr, n.node); ok {
		return Node{n.doc, first}, nil
	}
	return Node{}, nil
}

func (n Node) evaluator() *xpath.Evaluator {
	top := n.node.Tree
	for top.Parent != nil {
		top = top.Parent
	}
	if top == n.doc.Top {
		return xpath.NewEvaluator(n.doc)
	}
	loose := &tree.Document{Top: top} // SetValue has cut the node out of its document.
	loose.Changed()
	return xpath.NewEvaluator(loose)
}

func (n Node) needElement() error {
	if !n.isElement() {
		return fmt.Errorf("%s is not an element", n.Name())
	}
	return nil
}
