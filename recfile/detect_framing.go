package recfile

import (
	"bytes"
	"cmp"
	"slices"

	"amt/internal/base/charset"
	"amt/internal/base/remedy"
	"amt/recfile/internal/frame"
)

// detectFraming settles how the file is cut into records.
func (r *Reader) detectFraming(body []byte) error {
	f := &r.format
	if f.hasLengthRule() {
		f.Framing = Fixed
		return nil
	}
	if f.Framing == "" {
		f.Framing = r.detectHeaders(body)
	}
	switch {
	case f.Framing.hasHeaders():
		r.settleHeaders(body)
		return nil
	case f.Framing == Fixed && f.recordLength(r.layout) == 0:
		return remedy.Errorf("fixed records need a length: give a layout or %s", remedy.RecordLength)
	case f.Framing == Fixed:
		r.takeFileRecordSize(body)
	case f.Framing != "":
		if f.Framing != NL && r.isEBCDIC() {
			f.lineFeed = r.commonestLineFeed(body)
		}
	default:
		if err := r.detectWithoutHeaders(body); err != nil {
			return err
		}
	}
	r.detectCounted(body)
	return nil
}

func (r *Reader) isEBCDIC() bool { return r.set != nil && r.set.Family == charset.EBCDIC }

func (r *Reader) isUTF16() bool { return r.set != nil && r.set.IsUTF16() }

// detectWithoutHeaders tells lines from fixed records.
func (r *Reader) detectWithoutHeaders(body []byte) error {
	f := &r.format
	hasRaw := r.layout != nil && r.layout.hasRaw
	switch {
	case len(body) == 0:
		f.Framing = LF
		if hasRaw || r.isEBCDIC() && f.recordLength(r.layout) > 0 {
			f.Framing = Fixed
		}
	case f.Cut == ByEnding:
		r.findLineEnds(body)
		f.Framing = cmp.Or(f.Framing, LF)
	case (hasRaw || r.isEBCDIC() || f.Cut == BySize) && r.findStride(body):
	case hasRaw && r.layout.partial && f.RecordLength == 0:
		return r.detectUnseparated(body)
	case hasRaw, f.Cut == BySize && r.divides(body) && (f.Width == Bytes || charset.IsASCII(body)):
		f.Framing = Fixed
		r.takeFileRecordSize(body)
	case r.hidesBinary(body) || !r.findLineEnds(body):
		return r.detectUnseparated(body)
	default:
		r.weighFixedAgainstLines(body)
	}
	return nil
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
	if isEBCDIC && r.areStrayControls(c, &k, body) {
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

// areStrayControls reports whether what cut an EBCDIC file into lines is rather a control byte in some text field.
// Line ends are rare in such files.
func (r *Reader) areStrayControls(lines frame.Cuts, k *frame.Cutter, body []byte) bool {
	const lowestText = 0x05
	if slices.Min(body) < lowestText {
		return true
	}
	if lines.Count < 2 {
		isOneLine := r.spent && body[len(body)-1] == k.LineFeed && lines.Longest <= k.Length && !r.layout.isPartialOrNil()
		return !isOneLine
	}
	if k.Length == 0 || lines.Longest <= k.Length {
		return false
	}
	if r.spent {
		return lines.Longest > 2*k.Length && !r.layout.isPartialOrNil() || r.divides(body) && k.ClosingMarks(body) == 0
	}
	isUneven := slices.ContainsFunc(lines.Spans, func(s frame.Span) bool { return int(s.End-s.Start) != lines.Longest })
	return !r.layout.isPartialOrNil() && (isUneven || lines.Longest > 2*k.Length) || r.format.RecordLength > 0 && isUneven
}

func (l *Layout) isPartialOrNil() bool { return l == nil || l.partial }
