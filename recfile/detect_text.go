package recfile

import (
	"bytes"
	"cmp"
	"unicode/utf8"

	"amt/internal/base/charset"
	"amt/internal/base/remedy"
)

// isUnsettled reports whether text that is not ASCII has yet to show the encoding or the width.
func (r *Reader) isUnsettled() bool {
	hasRaw := r.layout != nil && r.layout.hasRaw
	return !hasRaw && (r.set == nil || r.set.Family == charset.UTF8 && r.format.Width == "")
}

// keepASCIIRecords saves the first records of ASCII, which show what is usual in the file if a width must be chosen.
func (r *Reader) keepASCIIRecords(body []byte) {
	const enough = 16 << 10
	if len(body) > enough {
		body = body[:enough]
	} else if r.spent && charset.IsASCII(body) {
		return
	}
	for raw := range r.sampled(r.format, bytes.Clone(body)) {
		isASCII := charset.IsASCII(raw)
		if !isASCII && r.format.Framing == Fixed || len(r.guesses.asciiRecords) == widthRecords {
			break // The fixed records behind this one may be cut in the wrong places.
		}
		if isASCII {
			r.guesses.asciiRecords = append(r.guesses.asciiRecords, raw)
		}
	}
	// The last record of a part of the file may have been cut off.
	if n := len(r.guesses.asciiRecords); len(body) == enough && n > 0 {
		r.guesses.asciiRecords = r.guesses.asciiRecords[:n-1]
	}
}

// settleText chooses between UTF-8 and Windows-1252, and the unit of UTF-8's columns, by the first data that
// is not ASCII. Deleted records do not count.
func (r *Reader) settleText(body []byte) {
	text := body
	if r.format.Framing.hasHeaders() || bytes.IndexByte(body, deletedByte) >= 0 {
		text = nil
		for raw := range r.sampled(r.format, body) {
			text = append(text, raw...)
		}
	}
	likely := charset.Likely(text, r.spent)
	if likely == nil {
		return
	}
	r.guesses.text.ofEncoding = r.set == nil && likely.Family != charset.UTF8
	r.set = cmp.Or(r.set, likely)
	r.format.Encoding = r.set.Name
	r.format.undecided = false
	if r.set.Family == charset.UTF8 && r.format.Width == "" {
		r.format.Width, r.guesses.text.isWidthProven = r.fittingWidth(body)
		r.guesses.text.ofWidth = r.layout != nil && !r.format.MixedLayouts
	}
	r.guesses.firstText = r.guesses.text
	r.prepare()
}

// textGuess says what was guessed about a file's text, and is still to be checked against each record.
type textGuess struct {
	// ofEncoding is set for Windows-1252. A wrong guess of UTF-8 needs no check, since decoding fails.
	ofEncoding    bool
	ofWidth       bool
	isWidthProven bool
}

func (g textGuess) needsChecking() bool { return g.ofEncoding || g.ofWidth }

// checkText warns, once, of a record that does not bear out the encoding or the width that was guessed.
func (r *Reader) checkText(raw []byte, number int64) {
	if charset.IsASCII(raw) || isDeleted(raw) {
		return
	}
	var warning error
	switch guess := r.guesses.text; {
	case guess.ofEncoding:
		warning = r.doubtEncoding(raw, number)
	case guess.ofWidth && r.format.Framing == Fixed:
		warning = r.doubtFixedWidth()
	case guess.ofWidth:
		warning = r.doubtWidth(raw, number)
	}
	if warning != nil {
		r.guesses.text = textGuess{}
		r.warn(warning)
	}
}

func (r *Reader) doubtEncoding(raw []byte, number int64) error {
	isUTF8 := utf8.Valid(raw)
	// Without a layout, or in columns that it leaves out, the bytes may be packed numbers.
	if !isUTF8 && !r.layout.isPartialOrNil() && charset.HasForeignWord(raw) {
		return remedy.Errorf("%s is read as %s, but record %d looks like another code page, such as cp850 or cp1251: say which it has with %s",
			r.name, r.set.Name, number, remedy.Encoding)
	}
	if !isUTF8 {
		return nil
	}
	return remedy.Errorf("%s is read as %s, but record %d looks like utf-8: convert the file to one encoding, or say which it has with %s",
		r.name, r.set.Name, number, remedy.Encoding)
}

// doubtFixedWidth needs no record, since the wrong width shifts all that follow.
func (r *Reader) doubtFixedWidth() error {
	r.guesses.text.ofWidth = false
	if r.guesses.text.isWidthProven {
		return nil
	}
	return remedy.Errorf("%s is read with %s, but its records also fit %s: say which is right",
		r.name, remedy.Width.To(r.format.Width), remedy.Width.To(r.format.Width.other()))
}

func (r *Reader) doubtWidth(raw []byte, number int64) error {
	guess, width := &r.guesses.text, r.format.Width
	if r.guesses.judge == nil {
		r.guesses.judge = r.newWidthJudge()
	}
	if guess.isWidthProven && r.guesses.judge.suits(raw, width) {
		return nil
	}
	evidence, matters := r.guesses.judge.weigh(raw)
	against := evidence
	if width == Chars {
		against = -evidence
	}
	guess.isWidthProven = guess.isWidthProven || isEnoughFor(width, evidence)
	if !matters || guess.isWidthProven && against <= strongHint {
		return nil
	}
	return remedy.Errorf("%s is read with %s, but record %d also fits %s, which gives other values: say which is right",
		r.name, remedy.Width.To(width), number, remedy.Width.To(width.other()))
}

func (w Width) other() Width {
	if w == Bytes {
		return Chars
	}
	return Bytes
}
