package recfile

import (
	"fmt"
	"slices"

	"amt/internal/base/charset"
	"amt/internal/base/remedy"
	"amt/recfile/internal/frame"
)

func (ix *Index) state() state {
	f, p := ix.file, ix.file.probe
	s := state{Stamp: f.stamp, Records: f.numbering.count, Entries: ix.entries, Reading: ix.reading()}
	if p.set != nil && !p.isUnsettled() && !f.ascii {
		s.Encoding = p.set.Name
		s.Width = p.format.Width
		s.Detected = f.given.Encoding == "" && f.given.Width == ""
	}
	return s
}

// reading sums up how the file is cut and how its keys are read. An index that was built in another way is not used.
func (ix *Index) reading() string {
	f, k, d := ix.file, &ix.file.probe.cutter, ix.file.probe.decoder.Load()
	var length, size int
	var encoding string
	var signs Signs
	framing := k.Framing
	if framing == frame.CRLF {
		framing = frame.LF
	}
	if framing == frame.Fixed || k.ByStride {
		length = k.Length
	}
	if f.layout.hasRaw || d.codec.ebcdic || k.Charset.IsUTF16() {
		encoding = k.Charset.Name
	}
	if slices.ContainsFunc(ix.keys, func(key Key) bool { return key.Field.Kind == Zoned && key.Field.Signed }) {
		signs = d.codec.signs
	}
	if d.occurs != Full {
		size = d.size
	}
	reading := fmt.Sprintf("%s,%d,%d,%d,%d,%s,%s,%t,%s,%d", framing, length, f.numbering.marks[0].Offset, f.given.SkipLines, f.given.TrailerBytes,
		encoding, signs, d.codec.decimalComma, d.occurs, size)
	if format := f.probe.format; k.KeepsHeader || format.hasLengthRule() {
		reading += fmt.Sprintf(",%t,%q,%q", k.KeepsHeader, format.LengthField, format.LengthByType)
	}
	return reading
}

// checkLength refuses a writer that would cut a file without line ends in other places than its index has.
func (ix *Index) checkLength(s state) error {
	f, k := ix.file, &ix.file.probe.cutter
	if f.changes == nil || s.Stamp != f.stamp || s.Records == 0 || k.Measure != nil || k.Framing.HasHeaders() {
		return nil
	}
	var length int
	_, _ = fmt.Sscanf(s.Reading, string(Fixed)+",%d", &length) // it stays 0 for another framing
	if length == 0 || length == k.Length || k.Framing != frame.Fixed && s.Records == 1 {
		return nil
	}
	return remedy.Errorf("%s %w with records of %d columns, since %s found them to have %d; check the layout, or add %s, or create that index again",
		f.shared.Name, ErrOtherIndex, k.Length, ix.name(), length, remedy.RecordLength.To(length))
}

// isCurrent reports whether an index in that state can be used, and then takes from it what it knows of the file.
func (ix *Index) isCurrent(s state) (bool, error) {
	f, p := ix.file, ix.file.probe
	if s.Stamp != f.stamp || s.Reading != ix.reading() {
		return false, nil
	}
	set, _ := charset.Lookup(s.Encoding)
	switch {
	case set == nil:
		f.ascii = f.ascii || !f.layout.hasRaw && (f.changes == nil || len(f.changes.added)+len(f.changes.edits) == 0)
	case !p.isUnsettled() || f.ascii:
	case s.Detected && f.given.Encoding == "" && f.given.Width == "":
		f.adopt(set, s.Width)
		p.guesses.text = textGuess{ofEncoding: set.Family != charset.UTF8, ofWidth: set.Family == charset.UTF8 && p.format.Framing != Fixed}
	default:
		if err := f.settle(); err != nil {
			return false, err
		}
	}
	if set != nil && !f.ascii && !f.layout.hasRaw && (set != p.set || set.Family == charset.UTF8 && s.Width != p.format.Width) {
		return false, nil
	}
	f.numbering.count = s.Records
	ix.entries = s.Entries
	return true, nil
}
