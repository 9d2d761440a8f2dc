package sqltable

import (
	"bytes"
	"errors"
	"fmt"

	"amt/internal/base/phrase"
	"amt/internal/base/table"
)

// Query reads the rows of a table one at a time, and changes the one that it has read.
type Query struct {
	Table *Table
	criteria
	start bound
	// alwaysLocks outlasts UseIndex.
	alwaysLocks bool

	// row is the current row. It is empty if there is none.
	row table.Row
	// place is the row that was read last, as it was read. It is only filled when the current row has changed since.
	place       table.Row
	isAtCurrent bool
	// hasBegun says that the next row follows that one, since the criteria have not been set again.
	hasBegun bool
	// following serves Next.
	following Scan
	spare     *Scan

	retains  bool
	retained criteria
	// retainedIn is the transaction in which the last row was read.
	retainedIn int

	cursors map[*Index]*cursor
	scratch [3]table.Row
}

// NewQuery returns a query that fetches the fields which isUsed marks when it reads.
func NewQuery(t *Table, isUsed []bool) Query {
	return Query{Table: t, criteria: criteria{isUsed: isUsed}}
}

// Release ends what the query has under way. It can go on from where it was.
func (q *Query) Release() { q.following.Close() }

// UseIndex makes the query read in the order of an index, or of the rows' identities for nil, and forgets its other criteria.
func (q *Query) UseIndex(index *Index, locked bool) {
	q.criteria = criteria{index: index, equal: q.equal[:0], values: q.values[:0], locked: locked || q.alwaysLocks, isUsed: q.isUsed}
	q.start.count = 0
	q.rewind()
}

func (q *Query) rewind() {
	q.hasBegun = false
	q.following.Close()
}

// Lock makes all later reads lock their rows.
func (q *Query) Lock() {
	q.alwaysLocks = true
	q.locked = true
	q.following.Close()
}

// SetEqual limits the query to the rows whose first keys have these values.
func (q *Query) SetEqual(values []table.Cell) error {
	q.equal = appendCells(q.equal[:0], values)
	q.equalCount = len(values)
	q.rewind()
	return q.checkCount("EQUAL", len(values))
}

// SetStart makes the query start at these values of the keys that follow those of SetEqual.
func (q *Query) SetStart(values []table.Cell, reverse bool) error {
	q.start = bound{values: appendCells(q.start.values[:0], values), count: len(values)}
	q.reverse = reverse
	q.rewind()
	return q.checkCount("START", len(values))
}

func (q *Query) checkCount(given string, count int) error {
	switch {
	case count == 0:
		return nil
	case q.index == nil:
		return fmt.Errorf("%s needs an index: call INDEX first", given)
	case count > len(q.index.Keys):
		return fmt.Errorf("%s has %s, but %s has %d values", q.index.Name, phrase.Count(len(q.index.Keys), "key"), given, count)
	}
	return nil
}

// SetFilter limits the query to the rows that meet a filter with those values. A nil filter sets no limit.
func (q *Query) SetFilter(filter *Filter, values []table.Cell) {
	q.filter = filter
	q.values = appendCells(q.values[:0], values)
	q.rewind()
}

// Retain says whether each read goes on after the row that was read last, until the transaction ends.
func (q *Query) Retain(retains bool) {
	if retains && !q.retains {
		q.noteRetained()
	}
	q.retains = retains
}

func (q *Query) noteRetained() {
	q.retained.copyFrom(&q.criteria)
	if q.Table.session != nil {
		q.retainedIn = q.Table.session.transaction
	}
}

// Row returns the cells of the current row's fields.
func (q *Query) Row() table.Row { return q.row }

// RecordNumber returns the lionrecno of the current row, which is null if there is none.
func (q *Query) RecordNumber() table.Cell {
	if len(q.row) == 0 || q.Table.recordNumber < 0 {
		return table.Cell{}
	}
	return cellAt(q.row, q.Table.recordNumber)
}

// Forget leaves the query without a current row.
func (q *Query) Forget() {
	q.keepPlace()
	q.row = q.row[:0]
}

// TakeRow makes the current row of another query of the same table this one's too.
func (q *Query) TakeRow(other *Query) {
	q.keepPlace()
	q.row = append(q.row[:0], other.row...)
}

