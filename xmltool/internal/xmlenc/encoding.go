// Package xmlenc finds out how an XML document is encoded, and converts it to UTF-8 and back without loss.
package xmlenc

import (
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/transform"

	"amt/internal/base/charset"
)

// Encoding is how the characters of a document are stored.
type Encoding struct {
	// Name is for messages.
	Name string
	// Marked says that the document starts with a byte-order mark.
	Marked bool

	set   *charset.Charset  // one of amt's own encodings, or else
	other encoding.Encoding // one of those that web browsers know
	ascii bool
	// nextLine says that lines end in EBCDIC's NL, as on z/OS, which is then read and written as LF.
	nextLine bool
}

// Lookup returns the encoding of that name.
func Lookup(name string) (*Encoding, error) {
	e := &Encoding{Name: name}
	switch usual := strings.ToLower(name); usual {
	case "ascii", "us-ascii", "iso646-us", "ansi_x3.4-1968":
		e.set = charset.Named("latin1")
		e.ascii = true
		return e, nil
	case "iso-10646-ucs-2", "ucs-2", "unicode":
		name = "utf-16"
	case "ebcdic-cp-us":
		name = "cp037"
	case "l1", "iso_8859-1:1987", "ibm819", "cp819", "iso-ir-100":
		name = "latin1" // Browsers would take these names for Windows-1252.
	}
	var err error
	if e.set, err = charset.Lookup(name); err == nil {
		if e.set.Family == charset.UTF8 {
			e.Name = "UTF-8"
		}
		return e, nil
	}
	if e.other, err = htmlindex.Get(name); err != nil || e.other == encoding.Replacement {
		return nil, fmt.Errorf("the encoding %q is not supported", name)
	}
	if known, _ := htmlindex.Name(e.other); strings.HasPrefix(known, "utf-") {
		return Lookup(known)
	}
	return e, nil
}

func (e *Encoding) family() charset.Family {
	if e.set == nil {
		return charset.ASCIIBased
	}
	return e.set.Family
}

// IsUnicode reports whether the encoding has every character, and a byte-order mark.
func (e *Encoding) IsUnicode() bool { return e.set != nil && e.set.IsUnicode() }

// IsReversible reports whether reading and writing any text is sure to give the same bytes.
func (e *Encoding) IsReversible() bool {
	return e.other == nil && e.set.IsReversible()
}

// Fits returns a test of whether the encoding has a character, or nil if it has all.
func (e *Encoding) Fits() func(rune) bool {
	if e.IsUnicode() {
		return nil
	}
	return e.has
}

func (e *Encoding) has(r rune) bool {
	switch {
	case r < utf8.RuneSelf:
		return true
	case e.ascii || e.nextLine && r == nextLine:
		return false
	case e.other != nil:
		_, err := e.other.NewEncoder().String(string(r))
		return err == nil
	}
	return e.set.Has(r)
}

// decoding returns the text of r as UTF-8. Bytes that mean nothing become the byte 0xFF, which the scanner then
// reports with line and column.
func (e *Encoding) decoding(r io.Reader) io.Reader {
	switch {
	case e.other != nil:
		return transform.NewReader(r, transform.Chain(e.other.NewDecoder(), runeMap(rejectReplacement)))
	case e.set.Family == charset.UTF8:
		return r
	case e.ascii:
		return transform.NewReader(charset.Decoding(r, e.set), runeMap(rejectBeyondASCII))
	case e.nextLine:
		return transform.NewReader(charset.Decoding(r, e.set), runeMap(swapNextLine))
	}
	return &markingReader{reader: charset.Decoding(r, e.set)}
}

// NewWriter returns a writer that takes UTF-8 and writes this encoding, after the byte-order mark if there is one.
// Close flushes it and leaves w open.
func (e *Encoding) NewWriter(w io.Writer) io.WriteCloser {
	var encoder transform.Transformer = setEncoder{encoding: e}
	switch {
	case e.other != nil:
		encoder = e.other.NewEncoder()
	case e.set.Family == charset.UTF8:
		encoder = transform.Nop
	case e.nextLine:
		encoder = transform.Chain(runeMap(swapNextLine), encoder)
	}
	if e.Marked {
		w = &prefixWriter{writer: w, prefix: e.set.BOM()}
	}
	return transform.NewWriter(w, encoder)
}
