package scan

import (
	"strings"
	"unicode/utf8"
)

// dtd is what the internal subset declares.
type dtd struct {
	general    map[string]*entity
	parameter  map[string]*entity
	attributes map[string]*attributeList // by element name
	// allowsUndeclared is set by an external subset or a parameter entity, either of which makes an undeclared entity a
	// matter of validity and no longer of form.
	allowsUndeclared bool
	// ignoresRest is set after a parameter entity that was not read: it might have overridden what follows.
	ignoresRest bool
}

// doctype reads what follows "<!DOCTYPE" and returns the name in it.
func (s *Scanner) doctype() string {
	s.dtd = dtd{general: map[string]*entity{}, parameter: map[string]*entity{}}
	s.expanded = 0
	s.unread = nil
	s.requireSpace()
	name := s.name("the name of the root element")
	if s.skipSpace() && s.peek() != '[' && s.peek() != '>' {
		s.externalID(false)
		s.dtd.allowsUndeclared = true
		s.skipSpace()
	}
	if s.accept("[") {
		s.internalSubset()
		s.skipSpace()
	}
	s.require(">")
	return name
}

func (s *Scanner) internalSubset() {
	for s.err == nil {
		s.skipSpace()
		switch {
		case len(s.frames) > 0 && s.pos == len(s.src):
			s.leave()
		case len(s.frames) == 0 && s.pos >= s.limit && !s.final:
			s.fail(s.pos, "the DOCTYPE goes on past the window")
		case len(s.frames) == 0 && s.accept("]"):
			return
		case s.accept("%"):
			s.parameterReference()
		case s.accept("<!--"):
			s.comment()
		case s.accept("<?"):
			s.instruction()
		case s.accept("<!ELEMENT"):
			s.markupDeclaration(s.elementDeclaration)
		case s.accept("<!ATTLIST"):
			s.markupDeclaration(s.attributeListDeclaration)
		case s.accept("<!ENTITY"):
			s.markupDeclaration(s.entityDeclaration)
		case s.accept("<!NOTATION"):
			s.markupDeclaration(s.notationDeclaration)
		default:
			s.expected("<!ELEMENT, <!ATTLIST, <!ENTITY, <!NOTATION or the ']' that ends the DTD")
		}
	}
}

func (s *Scanner) markupDeclaration(body func()) {
	s.requireSpace()
	body()
	s.skipSpace()
	s.require(">")
}

func (s *Scanner) parameterReference() {
	at := s.pos - 1
	name := s.ncName("the name of a parameter entity")
	s.require(";")
	s.dtd.allowsUndeclared = true
	switch e := s.dtd.parameter[name]; {
	case e == nil && s.standalone:
		s.fail(at, "the entity %%%s; is not declared", name)
	case e == nil || e.external:
		s.dtd.ignoresRest = !s.standalone
	default:
		s.enter(e, at)
	}
}

// externalID reads SYSTEM or PUBLIC and their literals, which are never followed.
func (s *Scanner) externalID(publicSuffices bool) {
	switch {
	case s.accept("SYSTEM"):
		s.requireSpace()
	case s.accept("PUBLIC"):
		s.requireSpace()
		start := s.pos
		if strings.Trim(s.quoted("the public identifier"), letters+digits+" \r\n-'()+,./:=?;!*#@$_%") != "" {
			s.fail(start, "the public identifier holds a character that is not allowed there")
		}
		if publicSuffices && (!s.skipSpace() || s.peek() == '>') {
			return
		} else if !publicSuffices {
			s.requireSpace()
		}
	default:
		s.expected("SYSTEM or PUBLIC")
	}
	s.quoted("the system identifier")
}

func (s *Scanner) notationDeclaration() {
	s.ncName("the name of a notation")
	s.requireSpace()
	s.externalID(true)
}

func (s *Scanner) entityDeclaration() {
	e := &entity{indirect: len(s.frames) > 0}
	declared := s.dtd.general
	e.parameter = s.accept("%")
	if e.parameter {
		declared = s.dtd.parameter
		s.requireSpace()
	}
	e.name = s.ncName("the name of an entity")
	s.requireSpace()
	if c := s.peek(); c == '"' || c == '\'' {
		e.text = s.entityValue()
	} else {
		e.external = true
		s.externalID(false)
		e.unparsed = s.skipSpace() && !e.parameter && s.accept("NDATA")
		if e.unparsed {
			s.requireSpace()
			s.ncName("the name of a notation")
		}
	}
	if declared[e.name] == nil && !s.dtd.ignoresRest {
		declared[e.name] = e
	}
}

// entityValue reads an entity's literal: character references are replaced now, entity references when it is used.
func (s *Scanner) entityValue() string {
	start := s.pos + 1
	end := start + len(s.quoted("the entity value"))
	if s.err != nil {
		return ""
	}
	var text []byte
	for s.pos = start; s.pos < end; {
		switch at := s.pos; {
		case s.accept("&#"):
			text = utf8.AppendRune(text, s.characterReference())
		case s.src[at] == '&':
			s.reference()
			text = append(text, s.src[at:s.pos]...)
		case s.src[at] == '%':
			s.fail(at, "an entity value in the internal DTD may not contain %% (write &#37;)")
		case s.src[at] == '\r':
			text = append(text, s.carriageReturn())
		default:
			text = append(text, s.src[at])
			s.pos++
		}
	}
	s.pos = max(s.pos, end+1)
	return string(text)
}

func (s *Scanner) elementDeclaration() {
	s.name("an element name")
	s.requireSpace()
	if s.accept("EMPTY") || s.accept("ANY") {
		return
	}
	s.require("(")
	s.skipSpace()
	if !s.accept("#PCDATA") {
		s.contentGroup(1)
		return
	}
	names := 0
	for s.skipSpace(); s.accept("|"); s.skipSpace() {
		s.skipSpace()
		s.name("an element name")
		names++
	}
	s.require(")")
	if !s.accept("*") && names > 0 {
		s.expected("'*' after mixed content")
	}
}

// contentGroup reads a choice or sequence after its opening parenthesis.
func (s *Scanner) contentGroup(depth int) {
	if depth > MaxDepth {
		s.fail(s.pos, "a content model nests more than %d deep", MaxDepth)
	}
	var separator byte
	for s.err == nil {
		s.skipSpace()
		if s.accept("(") {
			s.contentGroup(depth + 1)
		} else {
			s.name("an element name or '('")
			s.repetition()
		}
		s.skipSpace()
		if s.accept(")") {
			s.repetition()
			return
		}
		if c := s.peek(); (c == ',' || c == '|') && (separator == 0 || separator == c) {
			separator = c
			s.pos++
		} else {
			s.expected("')' or the one separator of this group")
		}
	}
}

func (s *Scanner) repetition() {
	if c := s.peek(); c == '?' || c == '*' || c == '+' {
		s.pos++
	}
}
