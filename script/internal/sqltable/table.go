package sqltable

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"

	"amt/internal/base/decimal"
	"amt/internal/base/table"
	"amt/internal/flow/database"
)

// RecordNumber is the name of the column that numbers the rows of a table.
const RecordNumber = "lionrecno"

// Table is a program's definition of a table.
type Table struct {
	Name    string
	Fields  []table.Column
	Indexes []*Index
	// IsView says that the program only reads it through VIEW. It is then never made, and is bound when it is first read.
	IsView bool
	// NeedsRecordNumber says that the program reads LIONRECNO.
	NeedsRecordNumber bool

	session *Session
	sqlName string
	// columns are those of the fields, and then those that only serve as the identity.
	columns  []*column
	identity []int
	// isAddressed says that the identity is a row's address, which changes with the row.
	isAddressed bool
	// recordNumber is the place of lionrecno among the columns, or -1.
	recordNumber int

	statements map[string]database.Statement
	scans      []*Scan
	doubts     int
	// These are scratch space for one statement.
	shape     []byte
	arguments []table.Cell
	chosen    []int
	row       table.Row
}

// Index is an order in which a table can be read.
type Index struct {
	Name   string
	Keys   []Key
	Unique bool
}

// Key is one key of an index. Field is its place among the table's fields.
type Key struct {
	Field      int
	Descending bool
}

// column is a column of the database with the field that it holds.
type column struct {
	database.Column
	field table.Column
	sql   string
	// isKey says that some order uses it, and isInUnique that a change of it may make a duplicate.
	isKey, isInUnique bool
	content           content
	fitted            []byte
}

// content says whether a column can be compared as it is stored, and so through an index. It cannot if it holds a
// NULL, or text with blanks at its end or with control characters.
type content uint8

const (
	unknownContent content = iota
	plainContent
	oddContent
)

// TableError is why a table of the database cannot serve as a definition says.
type TableError struct {
	Table *Table
	Err   error
}

func (e *TableError) Error() string { return e.Err.Error() }

// Unwrap returns the cause.
func (e *TableError) Unwrap() error { return e.Err }

func (t *Table) errorf(format string, args ...any) error {
	return fmt.Errorf("%s: table %s %w", t.session.conn.Name(), database.ColumnName(t.Name), fmt.Errorf(format, args...))
}

// isPlain looks once at what a key's column holds.
func (t *Table) isPlain(c *column) (bool, error) {
	if c.content == unknownContent && c.isKey {
		hasOdd, err := t.hasRow(t.session.dialect.isOdd(c))
		if err != nil {
			return false, err
		}
		c.content = plainContent
		if hasOdd {
			c.content = oddContent
		}
	}
	return c.content == plainContent, nil
}

func (t *Table) hasRow(condition string) (bool, error) {
	statement, err := t.session.conn.Prepare(fmt.Sprintf("select 1 from %s where %s limit 1", t.sqlName, condition))
	if err != nil {
		return false, err
	}
	err = statement.Query(nil)
	if err == nil {
		_, err = statement.Next()
	}
	if err != nil && !errors.Is(err, io.EOF) {
		return false, err
	}
	return err == nil, statement.Close()
}

// doubtColumns forgets what the columns hold, since the program's own SQL may have stored anything. A look can
// cost a pass over the table, so a program that keeps mixing both kinds of query is believed after a while.
func (t *Table) doubtColumns() {
	const mostDoubts = 16
	isKnown := func(c *column) bool { return c.isKey && c.content == plainContent }
	if t.doubts == mostDoubts || !slices.ContainsFunc(t.columns, isKnown) {
		return
	}
	t.doubts++
	for _, c := range t.columns {
		if isKnown(c) {
			c.content = unknownContent
		}
	}
	t.forgetStatements()
}

func (t *Table) forgetStatements() {
	for _, statement := range t.statements {
		_ = statement.Close() // A connection that has failed will say so at its next use.
	}
	clear(t.statements)
}

// statement returns the statement for the shape in the scratch space. Spell is called if it has yet to be prepared.
func (t *Table) statement(spell func() (string, error)) (database.Statement, error) {
	if statement := t.statements[string(t.shape)]; statement != nil {
		return statement, nil
	}
	sql, err := spell()
	if err != nil {
		return nil, err
	}
	const mostStatements = 500
	if len(t.statements) == mostStatements {
		t.forgetStatements()
	}
	statement, err := t.session.conn.Prepare(sql)
	if err != nil {
		return nil, err
	}
	t.statements[string(t.shape)] = statement
	return statement, nil
}

func cellAt(row table.Row, n int) table.Cell {
	cell, row := row.Next()
	for range n {
		cell, row = row.Next()
	}
	return cell
}

func appendCells(row table.Row, cells []table.Cell) table.Row {
	for _, cell := range cells {
		row = row.Append(cell.Kind, cell.Data)
	}
	return row
}

// appendIdentity appends the cells by which a row is found again.
func (t *Table) appendIdentity(dst, row table.Row) table.Row {
	for _, n := range t.identity {
		cell := cellAt(row, n)
		dst = dst.Append(cell.Kind, cell.Data)
	}
	return dst
}

// IsTrue reads a boolean however its column stores it.
func IsTrue(cell table.Cell) bool {
	return len(cell.Data) > 0 && (cell.Data[0] == 't' || cell.Data[0] == 'T' || cell.Data[0] == '1')
}

var (
	zeroCell  = table.Cell{Kind: table.Number, Data: []byte("0")}
	falseCell = table.Cell{Kind: table.Bool, Data: []byte("false")}
	trueCell  = table.Cell{Kind: table.Bool, Data: []byte("true")}
)

// BoolCell returns a boolean as a value.
func BoolCell(value bool) table.Cell {
	if value {
		return trueCell
	}
	return falseCell
}

// asKey returns a value as the column is compared with it. A NULL is zero, blank or false.
func (c *column) asKey(cell table.Cell) (table.Cell, error) {
	switch {
	case c.field.Kind == table.Bool:
		return BoolCell(IsTrue(cell)), nil
	case c.field.Kind == table.Text:
		return table.Cell{Kind: table.Text, Data: bytes.TrimRight(cell.Data, " ")}, nil
	case cell.Kind == table.Null:
		return zeroCell, nil
	case cell.Kind == table.Number:
		return cell, nil
	}
	number, err := decimal.Parse(bytes.TrimSpace(cell.Data))
	if err != nil {
		return cell, fmt.Errorf("%.40q is not a number, as the key %s is", cell.Data, c.field.Name)
	}
	return table.Cell{Kind: table.Number, Data: number.Append(nil)}, nil
}

var errNUL = errors.New("a database cannot take text with the character #$00")

func hasControl(text []byte) bool {
	return slices.ContainsFunc(text, func(b byte) bool { return b < ' ' })
}
