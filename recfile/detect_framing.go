package recfile

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"
	"unicode/utf8"

	"amt/internal/charset"
)

// LengthError is why a file without line ends or headers is refused when nothing gives its records' length.
type LengthError struct {
	// Likely is the length at which the file's pattern repeats, or 0.
	Likely int
}

func (e *LengthError) Error() string {
	if e.Likely > 0 {
		return fmt.Sprintf("the file has no line ends or record headers: if its records are %d long, as they seem, add --record-length %[1]d", e.Likely)
	}
	return "the file has no line ends or record headers: add --record-length with the length of its records"
}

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
		return errors.New("fixed records need a length: give a layout or --record-length")
	case f.Framing == Fixed:
	case f.Framing != "":
		if f.Framing != NL && isEBCDIC {
			f.lineFeed = r.commonestLineFeed(body)
		}
	case len(body) == 0:
		if f.Framing = LF; hasRaw || isEBCDIC && f.recordLength(r.layout) > 0 {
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
		k := cutter{framing: framing, set: charset.Named("utf-8"), lineFeed: '\n'}
		c := k.cut(body, r.spent, false, nil)
		filled, likeLayout := 0, 0
		for _, s := range c.spans {
			if s.end > s.start {
				filled++
			}
			if r.layout != nil && int(s.end-s.start)+headerSize == r.layout.Size {
				likeLayout++
			}
		}
		score := filled
		switch {
		case filled*2 <= len(c.spans), likeLayout == len(c.spans) && r.layout.startsRaw():
			continue // zeros chain too, and a layout may describe the header itself
		case r.chainsByChance(body, c):
			continue
		case c.fault == nil && (filled > 1 || r.spent):
			score += len(body)
		case filled < goodStart && (r.layout == nil || c.longest != r.layout.Size || r.divides(body)):
			continue
		}
		if score > bestScore {
			best, bestScore = framing, score
		}
	}
	return best
}

// chainsByChance reports whether what looked like headers is rather the binary number that starts each fixed record.
func (r *Reader) chainsByChance(body []byte, c cuts) bool {
	if r.layout.isPartialOrNil() || !r.layout.Root.contains(func(f *Field) bool { return f.Offset == 0 && f.isRaw() }) {
		return false
	}
	length := r.format.recordLength(r.layout)
	if r.divides(body) {
		return c.fault != nil || c.longest > length
	}
	// Of a pipe or a damaged file only the lengths tell.
	return c.longest > 4*length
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
	case first == '\r' && length+1 < len(body) && (body[length+1] == '\n' || body[length+1] == ebcdicLineFeed):
		found.Framing, found.lineFeed = CRLF, body[length+1]
	case first == '\r':
		found.Framing = CR
	case first == '\n', first == ebcdicLineFeed && r.set != nil && r.set.Family == charset.EBCDIC:
		found.Framing, found.lineFeed = LF, first
	case first == ebcdicNewLine && r.set != nil && r.set.Family == charset.EBCDIC:
		found.Framing = NL
	default:
		return false
	}
	k := cutter{framing: found.Framing, set: charset.Named("utf-8"), length: length, byStride: true, lineFeed: found.lineFeedIn(r.set)}
	if c := k.cut(body, r.spent, false, nil); c.fault != nil && (r.layout == nil || !r.layout.hasRaw || c.count < 4) {
		return false
	}
	r.format = found
	return true
}

