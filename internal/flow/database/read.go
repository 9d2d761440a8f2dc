package database

import (
	"context"
	"errors"
	"fmt"
	"io"

	"amt/internal/base/table"
)

// Selection says what to read: a table or view by its name, or else the rows of a query.
type Selection struct {
	Table, Query string
}

// Read streams the rows of a selection from one snapshot, over a connection that cannot write.
func Read(ctx context.Context, address string, selection Selection) (table.Decoder, error) {
	conn, err := Open(ctx, address, ReadOnly)
	if err != nil {
		return nil, err
	}
	statement, err := startReading(conn, selection)
	if err != nil {
		_ = conn.Close() // the first error says more
		return nil, err
	}
	return &decoder{conn: conn, statement: statement}, nil
}

func startReading(conn Conn, selection Selection) (Statement, error) {
	query := selection.Query
	if selection.Table != "" {
		found, err := conn.FindTable(selection.Table)
		if err != nil {
			return nil, err
		}
		if found == nil {
			return nil, fmt.Errorf("%s has no table or view %s", conn.Name(), selection.Table)
		}
		query = "select * from " + found.SQL
	}
	statement, err := conn.Prepare(query)
	if err != nil {
		return nil, err
	}
	if len(statement.Columns()) == 0 {
		return nil, fmt.Errorf("%s: the statement gives no rows, and the database is only read", conn.Name())
	}
	return statement, statement.Query(nil)
}

type decoder struct {
	conn      Conn
	statement Statement
	rows      int64
	// err is what ended the reading. It waits here until the rows before it have been handed over.
	err error
}

func (d *decoder) Columns() []table.Column {
	var columns []table.Column
	for _, column := range d.statement.Columns() {
		columns = append(columns, column.Column)
	}
	return columns
}

func (d *decoder) Read(batch *table.Batch) error {
	batch.Reset()
	for d.err == nil && !batch.Full() {
		d.err = d.readRow(batch)
	}
	if batch.Len() > 0 {
		return nil
	}
	return d.err
}

func (d *decoder) readRow(batch *table.Batch) error {
	cells, err := d.statement.Next()
	if errors.Is(err, io.EOF) {
		return io.EOF
	}
	if err != nil {
		return fmt.Errorf("%w (after row %d)", err, d.rows)
	}
	for _, cell := range cells {
		batch.Add(cell.Kind, cell.Data)
	}
	batch.EndRow()
	d.rows++
	return nil
}

func (d *decoder) Close() error { return d.conn.Close() }
