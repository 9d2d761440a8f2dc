package parquet

import (
	"fmt"
	"io"
	"slices"

	pq "github.com/parquet-go/parquet-go"

	"amt/internal/base/table"
)

// groupBytes is about how much data a row group holds. The library keeps a whole group in memory, compressed.
const groupBytes = 32 << 20

// NewEncoder starts a Parquet file of those columns. Closing the encoder leaves w open.
func NewEncoder(w io.Writer, columns []table.Column) (table.Encoder, error) {
	seen := map[string]bool{}
	for _, column := range columns {
		if seen[column.Name] {
			return nil, fmt.Errorf("a Parquet file cannot have two columns named %s", column.Name)
		}
		seen[column.Name] = true
	}
	if slices.ContainsFunc(columns, isOpen) {
		return newMeasurer(w, columns)
	}
	return newEncoder(w, columns), nil
}

// encoder writes columns whose types are known.
type encoder struct {
	file    *pq.GenericWriter[struct{}]
	columns []columnEncoder
	rows    int64
	// pending is the size of the rows that are not yet in a row group.
	pending int
}

func newEncoder(w io.Writer, columns []table.Column) *encoder {
	config := pq.DefaultWriterConfig()
	config.Schema = schemaOf(columns)
	config.CreatedBy = "amt"
	config.Compression = &pq.Snappy
	config.DataPageVersion = 1 // Every reader knows the first version.
	config.DataPageStatistics = false
	e := &encoder{file: pq.NewGenericWriter[struct{}](w, config)}
	for i, writer := range e.file.ColumnWriters() {
		e.columns = append(e.columns, columnEncoder{Column: columns[i], index: i, writer: writer})
	}
	return e
}

func (e *encoder) Write(batch *table.Batch) error {
	for i := range batch.Len() {
		e.rows++
		if err := e.addRow(batch.Row(i)); err != nil {
			return err
		}
	}
	for i := range e.columns {
		if err := e.columns[i].flush(); err != nil {
			return err
		}
	}
	if e.pending < groupBytes {
		return nil
	}
	e.pending = 0
	return e.file.Flush()
}

func (e *encoder) addRow(row table.Row) error {
	e.pending += len(row)
	for i := range e.columns {
		var cell table.Cell
		cell, row = row.Next()
		if err := e.columns[i].add(cell); err != nil {
			return fmt.Errorf("row %d of the Parquet output, column %s: %w", e.rows, e.columns[i].Name, err)
		}
	}
	return nil
}

func (e *encoder) Close() error { return e.file.Close() }
