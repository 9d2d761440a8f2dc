package database

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"strings"

	"amt/internal/base/table"
)

// inserter is a database's fastest way to add many rows.
type inserter interface {
	insert(cells []table.Cell) error
	// finish ends the adding. A failure of an earlier row may show only now.
	finish() error
	abandon()
}

// Loader is a table.Encoder that adds rows to a table in one transaction. Close commits it.
type Loader struct {
	conn     Conn
	name     string
	columns  []Column
	inserter inserter
	rows     int64
	cells    []table.Cell
	scratch  [][]byte
	// madeFile is the SQLite file that was made for this load, and goes again if the load fails.
	madeFile string
}

// Load starts adding rows of those columns to a table, which it makes if it is missing. Call Discard when done.
func Load(ctx context.Context, address, name string, columns []table.Column) (*Loader, error) {
	if len(columns) == 0 {
		return nil, fmt.Errorf("%s: the input has no columns, so nothing was loaded", Name(address))
	}
	loader := &Loader{name: name, cells: make([]table.Cell, len(columns)), scratch: make([][]byte, len(columns))}
	path, isSQLite := SQLitePath(address)
	if isSQLite {
		if _, err := os.Lstat(path); errors.Is(err, fs.ErrNotExist) {
			loader.madeFile = path
		}
	}
	conn, err := Open(ctx, address, ReadWrite)
	if err != nil {
		return nil, err
	}
	loader.conn = conn
	if err := loader.start(columns, isSQLite); err != nil {
		loader.Discard()
		return nil, err
	}
	return loader, nil
}

func (l *Loader) start(columns []table.Column, isSQLite bool) error {
	begin := "begin"
	if isSQLite {
		begin = "begin immediate" // a transaction that starts as a reader cannot wait for its turn to write
	}
	if err := l.conn.Exec(begin); err != nil {
		return err
	}
	target, err := l.conn.FindTable(l.name)
	if err == nil && target == nil {
		target, err = l.create(columns)
	}
	if err != nil {
		return err
	}
	for _, column := range columns {
		partner, err := l.partnerOf(column.Name, target)
		if err != nil {
			return err
		}
		l.columns = append(l.columns, partner)
	}
	l.inserter, err = l.conn.insertInto(target, l.columns)
	return err
}

func (l *Loader) create(columns []table.Column) (*Table, error) {
	var definitions []string
	for _, column := range columns {
		definitions = append(definitions, Quote(ColumnName(column.Name))+" "+l.conn.ColumnType(column))
	}
	return CreateTable(l.conn, l.name, definitions)
}

// partnerOf finds the column for a field: by its exact name, or else in any case and with - and _ alike.
func (l *Loader) partnerOf(field string, target *Table) (Column, error) {
	var found []Column
	for _, column := range target.Columns {
		if column.Name == field {
			found = []Column{column}
			break
		}
		if ColumnName(column.Name) == ColumnName(field) {
			found = append(found, column)
		}
	}
	switch {
	case len(found) == 0:
		return Column{}, fmt.Errorf("%s: table %s has no column for %s", l.conn.Name(), l.name, field)
	case len(found) > 1:
		return Column{}, fmt.Errorf("%s: table %s has both %s and %s for %s", l.conn.Name(), l.name, found[0].Name, found[1].Name, field)
	case slices.Contains(l.columns, found[0]):
		return Column{}, fmt.Errorf("%s: two fields would go into column %s of table %s", l.conn.Name(), found[0].Name, l.name)
	}
	return found[0], nil
}

// Write adds the rows of a batch.
func (l *Loader) Write(batch *table.Batch) error {
	for i := range batch.Len() {
		l.rows++
		if err := l.fit(batch.Row(i)); err != nil {
			return err
		}
		if err := l.inserter.insert(l.cells); err != nil {
			return fmt.Errorf("%w; nothing was loaded", err)
		}
	}
	return nil
}

func (l *Loader) fit(row table.Row) error {
	for i := range l.columns {
		var cell table.Cell
		cell, row = row.Next()
		fitted, err := l.columns[i].Fit(cell, &l.scratch[i])
		if err != nil {
			return fmt.Errorf("%s: table %s, row %d, column %s: %w; nothing was loaded", l.conn.Name(), l.name, l.rows, l.columns[i].Name, err)
		}
		l.cells[i] = fitted
	}
	return nil
}

// Rows returns how many rows have been written.
func (l *Loader) Rows() int64 { return l.rows }

// Close commits the rows.
func (l *Loader) Close() error {
	err := l.inserter.finish()
	l.inserter = nil
	if err != nil {
		return fmt.Errorf("%w; nothing was loaded", err)
	}
	err = l.conn.Exec("commit")
	switch {
	case errors.Is(err, ErrLost):
		return fmt.Errorf("%w during the commit; look in table %s to see whether the rows were loaded", err, l.name)
	case err != nil:
		return fmt.Errorf("%w; nothing was loaded", err)
	}
	l.madeFile = ""
	return nil
}

// Discard ends the connection. Unless Close has succeeded, the database stays as it was.
func (l *Loader) Discard() {
	if l.inserter != nil {
		l.inserter.abandon()
		l.inserter = nil
	}
	_ = l.conn.Close() // what was not committed is rolled back either way
	if info, err := os.Stat(l.madeFile); err == nil && info.Size() == 0 {
		_ = os.Remove(l.madeFile) // an empty file does no harm
	}
}

func quotedNames(columns []Column) string {
	var names []string
	for _, column := range columns {
		names = append(names, Quote(column.Name))
	}
	return strings.Join(names, ", ")
}
