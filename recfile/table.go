package recfile

import (
	"fmt"
	"io"
	"slices"

	"amt/internal/base/charset"
	"amt/internal/base/table"
	"amt/recfile/internal/frame"
)

// Table is rows that come from CSV, JSON, Parquet or a database. A Reader hands them out as records whose fields are
// the columns. Such a record holds cells of any length, which may be null, so nothing is cut or rounded to fit. It can
// be read, ordered and written, but not changed.
type Table struct {
	// Name is for messages, and Kind names the format.
	Name, Kind string
	// Size is the file's length in bytes, or 0 if that is not known.
	Size int64
	// Layout comes from NewTableLayout. Tables that have the same columns can share it.
	Layout *Layout
	// Read fills a batch as a table.Decoder does. It may be nil for a Reader that is only asked to Decode.
	Read func(*table.Batch) error
	// NewEncoder starts another table with the same columns, for a Writer that has the Reader's Format.
	// The kind is the one that Format.WrittenAs was given, or else empty.
	NewEncoder func(w io.Writer, kind string) (table.Encoder, error)
	// Nulls are the texts that stand for null.
	Nulls []string
	// NullIsZero makes null, and blank text, zero where a number is needed.
	NullIsZero bool
	// Notation is what is known of the way in which text spells numbers.
	Notation table.Notation
}

// tableCodec is what the cells of one table's records mean.
type tableCodec struct {
	Table
	// numbers has a reader for each column, which learns the column's decimal mark.
	numbers []*table.NumberReader
	// blanks stands in for the fixed columns that the records do not have.
	blanks []byte
	// writtenAs is the kind of table that a Writer makes.
	writtenAs string
}

// NewTableReader returns the Reader of a table's rows.
func NewTableReader(t Table) *Reader {
	rows := &tableCodec{Table: t, blanks: slices.Repeat([]byte{' '}, t.Layout.Size)}
	for range t.Layout.Size {
		rows.numbers = append(rows.numbers, table.NewNumberReader(t.Notation))
	}
	own := *codecKey{}.codec()
	own.table = rows
	r := &Reader{name: t.Name, size: max(t.Size, 0), layout: t.Layout.Stored(), shown: t.Layout, format: Format{table: rows}, set: charset.Named("utf-8")}
	r.decoder.Store(&decoder{file: t.Name, layout: t.Layout, codec: &own})
	return r
}

// Table returns the table whose rows a Reader with this format reads, or nil for a file of records.
func (f Format) Table() *Table {
	if f.table == nil {
		return nil
	}
	return &f.table.Table
}

// WrittenAs returns the format with which a Writer makes another kind of table. Records stay as they are stored.
func (f Format) WrittenAs(kind string) Format {
	if f.table != nil {
		rows := *f.table
		rows.writtenAs = kind
		f.table = &rows
	}
	return f
}

// readRows is ReadBatch for a table.
func (r *Reader) readRows(b *Batch) error {
	b.spans = b.spans[:0]
	if r.err == nil {
		r.err = r.format.table.Read(&b.rows)
	}
	if r.err != nil {
		return r.err
	}
	if r.number == 0 {
		r.format.table.learnDecimalMarks(&b.rows)
	}
	start := uint32(0)
	for i := range b.rows.Len() {
		end := start + uint32(len(b.rows.Row(i)))
		b.spans = append(b.spans, frame.Span{Start: start, End: end, Number: uint32(i + 1)})
		start = end
	}
	b.data = b.rows.Bytes()
	b.number = r.number
	b.decoder = r.decoder.Load()
	b.plain = false
	r.number += int64(b.rows.Len())
	return nil
}

// learnDecimalMarks looks at the first rows in file order, so that what they show does not depend on the order in
// which a job comes to them.
func (t *tableCodec) learnDecimalMarks(first *table.Batch) {
	for i := range first.Len() {
		row := first.Row(i)
		for _, numbers := range t.numbers {
			var cell table.Cell
			cell, row = row.Next()
			if cell.Kind == table.Text {
				numbers.Learn(cell.Data)
			}
		}
	}
}

// loadRow is load for a table. The record's Offset is its line, or 0 where there are no lines.
func (d *decoder) loadRow(rec *Record, raw []byte) {
	rec.Raw = raw
	rec.row = raw
	rec.cellStarts = rec.cellStarts[:0]
	rec.cells = d.codec.table.blanks
	rec.stored = 0
	rec.codec = d.codec
	rec.file = d.file
	rec.wide = rec.wide[:0]
	rec.holes = rec.holes[:0]
	rec.deleted = false
}

// tableWriter is a Writer's way to a table.
type tableWriter struct {
	layout   *Layout
	encoder  table.Encoder
	rows     table.Batch
	ended    bool
	replacer *replacer
}

func newTableWriter(out io.Writer, layout *Layout, format Format) (*Writer, error) {
	switch {
	case format.table == nil || !layout.IsTable():
		return nil, errRowsAreNoRecords()
	case format.table.NewEncoder == nil:
		return nil, fmt.Errorf("the rows of %s cannot be written as they were read", format.table.Name)
	}
	encoder, err := format.table.NewEncoder(out, format.table.writtenAs)
	if err != nil {
		return nil, err
	}
	rows := &tableWriter{layout: layout, encoder: encoder, replacer: newReplacer(layout)}
	return &Writer{out: out, layout: layout, format: format, table: rows}, nil
}

func (w *tableWriter) bytes(rec *Record) ([]byte, error) {
	if rec.codec.table == nil || rec.codec.table.Layout.Root != w.layout.Root {
		return nil, fmt.Errorf("%s does not have the columns of the table that is being written", rec.file)
	}
	if w.replacer != nil {
		return w.replacer.inRow(rec)
	}
	return rec.row, nil
}

func (w *tableWriter) write(row table.Row) error {
	if w.ended {
		return io.ErrClosedPipe
	}
	w.rows.AddRow(row)
	if !w.rows.Full() {
		return nil
	}
	defer w.rows.Reset()
	return w.encoder.Write(&w.rows)
}

// end finishes the table. JSON and Parquet have an ending, so no row can follow.
func (w *tableWriter) end() error {
	if w.ended {
		return nil
	}
	w.ended = true
	if err := w.encoder.Write(&w.rows); err != nil {
		return err
	}
	return w.encoder.Close()
}
