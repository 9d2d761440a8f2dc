// Package totals counts records and adds up their fields, exactly, as a whole or in groups.
//
// A Query names the fields to group by and the Measures to take, and a Table holds their totals. Each goroutine has a
// Gatherer, which adds up a run of records and then delivers that run's groups to the table. The table keeps them in
// a hash table, the store. At the end, and whenever the store is full, its groups go to an external sort. Parts of one
// group that were stored at different times come out of the sort side by side, and are added up then.
package totals

import (
	"cmp"
	"fmt"
	"hash/maphash"
	"slices"
	"strings"

	"amt/internal/base/extsort"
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
	// Memory is about the most bytes that the groups may take, or 0 for the default. The rest goes to a scratch file.
	Memory int64
}

// Table holds the totals of a query. It must be closed.
type Table struct {
	// By and Measures name the columns of the result.
	By       []recfile.Key
	Measures []Measure

	layout *recfile.Layout
	query  Query
	inputs []input
	// fields and watches have one element for each measure. Most watches are nil.
	fields  []*recfile.Field
	watches []*numberWatch
	// sums and extremes count the measures of each kind.
	sums, extremes int
	// keptGroups is the most groups that a gatherer keeps when it delivers.
	keptGroups int

	seed   maphash.Seed
	store  store
	sorter *extsort.Sorter
	// combined is room for the sum of two states.
	combined []byte
}

// New returns an empty table. With a nil layout it can only count.
func New(layout *recfile.Layout, q Query) (*Table, error) {
	view, err := recfile.NewView(layout, recfile.ViewOptions{})
	if err != nil {
		return nil, err
	}
	// The store and the sort each get three eighths. The rest is for the records in hand, and for garbage.
	share := cmp.Or(q.Memory, extsort.DefaultMemory) / 8 * 3
	t := &Table{layout: layout, query: q, seed: maphash.MakeSeed(), store: newStore(share), sorter: extsort.New(share, 0)}
	t.sorter.ReadsAhead = true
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
		if err := t.addMeasure(view, m); err != nil {
			return nil, err
		}
	}
	t.orderSummedAsNumbers()
	t.keptGroups = t.groupsToKeep()
	if len(t.By) == 0 {
		// The grand total has a row even if there are no records.
		empty := t.newRun()
		empty.add(t.hash(nil), nil)
		err = t.add(t.hash(nil), nil, t.appendState(nil, &empty, 0))
	}
	return t, err
}

func (t *Table) groupsToKeep() int {
	const mostGroups, mostBytes = 8192, 2 << 20
	extremeBytes := 1
	for _, in := range t.inputs {
		switch {
		case in.isSum:
		case in.AsNumber || in.Field.IsColumn():
			return 0 // The lowest value may have several spellings, which must reach the table in the file's order.
		default:
			extremeBytes += in.Field.Size
		}
	}
	return min(mostGroups, mostBytes/extremeBytes)
}

// newView returns a view like the one that New has made. Each goroutine needs its own.
func (t *Table) newView() (*recfile.View, error) {
	view, err := recfile.NewView(t.layout, recfile.ViewOptions{})
	if err != nil {
		return nil, err
	}
	names := slices.Clone(t.query.By)
	for _, m := range t.query.Measures {
		names = append(names, m.Field)
	}
	for _, name := range names {
		if _, err := view.Add(strings.TrimSuffix(name, numberSuffix)); err != nil {
			return nil, err
		}
	}
	return view, nil
}

func (t *Table) newRun() run { return run{sumsInGroup: t.sums, extremesInGroup: t.extremes} }

func (t *Table) hash(key []byte) uint32 { return uint32(maphash.Bytes(t.seed, key)) }

// Close gives up the scratch file.
func (t *Table) Close() { t.sorter.Close() }

func (t *Table) addMeasure(view *recfile.View, m Measure) error {
	m.Field, m.IsNumber = strings.CutSuffix(m.Field, numberSuffix)
	from, err := view.Add(m.Field)
	if err != nil {
		return err
	}
	columns := view.Columns[from:]
	isOtherField := func(c recfile.Column) bool { return c.Field != columns[0].Field }
	if len(columns) == 0 || slices.ContainsFunc(columns, isOtherField) {
		return fmt.Errorf("%s is a group: name one of its fields", m.Field)
	}
	field := columns[0].Field
	if m.Function == Sum && !field.IsNumber() && !field.IsColumn() {
		return fmt.Errorf("%s is %s, not a number, so it has no sum", field.Label(), field.Type())
	}
	places := &t.extremes
	if m.Function == Sum {
		places = &t.sums
	}
	for i, c := range columns {
		key := recfile.Key{Field: field, Shift: c.Shift, AsNumber: m.IsNumber && !field.IsNumber()}
		t.inputs = append(t.inputs, input{Key: key, measure: len(t.Measures), column: from + i, place: *places, isSum: m.Function == Sum})
	}
	*places++
	m.IsNumber = m.IsNumber || field.IsNumber()
	m.Field = field.Label()
	if len(columns) == 1 {
		m.Field = columns[0].Name
	}
	t.Measures = append(t.Measures, m)
	t.fields = append(t.fields, field)
	t.watches = append(t.watches, nil)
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
		if in.Field.IsColumn() && !t.Measures[in.measure].IsNumber {
			t.watches[in.measure] = new(numberWatch)
		}
	}
}
