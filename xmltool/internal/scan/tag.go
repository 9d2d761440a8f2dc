package scan

import (
	"encoding/xml"
	"errors"
	"fmt"
	"strings"

	"github.com/antchfx/xmlquery"
)

// element is a start tag that awaits its end tag.
type element struct {
	name     string
	shadowed int // the length of Scanner.shadowed before its declarations
}

// binding is what a prefix meant before an element declared it anew.
type binding struct{ prefix, uri string }

func (s *Scanner) startTag() {
	t := &s.token
	start := s.pos
	t.Kind = StartTag
	t.Attrs = t.Attrs[:0]
	t.Prefix, t.Local = s.qName("an element name after '<' (write a lone < as &lt;)")
	name := s.src[start:s.pos]
	if s.peek() == '>' {
		s.pos++
	} else {
		s.attributes()
	}
	switch {
	case s.err != nil:
		s.endTagPending = false
		return
	case len(s.open) == 0 && s.seenRoot:
		s.fail(start-1, "a second root element, <%s>", name)
	case len(s.open) == MaxDepth:
		s.fail(start-1, "elements nest more than %d deep", MaxDepth)
	}
	s.seenRoot = true
	s.open = append(s.open, element{name, len(s.shadowed)})
	if s.dtd.attributes != nil {
		s.applyAttributeList(name, start)
	}
	if len(t.Attrs) > 0 {
		s.resolveAttributes(start)
	}
	t.URI = s.defaultURI
	if t.Prefix != "" {
		t.URI = s.resolve(t.Prefix, start)
	}
	s.endTagPending = s.endTagPending && s.err == nil
}

// attributes reads the rest of a start tag.
func (s *Scanner) attributes() {
	for s.err == nil {
		spaced := s.skipSpace()
		switch c := s.peek(); {
		case c == '>':
			s.pos++
			return
		case c == '/':
			s.pos++
			s.require(">")
			s.endTagPending = true
			return
		case len(s.token.Attrs) == maxAttributes:
			s.fail(s.pos, "an element may have at most %d attributes", maxAttributes)
		case !spaced:
			s.expected("white space, '>' or '/>'")
		}
		prefix, local := s.qName("an attribute name, '>' or '/>'")
		s.equals()
		value := s.attributeValue()
		s.token.Attrs = append(s.token.Attrs, xmlquery.Attr{Name: xml.Name{Space: prefix, Local: local}, Value: value})
	}
}

// resolveAttributes applies the tag's namespace declarations, gives each attribute its namespace, and refuses
// repeats.
func (s *Scanner) resolveAttributes(at int) {
	attrs := s.token.Attrs
	for i := range attrs {
		a := &attrs[i]
		if prefix, ok := DeclaredPrefix(a.Name); ok && !s.NoNamespaces {
			if err := CheckBinding(prefix, a.Value); err != nil {
				s.fail(at, "%v", err)
			}
			a.NamespaceURI = XMLNSNamespace
			s.shadowed = append(s.shadowed, binding{prefix, s.bind(prefix, a.Value)})
		}
	}
	for i := range attrs {
		if a := &attrs[i]; a.Name.Space != "" && a.NamespaceURI == "" {
			a.NamespaceURI = s.resolve(a.Name.Space, at)
		}
	}
	if a := repeated(attrs); a != nil {
		s.fail(at, "the attribute %s is given twice", QName(a.Name.Space, a.Name.Local))
	}
}

// repeated finds an attribute with the name and namespace of an earlier one.
func repeated(attrs []xmlquery.Attr) *xmlquery.Attr {
	const few = 16
	if len(attrs) <= few {
		for i := 1; i < len(attrs); i++ {
			for j := range i {
				if attrs[i].Name.Local == attrs[j].Name.Local && attrs[i].NamespaceURI == attrs[j].NamespaceURI {
					return &attrs[i]
				}
			}
		}
		return nil
	}
	seen := make(map[xml.Name]bool, len(attrs))
	for i := range attrs {
		name := xml.Name{Space: attrs[i].NamespaceURI, Local: attrs[i].Name.Local}
		if seen[name] {
			return &attrs[i]
		}
		seen[name] = true
	}
	return nil
}

// QName joins a prefix, which may be empty, and a local name.
func QName(prefix, local string) string {
	if prefix == "" {
		return local
	}
	return prefix + ":" + local
}

// SplitQName is the reverse of QName; ok is false if name is not a legal one.
func SplitQName(name string) (prefix, local string, ok bool) {
	prefix, local, found := strings.Cut(name, ":")
	if !found {
		return "", name, IsNCName(name)
	}
	return prefix, local, IsNCName(prefix) && IsNCName(local)
}

// DeclaredPrefix returns the prefix that an attribute of this name declares: "" for the default namespace.
func DeclaredPrefix(name xml.Name) (prefix string, ok bool) {
	if name.Space == "xmlns" {
		return name.Local, true
	}
	return "", name.Space == "" && name.Local == "xmlns"
}

// CheckBinding says why prefix cannot be declared to mean uri, if it cannot.
func CheckBinding(prefix, uri string) error {
	switch {
	case prefix == "xmlns" || uri == XMLNSNamespace:
		return errors.New("the prefix xmlns and its namespace cannot be declared")
	case (prefix == "xml") != (uri == XMLNamespace):
		return errors.New("the prefix xml and the namespace " + XMLNamespace + " go only with each other")
	case prefix != "" && uri == "":
		return fmt.Errorf("the prefix %s cannot stand for an empty namespace", prefix)
	}
	return nil
}

// bind gives prefix a meaning, or with "" none, and returns the one it had.
func (s *Scanner) bind(prefix, uri string) (old string) {
	if prefix == "" {
		old = s.defaultURI
		s.defaultURI = uri
		return old
	}
	if s.prefixes == nil {
		s.prefixes = map[string]string{}
	}
	old = s.prefixes[prefix]
	if uri == "" {
		delete(s.prefixes, prefix)
	} else {
		s.prefixes[prefix] = uri
	}
	return old
}

func (s *Scanner) resolve(prefix string, at int) string {
	if prefix == "xml" {
		return XMLNamespace
	}
	uri := s.prefixes[prefix]
	if uri == "" {
		s.fail(at, "the namespace prefix %s is not declared", prefix)
	}
	return uri
}

func (s *Scanner) endTag() {
	start := s.pos - 1
	s.pos++
	floor := 0
	if len(s.frames) > 0 {
		floor = s.frames[len(s.frames)-1].depth
	}
	if len(s.open) == floor {
		s.fail(start, "the end tag </%s> has no start tag", s.name("an element name"))
		return
	}
	want := s.open[len(s.open)-1].name
	if end := s.pos + len(want); end < len(s.src) && s.src[end] == '>' && s.src[s.pos:end] == want {
		s.pos = end + 1
	} else {
		name := s.name("an element name")
		s.skipSpace()
		s.require(">")
		if name != want {
			s.fail(start, "expected the end tag </%s>, found </%s>", want, name)
		}
	}
	if s.err == nil {
		s.closeElement()
	}
}

func (s *Scanner) closeElement() {
	s.token.Kind = EndTag
	keep := s.open[len(s.open)-1].shadowed
	s.open = s.open[:len(s.open)-1]
	for len(s.shadowed) > keep {
		last := s.shadowed[len(s.shadowed)-1]
		s.bind(last.prefix, last.uri)
		s.shadowed = s.shadowed[:len(s.shadowed)-1]
	}
}
