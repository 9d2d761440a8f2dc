package parquet

import (
	"fmt"
	"io"
	"runtime"
	"slices"

	"amt/internal/base/table"
)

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

// encoder writes columns whose types are known. It collects rows in a part, and has a goroutine turn each full part
// into pages while the next part fills. So a value that does not fit its column may be reported by a later call.
type encoder struct {
	file    *fileWriter
	columns []table.Column
	rows    int64
	// parts is a ring. The one after filling is the oldest of those that are being encoded.
	parts   []part
	filling int
	// partBytes is the size at which a part is full.
	partBytes int
}

// part is the rows that make one page of each column.
type part struct {
	rows     table.Batch
	firstRow int64
	pages    []page
	// encoded yields the outcome of the encoding, and is nil unless that has been started.
	encoded chan error
}

func newEncoder(w io.Writer, columns []table.Column) *encoder {
	// A part should stay in the processor's cache, but not at the price of tiny pages.
	const smallestPart, smallestPage, largestPart, mostParts = 256 << 10, 4 << 10, 4 << 20, 6
	return &encoder{
		file: newFileWriter(w, columns), columns: columns,
		parts:     make([]part, min(runtime.GOMAXPROCS(0)+2, mostParts)),
		partBytes: min(max(len(columns)*smallestPage, smallestPart), largestPart),
	}
}

func (e *encoder) Write(batch *table.Batch) error {
	p := &e.parts[e.filling]
	p.rows.AddRows(batch)
	if len(p.rows.Bytes())+p.rows.Len() < e.partBytes {
		return nil
	}
	return e.turn()
}

// turn starts to encode the part that was being filled, and makes the oldest part free to be filled.
func (e *encoder) turn() error {
	if p := &e.parts[e.filling]; p.rows.Len() > 0 {
		p.firstRow = e.rows + 1
		e.rows += int64(p.rows.Len())
		encoded := make(chan error, 1)
		p.encoded = encoded
		go func() { encoded <- p.encode(e.columns) }()
	}
	e.filling = (e.filling + 1) % len(e.parts)
	oldest := &e.parts[e.filling]
	if oldest.encoded == nil {
		return nil
	}
	err := <-oldest.encoded
	oldest.encoded = nil
	oldest.rows.Reset()
	if err != nil {
		return err
	}
	return e.file.add(oldest.pages)
}

func (p *part) encode(columns []table.Column) error {
	if p.pages == nil {
		p.pages = make([]page, len(columns))
	}
	for i := range p.pages {
		p.pages[i].reset(&columns[i])
	}
	for i := range p.rows.Len() {
		row := p.rows.Row(i)
		for j := range p.pages {
			var cell table.Cell
			cell, row = row.Next()
			if err := p.pages[j].add(cell); err != nil {
				return fmt.Errorf("row %d of the Parquet output, column %s: %w", p.firstRow+int64(i), columns[j].Name, err)
			}
		}
	}
	for i := range p.pages {
		if err := p.pages[i].finish(); err != nil {
			return err
		}
	}
	return nil
}

func (e *encoder) Close() error {
	for range e.parts {
		if err := e.turn(); err != nil {
			return err
		}
	}
	return e.file.close()
}
