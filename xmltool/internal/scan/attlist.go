package scan

import (
	"encoding/xml"
	"strings"

	"github.com/antchfx/xmlquery"
)

// attributeList is what the DTD says of one element's attributes.
type attributeList struct {
	byName   map[xml.Name]*attributeRule
	defaults []*attributeRule
}

type attributeRule struct {
	name      xml.Name
	id        bool
	tokenized bool // of any type but CDATA, so blanks in its value collapse
	fallback  string
	given     bool // by the tag in hand
}

func (s *Scanner) attributeListDeclaration() {
	element := s.name("an element name")
	for s.skipSpace() && s.peek() != '>' {
		rule := &attributeRule{}
		rule.name.Space, rule.name.Local = s.qName("an attribute name")
		s.requireSpace()
		s.attributeType(rule)
		s.requireSpace()
		hasDefault := !s.accept("#REQUIRED") && !s.accept("#IMPLIED")
		if hasDefault {
			if s.accept("#FIXED") {
				s.requireSpace()
			}
			rule.fallback = rule.normalise(s.attributeValue())
		}
		if !s.dtd.ignoresRest {
			s.dtd.addRule(element, rule, hasDefault)
		}
	}
}

// addRule keeps the first rule for each attribute.
func (d *dtd) addRule(element string, rule *attributeRule, hasDefault bool) {
	if d.attributes == nil {
		d.attributes = map[string]*attributeList{}
	}
	list := d.attributes[element]
	if list == nil {
		list = &attributeList{byName: map[xml.Name]*attributeRule{}}
		d.attributes[element] = list
	}
	if list.byName[rule.name] == nil {
		list.byName[rule.name] = rule
		if hasDefault {
			list.defaults = append(list.defaults, rule)
		}
	}
}

func (s *Scanner) attributeType(rule *attributeRule) {
	rule.tokenized = true
	if s.peek() == '(' {
		s.enumeration(s.nmtoken)
		return
	}
	start := s.pos
	switch name := s.name("an attribute type"); name {
	case "CDATA":
		rule.tokenized = false
	case "ID":
		rule.id = true
	case "IDREF", "IDREFS", "ENTITY", "ENTITIES", "NMTOKEN", "NMTOKENS":
	case "NOTATION":
		s.requireSpace()
		s.enumeration(func() { s.ncName("the name of a notation") })
	default:
		s.fail(start, "%s is not an attribute type", name)
	}
}

func (s *Scanner) enumeration(item func()) {
	s.require("(")
	for more := true; more; more = s.accept("|") {
		s.skipSpace()
		item()
		s.skipSpace()
	}
	s.require(")")
}

func (s *Scanner) nmtoken() {
	if end := nmtokenEnd(s.src, s.pos); end > s.pos {
		s.pos = end
	} else {
		s.expected("a name token")
	}
}

func (r *attributeRule) normalise(value string) string {
	if !r.tokenized || strings.IndexByte(value, ' ') < 0 {
		return value
	}
	return strings.Join(strings.FieldsFunc(value, func(c rune) bool { return c == ' ' }), " ")
}

// applyAttributeList normalises the start tag's values by their types and appends the defaults that it lacks.
func (s *Scanner) applyAttributeList(element string, at int) {
	list := s.dtd.attributes[element]
	if list == nil {
		return
	}
	t := &s.token
	for i := range t.Attrs {
		if rule := list.byName[t.Attrs[i].Name]; rule != nil {
			rule.given = true
			t.Attrs[i].Value = rule.normalise(t.Attrs[i].Value)
		}
	}
	for _, rule := range list.defaults {
		if !rule.given && s.spend(len(rule.name.Local)+len(rule.fallback)+referenceCost, at) {
			t.Attrs = append(t.Attrs, xmlquery.Attr{Name: rule.name, Value: rule.fallback})
		}
		rule.given = false
	}
}

// IDAttribute names an attribute of an element, both as written.
type IDAttribute struct {
	Element   string
	Attribute xml.Name
}

// IDAttributes returns the attributes that the DTD gives the type ID.
func (s *Scanner) IDAttributes() map[IDAttribute]bool {
	ids := map[IDAttribute]bool{}
	for element, list := range s.dtd.attributes {
		for name, rule := range list.byName {
			if rule.id {
				ids[IDAttribute{element, name}] = true
			}
		}
	}
	return ids
}
