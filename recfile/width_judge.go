package recfile

import (
	"bytes"
	"slices"
	"unicode/utf8"
)

// A column of UTF-8 is a character to some programs and a byte to others. The wrong unit shifts every field behind a
// character of several bytes. This file weighs the two readings of a record by the traces that such a shift leaves.

// The weights of what speaks against a reading.
const (
	slightHint = 1
	hint       = 2
	strongHint = 4
	proof      = 8
)

// widthRecords is how many records are weighed to choose a width, and how many show what is usual in a file.
const widthRecords = 64

// traits describe the edges of a field's content.
type traits uint8

const (
	startsWithDigit traits = 1 << iota
	startsWithLowerCase
	startsWithBlank
	// endsWithStray is a last word so short that it may be the start of the next field.
	endsWithStray
	// paddedOddly is a number with blanks at its end, or with both blanks and zeros at its start.
	paddedOddly
)

func (t traits) weight() (sum int) {
	for i, weight := range [...]int{slightHint, slightHint, hint, hint, strongHint} {
		if t&(1<<i) != 0 {
			sum += weight
		}
	}
	return sum
}

// widthJudge compares the two readings of a file's records. It serves one goroutine.
type widthJudge struct {
	chars, bytes widthReading
	// view is nil if there is no layout.
	view *View
	// usual holds the traits that each column has in records of ASCII, which no width can shift.
	usual []traits
	// fullLength is the layout's, and evenLength the one that all records of ASCII share. Either may be 0.
	fullLength, evenLength int
	// mayBeShort says that the records of ASCII are just as long as the counts of their tables call for.
	mayBeShort bool
}

type widthReading struct {
	decoder *decoder
	record  Record
	text    []byte
}

// shortLength returns the columns of a record whose tables are stored short, or -1 if their counts cannot be read.
func (w *widthReading) shortLength(raw []byte) int {
	short := *w.decoder
	short.occurs = Short
	if short.load(&w.record, raw) != nil {
		return -1
	}
	length := short.size
	for _, h := range w.record.holes {
		length -= h.end - h.start
	}
	return length
}

// newWidthJudge returns a judge that has learnt from the first records of ASCII.
func (r *Reader) newWidthJudge() *widthJudge {
	j := new(widthJudge)
	format := r.format
	format.Width = Chars
	j.chars.decoder = newDecoder(r.name, r.layout, format, r.set)
	format.Width = Bytes
	j.bytes.decoder = newDecoder(r.name, r.layout, format, r.set)
	if r.layout == nil || !r.layout.partial {
		j.fullLength = format.recordLength(r.layout)
	}
	if view := (&View{layout: r.layout}); r.layout != nil && view.AddAll() == nil {
		j.view = view
		j.usual = make([]traits, len(view.Columns))
	}
	j.learn(r.guesses.asciiRecords)
	return j
}

func (j *widthJudge) learn(records [][]byte) {
	isEven := !slices.ContainsFunc(records, func(raw []byte) bool { return len(raw) != len(records[0]) })
	if isEven && len(records) > 1 {
		j.evenLength = len(records[0])
	}
	j.mayBeShort = j.view != nil && j.view.layout.shrinks && j.fullLength > 0 &&
		!slices.ContainsFunc(records, func(raw []byte) bool { return j.chars.shortLength(raw) != len(raw) })
	rec := &j.chars.record
	for _, raw := range records {
		if j.view == nil || j.chars.decoder.load(rec, raw) != nil {
			continue
		}
		for i, c := range j.view.Columns {
			j.usual[i] |= rec.traitsOf(c)
		}
	}
}

func (r *Record) traitsOf(c Column) (t traits) {
	f := c.Field
	cells := r.trimmed(f.Offset+c.Shift, f.Size)
	if len(cells) == 0 {
		return 0
	}
	if f.IsNumber() {
		hasBlanksAndZeros := cells[0] == ' ' && bytes.HasPrefix(bytes.TrimLeft(cells, " "), []byte("00"))
		if f.Kind == Zoned && !f.signSeparate && (len(cells) < f.Size || hasBlanksAndZeros) {
			return paddedOddly
		}
		return 0
	}
	switch first := cells[0]; {
	case first >= '0' && first <= '9':
		t = startsWithDigit
	case first >= 'a' && first <= 'z':
		t = startsWithLowerCase
	case first == ' ' && !f.Justified:
		t = startsWithBlank
	}
	const longestStray = 2
	if len(cells) == f.Size && bytes.IndexByte(cells[max(f.Size-longestStray-1, 0):], ' ') >= 0 {
		t |= endsWithStray
	}
	return t
}

