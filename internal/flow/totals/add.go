package totals

import (
	"bytes"

	"amt/internal/record/sum"
	"amt/recfile"
)

// input is one column that goes into a measure, and its value in the record at hand.
type input struct {
	recfile.Key
	measure, column int
	isSum           bool

	absent  bool
	term    sum.Term
	sortKey []byte
	// isWatched is set for the lowest or highest value of a column that is taken as text.
	isWatched bool
	watch     numberWatch
}

// Add takes in a record. After an error none of it has been taken in.
func (t *Table) Add(rec *recfile.Record) error {
	presence, err := t.view.Presence(rec)
	if err != nil {
		return err
	}
	for i := range t.inputs {
		in := &t.inputs[i]
		in.absent = !isPresent(presence, in.column)
		if in.absent || in.isSum && in.term.ReadPlain(rec, in.Field, in.Shift) {
			continue
		}
		if err := t.read(in, rec); err != nil {
			if !t.faults.NullsValue(err) {
				return err
			}
			in.absent = true
		}
	}
	if len(t.By) > 0 {
		if err := t.findRow(rec, presence); err != nil {
			return err
		}
	}
	t.current.Count++
	for i := range t.inputs {
		in := &t.inputs[i]
		into := &t.current.totals[in.measure]
		if in.isWatched && !in.absent {
			in.watch.note(rec, in, into)
		}
		switch {
		case in.absent:
		case in.isSum:
			into.sum.Add(&in.term)
		case into.isBeatenBy(in.sortKey, t.Measures[in.measure].Function):
			into.sortKey = append(into.sortKey[:0], in.sortKey...)
			into.best, _ = valueOf(into.best.Text[:0], rec, in.Key) // It can be read, because its sort key was made.
		}
	}
	return nil
}

// valueOf returns what a record holds in a key, using the room of dst.
func valueOf(dst []byte, rec *recfile.Record, key recfile.Key) (recfile.Value, error) {
	if !key.AsNumber {
		text, kind, err := rec.AppendValue(dst, key.Field, key.Shift)
		return recfile.Value{Kind: kind, Text: text}, err
	}
	if !rec.Has(key.Field, key.Shift) {
		return recfile.Value{}, nil
	}
	var term sum.Term
	err := term.Read(rec, key.Field, key.Shift)
	return recfile.Value{Kind: recfile.NumberValue, Text: term.Value().Append(dst)}, err
}

func isPresent(presence []recfile.Presence, column int) bool {
	return presence == nil || presence[column] == recfile.Present
}

func (t *Table) read(in *input, rec *recfile.Record) (err error) {
	switch {
	case (in.Field.IsNumber() || in.Field.IsColumn()) && !rec.Has(in.Field, in.Shift):
		in.absent = true
	case in.isSum:
		err = in.term.Read(rec, in.Field, in.Shift)
	default:
		in.sortKey, err = t.encoder.AppendPart(in.sortKey[:0], rec, &in.Key)
	}
	return err
}

// findRow makes the record's group the current one.
func (t *Table) findRow(rec *recfile.Record, presence []recfile.Presence) error {
	if err := t.makeKey(rec, presence); err != nil {
		return err
	}
	if t.current != nil && bytes.Equal(t.key, t.currentKey) {
		return nil
	}
	t.key, t.currentKey = t.currentKey, t.key
	t.current = t.byKey[string(t.currentKey)]
	if t.current == nil {
		t.current = t.newRow(rec, presence)
		t.insert(t.current)
	}
	return nil
}

func (t *Table) makeKey(rec *recfile.Record, presence []recfile.Presence) (err error) {
	const absent, present = 0, 1
	t.key = t.key[:0]
	for i := range t.By {
		if !isPresent(presence, i) {
			t.key = append(t.key, absent)
			continue
		}
		t.key, err = t.encoder.AppendPart(append(t.key, present), rec, &t.By[i])
		if err != nil && !t.faults.NullsValue(err) {
			return err
		}
	}
	return nil
}

func (t *Table) newRow(rec *recfile.Record, presence []recfile.Presence) *Row {
	row := &Row{By: make([]recfile.Value, len(t.By)), totals: make([]total, len(t.Measures)), key: string(t.currentKey)}
	for i, key := range t.By {
		if !isPresent(presence, i) {
			continue
		}
		if value, err := valueOf(nil, rec, key); err == nil {
			row.By[i] = value
		}
	}
	return row
}
