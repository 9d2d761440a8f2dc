package totals

import (
	"bytes"

	"amt/internal/base/decimal"
	"amt/recfile"
)

// numberWatch follows the lowest or highest value of a table's column of text, to see whether the numbers that the
// text spells would give another. As text, 9 is higher than 10.
type numberWatch struct {
	sawOtherText, sawOtherOrder bool
}

// note is given each value that is held against the best so far.
func (w *numberWatch) note(rec *recfile.Record, in *input, best *total) {
	if w.sawOtherText {
		return
	}
	value, err := decimal.Parse(rec.Cell(in.Field).Data)
	w.sawOtherText = err != nil
	if err != nil || w.sawOtherOrder || best.sortKey == nil {
		return
	}
	rival, err := decimal.Parse(best.best.Text)
	w.sawOtherOrder = err == nil && value.Cmp(rival)*bytes.Compare(in.sortKey, best.sortKey) < 0
}

func (w *numberWatch) absorb(other numberWatch) {
	w.sawOtherText = w.sawOtherText || other.sawOtherText
	w.sawOtherOrder = w.sawOtherOrder || other.sawOtherOrder
}

// Misordered returns the measures of text in which every value spells a number, and the numbers have another order.
func (t *Table) Misordered() []Measure {
	var measures []Measure
	for _, in := range t.inputs {
		if in.watch.sawOtherOrder && !in.watch.sawOtherText {
			measures = append(measures, t.Measures[in.measure])
		}
	}
	return measures
}