func (r *Reader) commonestLineFeed(body []byte) byte {
	return slices.MaxFunc([]byte{ebcdicLineFeed, ebcdicNewLine, '\n'}, func(a, b byte) int {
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
	if found.Framing = LF; isEBCDIC {
		if found.lineFeed = r.commonestLineFeed(body); found.lineFeed == ebcdicNewLine {
			found.Framing = NL
		}
	}
	k := r.newCutter()
	k.framing, k.lineFeed, k.loneCR = CR, found.lineFeedIn(r.set), true
	c := k.cut(body, r.spent, false, nil)
	// In EBCDIC, where separators are rare, a stray control byte in a text field makes no lines.
	if isEBCDIC && (c.count < 2 || k.length > 0 && c.longest > 2*k.length && !r.layout.isPartialOrNil() ||
		r.divides(body) && (!r.spent || k.closingMarks(body) == 0) && c.longest > k.length ||
		slices.ContainsFunc(body, func(b byte) bool { return b < 0x05 })) {
		return false
	}
	var feeds, pairs, returns int
	for _, s := range c.spans {
		end := int(s.end)
		switch unit := k.unit(); {
		case end+unit > len(body) || k.unitAt(body, end) == controlZ:
		case k.unitAt(body, end) != '\r':
			feeds++
		case end+2*unit <= len(body) && k.unitAt(body, end+unit) == int(k.lineFeed):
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
	r.format, r.loneCR = found, true
	return len(c.spans) > 1 || len(c.spans) == 0 && c.count > 0 || len(c.spans) == 1 && (c.spans[0].number > 1 || !r.spent)
}

func (l *Layout) isPartialOrNil() bool { return l == nil || l.partial }

// detectUnseparated tells one line from fixed records, in a file with no line end before its last.
func (r *Reader) detectUnseparated(body []byte) error {
	f, k := &r.format, r.newCutter()
	marks := k.closingMarks(body)
	text := body[:len(body)-marks]
	columns := len(text) / k.unit()
	if k.set.Family == charset.UTF8 && utf8.Valid(text) {
		columns = utf8.RuneCount(text)
	}
	mayBeLine := r.spent && !r.hidesBinary(body) && (r.layout == nil || !r.layout.hasRaw) && (k.set.Family != charset.EBCDIC || marks > 0)
	if f.Framing == "" {
		f.Framing = LF
	}
	if f.RecordLength > 0 || !r.layout.isPartialOrNil() {
		shortRecords := r.layout != nil && r.layout.shrinks && columns < k.length && marks == 0 && r.cutsByCounts(body).fault == nil
		if !mayBeLine || shortRecords || columns > k.length && (marks == 0 || columns >= 2*k.length) {
			f.Framing = Fixed
		}
		return nil
	}
	period := guessRecordLength(text, r.sizeOfRecords(body)) / k.unit()
	// A layout that reaches far enough, and goes into the line several times exactly, is unlikely to do so by chance.
	const telling = 40
	switch {
	case mayBeLine && k.length >= telling && columns >= 2*k.length && columns%k.length == 0 && period <= k.length:
		f.Framing = Fixed
	case mayBeLine && (columns < 2*k.length || period == 0 || k.length > period):
		if r.layout != nil && columns >= 2*k.length && columns > 256 {
			r.warn(fmt.Sprintf("%s is read as one line of %d columns; if it holds several records, add --record-length", r.name, columns))
		}
	case k.length > 0 && (period == k.length || period == 0 && r.divides(body)):
		f.Framing = Fixed
	default:
		f.Framing = ""
		return &LengthError{period}
	}
	return nil
}

// detectCounted finds out whether records without separators are each as long as their counts say.
func (r *Reader) detectCounted(body []byte) {
	if r.format.Framing != Fixed || r.layout == nil || !r.layout.shrinks || r.format.Occurs == Full || r.format.RecordLength > 0 {
		return
	}
	divides := r.sizeOfRecords(body) < 0 || r.divides(body)
	if r.format.Occurs == "" && divides && r.countsFitFullSize(body) {
		return
	}
	c := r.cutsByCounts(body)
	// A blank count is zero, so any run of padding would make records.
	blank := r.format.codec(r.layout, r.set).blank
	if r.format.Occurs == "" && slices.ContainsFunc(c.spans, func(s span) bool { return allAre(body[s.start:s.end], blank) }) {
		return
	}
	if c.fault == nil || r.format.Occurs == Short && !divides {
		r.format.counted, r.format.Occurs = true, Short
	}
}

func (r *Reader) cutsByCounts(body []byte) cuts {
	k := r.newCutter()
	k.framing, k.byStride, k.counter = Fixed, false, newDecoder(r.name, r.layout, r.format, r.set)
	return k.cut(body, r.spent, false, nil)
}

// countsFitFullSize reports whether every table's count can be read if the records have their full size.
func (r *Reader) countsFitFullSize(body []byte) bool {
	rec := Record{codec: r.format.codec(r.layout, r.set), stored: r.layout.Size}
	for ; len(body) >= r.layout.Size; body = body[r.layout.Size:] {
		rec.cells = body[:r.layout.Size]
		if !isDeleted(rec.cells) && rec.findHoles(r.layout.Root, 0, func(int) {}, func(hole) {}) != nil {
			return false
		}
	}
	return true
}

// sizeOfRecords returns the bytes that the file has for records from its start or the pending data on, or -1.
func (r *Reader) sizeOfRecords(body []byte) int64 {
	k := r.newCutter()
	switch {
	case r.spent && (k.length == 0 || len(body)%k.length != 0):
		return int64(len(body) - k.closingMarks(body))
	case r.spent:
		return int64(len(body))
	case r.size > 0:
		return r.size - r.offset - int64(r.format.TrailerBytes)
	}
	return -1
}

func (r *Reader) divides(body []byte) bool {
	length := int64(r.format.recordLength(r.layout))
	return length > 0 && r.sizeOfRecords(body)%length == 0
}

// checkSize refuses a file of fixed records that are not whole, before any is read by the wrong layout.
func (r *Reader) checkSize(body []byte) error {
	k, total := &r.cutter, r.sizeOfRecords(body)
	if r.format.Framing != Fixed || r.format.counted || total <= 0 {
		return nil
	}
	length := int64(k.length * k.unit())
	left := total % length
	switch {
	case r.spent && k.cut(body, true, false, nil).fault == nil:
		return nil
	case !r.spent && (left <= 3 || k.byCharacter && !charset.IsASCII(body)):
		return nil // the end will tell
	case !r.spent && k.byCharacter && !k.set.IsUTF16() && guessRecordLength(body, -1) == k.length:
		return nil // characters of several bytes may come later
	}
	cure := cureLength
	if period := guessRecordLength(body, total); period > 0 && int64(period) != length {
		cure = fmt.Sprintf("its records seem to be %d long: check the layout, or add --record-length %[1]d", period)
	}
	return fmt.Errorf("%d bytes do not divide into records of %d: that makes %d and leaves %d bytes over; %s", total, length, total/length, left, cure)
}
