package recfile

import (
	"errors"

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
		KeepsHeader: f.keepsHeader(),
	}
	if f.Framing.isLines() && layout != nil {
		k.ByStride = layout.hasRaw && f.Cut != ByEnding || f.Cut == BySize && !codec.set.IsUTF16()
	}
	if f.isMeasured() {
		k.Measure = f.newMeasure(layout, codec)
	}
	return k
}

// newFramingError places a fault at a mark of a file, and adds the advice for its kind.
func newFramingError(file string, at frame.Mark, fault *frame.Fault) error {
	err := &DataError{File: file, Record: at.Number + 1, Offset: at.Offset + int64(fault.Skip), Bytes: fault.Bytes, Cause: fault.Cause}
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
