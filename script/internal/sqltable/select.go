package sqltable

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"slices"

	"amt/internal/base/table"
)

// criteria say which rows are read, and in which order.
type criteria struct {
	// index is nil for the order of the rows' identities.
	index *Index
	// equal has the values of the first keys.
	equal      table.Row
	equalCount int
	reverse    bool
	filter     *Filter
	values     table.Row
	locked     bool
	// isUsed marks the fields that the program looks at. The others come as NULLs, unless they place the row.
	isUsed []bool
}

func (c *criteria) copyFrom(other *criteria) {
	equal, values := append(c.equal[:0], other.equal...), append(c.values[:0], other.values...)
	*c = *other
	c.equal = equal
	c.values = values
}

// bound is a place in an order. It has values for some of the keys that follow those of EQUAL.
type bound struct {
	values table.Row
	count  int
	// isAfter leaves out the rows that have just these values.
	isAfter bool
}

// selection is one SELECT: the rows whose keys have the values of the bound, except that the last of those keys
// lies beyond its value. Such a range is one stretch of an index in either database, whatever the keys' directions.
type selection struct {
	*criteria
	order []Key
	from  bound
	// identity, if set, asks for that one row.
	identity table.Row
	limit    int
}

func (t *Table) withIdentity(keys []Key) []Key {
	keys = slices.Clip(keys)
	for _, n := range t.identity {
		if !hasField(keys, n) {
			keys = append(keys, Key{Field: n})
		}
	}
	return keys
}

// order returns keys that give each row one place, as far as the table has an identity, and whether an index can serve them.
func (t *Table) order(c *criteria) (keys []Key, isIndexed bool, err error) {
	t.session.waitForFetch()
	if c.index != nil {
		keys = c.index.Keys
	}
	isUnique := c.index != nil && c.index.Unique && !t.IsView
	if !isUnique && !t.isAddressed {
		keys = t.withIdentity(keys)
	}
	isIndexed = t.hasStableIdentity()
	for _, key := range keys[c.equalCount:] {
		isPlain, err := t.isPlain(t.columns[key.Field])
		if err != nil {
			return nil, false, err
		}
		isIndexed = isIndexed && isPlain && (t.session.isByCodePoint || t.columns[key.Field].field.Kind != table.Text)
	}
	if !isIndexed && !t.isAddressed {
		keys = t.withIdentity(keys) // Keys that differ in the database, such as NULL and 0, may read alike.
	}
	return keys, isIndexed, nil
}

func (t *Table) hasStableIdentity() bool { return t.identity != nil && !t.isAddressed }

// after returns the place just after a row.
func after(row table.Row, order []Key, c *criteria, scratch table.Row) bound {
	from := bound{values: scratch[:0], count: len(order) - c.equalCount, isAfter: true}
	for _, key := range order[c.equalCount:] {
		cell := cellAt(row, key.Field)
		from.values = from.values.Append(cell.Kind, cell.Data)
	}
	return from
}

// fetch gives take the rows from a bound on, in order. With a limit it stops once it has that many or more, and
// reports whether it has reached the end instead.
func (t *Table) fetch(s selection, take func(table.Row) error) (isAtEnd bool, err error) {
	if s.from.count == 0 && s.from.isAfter {
		return true, nil
	}
	total := 0
	for {
		count, err := t.run(&s, take)
		total += count
		if err != nil || s.limit > 0 && total >= s.limit {
			return false, err
		}
		if s.from.count <= 1 {
			return true, nil
		}
		s.from.count--
		s.from.isAfter = true
	}
}