// oddness loads a record, and weighs what is unusual about it. It is not sound if some field cannot be read.
func (j *widthJudge) oddness(reading *widthReading, raw []byte) (weight int, isSound bool) {
	rec := &reading.record
	if reading.decoder.load(rec, raw) != nil {
		return proof, false
	}
	if j.view == nil {
		return 0, true
	}
	presence, err := j.view.Presence(rec)
	if err != nil {
		return proof, false
	}
	for i, c := range j.view.Columns {
		if presence != nil && presence[i] != Present || c.Field.overlaid() {
			continue
		}
		if !rec.canRead(c) {
			return proof, false
		}
		weight += (rec.traitsOf(c) &^ j.usual[i]).weight()
	}
	if j.fullLength > 0 && rec.usedColumns() > max(j.fullLength, j.view.layout.Size) {
		weight += strongHint
	}
	return min(weight, proof), true
}

func (r *Record) canRead(c Column) bool {
	if c.Field.IsNumber() {
		_, err := r.decode(c.Field, c.Shift)
		return err == nil
	}
	return !r.codec.bytewise || utf8.Valid(r.cells[c.Field.Offset+c.Shift:][:c.Field.Size])
}

// lengthEvidence weighs a record's length. It is positive for characters and negative for bytes.
func (j *widthJudge) lengthEvidence(raw []byte) int {
	characters := utf8.RuneCount(raw)
	switch {
	case j.mayBeShort && characters == j.chars.shortLength(raw):
		return proof
	case j.mayBeShort && len(raw) == j.bytes.shortLength(raw) && raw[len(raw)-1] == ' ':
		return -proof
	case characters == j.fullLength:
		return proof
	case len(raw) == j.fullLength && (j.evenLength == j.fullLength || raw[len(raw)-1] == ' '):
		return -proof
	case characters == j.evenLength:
		return strongHint
	case len(raw) == j.evenLength:
		return -strongHint
	case len(raw) == j.fullLength, j.view != nil && j.view.layout.shrinks && len(raw) == j.bytes.shortLength(raw):
		return -hint // A line that has lost its blanks may have this length by chance.
	}
	return 0
}

// weigh returns the evidence of a record that is not ASCII, positive for characters and negative for bytes, and whether
// any value depends on the choice. A record that fits neither reading has some other fault, so only its length counts.
func (j *widthJudge) weigh(raw []byte) (evidence int, matters bool) {
	evidence = j.lengthEvidence(raw)
	asChars, charsAreSound := j.oddness(&j.chars, raw)
	asBytes, bytesAreSound := j.oddness(&j.bytes, raw)
	if !charsAreSound && !bytesAreSound || j.view == nil {
		return evidence, false
	}
	return evidence + asBytes - asChars, charsAreSound != bytesAreSound || j.readingsDiffer()
}

// readingsDiffer compares the two records that were loaded last.
func (j *widthJudge) readingsDiffer() bool {
	for _, c := range j.view.Columns {
		j.chars.text, _ = j.chars.record.AppendText(j.chars.text[:0], c.Field, c.Shift)
		j.bytes.text, _ = j.bytes.record.AppendText(j.bytes.text[:0], c.Field, c.Shift)
		if !bytes.Equal(j.chars.text, j.bytes.text) {
			return true
		}
	}
	return false
}

// suits is the quick test for a record that gives no reason to doubt a width.
func (j *widthJudge) suits(raw []byte, width Width) bool {
	reading := &j.chars
	length, otherLength := utf8.RuneCount(raw), len(raw)
	if width == Bytes {
		reading = &j.bytes
		length, otherLength = otherLength, length
	}
	if length == j.fullLength || j.view == nil {
		return true
	}
	if otherLength == j.fullLength {
		return false
	}
	weight, _ := j.oddness(reading, raw)
	return weight < strongHint
}
