// Package totals counts records and adds up their fields, exactly, as a whole or in groups.
package totals

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"amt/internal/base/decimal"
	"amt/recfile"
)

// Function is what is made of a field's values.
type Function string

// The functions.
const (
	Sum Function = "sum"
	Min Function = "min"
	Max Function = "max"
)

// Measure is a function of a field. Over a table it takes in every occurrence that is in use.
type Measure struct {
	Function Function
	Field    string
}

// Row is the totals of one group.
type Row struct {
	By     []recfile.Value
	Count  int64
	totals []total
	key    string
}

type total struct {
	// A sum is small × 10^-scale plus large; small is added to until it would overflow.
	small int64
	large decimal.Decimal
	// The lowest or highest value so far, and its key.
	best recfile.Value
	key  []byte
}

// Table gathers totals. It serves one goroutine.
type Table struct {
	// By and Measures name the columns of the result.
	By       []recfile.Column
	Measures []Measure

	view    *recfile.View
	inputs  []input
	faults  *recfile.Faults
	encoder *recfile.KeyEncoder
	byKey   map[string]*Row
	rows    []*Row // in the order of arrival, which is often nearly sorted
	last    *Row
	key     []byte
	lastKey []byte
}

// input is one column that goes into a measure, and its value in the record at hand.
type input struct {
	recfile.Key
	measure, column int
	isSum           bool

	absent, isSmall bool
	small           int64
	large           decimal.Decimal
	key             []byte
}

// Query says what a Table gathers.
type Query struct {
	By       []string
	Measures []Measure
	// Variants choose the branches within a group that By names.
	Variants []recfile.Variant
	Order    *recfile.Collation
	Faults   *recfile.Faults
}

// New returns an empty table. With a nil layout it can only count.
func New(layout *recfile.Layout, q Query) (*Table, error) {
	view, err := recfile.NewView(layout, recfile.ViewOptions{Variants: q.Variants})
	if err != nil {
		return nil, err
	}
	t := &Table{view: view, faults: q.Faults, encoder: recfile.NewKeyEncoder(nil, q.Order), byKey: map[string]*Row{}}
	for _, name := range q.By {
		if _, err := t.view.Add(name); err != nil {
			return nil, err
		}
	}
	t.By = t.view.Columns
	for i, m := range q.Measures {
		from, err := t.view.Add(m.Field)
		if err != nil {
			return nil, err
		}
		columns := t.view.Columns[from:]
		if len(columns) == 0 || slices.ContainsFunc(columns, func(c recfile.Column) bool { return c.Field != columns[0].Field }) {
			return nil, fmt.Errorf("%s is a group: name one of its fields", m.Field)
		}
		if f := columns[0].Field; m.Function == Sum && !f.IsNumber() {
			return nil, fmt.Errorf("%s is %s, not a number, so it has no sum", f.Label(), f.Type())
		}
		if m.Field = columns[0].Field.Label(); len(columns) == 1 {
			m.Field = columns[0].Name
		}
		t.Measures = append(t.Measures, m)
		for j, c := range columns {
			t.inputs = append(t.inputs, input{Key: recfile.Key{Field: c.Field, Shift: c.Shift}, measure: i, column: from + j, isSum: m.Function == Sum})
		}
	}
	if len(t.By) == 0 {
		t.last = &Row{totals: make([]total, len(q.Measures))}
		t.insert(t.last)
	}
	return t, nil
}

// Add takes in a record. After an error none of it has been.
func (t *Table) Add(rec *recfile.Record) error {
	presence, err := t.view.Presence(rec)
	if err != nil {
		return err
	}
	for i := range t.inputs {
		in := &t.inputs[i]
		if in.absent = presence != nil && presence[in.column] != recfile.Present; in.absent {
			continue
		}
		if in.small, in.isSmall = rec.Int(in.Field, in.Shift); in.isSmall && in.isSum {
			continue
		}
		if err := t.read(in, rec); err != nil {
			if in.absent = true; !t.faults.NullsValue(err) {
				return err
			}
		}
	}
	if len(t.By) > 0 {
		if err := t.findRow(rec, presence); err != nil {
			return err
		}
	}
	t.last.Count++
	for i := range t.inputs {
		if in := &t.inputs[i]; !in.absent {
			t.take(&t.last.totals[in.measure], in, rec)
		}
	}
	return nil
}