// keepPlace is called before the current row changes other than by a read.
func (q *Query) keepPlace() {
	if q.isAtCurrent {
		q.place = append(q.place[:0], q.row...)
		q.isAtCurrent = false
	}
}

func (q *Query) lastRead() table.Row {
	if q.isAtCurrent {
		return q.row
	}
	return q.place
}

// arrive is called when the current row has just been read.
func (q *Query) arrive() {
	q.isAtCurrent = true
	q.hasBegun = true
	if q.retains {
		q.noteRetained()
	}
}

// beginning returns where a read starts.
func (q *Query) beginning() (bound, error) {
	t := q.Table
	if t.columns == nil {
		if err := t.bindView(); err != nil {
			return bound{}, err
		}
	}
	if err := q.checkCount("EQUAL together with START", q.equalCount+q.start.count); err != nil {
		return bound{}, err
	}
	was := &q.retained
	isSameWalk := was.index == q.index && was.reverse == q.reverse && bytes.Equal(was.equal, q.equal)
	if q.retains && isSameWalk && q.retainedIn == t.session.transaction && len(q.lastRead()) > 0 {
		return q.afterLastRead("RETAINPTR")
	}
	return q.start, nil
}

func (q *Query) afterLastRead(what string) (bound, error) {
	if err := q.Table.requireIdentity(what); err != nil {
		return bound{}, err
	}
	order, _, err := q.Table.order(&q.criteria)
	if err != nil {
		return bound{}, err
	}
	from := after(q.lastRead(), order, &q.criteria, q.scratch[0])
	q.scratch[0] = from.values
	return from, nil
}

func (t *Table) requireIdentity(what string) error {
	if t.hasStableIdentity() {
		return nil
	}
	return t.errorf("has no %s and no unique index, so %s cannot keep its place in it", RecordNumber, what)
}

// First reads the first row, and reports whether there is one.
func (q *Query) First() (bool, error) {
	q.rewind()
	from, err := q.beginning()
	if err != nil {
		return false, err
	}
	if q.Table.hasStableIdentity() {
		return q.readOne(&q.criteria, from)
	}
	if err := q.Table.openScan(&q.following, &q.criteria, from); err != nil {
		return false, err
	}
	return q.Advance(&q.following)
}

func (q *Query) readOne(c *criteria, from bound) (found bool, err error) {
	order, _, err := q.Table.order(c)
	if err != nil {
		return false, err
	}
	q.Forget()
	_, err = q.Table.fetch(selection{criteria: c, order: order, from: from, limit: 1}, func(row table.Row) error {
		q.row = append(q.row[:0], row...)
		return nil
	})
	if err != nil || len(q.row) == 0 {
		return false, err
	}
	q.arrive()
	return true, nil
}

// Next reads the row after the one that was read last, or else the first.
func (q *Query) Next() (bool, error) {
	if !q.hasBegun {
		return q.First()
	}
	if q.following.table == nil {
		from, err := q.afterLastRead("GETNEXT")
		if err == nil {
			err = q.Table.openScan(&q.following, &q.criteria, from)
		}
		if err != nil {
			return false, err
		}
	}
	return q.Advance(&q.following)
}

// Scan begins a loop over the rows. Give the scan to EndScan when the loop is over.
func (q *Query) Scan() (*Scan, error) {
	q.rewind()
	from, err := q.beginning()
	if err != nil {
		return nil, err
	}
	scan := q.spare
	q.spare = nil
	if scan == nil {
		scan = new(Scan)
	}
	return scan, q.Table.openScan(scan, &q.criteria, from)
}

// EndScan closes a scan, whose memory then serves the next.
func (q *Query) EndScan(scan *Scan) {
	scan.Close()
	q.spare = scan
}

// Advance makes a scan's next row the current one, and reports whether there is one. At the end the last stays current.
func (q *Query) Advance(scan *Scan) (bool, error) {
	row, err := scan.next()
	if row == nil {
		return false, err
	}
	q.row = append(q.row[:0], row...)
	q.arrive()
	return true, nil
}

// ErrNoRow is the cause of the Failure to change a row that has not been read, or is gone.
var ErrNoRow = errors.New("there is no current record")
