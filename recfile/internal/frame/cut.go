package frame

import (
	"bytes"
	"slices"

	"amt/internal/base/charset"
)

// Cutter finds where the records of one file lie.
type Cutter struct {
	Framing Framing
	Charset *charset.Charset
	// Length is the columns of a fixed record or of a full line, or 0 if that is not known.
	Length int
	// ByCharacter makes a column a character instead of a byte.
	ByCharacter bool
	// ByStride finds a line by its length, because its fields may hold any byte.
	ByStride bool
	// Measure, if set, returns the columns of the fixed record that data starts with. It is given Length columns,
	// or fewer at the end of the file.
	Measure func(data []byte) (int, error)
	// LineFeed is the byte that ends a line. In UTF-16 it is the low one.
	LineFeed byte
	// LoneCR lets a carriage return end a line by itself.
	LoneCR bool
	// ExactEnds lets only the framing's own line end close a line. Other line ends are then text.
	ExactEnds bool
	// KeepsHeader makes each record's header its first bytes, because the layout describes it.
	KeepsHeader bool
}

// Chunk is a part of a file that starts where a record does.
type Chunk struct {
	Data []byte
	// Final says that the file ends with Data, so nothing may be left over.
	Final bool
	// ASCII promises that each byte is a character, which saves counting them.
	ASCII bool
	// BlockLeft is the bytes that are left of the block in which the chunk starts.
	BlockLeft int
	// MayJoin lets Cut overwrite Data to bring the segments of a spanned record together. Without it, such a record has
	// a number but no span.
	MayJoin bool
}

// Span is where a record lies in a chunk, without its line end or header. Its number counts from 1 in the chunk.
type Span struct{ Start, End, Number uint32 }

// In returns the record's bytes in the chunk's data.
func (s Span) In(data []byte) []byte { return data[s.Start:s.End:s.End] }

// Cuts is what a Cutter found in a chunk.
type Cuts struct {
	Spans []Span
	// Used is the bytes of whole records. The next chunk starts there, with BlockLeft.
	Used, BlockLeft int
	// Count is how many record numbers the chunk used. Blank lines have a number but no span.
	Count   uint32
	Longest int
	// AnyOdd is false if there is certainly no deleted record, no line of blanks, and no line that starts with Ctrl-Z.
	AnyOdd bool
	// AnySpanned says that a record was stored as several segments.
	AnySpanned bool
	// Headers counts the records and segments that headers led to, also those of a record that is not whole yet.
	Headers int
	// LargestBlock is the bytes of the largest block that began in the chunk, with its header.
	LargestBlock int
	// Fault, if set, says why the next record cannot be cut.
	Fault *Fault
}

// Problem is the kind of a Fault, which decides the advice that a user gets.
type Problem uint8

// The problems.
const (
	Unmeasurable Problem = iota // the record does not tell its length
	PartialRecord
	MissingLineEnd
	BadHeader
	LongLine
)

// Fault is why a file cannot be cut past some point.
type Fault struct {
	Problem Problem
	Cause   string
	Bytes   []byte // the bytes at fault
	Skip    int    // how far they lie behind the last whole record
}

func (f *Fault) Error() string { return f.Cause }

// bytesKept is one more than a message shows, so that it can tell that there are more.
const bytesKept = 25

// Cut returns the whole records at the start of a chunk. It reuses the memory of spans.
func (k *Cutter) Cut(chunk Chunk, spans []Span) Cuts {
	c := k.CutWithBlanks(chunk, spans)
	if c.AnyOdd && k.Framing.IsLines() {
		c.Spans = slices.DeleteFunc(c.Spans, func(s Span) bool { return k.IsBlankLine(s.In(chunk.Data)) })
	}
	// Segments of one byte take nine bytes each, so a record behind headers has a wider bound.
	switch left := len(chunk.Data) - c.Used; {
	case c.Fault != nil:
	case k.Framing.HasHeaders() && left > MinBlockSize*MaxRecordSize:
		c.fail(chunk.Data, BadHeader, "the spanned record is longer than the limit of 16 MiB")
	case !k.Framing.HasHeaders() && left > MaxRecordSize:
		c.fail(chunk.Data, LongLine, "the line is longer than the limit of 16 MiB")
	}
	return c
}

// CutWithBlanks is Cut for those who guess a format, to whom a line of blanks is evidence like any other.
func (k *Cutter) CutWithBlanks(chunk Chunk, spans []Span) Cuts {
	c := Cuts{Spans: spans[:0], BlockLeft: chunk.BlockLeft}
	switch {
	case k.Framing.HasHeaders():
		k.cutByHeaders(&c, chunk)
	case k.Framing == Fixed || k.ByStride:
		k.cutByLength(&c, chunk)
	default:
		k.cutLines(&c, chunk)
	}
	return c
}

// IsBlankLine reports whether a line is no record: it is empty, or holds only white space and too little of it to be
// a record whose fields are all blank.
func (k *Cutter) IsBlankLine(line []byte) bool {
	unit := k.Unit()
	switch {
	case !k.Framing.IsLines():
		return false
	case len(line) == 0:
		return true
	case len(line) >= k.Length*unit:
		return false
	case k.Charset.Family == charset.EBCDIC:
		return bytes.Count(line, []byte{ebcdicBlank}) == len(line)
	}
	for at := 0; at+unit <= len(line); at += unit {
		if c := k.UnitAt(line, at); c != ' ' && c != '\t' {
			return false
		}
	}
	return true
}

// add takes the next record. One that is empty only uses up a number.
func (c *Cuts) add(data []byte, start, end, next int) {
	c.Count++
	c.Used = next
	if end > start {
		c.Spans = append(c.Spans, Span{uint32(start), uint32(end), c.Count})
		c.Longest = max(c.Longest, end-start)
		c.AnyOdd = c.AnyOdd || mayBeOdd(data[start], data[end-1])
	}
}

func mayBeOdd(first, last byte) bool {
	return first == DeletedByte || first <= ' ' && (last <= ' ' || first == ControlZ) || first == ebcdicBlank && last == ebcdicBlank
}

func (c *Cuts) fail(data []byte, problem Problem, cause string) {
	c.failAt(data, c.Used, problem, cause)
}

func (c *Cuts) failAt(data []byte, at int, problem Problem, cause string) {
	shown := bytesKept
	if problem == BadHeader {
		shown = wordSize
	}
	end := min(at+shown, len(data))
	c.Fault = &Fault{Problem: problem, Cause: cause, Bytes: bytes.Clone(data[at:end]), Skip: at - c.Used}
}
