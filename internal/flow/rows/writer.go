// Package rows writes and reads rows of named values as tables, TSV, CSV, JSON and XML.
package rows

import (
	"io"
	"strings"

	"amt/internal/base/table"
)

// Format is a way to write rows, under the name that --to and --from use.
type Format string

// The formats. Table and XML can only be written.
const (
	Table Format = "table"
	TSV   Format = "tsv"
	CSV   Format = "csv"
	JSONL Format = "jsonl"
	JSON  Format = "json"
	XML   Format = "xml"
)

// Nested reports whether the format shows arrays and objects rather than one column a value.
func (f Format) Nested() bool { return f == JSON || f == JSONL || f == XML }

// Column describes one value of each row.
type Column struct {
	// Name may end in subscripts, as AMOUNT[2] does. Inside an object the key leaves them off.
	Name string
	// Number aligns the column to the right in a table.
	Number bool
	// Type is for outputs that have typed columns. It needs no name. If it has no kind, the values decide.
	Type table.Column
}

// Options tune a Writer.
type Options struct {
	// NoGuard leaves CSV text that a spreadsheet would run as a formula without its leading quote.
	NoGuard bool
	// Width is the terminal's, or 0. A table that is wider shows each row as one line a column.
	Width int
}

// Writer puts the batches of its Encoders in order, between the format's header and ending.
// It does not buffer: call Write when an Encoder is Full.
type Writer struct {
	out     io.Writer
	format  Format
	columns []Column
	options Options
	// keys name the columns at the top of a row, memberKeys inside an object.
	keys, memberKeys []key
	table            *grid
	typed            *typedOutput
	started          bool
}

// NewWriter returns a Writer of rows that have those columns.
func NewWriter(w io.Writer, f Format, columns []Column, o Options) *Writer {
	writer := &Writer{out: w, format: f, columns: columns, options: o}
	if f == Table {
		writer.table = newGrid(w, columns, o.Width)
	}
	if f.Nested() {
		for _, column := range columns {
			member, _, _ := strings.Cut(column.Name, "[")
			writer.keys = append(writer.keys, newKey(f, column.Name))
			writer.memberKeys = append(writer.memberKeys, newKey(f, member))
		}
	}
	return writer
}

// Format returns the format that the writer was made for.
func (w *Writer) Format() Format { return w.format }

// Write appends the finished rows of e, and empties it.
func (w *Writer) Write(e *Encoder) error {
	if w.typed != nil {
		return w.typed.write(e)
	}
	batch := e.buf[:e.rowStart]
	e.rowStart = 0
	defer e.DropRow()
	switch {
	case len(batch) == 0:
		return nil
	case w.table != nil:
		return w.table.add(batch)
	case !w.started:
		w.started = true
		if _, err := w.out.Write(w.header()); err != nil {
			return err
		}
		if w.format == JSON {
			batch = batch[len(","):]
		}
	}
	_, err := w.out.Write(batch)
	return err
}

// Close writes what the format still needs, also when there were no rows. It leaves the io.Writer open.
func (w *Writer) Close() error {
	if w.typed != nil {
		return w.typed.close()
	}
	if w.table != nil {
		return w.table.flush()
	}
	var rest []byte
	if !w.started {
		rest = w.header()
	}
	switch {
	case w.format == XML:
		rest = append(rest, "</records>\n"...)
	case w.format == JSON && w.started:
		rest = append(rest, "\n]\n"...)
	case w.format == JSON:
		rest = append(rest, "]\n"...)
	case len(rest) == 0:
		return nil
	}
	_, err := w.out.Write(rest)
	return err
}

func (w *Writer) header() []byte {
	switch w.format {
	case JSONL:
		return nil
	case JSON:
		return []byte("[")
	case XML:
		return []byte(`<?xml version="1.0" encoding="UTF-8"?>` + "\n<records>\n")
	default:
		if len(w.columns) == 0 {
			return nil
		}
		e := w.NewEncoder()
		for _, column := range w.columns {
			e.Text([]byte(column.Name))
		}
		e.endFlatRow()
		return e.buf
	}
}