func (t *Table) run(s *selection, take func(table.Row) error) (count int, err error) {
	if s.locked {
		if err := t.session.BeginWriting(); err != nil {
			return 0, err
		}
	}
	if err := t.prepareArguments(s); err != nil {
		return 0, err
	}
	t.chooseColumns(s)
	statement, err := t.statement(func() (string, error) { return t.spellSelect(s) })
	if err != nil {
		return 0, err
	}
	if err := statement.Query(t.arguments); err != nil {
		return 0, err
	}
	row := t.row
	defer func() { t.row = row }()
	for ; ; count++ {
		cells, err := statement.Next()
		if errors.Is(err, io.EOF) {
			return count, nil
		}
		if err == nil {
			row = t.appendChosen(row[:0], cells)
			err = take(row)
		}
		if err != nil {
			_ = statement.Reset() // The first error says more.
			return count, err
		}
	}
}

// prepareArguments fills the scratch space with the values of a selection, and with all that its SQL depends on.
func (t *Table) prepareArguments(s *selection) error {
	filter := 0
	if s.filter != nil {
		filter = s.filter.Number
	}
	t.shape = append(t.shape[:0], 's', bit(s.reverse), bit(s.locked), bit(s.from.isAfter), bit(s.identity != nil))
	for _, n := range [...]int{slices.Index(t.Indexes, s.index) + 1, len(s.order), s.equalCount, s.from.count, filter, s.limit} {
		t.shape = binary.AppendUvarint(t.shape, uint64(n))
	}
	t.arguments = t.arguments[:0]
	for rest := s.values; len(rest) > 0; {
		var cell table.Cell
		cell, rest = rest.Next()
		if err := t.addArgument(cell); err != nil {
			return err
		}
	}
	rest := s.equal
	for i, key := range s.order[:s.equalCount+s.from.count] {
		if i == s.equalCount {
			rest = s.from.values
		}
		var cell table.Cell
		cell, rest = rest.Next()
		cell, err := t.columns[key.Field].asKey(cell)
		if err == nil {
			err = t.addArgument(cell)
		}
		if err != nil {
			return err
		}
	}
	t.addIdentity(s.identity)
	return nil
}

// chooseColumns lists in the scratch space the columns that a selection must fetch, and adds them to its shape.
func (t *Table) chooseColumns(s *selection) {
	t.chosen = t.chosen[:0]
	for n := range t.columns {
		if n >= len(t.Fields) || s.isUsed[n] || hasField(s.order, n) || slices.Contains(t.identity, n) {
			t.chosen = append(t.chosen, n)
		}
	}
	if len(t.chosen) == 0 {
		t.chosen = append(t.chosen, 0) // A SELECT needs a column, even if the program only counts the rows.
	}
	t.shape = append(t.shape, 'c')
	for _, n := range t.chosen {
		t.shape = binary.AppendUvarint(t.shape, uint64(n))
	}
}

// appendChosen appends the cells that were fetched, with a NULL for each column between them.
func (t *Table) appendChosen(row table.Row, cells []table.Cell) table.Row {
	next := 0
	for i, n := range t.chosen {
		for ; next < n; next++ {
			row = row.Append(table.Null, nil)
		}
		row = row.Append(cells[i].Kind, cells[i].Data)
		next++
	}
	return row
}

func bit(isSet bool) byte {
	if isSet {
		return 1
	}
	return 0
}

func (t *Table) addArgument(cell table.Cell) error {
	cell, form := asParameter(cell)
	if form == anyTextForm && bytes.IndexByte(cell.Data, 0) >= 0 {
		return errNUL
	}
	t.shape = append(t.shape, byte(form)<<1|bit(isEmpty(cell)))
	t.arguments = append(t.arguments, cell)
	return nil
}

// isEmpty reports whether a parameter is what a NULL reads as.
func isEmpty(cell table.Cell) bool {
	return len(cell.Data) == 0 || cell.Kind == table.Number && string(cell.Data) == "0" || cell.Kind == table.Bool && !IsTrue(cell)
}

func (t *Table) addIdentity(identity table.Row) {
	for len(identity) > 0 {
		var cell table.Cell
		cell, identity = identity.Next()
		t.arguments = append(t.arguments, cell)
	}
}
