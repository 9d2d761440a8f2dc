package parquet

import (
	"bufio"
	"encoding/binary"
	"fmt"
	"io"
	"os"
	"slices"

	"amt/internal/base/decimal"
	"amt/internal/base/safefile"
	"amt/internal/base/table"
)

// isOpen reports whether a column's Parquet type depends on its values.
func isOpen(column table.Column) bool {
	isBounded := 0 < column.Digits && column.Digits <= decimal.MaxDigits
	return column.Kind == table.Null || column.Kind == table.Number && !isBounded
}

// measurer is an encoder that keeps all rows in a scratch file, to learn the types of the open columns first.
type measurer struct {
	out      io.Writer
	columns  []table.Column
	measures []measure
	scratch  *os.File
	spool    *bufio.Writer
	rows     int64
}

// measure is what the values of one column have needed so far.
type measure struct {
	isOpen                      bool
	hasText, hasNumber, hasBool bool
	whole, decimals             int
}

func newMeasurer(w io.Writer, columns []table.Column) (*measurer, error) {
	scratch, err := safefile.Scratch()
	if err != nil {
		return nil, err
	}
	m := &measurer{out: w, columns: slices.Clone(columns), scratch: scratch, spool: bufio.NewWriterSize(scratch, 1<<20)}
	for _, column := range columns {
		m.measures = append(m.measures, measure{isOpen: isOpen(column), hasNumber: column.Kind == table.Number, decimals: column.Scale})
	}
	return m, nil
}

func (m *measurer) Write(batch *table.Batch) error {
	for i := range batch.Len() {
		row := batch.Row(i)
		m.rows++
		m.measure(row)
		entry := binary.AppendUvarint(m.spool.AvailableBuffer(), uint64(len(row)))
		if _, err := m.spool.Write(append(entry, row...)); err != nil {
			return scratchFailure(err)
		}
	}
	return nil
}

func scratchFailure(err error) error {
	return fmt.Errorf("keeping the rows of the Parquet output in a scratch file: %w", err)
}

func (m *measurer) measure(row table.Row) {
	for i := range m.measures {
		var cell table.Cell
		cell, row = row.Next()
		if m.measures[i].isOpen {
			m.measures[i].add(cell)
		}
	}
}

func (m *measure) add(cell table.Cell) {
	switch cell.Kind {
	case table.Text:
		m.hasText = true
	case table.Bool:
		m.hasBool = true
	case table.Number:
		number, err := decimal.Parse(cell.Data)
		m.hasNumber = true
		m.hasText = m.hasText || err != nil
		m.whole = max(m.whole, number.Digits()-number.Scale())
		m.decimals = max(m.decimals, number.Scale())
	case table.Null:
	}
}

// column returns the type that holds all the values exactly. Where no other type does, that is text.
func (m *measure) column(name string) table.Column {
	digits := m.whole + m.decimals
	switch {
	case m.hasText, m.hasNumber == m.hasBool, digits > decimal.MaxDigits:
		return table.Column{Name: name, Kind: table.Text}
	case m.hasBool:
		return table.Column{Name: name, Kind: table.Bool}
	case digits > decimal.SmallDigits:
		digits = decimal.MaxDigits
	default:
		digits = decimal.SmallDigits // With only two sizes, the files of different days mostly have the same types.
	}
	return table.Column{Name: name, Kind: table.Number, Digits: digits, Scale: m.decimals}
}

func (m *measurer) Close() error {
	defer func() { _ = m.scratch.Close() }() // Its content is of no more use.
	for i, measured := range m.measures {
		if measured.isOpen {
			m.columns[i] = measured.column(m.columns[i].Name)
		}
	}
	if err := m.spool.Flush(); err != nil {
		return scratchFailure(err)
	}
	if _, err := m.scratch.Seek(0, io.SeekStart); err != nil {
		return scratchFailure(err)
	}
	out := newWriter(m.out, m.columns)
	if err := m.replay(out); err != nil {
		return err
	}
	return out.Close()
}

func (m *measurer) replay(out *Writer) error {
	in := bufio.NewReaderSize(m.scratch, 1<<20)
	var batch table.Batch
	var row table.Row
	for range m.rows {
		size, err := binary.ReadUvarint(in)
		if err != nil {
			return scratchFailure(err)
		}
		row = slices.Grow(row[:0], int(size))[:size]
		if _, err := io.ReadFull(in, row); err != nil {
			return scratchFailure(err)
		}
		batch.AddRow(row)
		if !batch.Full() {
			continue
		}
		if err := out.Write(&batch); err != nil {
			return err
		}
		batch.Reset()
	}
	return out.Write(&batch)
}
