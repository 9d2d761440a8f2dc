package totals

import (
	"bytes"

	"amt/internal/base/decimal"
)

// numberWatch follows the lowest or highest value of a table's column of text, to see whether the numbers that the
// text spells would give another. As text, 9 is higher than 10.
type numberWatch struct {
	sawOtherText, sawOtherOrder bool
}

// note is given each value that is held against the best so far.
func (w *numberWatch) note(text, sortKey []byte, best *extreme) {
	if w.sawOtherText {
		return
	}
	value, err := decimal.Parse(text)
	w.sawOtherText = err != nil
	if err != nil || w.sawOtherOrder || len(best.sortKey) == 0 {
		return
	}
	rival, err := decimal.Parse(best.Text)
	w.sawOtherOrder = err == nil && value.Cmp(rival)*bytes.Compare(sortKey, best.sortKey) < 0
}

func (w *numberWatch) absorb(other numberWatch) {
	w.sawOtherText = w.sawOtherText || other.sawOtherText
	w.sawOtherOrder = w.sawOtherOrder || other.sawOtherOrder
}

// Misordered returns the measures of text in which every value spells a number, and the numbers have another order.
// Its answer is complete only after EachRow.
func (t *Table) Misordered() []Measure {
	var measures []Measure
	for i, watch := range t.watches {
		if watch != nil && watch.sawOtherOrder && !watch.sawOtherText {
			measures = append(measures, t.Measures[i])
		}
	}
	return measures
}
