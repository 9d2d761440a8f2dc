package recfile

import (
	"bytes"
	"slices"

	"amt/internal/base/charset"
	"amt/recfile/internal/frame"
)

// A trial looks at this many records, and this many fields of each. That is plenty to tell a shifted reading from the
// right one, and keeps opening a file cheap.
const (
	trialRecords = 48
	trialFields  = 200
)

// fit says how well the first records of a file suit the layout under one format.
type fit struct {
	cuts    frame.Cuts
	records int
	// bad counts the records with a number that cannot be right, and garbled also those with control codes in their text.
	bad, garbled int
	// shifted counts the records with a number that can be read, but is padded as if it had moved.
	shifted int
	// exact counts the records that end just where the layout does.
	exact int
	// blank counts the records that hold nothing but padding.
	blank int
}

func (f fit) isClean() bool       { return f.cuts.Fault == nil && f.bad == 0 }
func (f fit) isMostlyExact() bool { return f.exact*2 > f.records }

// sampleRecords cuts the file's start. The spans refer to data, which is a copy if segments had to be joined.
func (r *Reader) sampleRecords(k frame.Cutter, body []byte) (data []byte, c frame.Cuts) {
	chunk := r.chunk(body)
	c = k.CutWithBlanks(chunk, nil)
	if c.AnySpanned {
		chunk.Data = bytes.Clone(body)
		chunk.MayJoin = true
		c = k.CutWithBlanks(chunk, c.Spans)
	}
	return chunk.Data, c
}

// try reads the file's first records in a format. There must be a layout.
func (r *Reader) try(format Format, body []byte) fit {
	k := format.newCutter(r.layout, r.set)
	data, c := r.sampleRecords(k, body)
	// The encoding and the width may still be open, so a record fits if it does under either guess.
	decoders := []*decoder{newDecoder(r.name, r.layout, format, r.set)}
	if k.ByCharacter && !k.Charset.IsUTF16() && !charset.IsASCII(data) {
		decoders = append(decoders, newDecoder(r.name, r.layout, format, charset.Named("latin1")))
	}
	headerSize := 0
	if format.keepsHeader() {
		headerSize = k.Framing.HeaderSize()
	}
	total := fit{cuts: c}
	var rec Record
	for _, s := range c.Spans {
		raw := s.In(data)
		if r.number+int64(s.Number) <= format.SkipLines || len(raw) == 0 || isDeleted(raw) || k.IsBlankLine(raw) {
			continue
		}
		one := judge(decoders[0], &rec, raw, headerSize)
		if one.bad > 0 && len(decoders) > 1 {
			one = judge(decoders[1], &rec, raw, headerSize)
		}
		total.records++
		total.bad += one.bad
		total.garbled += max(one.garbled, one.bad)
		total.shifted += one.shifted
		total.exact += one.exact
		total.blank += one.blank
		if total.records == trialRecords {
			break
		}
	}
	return total
}

// judge returns the fit of one record, whose first columns may be its header.
func judge(d *decoder, rec *Record, raw []byte, headerSize int) (one fit) {
	if d.load(rec, raw) != nil {
		return fit{bad: 1}
	}
	end := d.size
	if last := len(rec.holes) - 1; last >= 0 && rec.holes[last].end == d.size {
		end = rec.holes[last].start
	}
	if len(rec.cells) == d.size && rec.stored >= end {
		one.exact = 1
	}
	if rec.usedColumns() == 0 {
		one.blank = 1
	}
	tried := 0
	for f := range d.layout.Fields() {
		if f.Kind == Group || f.Name == "" || f.overlaid() || !rec.Has(f, 0) {
			continue
		}
		if f.Offset < headerSize && (f.Kind == Binary || f.isNamedLikeHeader()) {
			continue
		}
		used, _, err := rec.inUse(f, 0)
		switch {
		case err != nil:
			one.bad = 1
		case !used:
		case f.IsNumber() && !rec.isSound(f):
			one.bad = 1
		case f.Kind == Zoned && rec.isPaddedOddly(f):
			one.shifted = 1
		case f.Kind == Text && rec.holdsControlCode(f):
			one.garbled = 1
		}
		tried++
		if tried == trialFields {
			break
		}
	}
	return one
}

func (r *Record) isSound(f *Field) bool {
	_, err := r.decode(f, 0)
	return err == nil && r.Doubt(f, 0) == nil
}

// isPaddedOddly reports whether a number has leading zeros and blanks too. Programs pad with one or the other.
func (r *Record) isPaddedOddly(f *Field) bool {
	cells := r.cells[f.Offset:][:f.Size]
	digits := bytes.Trim(cells, string([]byte{r.codec.blank}))
	return !f.signSeparate && len(digits) > 1 && len(digits) < len(cells) && digits[0] == r.codec.zero && r.codec.set.Rune(digits[1]) != r.codec.point()
}

func (r *Record) holdsControlCode(f *Field) bool {
	return slices.ContainsFunc(r.trimmed(f.Offset, f.Size), func(cell byte) bool {
		c := r.codec.set.Rune(cell)
		return c < ' ' && c != '\t' && c != '\n' && c != '\r' && cell != substitute
	})
}
