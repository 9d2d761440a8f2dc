package sqltable

import (
	"bytes"

	"amt/internal/base/decimal"
	"amt/internal/base/table"
)

// dialect is the SQL in which the databases differ.
type dialect interface {
	begin() string
	// beginDefining starts a transaction that makes tables, and waits for any other that does.
	beginDefining() string
	// makeDurable makes each later commit outlast a power cut, whatever the defaults are.
	makeDurable() string
	failureSpoilsTransaction() bool
	recordNumberType() string
	// rowAddress returns the columns that find a row without a key, and whether they last as long as the row.
	rowAddress() (_ []*column, isStable bool)
	// insert returns an INSERT that adds no row, and does no harm, if its key is taken.
	insert(tableName, columns, values string) string
	update() string
	lock() string

	// stored returns a column as its index holds it.
	stored(c *column) string
	// isOdd returns the condition for a row whose value cannot be compared as it is stored.
	isOdd(c *column) string
	// cleaned returns a column's value as LION reads it: without NULLs, and without blanks at its end.
	cleaned(c *column) term
	parameter(n int, value form) term
	// comparable returns two terms such that the database compares them as LION does.
	comparable(a, b term, isOrdered bool) (string, string)
	// function applies UPPER, LOWER, LEFT, RIGHT or SUBSTRING.
	function(name, text string, counts []string) string
	like(text, pattern string) string
}

// term is an expression in SQL.
type term struct {
	sql  string
	form form
}

// form is what a dialect must know of a value to compare it.
type form byte

const (
	wholeForm form = iota // it fits 64 bits
	decimalForm
	floatForm
	plainTextForm // it has no control characters, so that its bytes order it
	anyTextForm
	boolForm
)

func (f form) isText() bool { return f == plainTextForm || f == anyTextForm }

// storedForm returns the form of a column whose content is plain.
func (c *column) storedForm() form {
	switch {
	case c.field.Kind == table.Text:
		return plainTextForm
	case c.field.Kind == table.Bool:
		return boolForm
	case c.IsInteger():
		return wholeForm
	case c.IsFloat():
		return floatForm
	}
	return decimalForm
}

// asParameter returns a value as it is sent to be compared, and its form.
func asParameter(cell table.Cell) (table.Cell, form) {
	switch cell.Kind {
	case table.Bool:
		return cell, boolForm
	case table.Number:
		whole, decimals, _ := bytes.Cut(cell.Data, []byte("."))
		if len(whole) > decimal.SmallDigits || len(bytes.TrimRight(decimals, "0")) > 0 {
			return cell, decimalForm
		}
		cell.Data = whole
		return cell, wholeForm
	default:
		if hasControl(cell.Data) {
			return cell, anyTextForm
		}
		return cell, plainTextForm
	}
}

func direction(descending bool) string {
	if descending {
		return " desc"
	}
	return ""
}
