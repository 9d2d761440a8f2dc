package list

import (
	"errors"
	"fmt"
	"strings"

	"amt/internal/flow/rows"
)

const (
	maxDocumentSize = 1 << 30
	jsonIndent      = "   "
	xmlIndent       = "  "
	xmlNamespaces   = ` xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xmlns:xsd="http://www.w3.org/2001/XMLSchema"`
)

// Writer makes the text of ToJson or ToXml: one value a line, and no line end after the last.
// Each value has a name: the member's in an object, else the Tag of its type.
type Writer struct {
	xml  bool
	buf  []byte
	open []container
	err  error
}

type container struct {
	kind   Kind
	name   string
	filled bool
}

// NewJSON returns a Writer of JSON.
func NewJSON() *Writer { return &Writer{} }

// NewXML returns a Writer of XML that declares that encoding. The text itself is UTF-8.
func NewXML(encoding string) *Writer {
	return &Writer{xml: true, buf: []byte(`<?xml version="1.0" encoding="` + encoding + `"?>` + "\n")}
}

// Bytes returns the document, or the first fault.
func (w *Writer) Bytes() ([]byte, error) { return w.buf, w.err }

// Begin starts an Object or a List. It returns false after a fault, and then needs no End.
func (w *Writer) Begin(kind Kind, name string) bool {
	switch {
	case w.err != nil:
	case len(w.open) >= MaxDepth:
		w.err = fmt.Errorf("%w; does an instance refer to itself?", errTooDeep)
	case len(w.buf) > maxDocumentSize:
		w.err = errors.New("the text would be longer than 1 GB")
	}
	if w.err != nil {
		return false
	}
	name = w.start(name)
	switch {
	case w.xml:
	case kind == List:
		w.buf = append(w.buf, '[')
	default:
		w.buf = append(w.buf, '{')
	}
	w.open = append(w.open, container{kind: kind, name: name})
	return true
}

// End ends the innermost object or list.
func (w *Writer) End() {
	last := w.open[len(w.open)-1]
	w.open = w.open[:len(w.open)-1]
	if last.filled {
		w.newLine()
	}
	switch {
	case w.xml && last.filled:
		w.endTag(last.name)
	case w.xml:
		w.buf = append(w.buf, " />"...)
	case last.kind == List:
		w.buf = append(w.buf, ']')
	default:
		w.buf = append(w.buf, '}')
	}
}

// Plain writes a Text, Number, Bool or Null.
func (w *Writer) Plain(kind Kind, name string, text []byte) {
	if w.err != nil {
		return
	}
	name = w.start(name)
	switch {
	case w.xml && kind == Null:
		w.buf = append(w.buf, ` xsi:nil="true" />`...)
	case w.xml && len(text) == 0:
		w.buf = append(w.buf, " />"...)
	case w.xml:
		w.buf, w.err = rows.AppendXMLText(append(w.buf, '>'), text)
		if w.err != nil {
			w.err = fmt.Errorf("<%s> %.40q: %w", name, text, w.err)
		}
		w.endTag(name)
	case kind == Null:
		w.buf = append(w.buf, "null"...)
	case kind == Text:
		w.buf = rows.AppendJSONString(w.buf, text)
	default:
		w.buf = append(w.buf, text...)
	}
}

// start writes what comes before a value, leaving an XML tag open, and returns the name as written.
func (w *Writer) start(name string) string {
	var parent *container
	if len(w.open) > 0 {
		parent = &w.open[len(w.open)-1]
		if w.xml && !parent.filled {
			w.buf = append(w.buf, '>')
		} else if !w.xml && parent.filled {
			w.buf = append(w.buf, ',')
		}
		parent.filled = true
		w.newLine()
	}
	switch {
	case w.xml:
		name = xmlName(name)
		w.buf = append(append(w.buf, '<'), name...)
		if parent == nil {
			w.buf = append(w.buf, xmlNamespaces...)
		}
	case parent != nil && parent.kind == Object:
		w.buf = append(rows.AppendJSONString(w.buf, name), ": "...)
	}
	return name
}

func (w *Writer) endTag(name string) { w.buf = append(append(append(w.buf, "</"...), name...), '>') }

func (w *Writer) newLine() {
	indent := jsonIndent
	if w.xml {
		indent = xmlIndent
	}
	w.buf = append(w.buf, '\n')
	for range w.open {
		w.buf = append(w.buf, indent...)
	}
}

// Items writes a whole list whose elements have that tag. An empty tag is taken from the elements.
func (w *Writer) Items(items []Value, tag string) {
	if tag == "" {
		tag = commonTag(items)
	}
	w.list(rootTag(tag), items, tag)
}

func (w *Writer) list(name string, items []Value, tag string) {
	if w.Begin(List, name) {
		for i := range items {
			w.value(tag, &items[i])
		}
		w.End()
	}
}

func (w *Writer) value(name string, v *Value) {
	switch {
	case v.Kind == List:
		w.list(name, v.Items, commonTag(v.Items))
	case v.Kind != Object:
		w.Plain(v.Kind, name, []byte(v.Text))
	case w.Begin(Object, name):
		for i := range v.Items {
			w.value(v.Items[i].Name, &v.Items[i])
		}
		w.End()
	}
}

// commonTag returns the tag that the items came with or else the one that suits them all.
func commonTag(items []Value) string {
	kind := Null
	whole := true
	for i := range items {
		switch item := &items[i]; {
		case item.Name != "" && !item.IsPlain():
			return item.Name
		case !item.IsPlain():
			return "item"
		case item.Kind == Null:
		case kind != Null && kind != item.Kind:
			kind = Text
		default:
			kind = item.Kind
			whole = whole && item.Name != "decimal" && len(item.Text) <= 18 && !strings.ContainsAny(item.Text, ".eE")
		}
	}
	switch {
	case kind == Number && whole:
		return "long"
	case kind == Null:
		kind = Text
	}
	return (&Type{Kind: kind}).Tag()
}
