package xmlenc

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"

	"amt/internal/base/charset"
	"amt/xmltool/internal/scan"
)

const (
	headSize      = 2048
	ebcdicLF      = 0x25
	ebcdicOpening = "\x4C\x6F\xA7\x94" // <?xm
	// toXMLNamespaces marks the text of a list's ToXml, which declares UTF-16 however it is saved.
	toXMLNamespaces = ` xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xmlns:xsd="http://www.w3.org/2001/XMLSchema"`
)

// Open returns the text of a document as UTF-8 without a byte-order mark, and its encoding. That is the one that its
// first bytes and its declaration agree on, unless override names another.
func Open(r io.Reader, override string) (io.Reader, *Encoding, error) {
	head := make([]byte, headSize)
	n, err := io.ReadFull(r, head)
	head = head[:n]
	if n == headSize {
		err = nil
	} else if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		r = strings.NewReader("")
		err = nil // A terminal must not be asked for its end twice.
	}
	if err != nil {
		return nil, nil, err
	}
	e, err := sniff(head)
	if err != nil {
		return nil, nil, err
	}
	if e.Marked {
		head = head[len(e.set.BOM()):]
	}
	if override != "" {
		e, err = e.overriddenBy(override)
	} else {
		e, err = e.refinedByDeclaration(head)
	}
	if err != nil {
		return nil, nil, err
	}
	e.nextLine = e.family() == charset.EBCDIC && bytes.IndexByte(head, ebcdicLF) < 0
	return e.decoding(io.MultiReader(bytes.NewReader(head), r)), e, nil
}

func atStart(format string, args ...any) error {
	return &scan.Error{Line: 1, Column: 1, Cause: fmt.Sprintf(format, args...)}
}

// sniff returns the family of encodings that the first bytes show.
func sniff(head []byte) (*Encoding, error) {
	name := "utf-8"
	start := string(head[:min(4, len(head))])
	marked := charset.FromBOM(head)
	switch {
	case start == "\xFF\xFE\x00\x00" || start == "\x00\x00\xFE\xFF" || start == "<\x00\x00\x00" || start == "\x00\x00\x00<":
		return nil, atStart("the document is in UTF-32, which is not supported")
	case strings.HasPrefix(start, "\x1F\x8B"):
		return nil, atStart("this is not XML but a gzip file; unpack it first")
	case marked != nil:
		name = marked.Name
	case len(start) == 4 && start[0] != 0 && start[1] == 0:
		name = "utf-16le"
	case len(start) == 4 && start[0] == 0 && start[1] != 0:
		name = "utf-16be"
	case start == ebcdicOpening:
		name = "cp037"
	}
	e, err := Lookup(name)
	if err == nil {
		e.Marked = marked != nil
	}
	return e, err
}

func (e *Encoding) isUTF16() bool { return e.set != nil && e.set.IsUTF16() }

func (e *Encoding) overriddenBy(name string) (*Encoding, error) {
	named, err := Lookup(name)
	switch {
	case err != nil:
		return nil, err
	case e.isUTF16() && named.isUTF16() || e.set == named.set:
		return e, nil
	case e.Marked:
		return nil, atStart("the document is not %s: it starts with the byte-order mark of %s", name, e.Name)
	}
	return named, nil
}

func (e *Encoding) refinedByDeclaration(head []byte) (*Encoding, error) {
	text, err := io.ReadAll(e.decoding(bytes.NewReader(head)))
	if err != nil {
		return nil, err
	}
	name := scan.DeclaredEncoding(strings.ReplaceAll(string(text), string(nextLine), "\n"))
	if name == "" {
		return e, nil
	}
	declared, err := Lookup(name)
	switch {
	case err != nil:
		return nil, atStart("%v", err)
	case e.isUTF16() && declared.isUTF16() || e.set == declared.set:
		return e, nil
	case !e.Marked && !e.isUTF16() && !declared.IsUnicode() && (e.family() == charset.EBCDIC) == (declared.family() == charset.EBCDIC):
		return declared, nil
	case strings.EqualFold(e.Name, "utf-8") && declared.isUTF16() && bytes.Contains(text, []byte(toXMLNamespaces)):
		return e, nil
	}
	return nil, &MismatchError{Declared: name, Actual: strings.ToLower(e.Name)}
}

// MismatchError is a declaration that the bytes of the document contradict.
type MismatchError struct{ Declared, Actual string }

func (e *MismatchError) Error() string {
	return fmt.Sprintf("line 1, column 1: the document declares the encoding %s, but looks like %s", e.Declared, e.Actual)
}
