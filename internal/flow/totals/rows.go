package totals

import (
	"bytes"
	"slices"
	"strings"

	"amt/internal/record/sum"
	"amt/recfile"
)

// Row is the totals of one group.
type Row struct {
	By     []recfile.Value
	Count  int64
	totals []total
	key    string
}

// total is one measure of one group.
type total struct {
	sum sum.Sum
	// best is the lowest or highest value so far.
	best    recfile.Value
	sortKey []byte
}

func (t *total) isBeatenBy(sortKey []byte, function Function) bool {
	if sortKey == nil || t.sortKey == nil {
		return sortKey != nil
	}
	order := bytes.Compare(sortKey, t.sortKey)
	return order < 0 && function == Min || order > 0 && function == Max
}

func (t *Table) insert(row *Row) {
	t.byKey[row.key] = row
	t.rows = append(t.rows, row)
}

// Absorb adds the totals of another table of the same query, which must not be used afterwards.
func (t *Table) Absorb(other *Table) {
	other.byKey = nil
	for i := range t.inputs {
		t.inputs[i].watch.absorb(other.inputs[i].watch)
	}
	for _, theirs := range other.rows {
		ours := t.byKey[theirs.key]
		if ours == nil {
			t.insert(theirs)
			continue
		}
		ours.Count += theirs.Count
		for i, m := range t.Measures {
			if m.Function == Sum {
				ours.totals[i].sum.Absorb(theirs.totals[i].sum)
			} else if ours.totals[i].isBeatenBy(theirs.totals[i].sortKey, m.Function) {
				ours.totals[i] = theirs.totals[i]
			}
		}
	}
}

// Rows returns the groups in the order of their values. Without any field to group by there is always one.
func (t *Table) Rows() []*Row {
	slices.SortFunc(t.rows, func(a, b *Row) int { return strings.Compare(a.key, b.key) })
	return t.rows
}

// Result returns a measure of one group. The lowest and highest of no values are no value.
func (t *Table) Result(row *Row, measure int) recfile.Value {
	if t.Measures[measure].Function != Sum {
		return row.totals[measure].best
	}
	total := row.totals[measure].sum.Value(t.fields[measure].Scale)
	return recfile.Value{Kind: recfile.NumberValue, Text: total.Append(nil)}
}
