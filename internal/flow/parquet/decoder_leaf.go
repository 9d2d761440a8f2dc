package parquet

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	pq "github.com/parquet-go/parquet-go"

	"amt/internal/base/table"
)

// step leads from a struct to one of its members, or from a list to its elements.
type step struct {
	member    string
	isElement bool
}

// leaf is one stored column. Inside lists it gives a row several cells, one for each slot.
type leaf struct {
	index  int
	path   []step
	column table.Column
	spell  speller
	values valueReader
	text   []byte

	// lengths holds the most elements of each list around the leaf, outermost first, and width is their product.
	lengths []int
	width   int
	// position is where in those lists the current value stands, from 0.
	position []int
}

// name returns the name of the cell at those subscripts, or without any the name of the whole leaf.
func (l *leaf) name(subscripts []int) string {
	var name strings.Builder
	for _, s := range l.path {
		switch {
		case !s.isElement && name.Len() > 0:
			name.WriteString("." + s.member)
		case !s.isElement:
			name.WriteString(s.member)
		case len(subscripts) > 0:
			fmt.Fprintf(&name, "[%d]", subscripts[0])
			subscripts = subscripts[1:]
		}
	}
	return name.String()
}

func (l *leaf) subscriptsOf(slot int) []int {
	subscripts := make([]int, len(l.lengths))
	for depth, length := range slices.Backward(l.lengths) {
		subscripts[depth] = slot%length + 1
		slot /= length
	}
	return subscripts
}

// advance moves to a value's position. Its repetition level names the list that it continues, or is 0 for a new row.
func (l *leaf) advance(value *pq.Value) {
	level := value.RepetitionLevel()
	if level > 0 {
		l.position[level-1]++
	}
	clear(l.position[level:])
}

func (l *leaf) slot() int {
	slot := 0
	for depth, length := range l.lengths {
		slot = slot*length + l.position[depth]
	}
	return slot
}

// measureLists reads the whole column, if it stands in a list, to find its width.
func (l *leaf) measureLists(groups []pq.RowGroup) error {
	l.width = 1
	if len(l.lengths) == 0 {
		return nil
	}
	l.position = make([]int, len(l.lengths))
	defer l.values.close()
	for _, group := range groups {
		l.values.start(group.ColumnChunks()[l.index])
		if err := l.measureChunk(); !errors.Is(err, io.EOF) {
			return err
		}
	}
	for depth := range l.lengths {
		l.lengths[depth] = max(l.lengths[depth], 1)
		l.width = min(l.width*l.lengths[depth], maxColumns+1)
	}
	return nil
}

func (l *leaf) measureChunk() error {
	for {
		value, err := l.values.peek()
		if err != nil {
			return err
		}
		l.advance(value)
		for depth, at := range l.position {
			l.lengths[depth] = max(l.lengths[depth], at+1)
		}
		l.values.skip()
	}
}

// addCells adds the leaf's cells of one row. The slots that the row's lists do not reach are null.
func (l *leaf) addCells(batch *table.Batch) error {
	value, err := l.values.peek()
	if err != nil {
		return damaged(err)
	}
	if len(l.lengths) == 0 {
		l.values.skip()
		return l.addCell(batch, value)
	}
	filled := 0
	for isInRow := true; isInRow; isInRow = err == nil && value.RepetitionLevel() > 0 {
		l.advance(value)
		addNulls(batch, l.slot()-filled)
		filled = l.slot() + 1
		if err := l.addCell(batch, value); err != nil {
			return err
		}
		l.values.skip()
		value, err = l.values.peek()
	}
	if err != nil && !errors.Is(err, io.EOF) {
		return damaged(err)
	}
	addNulls(batch, l.width-filled)
	return nil
}

// damaged does not wrap the cause, since a caller would take an io.EOF for the end of the rows.
func damaged(cause error) error {
	if errors.Is(cause, io.EOF) {
		return errors.New("the Parquet file is damaged: the column ends too soon")
	}
	return fmt.Errorf("the Parquet file is damaged: %w", cause)
}

func addNulls(batch *table.Batch, count int) {
	for range count {
		batch.Add(table.Null, nil)
	}
}

func (l *leaf) addCell(batch *table.Batch, value *pq.Value) error {
	if value.IsNull() {
		batch.Add(table.Null, nil)
		return nil
	}
	text, kind, err := l.spell(l.text[:0], value)
	l.text = text
	batch.Add(kind, text)
	return err
}
