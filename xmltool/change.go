package xmltool

import (
	"errors"
	"fmt"
	"strings"

	"github.com/antchfx/xmlquery"

	"amt/xmltool/internal/scan"
	"amt/xmltool/internal/tree"
	"amt/xmltool/internal/xpath"
)

type action uint8

const (
	setValue action = iota
	addElement
	addAttribute
	remove
)

// Change is what an edit does to each node.
type Change struct {
	action        action
	prefix, local string
	value         string
}

// SetValue replaces the value of an attribute, text, comment or instruction, or all the content of an element.
func SetValue(value string) (Change, error) {
	return Change{action: setValue, value: value}, checkText(value)
}

// AddElement gives an element a last child that holds value.
func AddElement(name, value string) (Change, error) { return addition(addElement, name, value) }

// AddAttribute gives an element an attribute that it does not have yet.
func AddAttribute(name, value string) (Change, error) { return addition(addAttribute, name, value) }

// Delete removes a node.
func Delete() Change { return Change{action: remove} }

func addition(a action, name, value string) (Change, error) {
	prefix, local, err := splitName(name)
	if err != nil {
		return Change{}, err
	}
	return Change{a, prefix, local, value}, checkText(value)
}

func splitName(name string) (prefix, local string, err error) {
	prefix, local, ok := scan.SplitQName(name)
	if !ok {
		return "", "", fmt.Errorf("%q is not a legal XML name", name)
	}
	return prefix, local, nil
}

// editor turns changes to nodes into splices.
type editor struct {
	*run
	tree.Escaper
	splices []splice
	// replaced is the last splice that took the place of whole nodes. No other change inside it counts.
	replaced splice
	// tag is the last start tag whose attributes were changed.
	tag      startTag
	tagStart int64
}

func (e *editor) splice(start, end int64, text string) {
	e.splices = append(e.splices, splice{start, end, text})
}

func (e *editor) replaceNodes(start, end int64, text string) {
	e.replaced = splice{start, end, text}
	e.splices = append(e.splices, e.replaced)
}

func (e *editor) apply(c Change, n xpath.Node) error {
	if _, ok := n.Namespace(); ok || n.Tree.Type == xmlquery.DocumentNode {
		return errors.New("the document node and namespace nodes cannot be edited")
	}
	span := e.builder.Span(n.Tree)
	if span.InEntity {
		return fmt.Errorf("%s comes from an entity, so it cannot be edited where it stands", describe(n))
	}
	index, isAttribute := n.Attribute()
	switch {
	case c.action == addElement || c.action == addAttribute:
		return e.add(c, n, span)
	case e.replaced.start <= span.Start && span.Start < e.replaced.end:
		return nil
	case isAttribute:
		return e.changeAttribute(c, n, index, span)
	case c.action == setValue:
		return e.set(n.Tree, span, c.value)
	case n.Tree.Type == xmlquery.ElementNode && n.Tree.Parent.Type == xmlquery.DocumentNode:
		return errors.New("the root element cannot be deleted: a document must have one")
	}
	e.replaceNodes(span.Start, span.End, "")
	return nil
}

func describe(n xpath.Node) string {
	if i, ok := n.Attribute(); ok {
		name := n.Tree.Attr[i].Name
		return fmt.Sprintf("the attribute %s of <%s>", scan.QName(name.Space, name.Local), tree.Name(n.Tree))
	}
	if n.Tree.Type == xmlquery.ElementNode {
		return "the element <" + tree.Name(n.Tree) + ">"
	}
	if n.Tree.Parent.Type == xmlquery.DocumentNode {
		return "a node outside the root element"
	}
	return "a node inside <" + tree.Name(n.Tree.Parent) + ">"
}

