package sqltable

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"amt/internal/base/table"
	"amt/internal/flow/database"
)

// Insert adds a row with a value for each field, and makes it the current one.
func (q *Query) Insert(values []table.Cell) error {
	t := q.Table
	if err := t.prepareForChange(nil, func(int) bool { return true }); err != nil {
		return err
	}
	t.arguments = t.arguments[:0]
	for field, value := range values {
		if err := t.addValue(field, value); err != nil {
			return err
		}
	}
	t.shape = append(t.shape[:0], 'i')
	statement, err := t.statement(t.spellInsert)
	if err != nil {
		return err
	}
	row, count, err := t.change(statement, appendCells(q.scratch[0][:0], t.arguments))
	q.scratch[0] = row
	switch {
	case errors.Is(err, database.ErrDuplicate), err == nil && count == 0:
		return t.duplicate(err)
	case err != nil:
		return err
	case t.recordNumber >= 0 && cellAt(row, t.recordNumber).Kind == table.Null:
		return t.errorf("gives a new row no %s: that column must number the rows by itself", RecordNumber)
	}
	t.session.hasChanges = true
	q.keepPlace()
	q.row = append(q.row[:0], row...)
	return nil
}

func (t *Table) spellInsert() (string, error) {
	var names, parameters []string
	for i, c := range t.columns[:len(t.Fields)] {
		names = append(names, c.sql)
		parameters = append(parameters, t.session.conn.Placeholder(i+1))
	}
	return t.session.dialect.insert(t.sqlName, strings.Join(names, ", "), strings.Join(parameters, ", ")) + t.spellReturning(), nil
}

// spellReturning asks for the columns that are no fields.
func (t *Table) spellReturning() string {
	var names []string
	for _, c := range t.columns[len(t.Fields):] {
		names = append(names, c.sql)
	}
	if names == nil {
		return ""
	}
	return " returning " + strings.Join(names, ", ")
}

// duplicate has the same words for both databases. The cause, which may be nil, tells whether the transaction survived.
func (t *Table) duplicate(cause error) error {
	if cause != nil && t.session.isFatal(cause) {
		return cause
	}
	return Failure{fmt.Errorf("%w in table %s", database.ErrDuplicate, database.ColumnName(t.Name))}
}

// addValue adds a field's value to the arguments, as its column stores it.
func (t *Table) addValue(field int, value table.Cell) error {
	c := t.columns[field]
	if value.Kind == table.Bool && c.Kind != table.Bool {
		value = storedBool(c, IsTrue(value))
	}
	if value.Kind == table.Text && len(value.Data) == 0 && !c.IsPlainText() && c.Type != "" {
		value = table.Cell{} // A column for dates or times has no blank value, and a NULL reads as one.
	}
	if value.Kind == table.Text && hasControl(value.Data) {
		if bytes.IndexByte(value.Data, 0) >= 0 {
			return fmt.Errorf("%s: %w", c.field.Name, errNUL)
		}
		if c.content == plainContent {
			c.content = oddContent
			t.forgetStatements()
		}
	}
	value, err := c.Fit(value, &c.fitted)
	if err != nil {
		return fmt.Errorf("%s: %w", c.field.Name, err)
	}
	t.arguments = append(t.arguments, value)
	return nil
}

// storedBool is for a table that keeps booleans as 1 and 0, or as T and F like the vendor's.
func storedBool(c *column, value bool) table.Cell {
	if c.Kind == table.Number {
		return table.Cell{Kind: table.Number, Data: []byte{"01"[bit(value)]}}
	}
	return table.Cell{Kind: table.Text, Data: []byte{"FT"[bit(value)]}}
}

func (t *Table) prepareForChange(identity table.Row, isChanged func(field int) bool) error {
	t.session.waitForFetch()
	for _, scan := range t.scans {
		if err := scan.prepareForChange(identity, isChanged); err != nil {
			return err
		}
	}
	return t.session.BeginWriting()
}

// change runs a statement with the arguments. It appends to row what the statement returns, and counts the rows.
func (t *Table) change(statement database.Statement, row table.Row) (_ table.Row, count int64, err error) {
	if len(statement.Columns()) == 0 {
		count, err = statement.Exec(t.arguments)
		return row, count, err
	}
	err = statement.Query(t.arguments)
	for err == nil {
		var cells []table.Cell
		if cells, err = statement.Next(); err == nil {
			row = appendCells(row, cells)
			count++
		}
	}
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return row, count, err
}

