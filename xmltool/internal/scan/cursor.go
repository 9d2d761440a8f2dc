package scan

import (
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"
)

// fail records the first fault and moves to the end of the text, where every loop stops. Callers may therefore go
// on as if all were well, and look at s.err once.
func (s *Scanner) fail(at int, format string, args ...any) {
	if s.err == nil {
		e := &Error{Cause: fmt.Sprintf(format, args...)}
		if len(s.frames) > 0 {
			e.Cause += " (in the entity " + s.frames[len(s.frames)-1].entity.reference() + ")"
		} else if at >= len(s.src) && s.badChar != "" {
			e.Cause = s.badChar
			e.NotUTF8 = s.notUTF8
		}
		e.Line, e.Column = s.locate(at)
		s.err = e
		s.needsMore = len(s.frames) == 0 && at >= s.limit && !s.final
	}
	s.pos = len(s.src)
}

// locate gives the line and column of src[at], or inside an entity those of the reference to it.
func (s *Scanner) locate(at int) (line, column int) {
	src := s.src
	if len(s.frames) > 0 {
		src = s.frames[0].src
		at = s.frames[0].reference
	}
	p := s.origin.after(src[:min(at, len(src))])
	return p.line + 1, p.column + 1
}

func (s *Scanner) expected(what string) {
	found := "the end of the text"
	if s.pos < len(s.src) {
		r, _ := utf8.DecodeRuneInString(s.src[s.pos:])
		found = strconv.QuoteRune(r)
	}
	s.fail(s.pos, "expected %s, found %s", what, found)
}

// peek returns the next byte, or 0 at the end.
func (s *Scanner) peek() byte {
	if s.pos < len(s.src) {
		return s.src[s.pos]
	}
	return 0
}

func (s *Scanner) accept(text string) bool {
	if !strings.HasPrefix(s.src[s.pos:], text) {
		return false
	}
	s.pos += len(text)
	return true
}

func (s *Scanner) require(text string) {
	if !s.accept(text) {
		s.expected("'" + text + "'")
	}
}

func (s *Scanner) skipSpace() bool {
	start := s.pos
	for s.pos < len(s.src) && IsSpace(s.src[s.pos]) {
		s.pos++
	}
	return s.pos > start
}

func (s *Scanner) requireSpace() {
	if !s.skipSpace() {
		s.expected("white space")
	}
}

// name reads a name in which colons mean nothing.
func (s *Scanner) name(what string) string {
	start := s.pos
	if s.peek() != ':' && NCNameEnd(s.src, start) == start {
		s.expected(what)
		return ""
	}
	s.pos = nmtokenEnd(s.src, start)
	return s.src[start:s.pos]
}

// ncName reads a name that may have no colon.
func (s *Scanner) ncName(what string) string {
	start := s.pos
	name := s.name(what)
	if strings.IndexByte(name, ':') >= 0 && !s.NoNamespaces {
		s.fail(start, "%s may not contain a colon: %s", what, name)
	}
	return name
}

// qName reads a name with an optional prefix.
func (s *Scanner) qName(what string) (prefix, local string) {
	start := s.pos
	s.pos = NCNameEnd(s.src, start)
	if s.peek() != ':' {
		if s.pos == start {
			s.expected(what)
			return "", ""
		}
		return "", s.src[start:s.pos]
	}
	if s.NoNamespaces {
		s.pos = start
		return "", s.name(what)
	}
	colon := s.pos
	s.pos = NCNameEnd(s.src, colon+1)
	if colon == start || s.pos == colon+1 || s.peek() == ':' {
		s.fail(start, "the name %s is not of the form prefix:name", s.src[start:nmtokenEnd(s.src, start)])
		return "", ""
	}
	return s.src[start:colon], s.src[colon+1 : s.pos]
}

// until reads past the next end and returns what came before it.
func (s *Scanner) until(end, what string) string {
	start := s.pos
	length := strings.Index(s.src[start:], end)
	if length < 0 {
		if s.err == nil && len(s.frames) == 0 && !s.final {
			s.err = errNeedsMore
			s.needsMore = true
			s.pos = len(s.src)
			return ""
		}
		line, _ := s.locate(start)
		s.fail(len(s.src), "%s that starts on line %d is never closed with %s", what, line, end)
		return ""
	}
	s.pos += length + len(end)
	return s.src[start : start+length]
}

// quoted reads a literal in either kind of quotes.
func (s *Scanner) quoted(what string) string {
	if c := s.peek(); c != '"' && c != '\'' {
		s.expected(what + " in quotes")
		return ""
	}
	s.pos++
	return s.until(s.src[s.pos-1:s.pos], what)
}

// lines normalises the line ends of text from the document. Those in an entity's text came from character
// references, and stay.
func (s *Scanner) lines(text string) string {
	if len(s.frames) > 0 {
		return text
	}
	return unixLines(text)
}
