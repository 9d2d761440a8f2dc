// Package scan cuts XML text into tokens and checks that it is well-formed by XML 1.0 (fifth edition) and
// Namespaces in XML 1.0. It applies the internal DTD subset and never opens anything that a document names.
package scan

import (
	"fmt"

	"github.com/antchfx/xmlquery"
)

// The namespaces that every document has.
const (
	XMLNamespace   = "http://www.w3.org/XML/1998/namespace"
	XMLNSNamespace = "http://www.w3.org/2000/xmlns/"
)

// MaxDepth is how deep elements may nest.
const MaxDepth = 10_000

// The limits of one token: a tag, a comment, an instruction, a CDATA section or the text between two tags.
const (
	maxTokenSize   = 256 << 20
	maxDoctypeSize = 16 << 20
	maxAttributes  = 1_000_000
)

// Entities and attribute defaults may add expansionFloor bytes to a document, and expansionFactor times what has
// been read of it. Each reference costs referenceCost on top of its text, so that empty entities are not free.
const (
	maxEntityDepth  = 64
	expansionFloor  = 8 << 20
	expansionFactor = 10
	referenceCost   = 8
)

// Kind says what a token is.
type Kind uint8

// The kinds of token.
const (
	EOF         Kind = iota
	StartTag         // an empty-element tag gives a StartTag and an EndTag
	EndTag           // Raw is empty after an empty-element tag
	Text             // one run of text may come in several tokens
	CData            // a CDATA section
	Comment          // Value is what stands between the dashes
	Instruction      // Local is the target
	Declaration      // Attrs holds version, encoding and standalone
	Doctype          // Local is the name it gives the root
	Space            // white space outside the root element
	Reference        // to the entity named Local, whose tokens follow
	Unread           // only from Feed: the next token is why Scanner.Unread now has an answer, which stays
)

// Token is one piece of a document. Fields that its kind has no use for hold leftovers. Its strings last for ever;
// Attrs is lent until the next call of Next.
type Token struct {
	Kind     Kind
	InEntity bool // the token comes from an entity's text, so Offset means nothing
	Prefix   string
	Local    string
	URI      string
	Value    string // with references replaced and line ends made LF
	Attrs    []xmlquery.Attr
	Raw      string // as written
	Offset   int64  // of Raw in the UTF-8 text
}

// Error is a fault in a document, with its place. Lines and columns count from 1, columns in characters.
type Error struct {
	Line, Column int
	Cause        string
	// NotUTF8 says that the fault is a byte of some other encoding in a document that was read as UTF-8.
	NotUTF8 bool
}

func (e *Error) Error() string {
	return fmt.Sprintf("line %d, column %d: %s", e.Line, e.Column, e.Cause)
}

// UnreadEntityError is a reference to an entity whose text is not in the document. It is no fault of form, but
// what is read of the document is incomplete.
type UnreadEntityError struct {
	Line, Column int
	Name         string
}

func (e *UnreadEntityError) Error() string {
	return fmt.Sprintf("line %d, column %d: the text of &%s; lies outside the document and is never loaded",
		e.Line, e.Column, e.Name)
}
