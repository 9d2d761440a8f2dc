// Package tree builds trees of xmlquery.Node from the scanner's tokens, and writes them as XML again.
//
// Namespace declarations are kept among the attributes. A node's LineNumber holds its number in document order,
// which XPath needs at every step and for which the node has no other room.
package tree

import (
	"encoding/xml"
	"strings"

	"github.com/antchfx/xmlquery"

	"amt/xmltool/internal/scan"
)

// Node is a node of a document.
type Node = xmlquery.Node

// Document is a tree and what its DTD adds to it.
type Document struct {
	Top *Node // the document node, above the root element
	// IDs are the attributes of type ID.
	IDs map[scan.IDAttribute]bool
	// LongForm holds the childless elements that are written <a></a>. Only Options.DotNet fills it.
	LongForm map[*Node]bool

	unordered bool // some nodes have no number yet
	// attributes holds, for the elements that have many, the place of each attribute by namespace and local name.
	attributes map[*Node]map[xml.Name]int
}

// NewDocument returns a document with nothing in it.
func NewDocument() *Document {
	return &Document{Top: &Node{Type: xmlquery.DocumentNode}}
}

// Root returns the root element, or nil.
func (d *Document) Root() *Node {
	n := d.Top.FirstChild
	for n != nil && n.Type != xmlquery.ElementNode {
		n = n.NextSibling
	}
	return n
}

// FindAttribute returns the element's attribute with that local name and namespace, or nil. Attributes may be added to
// an element between calls, but not removed.
func (d *Document) FindAttribute(element *Node, local, uri string) *xmlquery.Attr {
	const few = 32
	if len(element.Attr) <= few {
		for i := range element.Attr {
			if a := &element.Attr[i]; a.Name.Local == local && a.NamespaceURI == uri {
				return a
			}
		}
		return nil
	}
	if d.attributes == nil {
		d.attributes = map[*Node]map[xml.Name]int{}
	}
	places := d.attributes[element]
	if places == nil {
		places = map[xml.Name]int{}
		d.attributes[element] = places
	}
	for i := len(places); i < len(element.Attr); i++ {
		places[xml.Name{Space: element.Attr[i].NamespaceURI, Local: element.Attr[i].Name.Local}] = i
	}
	if i, ok := places[xml.Name{Space: uri, Local: local}]; ok {
		return &element.Attr[i]
	}
	return nil
}

// Next returns the node after n in document order that lies within top, or nil.
func Next(n, top *Node) *Node {
	if n.FirstChild != nil {
		return n.FirstChild
	}
	return After(n, top)
}

// After is like Next but passes over the descendants of n.
func After(n, top *Node) *Node {
	for ; n != top && n != nil; n = n.Parent {
		if n.NextSibling != nil {
			return n.NextSibling
		}
	}
	return nil
}

// Append makes child the last child of parent.
func Append(parent, child *Node) {
	child.Parent = parent
	child.PrevSibling = parent.LastChild
	if parent.LastChild == nil {
		parent.FirstChild = child
	} else {
		parent.LastChild.NextSibling = child
	}
	parent.LastChild = child
}

// Prepend makes child the first child of parent.
func Prepend(parent, child *Node) {
	child.Parent = parent
	child.NextSibling = parent.FirstChild
	if parent.FirstChild == nil {
		parent.LastChild = child
	} else {
		parent.FirstChild.PrevSibling = child
	}
	parent.FirstChild = child
}

// IsText reports whether n is text or a CDATA section.
func IsText(n *Node) bool {
	return n != nil && (n.Type == xmlquery.TextNode || n.Type == xmlquery.CharDataNode)
}

// IsDeclaration reports whether the attribute declares a namespace.
func IsDeclaration(a *xmlquery.Attr) bool { return a.NamespaceURI == scan.XMLNSNamespace }

// Name returns the name of an element as it is written.
func Name(n *Node) string { return scan.QName(n.Prefix, n.Data) }

// InnerText returns all the text inside n, or the content of a node that can have no children.
func InnerText(n *Node) string {
	switch n.Type {
	case xmlquery.ElementNode, xmlquery.DocumentNode:
	case xmlquery.ProcessingInstruction:
		return n.ProcInst.Inst
	default:
		return n.Data
	}
	if only := n.FirstChild; only == n.LastChild && IsText(only) {
		return only.Data
	}
	var text strings.Builder
	for d := n.FirstChild; d != nil; d = Next(d, n) {
		if IsText(d) {
			text.WriteString(d.Data)
		}
	}
	return text.String()
}

// Binding is a prefix, "" for the default namespace, and the namespace it stands for.
type Binding struct{ Prefix, URI string }

// Lookup returns the namespace that prefix stands for at n, or "".
func Lookup(n *Node, prefix string) string {
	if prefix == "xml" {
		return scan.XMLNamespace
	}
	for ; n != nil; n = n.Parent {
		if n.Type == xmlquery.ElementNode && n.Prefix == prefix {
			return n.NamespaceURI
		}
		for i := range n.Attr {
			if declared, ok := scan.DeclaredPrefix(n.Attr[i].Name); ok && declared == prefix {
				return n.Attr[i].Value
			}
		}
	}
	return ""
}

// InScope returns the namespaces in force at n, the nearest declarations first, without the prefix xml.
func InScope(n *Node) []Binding {
	var bindings []Binding
	var seen map[string]bool
	note := func(prefix, uri string) {
		if prefix == "xml" || seen[prefix] {
			return
		}
		if seen == nil {
			seen = map[string]bool{}
		}
		seen[prefix] = true
		if uri != "" {
			bindings = append(bindings, Binding{prefix, uri})
		}
	}
	for ; n != nil; n = n.Parent {
		for i := range n.Attr {
			if prefix, ok := scan.DeclaredPrefix(n.Attr[i].Name); ok {
				note(prefix, n.Attr[i].Value)
			}
		}
	}
	return bindings
}

// SpaceRule says whether white space is to be kept in an element with these attributes, given the rule outside it.
func SpaceRule(attrs []xmlquery.Attr, outside bool) bool {
	for i := range attrs {
		if a := &attrs[i]; a.Name.Space == "xml" && a.Name.Local == "space" {
			return a.Value == "preserve"
		}
	}
	return outside
}