func (t *Table) read(in *input, rec *recfile.Record) (err error) {
	switch {
	case in.Field.IsNumber() && !rec.Has(in.Field, in.Shift):
		in.absent = true
	case in.isSum:
		in.large, err = rec.Value(in.Field, in.Shift)
	default:
		in.key, err = t.encoder.AppendPart(in.key[:0], rec, &in.Key)
	}
	return err
}

func (t *Table) take(into *total, in *input, rec *recfile.Record) {
	switch sum := into.small + in.small; {
	case !in.isSum:
		if into.isBeatenBy(in.key, t.Measures[in.measure].Function) {
			into.key = append(into.key[:0], in.key...)
			into.best.Text, into.best.Kind, _ = rec.AppendValue(into.best.Text[:0], in.Field, in.Shift) // its key was made
		}
	case !in.isSmall:
		into.large = into.large.Add(in.large)
	case (sum > into.small) == (in.small > 0):
		into.small = sum
	default:
		into.large = into.large.Add(decimal.FromInt(in.small).Shift(-in.Field.Scale))
	}
}

func (t *total) isBeatenBy(key []byte, function Function) bool {
	order := bytes.Compare(key, t.key)
	return key != nil && (t.key == nil || order < 0 && function == Min || order > 0 && function == Max)
}

// findRow makes last the record's group.
func (t *Table) findRow(rec *recfile.Record, presence []recfile.Presence) error {
	t.key = t.key[:0]
	for i, c := range t.By {
		if presence != nil && presence[i] != recfile.Present {
			t.key = append(t.key, 0)
			continue
		}
		var err error
		if t.key, err = t.encoder.AppendPart(append(t.key, 1), rec, &recfile.Key{Field: c.Field, Shift: c.Shift}); err != nil && !t.faults.NullsValue(err) {
			return err
		}
	}
	if t.last != nil && bytes.Equal(t.key, t.lastKey) {
		return nil
	}
	t.key, t.lastKey = t.lastKey, t.key
	if t.last = t.byKey[string(t.lastKey)]; t.last != nil {
		return nil
	}
	t.last = &Row{By: make([]recfile.Value, len(t.By)), totals: make([]total, len(t.Measures)), key: string(t.lastKey)}
	t.insert(t.last)
	for i, c := range t.By {
		if presence == nil || presence[i] == recfile.Present {
			if text, kind, err := rec.AppendValue(nil, c.Field, c.Shift); err == nil {
				t.last.By[i] = recfile.Value{Kind: kind, Text: text}
			}
		}
	}
	return nil
}

func (t *Table) insert(row *Row) { t.byKey[row.key], t.rows = row, append(t.rows, row) }

// Absorb adds the totals of another table of the same columns, which is then spent.
func (t *Table) Absorb(other *Table) {
	other.byKey = nil
	for _, theirs := range other.rows {
		ours := t.byKey[theirs.key]
		if ours == nil {
			t.insert(theirs)
			continue
		}
		ours.Count += theirs.Count
		for i, m := range t.Measures {
			if m.Function == Sum {
				ours.totals[i].large = ours.totals[i].large.Add(t.sum(theirs, i))
			} else if ours.totals[i].isBeatenBy(theirs.totals[i].key, m.Function) {
				ours.totals[i] = theirs.totals[i]
			}
		}
	}
}

// Field returns the field of a measure.
func (t *Table) Field(measure int) *recfile.Field {
	return t.inputs[slices.IndexFunc(t.inputs, func(in input) bool { return in.measure == measure })].Field
}

func (t *Table) sum(row *Row, measure int) decimal.Decimal {
	total := row.totals[measure]
	return decimal.FromInt(total.small).Shift(-t.Field(measure).Scale).Add(total.large)
}

// Rows returns the groups in the order of their values. Without any by-field there is always one.
func (t *Table) Rows() []*Row {
	slices.SortFunc(t.rows, func(a, b *Row) int { return strings.Compare(a.key, b.key) })
	return t.rows
}

// Result returns a measure of one group. The lowest and highest of no values are no value.
func (t *Table) Result(row *Row, measure int) recfile.Value {
	if t.Measures[measure].Function == Sum {
		return recfile.Value{Kind: recfile.NumberValue, Text: t.sum(row, measure).Append(nil)}
	}
	return row.totals[measure].best
}
