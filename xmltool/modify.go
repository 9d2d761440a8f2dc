package xmltool

import (
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"

	"github.com/antchfx/xmlquery"

	"amt/xmltool/internal/scan"
	"amt/xmltool/internal/tree"
)

// AddElement gives n a last child in the namespace uri. With no uri, a plain name is in no namespace and a prefix
// means what it does at n. The declaration that the name needs is added when the document is written.
func (n Node) AddElement(name, uri string) (Node, error) {
	parent := n.node.Tree
	prefix, local, err := splitName(name)
	if err == nil && uri == "" && prefix != "" {
		if uri = tree.Lookup(parent, prefix); uri == "" {
			err = fmt.Errorf("the namespace prefix %s is not declared; give its namespace", prefix)
		}
	}
	if err := cmp.Or(err, checkText(uri), scan.CheckBinding(prefix, uri), n.checkRoomForElement()); err != nil {
		return Node{}, err
	}
	child := &tree.Node{Type: xmlquery.ElementNode, Prefix: prefix, Data: local, NamespaceURI: uri}
	tree.Append(parent, child)
	n.doc.Added(child)
	return n.at(child), nil
}

func (n Node) checkRoomForElement() error {
	if n.node.Tree == n.doc.Top {
		if root := n.doc.Root(); root != nil {
			return fmt.Errorf("the document has a root element already, <%s>", tree.Name(root))
		}
		return nil
	}
	depth := 0
	for t := n.node.Tree; t.Parent != nil; t = t.Parent {
		depth++
	}
	if depth >= scan.MaxDepth {
		return fmt.Errorf("elements cannot nest more than %d deep", scan.MaxDepth)
	}
	return n.needElement()
}

// SetValue replaces all the content of an element, or the value of another node.
func (n Node) SetValue(value string) error {
	t := n.node.Tree
	if err := checkText(value); err != nil {
		return err
	}
	if i, ok := n.node.Attribute(); ok {
		return n.putAttribute(t.Attr[i].Name, t.Attr[i].NamespaceURI, value)
	}
	if err := checkVerbatim(t, value); err != nil {
		return err
	}
	switch {
	case n.isElement():
		n.replaceContent(value)
	case tree.IsText(t) || t.Type == xmlquery.CommentNode:
		t.Data = value
	case t.Type == xmlquery.ProcessingInstruction:
		t.ProcInst.Inst = value
	default:
		return fmt.Errorf("the value of %s cannot be set", n.Name())
	}
	return nil
}

func (n Node) replaceContent(value string) {
	t := n.node.Tree
	if only := t.FirstChild; only != nil && only == t.LastChild && only.Type == xmlquery.TextNode && value != "" {
		only.Data = value
		return
	}
	for child := t.FirstChild; child != nil; {
		next := child.NextSibling
		child.Parent = nil
		child.PrevSibling = nil
		child.NextSibling = nil
		child = next
	}
	t.FirstChild = nil
	t.LastChild = nil
	if value == "" {
		n.doc.LongForm[t] = true
		return
	}
	tree.Append(t, &tree.Node{Type: xmlquery.TextNode, Data: value})
	n.doc.Added(t.LastChild)
}

// SetAttribute adds an attribute to an element, or replaces the value of the one with that name.
func (n Node) SetAttribute(name, value string) error {
	prefix, local, err := splitName(name)
	if err := cmp.Or(err, n.needElement()); err != nil {
		return err
	}
	full := xml.Name{Space: prefix, Local: local}
	uri, err := attributeNamespace(n.node.Tree, full, value)
	if err != nil {
		return err
	}
	return n.putAttribute(full, uri, value)
}

func declarationName(prefix string) xml.Name {
	if prefix == "" {
		return xml.Name{Local: "xmlns"}
	}
	return xml.Name{Space: "xmlns", Local: prefix}
}

// DeclareNamespace adds the attribute that binds prefix, or with "" the default namespace, to uri.
func (n Node) DeclareNamespace(prefix, uri string) error {
	name := declarationName(prefix)
	return n.SetAttribute(scan.QName(name.Space, name.Local), uri)
}

// SetSchemaLocation sets the attribute schemaLocation in the namespace instance, under the prefix that this has at
// the element, or else xsi.
func (n Node) SetSchemaLocation(locations, instance string) error {
	if instance == "" {
		return errors.New("the schema instance namespace is empty")
	}
	if err := cmp.Or(n.needElement(), checkText(locations)); err != nil {
		return err
	}
	for _, binding := range tree.InScope(n.node.Tree) {
		if binding.URI == instance && binding.Prefix != "" {
			return n.SetAttribute(binding.Prefix+":schemaLocation", locations)
		}
	}
	if err := n.DeclareNamespace("xsi", instance); err != nil {
		return err
	}
	return n.SetAttribute("xsi:schemaLocation", locations)
}

func (n Node) putAttribute(name xml.Name, uri, value string) error {
	t := n.node.Tree
	if err := checkText(value); err != nil {
		return err
	}
	if prefix, ok := scan.DeclaredPrefix(name); ok {
		if err := cmp.Or(scan.CheckBinding(prefix, value), checkUnused(t, prefix, value)); err != nil {
			return err
		}
	} else if err := checkUnused(t, name.Space, uri); err != nil {
		return err
	}
	if a := n.doc.FindAttribute(t, name.Local, uri); a != nil {
		a.Value = value
		return nil
	}
	t.Attr = append(t.Attr, xmlquery.Attr{Name: name, Value: value, NamespaceURI: uri})
	return nil
}

// checkUnused fails if a name in the element's tag has prefix for a namespace other than uri.
func checkUnused(element *tree.Node, prefix, uri string) error {
	if prefix == "" {
		return nil
	}
	used := element.Prefix == prefix && element.NamespaceURI != uri
	for _, a := range element.Attr {
		used = used || a.Name.Space == prefix && a.NamespaceURI != uri
	}
	if used {
		return fmt.Errorf("the prefix %s stands for another namespace in <%s>", prefix, tree.Name(element))
	}
	return nil
}
