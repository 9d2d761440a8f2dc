package recfile

import (
	"bytes"
	"cmp"
	"slices"

	"amt/internal/base/charset"
	"amt/internal/base/remedy"
	"amt/recfile/internal/frame"
)

// headerSize is the bytes of a record descriptor word.
const headerSize = 4

// detectFraming settles how the file is cut into records.
func (r *Reader) detectFraming(body []byte) error {
	f := &r.format
	isEBCDIC := r.set != nil && r.set.Family == charset.EBCDIC
	hasRaw := r.layout != nil && r.layout.hasRaw
	if f.Framing == "" {
		f.Framing = r.chainedHeaders(body)
	}
	switch {
	case f.Framing.hasHeaders():
		return nil
	case f.Framing == Fixed && f.recordLength(r.layout) == 0:
		return remedy.Errorf("fixed records need a length: give a layout or %s", remedy.RecordLength)
	case f.Framing == Fixed:
	case f.Framing != "":
		if f.Framing != NL && isEBCDIC {
			f.lineFeed = r.commonestLineFeed(body)
		}
	case len(body) == 0:
		f.Framing = LF
		if hasRaw || isEBCDIC && f.recordLength(r.layout) > 0 {
			f.Framing = Fixed
		}
	case f.Cut == ByEnding:
		r.findLineEnds(body)
		f.Framing = cmp.Or(f.Framing, LF)
	case (hasRaw || isEBCDIC || f.Cut == BySize) && r.findStride(body):
	case hasRaw && r.layout.partial && f.RecordLength == 0:
		return r.detectUnseparated(body)
	case hasRaw, f.Cut == BySize && r.divides(body) && (f.Width == Bytes || charset.IsASCII(body)):
		f.Framing = Fixed
	case r.hidesBinary(body) || !r.findLineEnds(body):
		if err := r.detectUnseparated(body); err != nil {
			return err
		}
	}
	r.detectCounted(body)
	return nil
}

// chainedHeaders returns the framing whose headers lead from one to the next, or "". A chain that breaks
// after a good start still counts, so that the fault is reported where it is.
func (r *Reader) chainedHeaders(body []byte) Framing {
	const goodStart = 4
	if len(body) <= headerSize || body[0]|body[1] != 0 && body[2]|body[3] != 0 && body[0] < 0x80 {
		return ""
	}
	var best Framing
	bestScore := 0
	for _, framing := range []Framing{BDW, RDW, RDWExcl, RDWLEExcl, RDWLE} {
		k := frame.Cutter{Framing: framing.framed(), Charset: charset.Named("utf-8"), LineFeed: '\n'}
		c := k.CutWithBlanks(r.chunk(body), nil)
		filled, likeLayout := 0, 0
		for _, s := range c.Spans {
			if s.End > s.Start {
				filled++
			}
			if r.layout != nil && int(s.End-s.Start)+headerSize == r.layout.Size {
				likeLayout++
			}
		}
		score := filled
		switch {
		case filled*2 <= len(c.Spans), likeLayout == len(c.Spans) && r.layout.startsRaw():
			continue // zeros chain too, and a layout may describe the header itself
		case r.chainsByChance(body, c):
			continue
		case c.Fault == nil && (filled > 1 || r.spent):
			score += len(body)
		case filled < goodStart && (r.layout == nil || c.Longest != r.layout.Size || r.divides(body)):
			continue
		}
		if score > bestScore {
			best = framing
			bestScore = score
		}
	}
	return best
}

// chainsByChance reports whether what looked like headers is rather the binary number that starts each fixed record.
func (r *Reader) chainsByChance(body []byte, c frame.Cuts) bool {
	if r.layout.isPartialOrNil() || !r.layout.Root.contains(func(f *Field) bool { return f.Offset == 0 && f.isRaw() }) {
		return false
	}
	length := r.format.recordLength(r.layout)
	if r.divides(body) {
		return c.Fault != nil || c.Longest > length
	}
	// Of a pipe or a damaged file only the lengths tell.
	return c.Longest > 4*length
}

func (l *Layout) startsRaw() bool {
	return l.Root.contains(func(f *Field) bool { return f.Offset == 0 && (f.isRaw() || f.Kind == Text && f.Size <= headerSize) })
}

