package recfile

import (
	"bytes"
	"fmt"

	"amt/internal/base/remedy"
	"amt/recfile/internal/frame"
)

// settleStorage looks at how tables are stored, unless all occurrences in body are in use and so show nothing.
func (r *Reader) settleStorage(body []byte) {
	if r.layout == nil || !r.layout.shrinks || r.format.Occurs != "" {
		return
	}
	r.guesses.isStorageOpen = r.firstUnusedOccurrence(body) < 0
	if r.guesses.isStorageOpen {
		return
	}
	if r.format.Framing == Fixed && r.format.RecordLength == 0 && !r.format.hasLengthRule() && r.weighShortAgainstFull(body) {
		return
	}
	r.doubtOccurs(body)
}

// firstUnusedOccurrence returns the offset of the first record that has a count below its table's size, or -1.
func (r *Reader) firstUnusedOccurrence(body []byte) int {
	decoder := r.decoder.Load()
	var rec Record
	data, c := r.sampleRecords(r.cutter, body)
	for _, s := range c.Spans {
		if decoder.load(&rec, s.In(data)) == nil && !rec.deleted && rec.hasUnusedOccurrences(r.layout) {
			return int(s.Start)
		}
	}
	if c.Fault != nil {
		return c.Used // The last record may be a short one.
	}
	return -1
}

// weighShortAgainstFull is for records with nothing between them that have been taken to be of full size. It reports
// whether they can also be cut by their counts, and then takes the better reading or warns.
func (r *Reader) weighShortAgainstFull(body []byte) bool {
	if !r.countsFitShort(body, r.format.Width) {
		return false
	}
	short := r.format
	short.Occurs = Short
	short.counted = true
	// The records before the first unused occurrence are the same in both readings.
	telling := body[r.firstUnusedOccurrence(body):]
	if r.try(short, telling).bad > 0 {
		return false
	}
	if !r.countsFitFullSize(body, r.format.Width) || r.try(r.format, telling).bad > 0 {
		r.format = short
		r.prepare()
		return true
	}
	if r.hasEmptyUnusedOccurrences(body) {
		return false
	}
	r.warn(remedy.Errorf("%s is read with its tables at full size, but its records also fit with only the occurrences in use: %w", r.name, cureOccurs()))
	return true
}

// hasEmptyUnusedOccurrences reports whether every unused occurrence holds only blanks and zeros. The fields of a record
// that is stored short would not.
func (r *Reader) hasEmptyUnusedOccurrences(body []byte) bool {
	decoder := newDecoder(r.name, r.layout, r.format, r.set)
	var rec Record
	cleared := newRecord(r.layout, decoder.codec)
	isEmpty := true
	for raw := range r.sampled(r.format, body) {
		if decoder.load(&rec, raw) != nil {
			return false
		}
		err := rec.findHoles(r.layout.Root, 0, func(int) {}, func(h hole) {
			isEmpty = isEmpty && rec.isEmptyIn(h, cleared)
		})
		if err != nil || !isEmpty {
			return false
		}
	}
	return true
}

func cureOccurs() error {
	return remedy.Errorf("say which with %s or %s", remedy.Occurs.To(Short), remedy.Occurs.To(Full))
}

// doubtOccurs warns where the records' lengths may tell wrongly how their tables are stored, and so where the
// fields behind a table lie.
func (r *Reader) doubtOccurs(body []byte) {
	cure := cureOccurs()
	data, c := r.sampleRecords(r.cutter, body)
	if f := r.movedByPadding(data, c.Spans); f != nil && !r.isClearlyFull(body) {
		r.warn(fmt.Errorf("%s: %s seems to follow the last occurrence in use, but is read from behind the full table: %w", r.name, f.Label(), cure))
	} else if f := r.movedByTrimming(data, c.Spans, r.fitsFullTables(body)); f != nil {
		r.warn(fmt.Errorf("%s: %s seems to follow the full table, but is read from behind the last occurrence in use: %w", r.name, f.Label(), cure))
	}
}

// isClearlyFull is for records that end in so many blanks that they could be short ones with padding.
func (r *Reader) isClearlyFull(body []byte) bool {
	const many = 10
	format := r.format
	format.Occurs = Short
	short := r.try(format, body)
	isShortOdd := short.bad+short.shifted > 0
	return r.fitsFullTables(body) && (isShortOdd || short.records >= many && r.hasEmptyUnusedOccurrences(body))
}

func (r *Reader) fitsFullTables(body []byte) bool {
	format := r.format
	format.Occurs = Full
	trial := r.try(format, body)
	return trial.bad+trial.shifted == 0
}

// movedByPadding returns the first field that is misread if records are stored short and then padded, as COBOL
// writes fixed ones; nil if they are not.
func (r *Reader) movedByPadding(body []byte, spans []frame.Span) (moved *Field) {
	usual := r.decoder.Load()
	short := *usual
	short.occurs = Short
	var rec Record
	for _, s := range spans {
		raw := s.In(body)
		if usual.load(&rec, raw) != nil || rec.deleted || len(rec.holes) > 0 {
			continue
		}
		used := rec.usedColumns()
		if short.load(&rec, raw) != nil || rec.usedColumns() > max(used, r.layout.Size) {
			return nil
		}
		if moved == nil && len(rec.holes) > 0 && used > rec.holes[0].start {
			moved = r.layout.firstNamedFrom(rec.holes[0].end)
		}
	}
	return moved
}

// movedByTrimming returns the first field that is misread if records are stored at full size, with zeros or blanks in
// their unused occurrences, and have lost the blanks at their end; nil if they are not.
func (r *Reader) movedByTrimming(body []byte, spans []frame.Span, fitsFull bool) (moved *Field) {
	usual := r.decoder.Load()
	full := *usual
	full.occurs = Full
	cleared := newRecord(r.layout, usual.codec)
	var rec Record
	for _, s := range spans {
		raw := s.In(body)
		if usual.load(&rec, raw) != nil || len(rec.holes) == 0 {
			continue
		}
		h := rec.holes[0]
		isRagged := !r.layout.hasRaw && rec.usedColumns() < r.layout.Size
		if full.load(&rec, raw) != nil || !rec.isEmptyIn(h, cleared) {
			return nil
		}
		reachesPastTable := rec.usedColumns() > h.end || rec.usedColumns() == h.end && !r.layout.hasRaw
		isTrimmed := !bytes.HasSuffix(raw, []byte{rec.codec.blank})
		if moved == nil && isTrimmed && (fitsFull && reachesPastTable || isRagged && rec.usedColumns() > h.start) {
			moved = r.layout.firstNamedFrom(h.end)
		}
	}
	return moved
}

// isEmptyIn reports whether some unused occurrences hold only what programs leave there: blanks, NULs, or zeros as in
// a cleared record, with or without their sign.
func (r *Record) isEmptyIn(h hole, cleared *Record) bool {
	for column := h.start; column < h.end; column++ {
		cell, usual := r.cells[column], cleared.cells[column]
		isUnsignedZero := cell == r.codec.zero && usual == r.codec.punched[0][0]
		if cell != r.codec.blank && cell != 0 && cell != usual && !isUnsignedZero {
			return false
		}
	}
	return true
}

func (l *Layout) firstNamedFrom(column int) *Field {
	for f := range l.Fields() {
		if f.Offset >= column && f.Name != "" && f.Kind != Group {
			return f
		}
	}
	return nil
}