// Update stores the values of some fields, in rising order of their places, in the current row.
func (q *Query) Update(fields []int, values []table.Cell) error {
	t := q.Table
	if len(q.row) == 0 {
		return Failure{ErrNoRow}
	}
	isChanged := func(field int) bool {
		i := slices.Index(fields, field)
		return i >= 0 && !bytes.Equal(values[i].Data, cellAt(q.row, field).Data)
	}
	identity := t.appendIdentity(q.scratch[1][:0], q.row)
	q.scratch[1] = identity
	if err := t.prepareForChange(identity, isChanged); err != nil {
		return err
	}
	statement, err := t.prepareUpdate(fields, values, identity)
	if err != nil {
		return err
	}
	row := t.appendUpdated(q.scratch[0][:0], q.row, fields)
	var count int64
	update := func() (err error) {
		row, count, err = t.change(statement, row)
		return err
	}
	if slices.ContainsFunc(fields, func(field int) bool { return t.columns[field].isInUnique && isChanged(field) }) {
		err = t.session.attempt(update)
		if errors.Is(err, database.ErrDuplicate) {
			return t.duplicate(err)
		}
	} else {
		err = update()
	}
	q.scratch[0] = row
	if err != nil {
		return err
	}
	return q.finishChange(count, identity, row)
}

func (t *Table) prepareUpdate(fields []int, values []table.Cell, identity table.Row) (database.Statement, error) {
	t.arguments = t.arguments[:0]
	t.shape = append(t.shape[:0], 'u')
	for i, field := range fields {
		if err := t.addValue(field, values[i]); err != nil {
			return nil, err
		}
		t.shape = binary.AppendUvarint(t.shape, uint64(field))
	}
	t.addIdentity(identity)
	return t.statement(func() (string, error) {
		var assignments []string
		for i, field := range fields {
			assignments = append(assignments, t.columns[field].sql+" = "+t.session.conn.Placeholder(i+1))
		}
		sql := fmt.Sprintf("%s %s set %s where %s", t.session.dialect.update(), t.sqlName, strings.Join(assignments, ", "), t.spellIdentity())
		if t.isAddressed {
			sql += t.spellReturning()
		}
		return sql, nil
	})
}

// appendUpdated appends a row with the arguments in place of some fields. It leaves out an address, which will change.
func (t *Table) appendUpdated(dst, row table.Row, fields []int) table.Row {
	for n := range t.columns {
		var cell table.Cell
		cell, row = row.Next()
		if i := slices.Index(fields, n); i >= 0 {
			cell = t.arguments[i]
		}
		if n < len(t.Fields) || !t.isAddressed {
			dst = dst.Append(cell.Kind, cell.Data)
		}
	}
	return dst
}

// Delete removes the current row.
func (q *Query) Delete() error {
	t := q.Table
	if len(q.row) == 0 {
		return Failure{ErrNoRow}
	}
	identity := t.appendIdentity(q.scratch[1][:0], q.row)
	q.scratch[1] = identity
	if err := t.prepareForChange(identity, func(int) bool { return false }); err != nil {
		return err
	}
	t.arguments = t.arguments[:0]
	t.addIdentity(identity)
	t.shape = append(t.shape[:0], 'd')
	statement, err := t.statement(func() (string, error) {
		return fmt.Sprintf("delete from %s where %s", t.sqlName, t.spellIdentity()), nil
	})
	if err != nil {
		return err
	}
	count, err := statement.Exec(t.arguments)
	if err != nil {
		return err
	}
	return q.finishChange(count, identity, nil)
}

// finishChange makes the changed row the current one, or none if it has been deleted.
func (q *Query) finishChange(count int64, old, row table.Row) error {
	t := q.Table
	switch {
	case count > 1:
		return t.errorf("has %d rows with the same %s, so one of them cannot be changed alone", count, t.columns[t.identity[0]].Name)
	case count == 0 && t.isAddressed:
		return t.errLostRow()
	case count == 0:
		return Failure{fmt.Errorf("%w: it has been deleted since it was read", ErrNoRow)}
	}
	t.session.hasChanges = true
	q.keepPlace()
	q.row = append(q.row[:0], row...)
	var identity table.Row
	if row != nil && len(t.scans) > 0 {
		identity = t.appendIdentity(q.scratch[2][:0], row)
		q.scratch[2] = identity
	}
	for _, scan := range t.scans {
		scan.noteChange(old, identity)
	}
	return nil
}
