package sqltable

import "amt/internal/base/table"

// Move is a way to move a cursor.
type Move uint8

// The moves.
const (
	First Move = iota
	Last
	Next
	Prior
	Current
)

// cursor is a query's position in one index. The zero cursor stands before the first row.
type cursor struct {
	// row is the one that it stands on, if any.
	row table.Row
	// gap is where it stands otherwise: just before the rows from that bound on.
	gap        bound
	isAfterEnd bool
}

// Find moves the query's position in an index, which may be nil, to a row that meets the filter, and reports whether
// there is one. The filter is then dropped.
func (q *Query) Find(index *Index, move Move) (bool, error) {
	if err := q.Table.requireIdentity("a cursor query"); err != nil {
		return false, err
	}
	if q.cursors == nil {
		q.cursors = map[*Index]*cursor{}
	}
	at := q.cursors[index]
	if at == nil {
		at = new(cursor)
		q.cursors[index] = at
	}
	q.index = index
	q.reverse = move == Last || move == Prior
	found, err := q.findFrom(at, move)
	switch {
	case found && move != Current:
		*at = cursor{row: append(at.row[:0], q.row...)}
	case !found && move == First:
		*at = q.gapOfFilter()
	case !found && move == Last:
		*at = cursor{}
	}
	q.SetFilter(nil, nil)
	return found, err
}

func (q *Query) findFrom(at *cursor, move Move) (bool, error) {
	t := q.Table
	order, _, err := t.order(&q.criteria)
	if err != nil {
		return false, err
	}
	q.Forget()
	isOnRow := len(at.row) > 0
	switch {
	case move == First, move == Last, move == Prior && at.isAfterEnd:
		return q.readOne(&q.criteria, bound{})
	case move == Current && isOnRow:
		q.row, err = t.readRow(q.row, &q.criteria, order, t.appendIdentity(nil, at.row))
		return len(q.row) > 0, err
	case isOnRow:
		return q.readOne(&q.criteria, after(at.row, order, &q.criteria, nil))
	case move == Current, at.isAfterEnd:
		return false, nil
	}
	from := at.gap
	from.isAfter = move == Prior
	return q.readOne(&q.criteria, from)
}

// gapOfFilter returns where the rows would be that have the first keys which the filter asks for. If it asks for none,
// the search has gone past the last row.
func (q *Query) gapOfFilter() cursor {
	keys := q.Table.withIdentity(nil)
	if q.index != nil {
		keys = q.index.Keys
	}
	var gap bound
	for _, key := range keys {
		field := key.Field
		if field == q.Table.recordNumber {
			field = RecordNumberPlace
		}
		if q.filter == nil || q.filter.Root.valueEqualTo(field) < 0 {
			break
		}
		value := cellAt(q.values, q.filter.Root.valueEqualTo(field))
		gap.values = gap.values.Append(value.Kind, value.Data)
		gap.count++
	}
	return cursor{gap: gap, isAfterEnd: gap.count == 0}
}
