package frame

import (
	"bytes"
	"io"
)

// Extent is the part of a file that holds records.
type Extent struct {
	File       io.ReaderAt
	Start, End int64
	// Latest is the last mark that is known. Cutting starts there if the file's last bytes do not tell enough.
	Latest Mark
	// Checked says that the file has been cut to its end without a fault.
	Checked bool
}

// End is where a record can be added to a file. Any bytes from Offset on are an editor's closing marks, and must go.
type End struct {
	Offset int64
	// Lead must be written before the record. It is what the last line lacks of its line end.
	Lead []byte
}

// PlacedFault is a Fault, and the mark at which it lies.
type PlacedFault struct {
	*Fault
	At Mark
}

// FindEnd returns where a record can be added. It reads only the file's last bytes if those tell. Otherwise it cuts the
// file to its end, and may return a *PlacedFault.
func (k *Cutter) FindEnd(e Extent) (End, error) {
	size, unit := e.End-e.Start, int64(k.Unit())
	if size == 0 {
		return End{Offset: e.End}, nil
	}
	last := make([]byte, min(mostClosingMarks*unit, size/unit*unit))
	if _, err := e.File.ReadAt(last, e.End-int64(len(last))); err != nil {
		return End{}, err
	}
	switch {
	case k.Framing.IsLines() && !k.ByStride && size%unit == 0:
		return k.endOfLines(last, e.End), nil
	case k.endsWithWholeRecord(e, last):
		return End{Offset: e.End}, nil
	}
	return k.endByCutting(e)
}

// endOfLines finds the end of a file of lines from its last few code units.
func (k *Cutter) endOfLines(last []byte, offset int64) End {
	unit := k.Unit()
	if k.UnitAt(last, len(last)-unit) == ControlZ {
		offset -= int64(unit)
		last = last[:len(last)-unit]
	}
	if len(last) == 0 {
		return End{Offset: offset}
	}
	lineEnd := k.LineEnd()
	final := k.UnitAt(last, len(last)-unit)
	switch {
	case bytes.HasSuffix(last, lineEnd):
		return End{Offset: offset}
	case k.ExactEnds:
	case final == int(k.LineFeed), final == '\r' && k.Framing == CR:
		return End{Offset: offset}
	case final == '\r':
		return End{Offset: offset, Lead: lineEnd[len(lineEnd)-unit:]}
	}
	return End{Offset: offset, Lead: lineEnd}
}

func (k *Cutter) endsWithWholeRecord(e Extent, last []byte) bool {
	lineEnd := k.LineEnd()
	stride := int64(k.Length*k.Unit() + len(lineEnd))
	divides := k.Length > 0 && k.Measure == nil && (e.End-e.Start)%stride == 0
	if k.Framing.IsLines() {
		return divides && bytes.HasSuffix(last, lineEnd)
	}
	return (e.Checked || divides && k.Framing == Fixed) && k.ClosingMarks(last) == 0
}

func (k *Cutter) endByCutting(e Extent) (End, error) {
	var w Window
	for from := e.Latest; !w.Final; from = w.To {
		err := w.Load(k, e.File, from, e.End)
		if fault, ok := err.(*Fault); ok { //nolint:errorlint // Load does not wrap it
			return End{}, &PlacedFault{fault, from}
		}
		if err != nil {
			return End{}, err
		}
	}
	if len(w.Spans) == 0 {
		return End{Offset: w.From.Offset}, nil
	}
	if k.Framing.HasHeaders() {
		return End{Offset: w.To.Offset}, nil
	}
	last := w.Spans[len(w.Spans)-1]
	return End{Offset: w.From.Offset + int64(last.End), Lead: k.LineEnd()}, nil
}

// EndOfText returns the end of a file of text records of unknown lengths, with nothing between them.
func (k *Cutter) EndOfText(e Extent) (End, error) {
	last := make([]byte, min(int64(mostClosingMarks*k.Unit()), e.End-e.Start))
	if _, err := e.File.ReadAt(last, e.End-int64(len(last))); err != nil {
		return End{}, err
	}
	return End{Offset: e.End - int64(k.ClosingMarks(last))}, nil
}
