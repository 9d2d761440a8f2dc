package recfile

import "amt/recfile/internal/changelog"

// fieldDescriber returns what lists, for the readers of a log, the values that a change alters in a record.
func (f *File) fieldDescriber() func(*changelog.Record) {
	view, err := NewView(f.layout, ViewOptions{})
	// An undo has its layout from the log, which lacks the variants. The change that it names has the values.
	if err != nil || f.changes.undoes != "" || view.AddAll() != nil {
		return func(*changelog.Record) {}
	}
	var rec Record
	return func(record *changelog.Record) {
		before := f.valuesOf(&rec, view, record.Old)
		after := f.valuesOf(&rec, view, record.New)
		for i, column := range view.Columns {
			if !isSameValue(before[i], after[i]) {
				record.Fields = append(record.Fields, changelog.Field{Name: column.Name, Old: before[i], New: after[i]})
			}
		}
	}
}

func isSameValue(a, b *string) bool { return a == b || a != nil && b != nil && *a == *b }

// valuesOf returns a value for each column, which is nil if the record lacks it or it cannot be read.
func (f *File) valuesOf(rec *Record, view *View, raw *changelog.Bytes) []*string {
	values := make([]*string, len(view.Columns))
	if raw == nil || isDeleted(*raw) || f.decode(rec, *raw, location{}) != nil {
		return values
	}
	presence, err := view.Presence(rec)
	if err != nil {
		return values
	}
	for i, column := range view.Columns {
		if presence == nil || presence[i] == Present {
			values[i] = quietValue(rec, column)
		}
	}
	return values
}

// quietValue gives no warning about a doubtful number, which may be the very one that is being corrected.
func quietValue(rec *Record, c Column) *string {
	if c.Field.IsNumber() {
		value, err := rec.decode(c.Field, c.Shift)
		if err != nil || !rec.Has(c.Field, c.Shift) {
			return nil
		}
		return new(value.String())
	}
	text, _, err := rec.AppendValue(nil, c.Field, c.Shift)
	if err != nil {
		return nil
	}
	return new(string(text))
}
