package sqltable

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"amt/internal/base/decimal"
	"amt/internal/base/table"
	"amt/internal/flow/database"
)

// FreeQuery runs a statement in the database's own SQL.
type FreeQuery struct {
	// Alias names the database. It is blank for the report's own.
	Alias string

	sql        string
	parameters table.Row
	// hasRun says that the parameters have served, so that the next one starts a new list.
	hasRun bool

	columns []database.Column
	row     table.Row
}

// Result is the rows that a free query has yet to pass over.
type Result struct {
	columns []database.Column
	rows    spool
}

// SQL returns the statement.
func (f *FreeQuery) SQL() string { return f.sql }

// SetSQL sets the statement. If the query has run, its parameters are dropped.
func (f *FreeQuery) SetSQL(sql string) {
	f.dropUsedParameters()
	f.sql = sql
}

// AddParameter gives the statement's next parameter.
func (f *FreeQuery) AddParameter(value table.Cell) {
	f.dropUsedParameters()
	f.parameters = f.parameters.Append(value.Kind, value.Data)
}

func (f *FreeQuery) dropUsedParameters() {
	if f.hasRun {
		f.parameters = f.parameters[:0]
		f.hasRun = false
	}
}

// Run runs the statement to its end, and leaves the query without a current row. A statement that the database
// refuses is a Failure. Close the result when done.
func (f *FreeQuery) Run(d *Databases) (*Result, error) {
	f.hasRun = true
	f.columns = nil
	s, err := d.Named(f.Alias)
	if err != nil {
		return nil, err
	}
	s.waitForFetch()
	if err := checkStatement(f.sql); err != nil {
		return nil, err
	}
	var arguments []table.Cell
	for rest := f.parameters; len(rest) > 0; {
		var cell table.Cell
		cell, rest = rest.Next()
		if slices.Contains(cell.Data, 0) {
			return nil, errNUL
		}
		arguments = append(arguments, cell)
	}
	// Even a SELECT may lock or change rows in PostgreSQL.
	if s.dialect.failureSpoilsTransaction() {
		if err := s.BeginWriting(); err != nil {
			return nil, err
		}
	}
	result, err := s.runFree(f.sql, arguments)
	if err != nil && !s.isFatal(err) {
		return nil, Failure{err}
	}
	return result, err
}

func checkStatement(sql string) error {
	if withoutLeadingComments(sql) == "" {
		return errors.New("the query has no statement: assign its SQL first")
	}
	switch verb := firstWord(sql); verb {
	case "begin", "start", "commit", "end", "rollback", "abort", "savepoint", "release":
		return fmt.Errorf("a free query cannot run %s, since the report has one transaction: use the statements COMMIT and ROLLBACK", strings.ToUpper(verb))
	}
	return nil
}

func (s *Session) runFree(sql string, arguments []table.Cell) (*Result, error) {
	statement, err := s.prepareFree(withPlaceholders(sql, len(arguments), s.conn.Placeholder))
	if err != nil {
		return nil, err
	}
	if !statement.OnlyReads() {
		if err := errors.Join(s.prepareForAnyChange(), s.BeginWriting()); err != nil {
			return nil, err
		}
		if err := s.prepareRounding(firstWord(sql)); err != nil {
			return nil, err
		}
		s.hasChanges = true
	}
	result := &Result{columns: statement.Columns()}
	err = s.attempt(func() error { return result.fill(statement, arguments) })
	if err != nil {
		result.Close()
		return nil, err
	}
	if !statement.OnlyReads() && len(arguments) == 0 {
		s.forgetFree() // It may have changed a table's definition, and with that the columns of other statements.
	}
	return result, nil
}

// prepareRounding sees to it that a statement with that first word cannot store more decimals than a column has.
func (s *Session) prepareRounding(verb string) error {
	storesValues := slices.Contains([]string{"insert", "update", "replace", "with"}, verb)
	switch {
	case verb == "create" || verb == "alter":
		s.isRounding = false
	case storesValues && !s.isRounding:
		s.isRounding = true
		return database.RoundDecimals(s.conn)
	}
	return nil
}

func (s *Session) prepareFree(sql string) (statement database.Statement, err error) {
	if statement = s.free[sql]; statement != nil {
		return statement, nil
	}
	const mostStatements = 64
	if s.free == nil || len(s.free) == mostStatements {
		s.forgetFree()
	}
	err = s.attempt(func() (err error) {
		statement, err = s.conn.Prepare(sql)
		return err
	})
	if err == nil {
		s.free[sql] = statement
	}
	return statement, err
}

func (s *Session) forgetFree() {
	for _, statement := range s.free {
		_ = statement.Close() // A connection that has failed will say so at its next use.
	}
	s.free = map[string]database.Statement{}
}

func (r *Result) fill(statement database.Statement, arguments []table.Cell) error {
	var row table.Row
	err := statement.Query(arguments)
	for err == nil {
		var cells []table.Cell
		if cells, err = statement.Next(); err == nil {
			row = appendCells(row[:0], cells)
			err = r.rows.add(row)
		}
	}
	if errors.Is(err, io.EOF) {
		return nil
	}
	_ = statement.Reset() // The first error says more.
	return err
}

// Close drops the rows that are left.
func (r *Result) Close() { r.rows.clear() }

// Advance makes a result's next row the current one, and reports whether there is one.
func (f *FreeQuery) Advance(r *Result) (bool, error) {
	if r.rows.isEmpty() {
		return false, nil
	}
	if r.rows.needsRefill() {
		if err := r.rows.refill(); err != nil {
			return false, err
		}
	}
	f.row = append(f.row[:0], r.rows.take()...)
	f.columns = r.columns
	return true, nil
}

// Value returns a column of the current row. Its name may be in any case, with - for _.
func (f *FreeQuery) Value(name []byte) (table.Cell, error) {
	if f.columns == nil {
		return table.Cell{}, errors.New("the query has no current row")
	}
	for i := range f.columns {
		if f.columns[i].Name == string(name) {
			return f.cell(i), nil
		}
	}
	var names []string
	for i, c := range f.columns {
		if database.ColumnName(c.Name) == database.ColumnName(string(name)) {
			return f.cell(i), nil
		}
		names = append(names, c.Name)
	}
	return table.Cell{}, fmt.Errorf("the query has no column %s; it has %s", name, strings.Join(names, ", "))
}

func (f *FreeQuery) cell(i int) table.Cell {
	cell := cellAt(f.row, i)
	// Only SQLite has columns without a kind, and it computes their decimals in floating point.
	if f.columns[i].Kind == table.Null && cell.Kind == table.Number {
		number, _ := decimal.Parse(cell.Data) // The cell says that it is one.
		cell.Data = database.WithoutNoise(number).Append(nil)
	}
	return cell
}
