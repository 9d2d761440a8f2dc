package recfile

import (
	"bytes"
	"unicode/utf8"

	"amt/internal/base/charset"
	"amt/internal/base/remedy"
)

// ErrLooksEBCDIC is why a file is refused when no encoding is named.
var ErrLooksEBCDIC = error(looksEBCDIC{})

type looksEBCDIC struct{}

func (e looksEBCDIC) Error() string { return e.Unwrap().Error() }

func (looksEBCDIC) Unwrap() error {
	return remedy.Errorf("the file looks like EBCDIC: add %s, or its own code page (cp273, cp500, cp1047, cp1140, ...)", remedy.Encoding.To("cp037"))
}

// checkFamily refuses to read EBCDIC unasked, or ASCII as EBCDIC.
func (r *Reader) checkFamily(body []byte) error {
	if r.set != nil && r.set.Family != charset.EBCDIC {
		return nil
	}
	text := r.textOf(body)
	switch {
	case r.set == nil && charset.LooksEBCDIC(text):
		return ErrLooksEBCDIC
	case r.set == nil && r.layout != nil && r.mayBeEBCDIC(body, text):
		r.doubt(remedy.Errorf("%s may be EBCDIC, but is not read as such: say which with %s or %s",
			r.name, remedy.Encoding.To("cp037"), remedy.Encoding.To("cp1252")))
	case r.set != nil && looksASCII(text):
		return remedy.Errorf("the file looks like ASCII, not %s: give %s", r.set.Name, remedy.Encoding.To("auto"))
	}
	return nil
}

// mayBeEBCDIC is for a file with too little text to be sure of, such as one of packed fields and a code of one letter.
func (r *Reader) mayBeEBCDIC(body, text []byte) bool {
	hasEBCDICBlanks := bytes.Contains(text, []byte("@@@@"))
	if (hasEBCDICBlanks || !charset.IsASCII(body)) && isMostlyHigh(text) {
		return true
	}
	if r.format.Framing == "" || !r.layout.hasRaw && charset.ValidUTF8Prefix(body) {
		return false
	}
	// The counts of tables and the line ends are in EBCDIC too, so the file may have been cut in the wrong places.
	other := r.probe(charset.Named("cp037"))
	if other.detectFraming(body) != nil {
		return false
	}
	trial := other.try(other.format, body)
	if !trial.isClean() || trial.records == 0 || trial.garbled > 0 {
		return false
	}
	hasHiddenLines := other.format.Framing.isLines() && r.format.Framing == Fixed && trial.records > 1
	return hasHiddenLines || !r.try(r.format, body).isClean()
}

// isMostlyHigh reports whether text that is not UTF-8 has no blank or digit of ASCII, and mostly what EBCDIC has for
// blanks, letters and digits.
func isMostlyHigh(text []byte) bool {
	const ebcdicBlank = 0x40
	var high, others int
	for _, b := range text {
		switch {
		case b == ' ' || b >= '0' && b <= '9':
			return false
		case b > 0x80 || b == ebcdicBlank:
			high++
		case b > ebcdicBlank, b > 0 && b < '\t':
			others++
		}
	}
	return high > 0 && high >= others && (charset.IsASCII(text) || !utf8.Valid(text))
}

// detectUTF16Records finds UTF-16 without a byte-order mark in records whose headers had hidden it.
func (r *Reader) detectUTF16Records(body []byte) {
	if r.set != nil || !r.format.Framing.hasHeaders() || r.format.keepsHeader() || r.layout != nil && r.layout.hasRaw {
		return
	}
	if found := charset.UnmarkedUTF16(r.textOf(body)); found != nil {
		r.set = found
		r.format.Encoding = found.Name
		r.format.undecided = false
	}
}

// textOf returns the start of the records, without deleted ones and with packed and binary fields blotted out.
func (r *Reader) textOf(body []byte) []byte {
	const enough = 16 << 10
	hasRaw := r.layout != nil && r.layout.hasRaw
	if r.format.Framing == "" || !hasRaw && !r.format.Framing.hasHeaders() {
		text := body[:min(len(body), 8*enough)]
		if bytes.IndexByte(text, deletedByte) >= 0 {
			text = bytes.ReplaceAll(text, []byte{deletedByte}, nil)
		}
		return text[:min(len(text), enough)]
	}
	var text []byte
	data, c := r.sampleRecords(r.newCutter(), body)
	for _, s := range c.Spans {
		raw := s.In(data)
		if len(text) >= enough || isDeleted(raw) {
			continue
		}
		text = append(text, raw...)
		if hasRaw {
			blotRaw(text[len(text)-len(raw):], r.layout.Root, 0)
		}
	}
	if len(text) == 0 {
		return body
	}
	return text
}

func blotRaw(record []byte, f *Field, shift int) {
	if start := f.Offset + shift; f.isRaw() && start < len(record) {
		clear(record[start:min(start+f.Extent(), len(record))])
	}
	for i := 0; i < max(f.Occurs, 1) && len(f.Children) > 0 && f.Offset+shift+i*f.Size < len(record); i++ {
		for _, member := range f.Children {
			if member.Redefines == nil {
				blotRaw(record, member, shift+i*f.Size)
			}
		}
	}
}

// looksASCII reports whether text has none of EBCDIC's letters and digits, but many of ASCII's.
func looksASCII(text []byte) bool {
	var high, plain, seen int
	for _, b := range text {
		switch {
		case b >= 0x80:
			high++
		case b == ' ' || b >= '0' && b <= '9' || b >= 'A' && b <= 'Z' || b >= 'a' && b <= 'z':
			plain++
		}
		if b != 0 {
			seen++
		}
	}
	return plain*2 > seen && high*10 < plain && bytes.ContainsAny(text, " 0123456789")
}
