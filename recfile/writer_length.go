package recfile

import (
	"fmt"

	"amt/recfile/internal/frame"
)

// withLength returns a record in which the field that holds its length is filled in, if that was left zero.
func (w *Writer) withLength(rec *Record, layout *Layout) (*Record, error) {
	rule := w.lengthRule
	if rule.byType != nil || rec.Raw != nil || rec.deleted {
		return rec, nil
	}
	if stated, ok := rec.Int(rule.field, 0); !ok || stated != 0 {
		return rec, nil
	}
	length := max(rec.usedColumns(), rule.field.Offset+rule.field.Size)
	if layout != nil {
		length = max(length, layout.endOfNumbers())
	}
	if layout != nil && layout.shrinks && w.storesShort() {
		unused := 0
		err := rec.findHoles(layout.Root, 0, func(int) {}, func(h hole) { unused += max(min(h.end, length)-h.start, 0) })
		if err != nil {
			return nil, err
		}
		length -= unused
	}
	w.completed.CopyFrom(rec)
	return &w.completed, w.completed.SetInt(rule.field, 0, int64(length-rule.adjust))
}

// endOfNumbers returns the column at which the last number ends. Its last bytes may look like padding.
func (l *Layout) endOfNumbers() int {
	end := 0
	for f := range l.Fields() {
		if f.IsNumber() && !f.overlaid() {
			last := f.Offset + f.Size
			for _, table := range f.tables() {
				last += table.Extent() - table.Size
			}
			end = max(end, last)
		}
	}
	return end
}

// cutToStatedLength gives a record's bytes the length that its own field states. Only padding may be cut off.
func (w *Writer) cutToStatedLength(rec *Record, raw []byte, layout *Layout) ([]byte, error) {
	if isDeleted(raw) {
		return nil, rec.unwritable(nil, 0, "a record of 0xFF would not show its length", "")
	}
	columns, err := w.lengthRule.lengthOf(rec)
	if err != nil {
		return nil, rec.unwritable(nil, 0, "the record's length is not known: "+err.Error(), "")
	}
	k := frame.Cutter{Charset: w.codec.set}
	length := columns
	if w.codec.set.IsUnicode() && !w.codec.bytewise {
		length = k.BytesOfCharacters(raw, columns)
	}
	if length > len(raw) {
		return w.fittedTo(rec, raw, layout, columns)
	}
	if length < len(raw) && layout != nil {
		if column := w.firstSetColumn(rec, layout, columns); column >= 0 {
			cause := fmt.Sprintf("the value reaches past column %d, where %s ends the record", columns, w.lengthRule.field.Label())
			return nil, rec.unwritable(layout, column, cause, "")
		}
	}
	return raw[:length], nil
}

// firstSetColumn returns the first column past a record's first stored ones that holds more than a new record has
// there, or -1.
func (w *Writer) firstSetColumn(rec *Record, layout *Layout, stored int) int {
	if layout.shrinks && w.storesShort() {
		_ = rec.findHoles(layout.Root, 0, func(int) {}, func(h hole) { // encode has checked the counts.
			if h.start <= stored {
				stored += h.end - h.start
			}
		})
	}
	if w.empty == nil || w.empty.codec != rec.codec || len(w.empty.cells) != layout.Size {
		w.empty = newRecord(layout, rec.codec)
	}
	for column := stored; column < len(rec.cells); column++ {
		cell := rec.cells[column]
		if cell != rec.codec.blank && (column >= layout.Size || cell != w.empty.cells[column]) {
			return column
		}
	}
	return -1
}