// findStride looks for a line end after every record's length.
func (r *Reader) findStride(body []byte) bool {
	length := r.format.recordLength(r.layout)
	if length == 0 || len(body) <= length {
		return false
	}
	found := r.format
	switch first := body[length]; {
	case first == '\r' && length+1 < len(body) && (body[length+1] == '\n' || body[length+1] == frame.EBCDICLineFeed):
		found.Framing = CRLF
		found.lineFeed = body[length+1]
	case first == '\r':
		found.Framing = CR
	case first == '\n', first == frame.EBCDICLineFeed && r.set != nil && r.set.Family == charset.EBCDIC:
		found.Framing = LF
		found.lineFeed = first
	case first == frame.EBCDICNewLine && r.set != nil && r.set.Family == charset.EBCDIC:
		found.Framing = NL
	default:
		return false
	}
	k := frame.Cutter{Framing: found.Framing.framed(), Charset: charset.Named("utf-8"), Length: length, ByStride: true, LineFeed: found.lineFeedIn(r.set)}
	if c := k.CutWithBlanks(r.chunk(body), nil); c.Fault != nil && (r.layout == nil || !r.layout.hasRaw || c.Count < 4) {
		return false
	}
	r.format = found
	return true
}

func (r *Reader) commonestLineFeed(body []byte) byte {
	return slices.MaxFunc([]byte{frame.EBCDICLineFeed, frame.EBCDICNewLine, '\n'}, func(a, b byte) int {
		return bytes.Count(body, []byte{a}) - bytes.Count(body, []byte{b})
	})
}

// hidesBinary reports whether a file that no layout describes in full is fixed records with binary fields,
// in which a line feed is just another byte.
func (r *Reader) hidesBinary(body []byte) bool {
	if !r.layout.isPartialOrNil() || r.set != nil && r.set.IsUTF16() || bytes.IndexByte(body, 0) < 0 {
		return false
	}
	period := r.format.RecordLength
	if period == 0 {
		period = guessRecordLength(body, r.sizeOfRecords(body))
	}
	return period > 0 && period < len(body) && !bytes.ContainsAny(body[period-1:period+1], "\r\n")
}

// findLineEnds looks for line ends inside a text file, and takes the commonest as its framing.
func (r *Reader) findLineEnds(body []byte) bool {
	isEBCDIC := r.set != nil && r.set.Family == charset.EBCDIC
	found := r.format
	found.Framing = LF
	if isEBCDIC {
		found.lineFeed = r.commonestLineFeed(body)
		if found.lineFeed == frame.EBCDICNewLine {
			found.Framing = NL
		}
	}
	k := r.newCutter()
	k.Framing = frame.CR
	k.LineFeed = found.lineFeedIn(r.set)
	k.LoneCR = true
	k.ExactEnds = false
	c := k.CutWithBlanks(r.chunk(body), nil)
	// In EBCDIC, where separators are rare, a stray control byte in a text field makes no lines.
	if isEBCDIC && (c.Count < 2 || k.Length > 0 && c.Longest > 2*k.Length && !r.layout.isPartialOrNil() ||
		r.divides(body) && (!r.spent || k.ClosingMarks(body) == 0) && c.Longest > k.Length ||
		slices.ContainsFunc(body, func(b byte) bool { return b < 0x05 })) {
		return false
	}
	var feeds, pairs, returns int
	for _, s := range c.Spans {
		end := int(s.End)
		switch unit := k.Unit(); {
		case end+unit > len(body) || k.UnitAt(body, end) == frame.ControlZ:
		case k.UnitAt(body, end) != '\r':
			feeds++
		case end+2*unit <= len(body) && k.UnitAt(body, end+unit) == int(k.LineFeed):
			pairs++
		default:
			returns++
		}
	}
	if returns > feeds+pairs {
		found.Framing = CR
	} else if pairs > feeds {
		found.Framing = CRLF
	}
	found.mixedEnds = true
	r.format = found
	return len(c.Spans) > 1 || len(c.Spans) == 0 && c.Count > 0 || len(c.Spans) == 1 && (c.Spans[0].Number > 1 || !r.spent)
}

func (l *Layout) isPartialOrNil() bool { return l == nil || l.partial }
