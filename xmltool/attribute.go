package xmltool

import (
	"encoding/xml"
	"fmt"
	"strings"

	"amt/xmltool/internal/scan"
	"amt/xmltool/internal/tree"
	"amt/xmltool/internal/xpath"
)

// writtenAttribute is where an attribute stands in its tag.
type writtenAttribute struct {
	start int // of the white space before it
	quote int // the opening one
	end   int
}

// startTag is a well-formed start tag, taken apart. The attributes that a DTD supplies are not in it.
type startTag struct {
	text       string
	attributes []writtenAttribute
	end        int // of the last attribute, or of the name
}

func parseStartTag(text string) startTag {
	tag := startTag{text: text, end: strings.IndexAny(text, scan.Blanks+"/>")}
	for {
		quote := strings.IndexAny(text[tag.end:], `"'`)
		if quote < 0 {
			return tag
		}
		quote += tag.end
		a := writtenAttribute{tag.end, quote, quote + 2 + strings.IndexByte(text[quote+1:], text[quote])}
		tag.attributes = append(tag.attributes, a)
		tag.end = a.end
	}
}

// startTagAt takes a tag apart only once, however many of its attributes are changed.
func (e *editor) startTagAt(span tree.Span) startTag {
	if e.tag.text == "" || e.tagStart != span.Start {
		e.tag = parseStartTag(span.Tag)
		e.tagStart = span.Start
	}
	return e.tag
}

func (e *editor) changeAttribute(c Change, n xpath.Node, index int, span tree.Span) error {
	tag := e.startTagAt(span)
	if index >= len(tag.attributes) {
		if c.action == remove {
			return fmt.Errorf("%s is a default from the DTD, so it cannot be deleted", describe(n))
		}
		e.appendAttribute(tag, span, n.Tree.Attr[index].Name, c.value)
		return nil
	}
	a := tag.attributes[index]
	if c.action == remove {
		e.splice(span.Start+int64(a.start), span.Start+int64(a.end), "")
	} else {
		e.splice(span.Start+int64(a.quote), span.Start+int64(a.end), string(e.AppendValue(nil, c.value, tag.text[a.quote])))
	}
	return nil
}

// appendAttribute writes an attribute after the others, in the quotes of the last.
func (e *editor) appendAttribute(tag startTag, span tree.Span, name xml.Name, value string) {
	quote := byte('"')
	if len(tag.attributes) > 0 {
		quote = tag.text[tag.end-1]
	}
	at := span.Start + int64(tag.end)
	e.splice(at, at, string(e.AppendValue([]byte(" "+scan.QName(name.Space, name.Local)+"="), value, quote)))
}

func (e *editor) addAttribute(c Change, element *tree.Node, span tree.Span) error {
	name := xml.Name{Space: c.prefix, Local: c.local}
	uri, err := attributeNamespace(element, name, c.value)
	if err != nil {
		return err
	}
	// Giving a prefix a new meaning could make two attributes further down the same.
	if old := tree.Lookup(element, c.local); c.prefix == "xmlns" && old != "" && old != c.value {
		return fmt.Errorf("the prefix %s already stands for %s at <%s>", c.local, old, tree.Name(element))
	}
	tag := parseStartTag(span.Tag)
	for i, a := range element.Attr {
		if a.Name.Local == name.Local && a.NamespaceURI == uri && (i < len(tag.attributes) || a.Name != name) {
			return fmt.Errorf("<%s> has the attribute %s already; set it instead",
				tree.Name(element), scan.QName(a.Name.Space, a.Name.Local))
		}
	}
	e.appendAttribute(tag, span, name, c.value)
	return nil
}

// attributeNamespace checks that element can have an attribute of this name, and returns its namespace.
func attributeNamespace(element *tree.Node, name xml.Name, value string) (string, error) {
	if prefix, ok := scan.DeclaredPrefix(name); ok {
		return scan.XMLNSNamespace, scan.CheckBinding(prefix, value)
	}
	if name.Space == "" {
		return "", nil
	}
	return namespaceAt(element, name.Space)
}
