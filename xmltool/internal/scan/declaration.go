package scan

import (
	"encoding/xml"
	"strings"

	"github.com/antchfx/xmlquery"
)

// declaration reads what follows "<?xml". Version 1.1 is read as 1.0, except that it may refer to control characters.
func (s *Scanner) declaration() {
	s.token.Kind = Declaration
	s.token.Attrs = s.token.Attrs[:0]
	version := s.pseudoAttribute("version", isVersion)
	s.allowsControls = version == "1.1"
	if version == "" {
		s.skipSpace()
		s.expected(`version="1.0"`)
	}
	s.pseudoAttribute("encoding", IsEncodingName)
	s.standalone = s.pseudoAttribute("standalone", func(v string) bool { return v == "yes" || v == "no" }) == "yes"
	s.skipSpace()
	s.require("?>")
}

// pseudoAttribute reads name="value" if it comes next, and returns the value.
func (s *Scanner) pseudoAttribute(name string, valid func(string) bool) string {
	start := s.pos
	if !s.skipSpace() || !s.accept(name) {
		s.pos = start
		return ""
	}
	s.equals()
	start = s.pos
	value := s.quoted("the " + name)
	if !valid(value) {
		s.fail(start, "the XML declaration cannot have %s=%.40q", name, value)
	}
	s.token.Attrs = append(s.token.Attrs, xmlquery.Attr{Name: xml.Name{Local: name}, Value: value})
	return value
}

func (s *Scanner) equals() {
	if strings.HasPrefix(s.src[s.pos:], `="`) {
		s.pos++ // This is how nearly every attribute is written.
		return
	}
	if s.peek() != '=' {
		s.skipSpace()
	}
	s.require("=")
	s.skipSpace()
}

const (
	digits  = "0123456789"
	letters = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"
)

func isVersion(text string) bool {
	minor, ok := strings.CutPrefix(text, "1.")
	return ok && minor != "" && strings.Trim(minor, digits) == ""
}

// IsEncodingName reports whether text has the form that a declaration allows.
func IsEncodingName(text string) bool {
	return text != "" && strings.Contains(letters, text[:1]) && strings.Trim(text, letters+digits+"._-") == ""
}

// DeclaredEncoding returns the encoding that the XML declaration at the start of head names, or "". Faults in the
// declaration are left for the scan proper to report.
func DeclaredEncoding(head string) string {
	end := strings.Index(head, "?>")
	if end < 0 || !strings.HasPrefix(head, "<?xml") {
		return ""
	}
	t, err := NewString(head[:end+2]).Next()
	if err == nil && t.Kind == Declaration && len(t.Attrs) > 1 && t.Attrs[1].Name.Local == "encoding" {
		return t.Attrs[1].Value
	}
	return ""
}
