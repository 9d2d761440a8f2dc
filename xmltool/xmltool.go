package xmltool

import (
	"fmt"
	"unicode/utf8"

	"amt/xmltool/internal/scan"
	"amt/xmltool/internal/tree"
)

// SyntaxError is a fault that makes a document ill-formed, with its line and column.
type SyntaxError = scan.Error

// UnreadEntityError is a reference to an entity whose text is not in the document.
type UnreadEntityError = scan.UnreadEntityError

// ParseString returns the root element of the document in text, whatever encoding that declares. Unlike
// ParseDocument it keeps all text, white space included, and the result is only for reading.
func ParseString(text string) (Node, error) {
	doc, err := build(scan.NewString(text), tree.Options{})
	if err != nil {
		return Node{}, err
	}
	return (&Document{doc}).Root(), nil
}

// build reads a whole document, of which no part may be missing.
func build(s *scan.Scanner, options tree.Options) (*tree.Document, error) {
	doc, err := tree.Build(s, options)
	if err == nil && s.Unread() != nil {
		return nil, s.Unread()
	}
	return doc, err
}

// IsName reports whether name can be that of an element or attribute that has no prefix.
func IsName(name string) bool { return scan.IsNCName(name) }

func checkText(text string) error {
	valid := scan.ValidPrefix(text)
	if valid == len(text) {
		return nil
	}
	r, size := utf8.DecodeRuneInString(text[valid:])
	if r == utf8.RuneError && size == 1 {
		return fmt.Errorf("XML cannot hold the byte 0x%02X, which is not UTF-8", text[valid])
	}
	return fmt.Errorf("XML cannot hold the character U+%04X", r)
}
