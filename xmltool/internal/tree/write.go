package tree

import (
	"io"

	"github.com/antchfx/xmlquery"

	"amt/xmltool/internal/scan"
)

const spillSize = 64 << 10

// Writer turns nodes into markup, and declares the namespaces that their names need.
type Writer struct {
	Escaper
	// EmptyEnd closes an element with no children: "/>" or " />".
	EmptyEnd string
	// LongForm holds the childless elements that get an end tag.
	LongForm map[*Node]bool
	// Indent, unless empty, puts each child on a line of its own, except where there is text among them.
	Indent string
	// Out, unless nil, is given the markup piece by piece, so that Append returns only the last of it.
	Out io.Writer
	// Err is the first error from Out.
	Err error

	buffer   []byte
	scope    map[string]string
	shadowed []Binding
}

// Append appends the markup of n, which can stand alone: it declares every namespace in force at n.
func (w *Writer) Append(dst []byte, n *Node) []byte {
	w.buffer = dst
	switch n.Type {
	case xmlquery.DocumentNode:
		for child := n.FirstChild; child != nil; child = child.NextSibling {
			if w.Indent != "" && child != n.FirstChild {
				w.newLine(0)
			}
			w.node(child, 0, w.Indent != "")
		}
	case xmlquery.ElementNode:
		w.element(n, 0, w.Indent != "", InScope(n.Parent))
	default:
		w.node(n, 0, false)
	}
	return w.buffer
}

func (w *Writer) put(pieces ...string) {
	for _, piece := range pieces {
		w.buffer = append(w.buffer, piece...)
	}
}

func (w *Writer) newLine(depth int) {
	w.put("\n")
	for range depth {
		w.put(w.Indent)
	}
}

func (w *Writer) node(n *Node, depth int, indent bool) {
	switch n.Type {
	case xmlquery.ElementNode:
		w.element(n, depth, indent, nil)
	case xmlquery.TextNode:
		w.buffer = w.AppendText(w.buffer, n.Data)
	case xmlquery.CharDataNode:
		w.cdata(n.Data)
	case xmlquery.CommentNode:
		w.put("<!--", n.Data, "-->")
	case xmlquery.ProcessingInstruction:
		w.put("<?", n.Data)
		if n.ProcInst.Inst != "" {
			w.put(" ", n.ProcInst.Inst)
		}
		w.put("?>")
	case xmlquery.DeclarationNode:
		w.put("<?xml")
		w.attributes(n)
		w.put("?>")
	case xmlquery.NotationNode:
		w.put(n.ProcInst.Inst)
	}
	if w.Out != nil && len(w.buffer) >= spillSize {
		if w.Err == nil {
			_, w.Err = w.Out.Write(w.buffer)
		}
		w.buffer = w.buffer[:0]
	}
}

// cdata writes a CDATA section, or plain text if it holds what a section cannot.
func (w *Writer) cdata(text string) {
	for i, r := range text {
		if r == '\r' || r == '>' && i >= 2 && text[i-2:i] == "]]" || w.Fits != nil && !w.Fits(r) {
			w.buffer = w.AppendText(w.buffer, text)
			return
		}
	}
	w.put("<![CDATA[", text, "]]>")
}

func (w *Writer) element(n *Node, depth int, indent bool, inherited []Binding) {
	outer := len(w.shadowed)
	w.buffer = appendName(append(w.buffer, '<'), n.Prefix, n.Data)
	w.attributes(n)
	for _, b := range inherited {
		if _, declared := w.scope[b.Prefix]; !declared {
			w.declare(b.Prefix, b.URI)
		}
	}
	w.declare(n.Prefix, n.NamespaceURI)
	for i := range n.Attr {
		if a := &n.Attr[i]; a.Name.Space != "" && !IsDeclaration(a) {
			w.declare(a.Name.Space, a.NamespaceURI)
		}
	}
	if n.FirstChild == nil && !w.LongForm[n] {
		w.put(w.EmptyEnd)
	} else {
		w.put(">")
		w.children(n, depth, indent && n.FirstChild != nil && !hasText(n) && !SpaceRule(n.Attr, false))
		w.buffer = append(appendName(append(w.buffer, "</"...), n.Prefix, n.Data), '>')
	}
	for ; len(w.shadowed) > outer; w.shadowed = w.shadowed[:len(w.shadowed)-1] {
		if old := w.shadowed[len(w.shadowed)-1]; old.URI == "" {
			delete(w.scope, old.Prefix)
		} else {
			w.scope[old.Prefix] = old.URI
		}
	}
}

func (w *Writer) children(n *Node, depth int, indent bool) {
	for child := n.FirstChild; child != nil; child = child.NextSibling {
		if indent {
			w.newLine(depth + 1)
		}
		w.node(child, depth+1, indent)
	}
	if indent {
		w.newLine(depth)
	}
}

func hasText(n *Node) bool {
	for child := n.FirstChild; child != nil; child = child.NextSibling {
		if IsText(child) {
			return true
		}
	}
	return false
}

func (w *Writer) attributes(n *Node) {
	for i := range n.Attr {
		a := &n.Attr[i]
		w.buffer = w.AppendAttribute(w.buffer, a.Name.Space, a.Name.Local, a.Value)
		if prefix, ok := scan.DeclaredPrefix(a.Name); ok {
			// As in .NET, an xmlns attribute given to a finished element moves neither it nor its children in the
			// tree, and so asks for no further declarations.
			if prefix == n.Prefix {
				w.bind(prefix, n.NamespaceURI)
			} else {
				w.bind(prefix, a.Value)
			}
		}
	}
}

func (w *Writer) bind(prefix, uri string) {
	if w.scope == nil {
		w.scope = map[string]string{}
	}
	w.shadowed = append(w.shadowed, Binding{prefix, w.scope[prefix]})
	w.scope[prefix] = uri
}

// declare writes a declaration unless prefix stands for uri already.
func (w *Writer) declare(prefix, uri string) {
	if prefix != "xml" && w.scope[prefix] != uri {
		w.bind(prefix, uri)
		w.buffer = w.AppendDeclaration(w.buffer, prefix, uri)
	}
}

// AppendDeclaration appends a blank and the attribute that binds prefix to uri.
func (e Escaper) AppendDeclaration(dst []byte, prefix, uri string) []byte {
	if prefix == "" {
		return e.AppendAttribute(dst, "", "xmlns", uri)
	}
	return e.AppendAttribute(dst, "xmlns", prefix, uri)
}
