package scan

import (
	"strconv"
	"strings"
	"unicode/utf8"
)

// plainEnd returns the index of the first byte from text[i] on that is one of stops.
func plainEnd(text string, i int, stops *[256]bool) int {
	for i < len(text) && !stops[text[i]] {
		i++
	}
	return i
}

// text reads character data up to the next markup or entity, or else one reference to an entity.
func (s *Scanner) text() {
	t := &s.token
	start := s.pos
	t.Kind = Text
	if end := plainEnd(s.src, start, &endsPlainText); end < len(s.src) && s.src[end] == '<' {
		t.Value = s.src[start:end]
		s.pos = end
		return
	}
	value := s.scratch[:0]
	for s.pos < len(s.src) && s.src[s.pos] != '<' {
		switch at := s.pos; s.src[at] {
		case '&':
			char, name := s.reference()
			if name == "" {
				value = utf8.AppendRune(value, char)
				continue
			}
			if at == start {
				t.Kind = Reference
				t.Local = name
			} else {
				t.Value = string(value)
				s.pos = at
			}
			return
		case '\r':
			value = append(value, s.carriageReturn())
		case ']':
			if s.accept("]]>") {
				s.fail(at, "text may not contain ]]> (write ]]&gt;)")
				return
			}
			fallthrough
		default:
			s.pos = plainEnd(s.src, at+1, &endsPlainText)
			value = append(value, s.src[at:s.pos]...)
		}
	}
	t.Value = string(value)
	s.scratch = value
}

// carriageReturn reads a CR, or in the document itself a CRLF, and returns what it stands for.
func (s *Scanner) carriageReturn() byte {
	s.pos++
	if len(s.frames) > 0 {
		return '\r'
	}
	s.accept("\n")
	return '\n'
}

// reference reads from '&' to ';'. It returns the character meant, or else the name of an entity.
func (s *Scanner) reference() (char rune, entity string) {
	if s.accept("&#") {
		return s.characterReference(), ""
	}
	start := s.pos
	end := NCNameEnd(s.src, start+1)
	if s.NoNamespaces && (end > start+1 || strings.HasPrefix(s.src[end:], ":")) {
		end = nmtokenEnd(s.src, end)
	}
	if end == start+1 || end == len(s.src) || s.src[end] != ';' {
		s.fail(start, "& must start a reference such as &name; (write a lone & as &amp;)")
		return 0, ""
	}
	s.pos = end + 1
	switch entity = s.src[start+1 : end]; entity {
	case "amp":
		return '&', ""
	case "lt":
		return '<', ""
	case "gt":
		return '>', ""
	case "quot":
		return '"', ""
	case "apos":
		return '\'', ""
	}
	return 0, entity
}

// characterReference reads what follows "&#".
func (s *Scanner) characterReference() rune {
	start := s.pos - 2
	base := 10
	allowed := digits
	if s.accept("x") {
		base = 16
		allowed = digits + "abcdefABCDEF"
	}
	first := s.pos
	for strings.IndexByte(allowed, s.peek()) >= 0 {
		s.pos++
	}
	number := s.src[first:s.pos]
	if number == "" || !s.accept(";") {
		s.fail(start, "a character reference must look like &#233; or &#xE9;")
		return 0
	}
	code, err := strconv.ParseInt(number, base, 32)
	isControl := err == nil && code > 0 && code < ' '
	if isControl && s.allowsControls {
		return rune(code)
	}
	if err != nil || !isChar(rune(code)) {
		s.fail(start, "%.40s stands for a character that XML does not allow", s.src[start:s.pos])
		return 0
	}
	return rune(code)
}

// attributeValue reads a quoted value, replaces its references and turns its white space into blanks.
func (s *Scanner) attributeValue() string {
	quote := s.peek()
	if quote != '"' && quote != '\'' {
		s.expected("an attribute value in quotes")
		return ""
	}
	s.pos++
	start := s.pos
	if end := plainEnd(s.src, start, &endsPlainValue); end < len(s.src) && s.src[end] == quote {
		s.pos = end + 1
		return s.src[start:end]
	}
	value := s.scratch[:0]
	for outer := len(s.frames); s.err == nil; {
		at := s.pos
		c := s.peek()
		switch {
		case c == quote && len(s.frames) == outer:
			s.pos++
			s.scratch = value
			return string(value)
		case c == 0 && len(s.frames) > outer:
			s.leave()
		case c == 0:
			s.expected("the closing quote of the attribute value")
		case c == '<':
			s.fail(at, "an attribute value may not contain < (close the quotes, or write &lt;)")
		case c == '&':
			if char, name := s.reference(); name == "" {
				value = utf8.AppendRune(value, char)
			} else {
				s.enterInAttribute(name, at)
			}
		case c == '\r':
			s.carriageReturn()
			value = append(value, ' ')
		case c == '\n' || c == '\t':
			s.pos++
			value = append(value, ' ')
		default:
			s.pos = plainEnd(s.src, at+1, &endsPlainValue)
			value = append(value, s.src[at:s.pos]...)
		}
	}
	return ""
}
