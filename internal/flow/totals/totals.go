// Package totals counts records and adds up their fields, exactly, as a whole or in groups.
//
// A Query names the fields to group by and the Measures to take. A Table gathers them for one goroutine, and absorbs
// the tables of the others at the end.
package totals

import (
	"fmt"
	"slices"
	"strings"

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
	// IsNumber is set by New, and says that the result is a number.
	IsNumber bool
}

// numberSuffix after the name of a field of text takes it for the number that it spells.
const numberSuffix = ":num"

// Query says what a Table gathers. Its names may end in :num.
type Query struct {
	By       []string
	Measures []Measure
	Order    *recfile.Collation
	Faults   *recfile.Faults
}

// Table gathers totals. It serves one goroutine.
type Table struct {
	// By and Measures name the columns of the result.
	By       []recfile.Key
	Measures []Measure

	fields  []*recfile.Field // one for each measure
	view    *recfile.View
	inputs  []input
	faults  *recfile.Faults
	encoder *recfile.KeyEncoder
	byKey   map[string]*Row
	// rows are in the order of arrival, which is often nearly sorted.
	rows []*Row
	// current is the group of the last record, which the next one often shares.
	current         *Row
	key, currentKey []byte
}

// New returns an empty table. With a nil layout it can only count.
func New(layout *recfile.Layout, q Query) (*Table, error) {
	view, err := recfile.NewView(layout, recfile.ViewOptions{})
	if err != nil {
		return nil, err
	}
	t := &Table{view: view, faults: q.Faults, encoder: recfile.NewKeyEncoder(nil, q.Order), byKey: map[string]*Row{}}
	for _, name := range q.By {
		name, asNumber := strings.CutSuffix(name, numberSuffix)
		from, err := view.Add(name)
		if err != nil {
			return nil, err
		}
		for _, c := range view.Columns[from:] {
			t.By = append(t.By, recfile.Key{Field: c.Field, Shift: c.Shift, AsNumber: asNumber && !c.Field.IsNumber()})
		}
	}
	for _, m := range q.Measures {
		if err := t.addMeasure(m); err != nil {
			return nil, err
		}
	}
	t.orderSummedAsNumbers()
	if len(t.By) == 0 {
		t.current = &Row{totals: make([]total, len(t.Measures))}
		t.insert(t.current)
	}
	return t, nil
}

func (t *Table) addMeasure(m Measure) error {
	m.Field, m.IsNumber = strings.CutSuffix(m.Field, numberSuffix)
	from, err := t.view.Add(m.Field)
	if err != nil {
		return err
	}
	columns := t.view.Columns[from:]
	isOtherField := func(c recfile.Column) bool { return c.Field != columns[0].Field }
	if len(columns) == 0 || slices.ContainsFunc(columns, isOtherField) {
		return fmt.Errorf("%s is a group: name one of its fields", m.Field)
	}
	field := columns[0].Field
	if m.Function == Sum && !field.IsNumber() && !field.IsColumn() {
		return fmt.Errorf("%s is %s, not a number, so it has no sum", field.Label(), field.Type())
	}
	for i, c := range columns {
		key := recfile.Key{Field: field, Shift: c.Shift, AsNumber: m.IsNumber && !field.IsNumber()}
		t.inputs = append(t.inputs, input{Key: key, measure: len(t.Measures), column: from + i, isSum: m.Function == Sum})
	}
	m.IsNumber = m.IsNumber || field.IsNumber()
	m.Field = field.Label()
	if len(columns) == 1 {
		m.Field = columns[0].Name
	}
	t.Measures = append(t.Measures, m)
	t.fields = append(t.fields, field)
	return nil
}

// orderSummedAsNumbers makes a column of text that has a sum a number for its lowest and highest value too.
func (t *Table) orderSummedAsNumbers() {
	for i := range t.inputs {
		in := &t.inputs[i]
		isItsSum := func(other input) bool { return other.isSum && other.Field == in.Field }
		if in.Field.IsColumn() && slices.ContainsFunc(t.inputs, isItsSum) {
			in.AsNumber = true
			t.Measures[in.measure].IsNumber = true
		}
		in.isWatched = in.Field.IsColumn() && !t.Measures[in.measure].IsNumber
	}
}
