package totals

import (
	"bytes"
	"errors"
	"io"

	"amt/internal/base/decimal"
	"amt/recfile"
)

// Row is the totals of one group.
type Row struct {
	By    []recfile.Value
	Count int64
	// Results has a value for each measure. The lowest and highest of no values are no value.
	Results []recfile.Value
}

// add adds a state to that of its group.
func (t *Table) add(hash uint32, key, state []byte) error {
	slot, room := t.store.find(hash, key)
	if room != nil {
		t.combined = t.appendCombined(t.combined[:0], room, state)
		state = t.combined
	}
	if len(state) <= len(room) {
		copy(room, state)
		return nil
	}
	t.store.put(slot, hash, key, state)
	if t.store.isFull() {
		return t.store.drain(t.sorter.Add)
	}
	return nil
}

// EachRow visits the groups in the order of their values. Without any field to group by there is always one.
// The row is lent until the visit returns. The table takes no more records afterwards.
func (t *Table) EachRow(visit func(*Row) error) error {
	if err := t.store.drain(t.sorter.Add); err != nil {
		return err
	}
	t.store = store{}
	row := &Row{By: make([]recfile.Value, len(t.By)), Results: make([]recfile.Value, len(t.Measures))}
	var key, state []byte
	nextKey, nextState, err := t.sorter.Next()
	for err == nil {
		key = append(key[:0], nextKey...)
		state = append(state[:0], nextState...)
		nextKey, nextState, err = t.sorter.Next()
		for err == nil && bytes.Equal(nextKey, key) {
			t.combined = t.appendCombined(t.combined[:0], state, nextState)
			state, t.combined = t.combined, state
			nextKey, nextState, err = t.sorter.Next()
		}
		if err != nil && !errors.Is(err, io.EOF) {
			return err // The group may lack a part.
		}
		t.fill(row, key, state)
		if err := visit(row); err != nil {
			return err
		}
	}
	if errors.Is(err, io.EOF) {
		return nil
	}
	return err
}

func (t *Table) fill(row *Row, key, state []byte) {
	r := stateReader{data: state}
	values := stateReader{data: r.bytes()}
	for i := range row.By {
		row.By[i] = values.byValue(key)
	}
	row.Count = int64(r.number())
	for i := range row.Results {
		if t.Measures[i].Function != Sum {
			row.Results[i] = r.extreme().Value
			continue
		}
		zero := decimal.New(0, max(t.fields[i].Scale, 0))
		row.Results[i] = recfile.Value{Kind: recfile.NumberValue, Text: r.sum().Add(zero).Append(row.Results[i].Text[:0])}
	}
}
