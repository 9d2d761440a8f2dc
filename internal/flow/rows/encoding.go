package rows

import (
	"bytes"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/transform"

	"amt/internal/base/charset"
	"amt/internal/base/remedy"
)

// fromEncoding is the setting behind ReadOptions.Encoding.
const fromEncoding remedy.Setting = "from encoding"

// decode returns the text of r as UTF-8. Beyond the encodings of record files, it knows those that web browsers do.
func decode(r io.Reader, name string, warn func(error)) (io.Reader, *textEncoding, error) {
	if name == "" || strings.EqualFold(name, "auto") {
		text := charset.NewReader(&guessChecker{text: r, warn: warn}, nil)
		return text, &textEncoding{own: text}, nil
	}
	set, unknown := charset.Lookup(name)
	if unknown == nil {
		text := charset.NewReader(r, set)
		return text, &textEncoding{own: text}, nil
	}
	other, err := htmlindex.Get(browserName(name))
	if err != nil || other == encoding.Replacement {
		return nil, nil, unknown
	}
	return &strictDecoder{text: transform.NewReader(r, other.NewDecoder()), name: name}, &textEncoding{other: other}, nil
}

// textEncoding is the encoding of an input: one of those that record files have, or another.
type textEncoding struct {
	own   *charset.Reader
	other encoding.Encoding
}

// encode returns UTF-8 text as the input would hold it. The nil textEncoding is UTF-8.
func (e *textEncoding) encode(text []byte, isStart bool) ([]byte, error) {
	if e == nil {
		return text, nil
	}
	if e.other != nil {
		return e.other.NewEncoder().Bytes(text)
	}
	set := e.own.Encoding()
	switch {
	case isStart && e.own.HasBOM:
		return set.AppendEncoded(append([]byte(nil), set.BOM()...), text)
	case set == nil, set.Family == charset.UTF8:
		return text, nil
	}
	return set.AppendEncoded(nil, text)
}

// browserName turns the numbers of Windows code pages into the names that browsers know them by.
func browserName(name string) string {
	switch strings.TrimPrefix(strings.TrimPrefix(strings.ToLower(name), "cp"), "windows-") {
	case "932":
		return "shift_jis"
	case "936":
		return "gbk"
	case "949":
		return "euc-kr"
	case "950":
		return "big5"
	case "874":
		return "windows-874"
	}
	return name
}

// strictDecoder refuses the replacement character, which the library's decoders put in place of bad bytes.
type strictDecoder struct {
	text io.Reader
	name string
	// matched is how many bytes of a replacement character the text so far ends with.
	matched int
}

func (d *strictDecoder) Read(p []byte) (int, error) {
	const replacement = string(utf8.RuneError)
	n, err := d.text.Read(p)
	for i, b := range p[:n] {
		if b != replacement[d.matched] {
			d.matched = 0
			continue
		}
		d.matched++
		if d.matched == len(replacement) {
			d.matched = 0
			return max(i+1-len(replacement), 0), fmt.Errorf("the text holds bytes that are no character of %s", d.name)
		}
	}
	return n, err
}

// guessChecker watches text whose encoding nobody has named. What is not Unicode is read as Windows-1252, in which any
// bytes are text. It warns once if they do not look like the words of a Western language.
type guessChecker struct {
	text io.Reader
	warn func(error)

	started, done bool
	isSingleByte  bool
	// line is the text since the last line end, so that no word is judged by a part of it.
	line []byte
}

func (c *guessChecker) Read(p []byte) (int, error) {
	n, err := c.text.Read(p)
	if c.done {
		return n, err
	}
	if !c.started && n > 0 {
		c.started = true
		c.done = charset.FromBOM(p[:n]) != nil
	}
	if len(c.line) > 0 || !charset.IsASCII(p[:n]) {
		c.line = append(c.line, p[:n]...)
		whole := bytes.LastIndexAny(c.line, "\r\n") + 1
		if err != nil || len(c.line) > maxUncheckedLine {
			whole = len(c.line)
		}
		c.check(c.line[:whole])
		c.line = append(c.line[:0], c.line[whole:]...)
	}
	return n, err
}

const maxUncheckedLine = 1 << 20

func (c *guessChecker) check(text []byte) {
	if c.done || charset.IsASCII(text) {
		return
	}
	if !c.isSingleByte && (bytes.IndexByte(text, 0) >= 0 || charset.Likely(text, false) == charset.Named("utf-8")) {
		// This is UTF-16 or UTF-8, whose decoders refuse what does not fit.
		c.done = true
		return
	}
	c.isSingleByte = true
	for line := range bytes.Lines(text) {
		switch {
		case charset.IsASCII(line):
			continue
		case utf8.Valid(line) && !charset.HasForeignWord(line):
			c.warn(remedy.Errorf("the text is read as Windows-1252, but part of it looks like UTF-8; save it in one encoding, or name that with %s", fromEncoding))
		case charset.HasForeignWord(line):
			c.warn(remedy.Errorf("the text is read as Windows-1252, but does not look like it; name its encoding with %s, such as gbk, shift_jis or cp1251", fromEncoding))
		default:
			continue
		}
		c.done = true
		return
	}
}