func (e *editor) set(n *tree.Node, span tree.Span, value string) error {
	switch n.Type {
	case xmlquery.ElementNode:
		if tagEnd := span.Start + int64(len(span.Tag)); span.End > tagEnd {
			e.replaceNodes(tagEnd, span.ContentEnd, e.content(n.FirstChild, value))
		} else if value != "" {
			e.fill(n, span, e.content(nil, value))
		}
	case xmlquery.CommentNode:
		if err := e.checkVerbatim(n, value); err != nil {
			return err
		}
		e.splice(span.Start+int64(len("<!--")), span.End-int64(len("-->")), value)
	case xmlquery.ProcessingInstruction:
		if err := e.checkVerbatim(n, value); err != nil {
			return err
		}
		afterTarget := span.Tag[len("<?")+len(n.Data):]
		old := strings.TrimLeft(afterTarget, scan.Blanks)
		if old == afterTarget && value != "" {
			value = " " + value
		}
		e.splice(span.End-int64(len(old)), span.End-int64(len("?>")), value)
	default:
		e.splice(span.Start, span.End, e.content(n, value))
	}
	return nil
}

// content returns value as text, in a CDATA section if the nodes it replaces are just that.
func (e *editor) content(old *tree.Node, value string) string {
	if old == nil || old.Type != xmlquery.CharDataNode || tree.IsText(old.NextSibling) {
		return string(e.AppendText(nil, value))
	}
	writer := tree.Writer{Escaper: e.Escaper}
	return string(writer.Append(nil, &tree.Node{Type: xmlquery.CharDataNode, Data: value}))
}

// fill opens an empty-element tag to hold markup.
func (e *editor) fill(n *tree.Node, span tree.Span, markup string) {
	e.splice(span.End-int64(len("/>")), span.End, ">"+markup+"</"+tree.Name(n)+">")
}

func (e *editor) checkVerbatim(n *tree.Node, value string) error {
	if err := checkVerbatim(n, value); err != nil {
		return err
	}
	return e.checkFits(value)
}

// checkVerbatim checks the new value of a comment or instruction, in which nothing can be escaped.
func checkVerbatim(n *tree.Node, value string) error {
	if n.Type == xmlquery.CommentNode && strings.Contains(value+"-", "--") {
		return errors.New("a comment cannot contain -- or end in -")
	}
	if n.Type == xmlquery.ProcessingInstruction && strings.Contains(value, "?>") {
		return errors.New("a processing instruction cannot contain ?>")
	}
	return nil
}

func (e *editor) checkFits(text string) error {
	for _, r := range text {
		if e.Fits != nil && !e.Fits(r) {
			return fmt.Errorf("the document's encoding, %s, has no character %q", e.encoding.Name, r)
		}
	}
	return nil
}

func (e *editor) add(c Change, n xpath.Node, span tree.Span) error {
	if _, isAttribute := n.Attribute(); isAttribute || n.Tree.Type != xmlquery.ElementNode {
		return fmt.Errorf("only elements can be added to, but the XPath selects %s", describe(n))
	}
	name := scan.QName(c.prefix, c.local)
	if err := e.checkFits(name); err != nil {
		return err
	}
	if c.action == addAttribute {
		return e.addAttribute(c, n.Tree, span)
	}
	if _, err := namespaceAt(n.Tree, c.prefix); err != nil {
		return err
	}
	markup := "<" + name + "/>"
	if c.value != "" {
		markup = "<" + name + ">" + e.content(nil, c.value) + "</" + name + ">"
	}
	if span.End == span.Start+int64(len(span.Tag)) {
		e.fill(n.Tree, span, markup)
	} else {
		e.splice(span.ContentEnd, span.ContentEnd, markup)
	}
	return nil
}

// namespaceAt returns the namespace of a prefix, which must be declared unless it is empty.
func namespaceAt(element *tree.Node, prefix string) (string, error) {
	uri := tree.Lookup(element, prefix)
	if uri == "" && prefix != "" {
		return "", fmt.Errorf("the namespace prefix %s is not declared at <%s>", prefix, tree.Name(element))
	}
	return uri, nil
}
