package diff

import (
	"bytes"
	"cmp"
	"slices"
	"strings"

	"github.com/antchfx/xmlquery"

	"amt/xmltool/internal/tree"
)

const (
	schemaInstance = "http://www.w3.org/2001/XMLSchema-instance"
	whiteSpace     = " \t\r\n"
)

// writer makes an outline of the starts, texts and ends of elements.
type writer struct {
	*Outline
	// open holds the document, and then the elements that have started. Those beyond its length lend their memory.
	open []*openElement
	// pending is the text since the last tag.
	pending []byte
	leaf    node
}

// openElement is written once it is known whether it has children.
type openElement struct {
	node
	values      []byte // of the attributes
	isWritten   bool
	keepsSpace  bool
	hasText     bool
	hasSkipped  bool
	keyedDigest digest // a sum, because the order of children with a key does not count

	serial   int64
	siblings map[*name]*siblings
}

// siblings counts the children of one name.
type siblings struct {
	// serial tells which of the elements that have used this memory the count belongs to.
	serial, count int64
	// The first of them learns only from the second that it is repeated. firstStart is negative if it is not stored.
	firstStart       int64
	firstHasChildren bool
}

func newWriter(o *Outline) *writer {
	w := &writer{Outline: o}
	w.push().isWritten = true
	return w
}

func (w *writer) top() *openElement { return w.open[len(w.open)-1] }

func (w *writer) push() *openElement {
	w.open = slices.Grow(w.open, 1)[:len(w.open)+1]
	if w.top() == nil {
		w.open[len(w.open)-1] = &openElement{siblings: map[*name]*siblings{}}
	}
	e := w.top()
	e.serial++
	e.isWritten = false
	e.hasText = false
	e.hasSkipped = false
	e.keyedDigest = digest{}
	return e
}

// count returns the position of the next child of that name.
func (w *writer) count(name *name) int64 {
	parent := w.top()
	s := parent.siblings[name]
	if s == nil {
		s = new(siblings)
		parent.siblings[name] = s
	}
	if s.serial != parent.serial {
		*s = siblings{serial: parent.serial, firstStart: -1}
	}
	s.count++
	if s.count == 2 && s.firstStart >= 0 {
		w.correct(s.firstStart, []byte{flagsOf(s.firstHasChildren, true)})
	}
	return s.count
}

// skip passes over an element that is ignored. It keeps its position, so that paths are true of the document.
func (w *writer) skip(n *tree.Node) {
	w.top().hasSkipped = true
	w.count(w.nameOf(element, n.NamespaceURI, n.Prefix, n.Data))
}

func (w *writer) startElement(n *tree.Node, key []byte, isIgnored func(attribute int) bool) {
	w.beforeChild()
	name := w.nameOf(element, n.NamespaceURI, n.Prefix, n.Data)
	position := w.count(name)
	keepsSpace := tree.SpaceRule(n.Attr, w.top().keepsSpace)
	e := w.push()
	e.name = name
	e.position = position
	e.keepsSpace = keepsSpace
	e.key = append(e.key[:0], key...)
	e.value = nil
	e.values = e.values[:0]
	e.attributes = e.attributes[:0]
	for i := range n.Attr {
		a := &n.Attr[i]
		if tree.IsDeclaration(a) || isIgnored(i) {
			continue
		}
		start := len(e.values)
		e.values = appendMeaning(e.values, n, a)
		e.attributes = append(e.attributes, namedValue{w.nameOf(attribute, a.NamespaceURI, a.Name.Space, a.Name.Local), e.values[start:]})
	}
	slices.SortFunc(e.attributes, byName)
}

func byName(a, b namedValue) int {
	return cmp.Or(strings.Compare(a.name.local, b.name.local), strings.Compare(a.name.uri, b.name.uri))
}

// appendMeaning appends an attribute's value. That of xsi:type is a name, whose prefix does not count either.
func appendMeaning(dst []byte, owner *tree.Node, a *xmlquery.Attr) []byte {
	if a.NamespaceURI != schemaInstance || a.Name.Local != "type" {
		return append(dst, a.Value...)
	}
	prefix, local, hasPrefix := strings.Cut(strings.Trim(a.Value, whiteSpace), ":")
	if !hasPrefix {
		prefix, local = "", prefix
	}
	if uri := tree.Lookup(owner, prefix); uri != "" {
		return append(dst, "{"+uri+"}"+local...)
	}
	return append(dst, a.Value...)
}

func (w *writer) addText(text string) { w.pending = append(w.pending, text...) }

func (w *writer) addInstruction(n *tree.Node) {
	w.beforeChild()
	w.addLeaf(w.nameOf(instruction, "", "", n.Data), []byte(strings.TrimRight(n.ProcInst.Inst, whiteSpace)))
}

// beforeChild writes the innermost element, which turns out to have children, and the text so far.
func (w *writer) beforeChild() {
	e := w.top()
	if !e.isWritten {
		e.isWritten = true
		e.summary = w.summarise(&e.node)
		w.writeChild(w.open[len(w.open)-2], &e.node, true)
	}
	if value := w.takeText(true); len(value) > 0 {
		e.hasText = true
		w.addLeaf(w.textName(), value)
	}
}

// takeText returns the pending text without its indentation, which is white space at either end that holds a line end.
// Blanks between elements are indentation too, unless they stand in running text.
func (w *writer) takeText(isBesideElement bool) []byte {
	value := w.pending
	w.pending = w.pending[:0]
	switch e := w.top(); {
	case e.keepsSpace:
		return value
	case isBesideElement && !e.hasText && len(bytes.TrimLeft(value, whiteSpace)) == 0:
		return nil
	}
	return withoutIndentation(value)
}

func withoutIndentation(value []byte) []byte {
	if len(value) == 0 || value[0] > ' ' && value[len(value)-1] > ' ' {
		return value
	}
	if rest := bytes.TrimLeft(value, whiteSpace); bytes.IndexByte(value[:len(value)-len(rest)], '\n') >= 0 {
		value = rest
	}
	if rest := bytes.TrimRight(value, whiteSpace); bytes.IndexByte(value[len(rest):], '\n') >= 0 {
		value = rest
	}
	return value
}

func (w *writer) addLeaf(name *name, value []byte) {
	n := &w.leaf
	n.name = name
	n.value = value
	n.position = w.count(name)
	n.summary = w.summarise(n)
	w.writeChild(w.top(), n, false)
	w.absorb(n)
}

func (w *writer) writeChild(parent *openElement, n *node, hasChildren bool) {
	w.write(n, hasChildren)
	if n.position == 1 {
		first := parent.siblings[n.name]
		first.firstStart = n.start
		first.firstHasChildren = hasChildren
	}
}

func (w *writer) endElement() {
	e := w.top()
	if e.isWritten {
		w.beforeChild()
		e.digest = w.join(e.digest, e.keyedDigest)
		w.finish(e.start, e.summary)
	} else {
		e.value = w.takeText(e.hasSkipped)
		e.summary = w.summarise(&e.node)
		w.writeChild(w.open[len(w.open)-2], &e.node, false)
	}
	w.open = w.open[:len(w.open)-1]
	w.absorb(&e.node)
}

// absorb adds a complete child to the summary of the innermost element.
func (w *writer) absorb(child *node) {
	e := w.top()
	e.count += child.count
	e.sketch.Merge(child.sketch)
	if len(child.key) == 0 {
		e.digest = w.join(e.digest, child.digest)
		return
	}
	e.keyedDigest[0] += child.digest[0]
	e.keyedDigest[1] += child.digest[1]
}
