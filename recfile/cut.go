package recfile

import (
	"errors"
	"unicode/utf8"

	"amt/internal/base/charset"
	"amt/internal/base/remedy"
	"amt/recfile/internal/frame"
)

// newCutter returns the cutter for files of a format and layout, which may be nil. A nil set is undecided UTF-8.
func (f Format) newCutter(layout *Layout, set *charset.Charset) frame.Cutter {
	codec := f.codec(layout, set)
	k := frame.Cutter{
		Framing:     f.Framing.framed(),
		Charset:     codec.set,
		Length:      f.recordLength(layout),
		ByCharacter: codec.set.IsUnicode() && !codec.bytewise,
		LineFeed:    f.lineFeedIn(set),
		LoneCR:      f.Framing == CR || f.mixedEnds,
		ExactEnds:   f.Cut == ByEnding && !f.mixedEnds,
	}
	if f.Framing.isLines() && layout != nil {
		k.ByStride = layout.hasRaw && f.Cut != ByEnding || f.Cut == BySize && !codec.set.IsUTF16()
	}
	if f.counted {
		k.Measure = measureByCounts(layout, codec)
	}
	return k
}

// measureByCounts returns a Measure for records that are as long as the counts of their tables say.
func measureByCounts(layout *Layout, codec *codec) func([]byte) (int, error) {
	var scratch Record
	return func(data []byte) (int, error) {
		scratch.lend(data, codec)
		return scratch.expand(layout)
	}
}

// lend makes r hold the start of a file's bytes, well enough to read digits and codes from it. What is cut off or
// cannot be decoded may belong to the next record, so it is no error.
func (r *Record) lend(data []byte, codec *codec) {
	r.Raw = data
	r.cells = data
	r.codec = codec
	set := codec.set
	if set.IsUnicode() && !codec.bytewise && (set.IsUTF16() || !charset.IsASCII(data)) {
		k := frame.Cutter{Charset: set}
		r.text = r.text[:0]
		for len(data) >= k.Unit() {
			r.text = append(r.text, byte(min(k.UnitAt(data, 0), utf8.RuneSelf)))
			data = data[min(k.BytesOfCharacters(data, 1), len(data)):]
		}
		r.cells = r.text
	}
	r.stored = len(r.cells)
}

// newFramingError places a fault at a mark of a file, and adds the advice for its kind.
func newFramingError(file string, at frame.Mark, fault *frame.Fault) error {
	err := &DataError{File: file, Record: at.Number + 1, Offset: at.Offset, Bytes: fault.Bytes, Cause: fault.Cause}
	return (*framingError)(err.withCure(adviceFor(fault.Problem)))
}

func adviceFor(problem frame.Problem) error {
	switch problem {
	case frame.PartialRecord:
		return remedy.Errorf("check the layout and that the file is complete; %s and %s pass over a header or footer", remedy.SkipBytes, remedy.TrailerBytes)
	case frame.MissingLineEnd:
		return errors.New("lines with packed or binary fields must have their full length; " + cureLayout)
	case frame.BadHeader:
		return remedy.Errorf("check %s (amt inspect tells), and that the file is complete and was transferred as binary", remedy.Framing)
	case frame.LongLine:
		return remedy.Errorf("if the file has no line ends, add %s", remedy.Framing.To(Fixed))
	default:
		return nil
	}
}
