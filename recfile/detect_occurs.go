package recfile

import (
	"fmt"
	"slices"

	"amt/internal/base/remedy"
	"amt/recfile/internal/frame"
)

// doubtOccurs warns where the records' lengths may tell wrongly how their tables are stored, and so where the
// fields behind a table lie.
func (r *Reader) doubtOccurs(body []byte) {
	if r.layout == nil || !r.layout.shrinks || r.format.Occurs != "" {
		return
	}
	cure := remedy.Errorf("say which with %s or %s", remedy.Occurs.To(Short), remedy.Occurs.To(Full))
	k := r.newCutter()
	spans := k.CutWithBlanks(r.chunk(body), nil).Spans
	if f := r.movedByPadding(body, spans); f != nil {
		r.warn(fmt.Errorf("%s: %s seems to follow the last occurrence in use, but is read from behind the full table: %w", r.name, f.Label(), cure))
	} else if f := r.movedByTrimming(body, spans); f != nil {
		r.warn(fmt.Errorf("%s: %s seems to follow the full table, but is read from behind the last occurrence in use: %w", r.name, f.Label(), cure))
	}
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

// movedByTrimming returns the first field that is misread if lines are stored at full size, with zeros or blanks in
// their unused occurrences, and have lost the blanks at their end; nil if they are not.
func (r *Reader) movedByTrimming(body []byte, spans []frame.Span) (moved *Field) {
	usual := r.decoder.Load()
	full := *usual
	full.occurs = Full
	var rec Record
	for _, s := range spans {
		raw := s.In(body)
		if !usual.padded || usual.load(&rec, raw) != nil || len(rec.holes) == 0 {
			continue
		}
		h, fills := rec.holes[0], rec.usedColumns() == r.layout.Size
		if full.load(&rec, raw) != nil || slices.ContainsFunc(rec.cells[h.start:h.end], rec.isSet) {
			return nil
		}
		if moved == nil && !fills && rec.usedColumns() > h.start && raw[len(raw)-1] != rec.codec.blank {
			moved = r.layout.firstNamedFrom(h.end)
		}
	}
	return moved
}

// isSet reports whether a cell is neither blank nor a zero, signed or not.
func (r *Record) isSet(cell byte) bool {
	return cell != r.codec.blank && cell != r.codec.zero && cell != r.codec.punched[0][0]
}

func (l *Layout) firstNamedFrom(column int) *Field {
	for f := range l.Fields() {
		if f.Offset >= column && f.Name != "" && f.Kind != Group {
			return f
		}
	}
	return nil
}
