package rows

import (
	"errors"
	"io"

	"amt/internal/base/table"
)

// DecodeOptions tune a Decoder.
type DecodeOptions struct {
	ReadOptions
	// KeepText adds each row's own text as one more cell, so that a Copier can write the row unaltered.
	KeepText bool
	// RowLimit, unless it is 0, promises that no more rows than that will be used.
	RowLimit int64
}

// Decoder is the table.Decoder of CSV, TSV, JSON and JSON lines.
type Decoder struct {
	reader  *Reader
	columns []table.Column
	dialect Dialect
	// addRows adds at least one row to a batch, or fails.
	addRows func(*table.Batch) error
	survey  *jsonSurvey
	footer  footer
	// err is what ended the reading. It waits here until the rows before it have been handed over.
	err error
}

// NewDecoder reads as much as it takes to know the columns. That is the header of CSV and TSV, and all of JSON.
func NewDecoder(r io.Reader, name string, f Format, o DecodeOptions) (*Decoder, error) {
	d := &Decoder{reader: NewReader(r, name, f, o.ReadOptions)}
	if d.reader.err != nil {
		return nil, &Error{File: name, Line: 1, Err: d.reader.err}
	}
	start := d.startDelimited
	if f.Nested() {
		start = d.startJSON
	}
	if err := start(o); err != nil {
		_ = d.Close() // It cannot fail.
		return nil, err
	}
	d.dialect.encoding = d.reader.encoding
	return d, nil
}

// Columns returns the columns. Those of CSV and TSV are text, and those of JSON have the kind of their values.
func (d *Decoder) Columns() []table.Column { return d.columns }

// IsVoid reports whether the input has neither columns nor rows.
func (d *Decoder) IsVoid() bool {
	return len(d.columns) == 0 && (d.survey == nil || d.survey.spool.Size() == 0)
}

// Dialect returns the way in which the input is written.
func (d *Decoder) Dialect() Dialect { return d.dialect }

// Notation returns what is known of the way in which the input's text spells numbers.
func (d *Decoder) Notation() table.Notation { return d.reader.Notation() }

// Read fills a batch with the next rows.
func (d *Decoder) Read(batch *table.Batch) error {
	batch.Reset()
	for d.err == nil && !batch.Full() {
		d.err = d.addRows(batch)
	}
	batch.DropRow()
	if d.reader.text != nil {
		d.watchFooter(batch)
	}
	if batch.Len() > 0 {
		return nil
	}
	return d.err
}

func (d *Decoder) watchFooter(batch *table.Batch) {
	if batch.Len() > 0 {
		d.footer = footerOf(batch)
	}
	if errors.Is(d.err, io.EOF) {
		d.reader.text.doubtFooter(d.footer)
		d.footer = footer{}
	}
}

// Close gives back any scratch space. It leaves the input open.
func (d *Decoder) Close() error {
	if d.survey != nil {
		d.survey.spool.Close()
	}
	return nil
}

// NamesIn returns the names in the header or the first object of some text, as far as that can be read.
func NamesIn(start io.Reader, f Format, o ReadOptions) []string {
	o.Advise = nil
	reader := NewReader(start, "", f, o)
	if reader.err != nil {
		return nil
	}
	if reader.json == nil {
		_, _ = reader.Header() // A header with a fault in it is still a header.
		return reader.text.header
	}
	reader.json.namesPaths = true
	_, _ = reader.Next() // The object may go on past the end of the text.
	var names []string
	for _, cell := range reader.json.cells {
		names = append(names, cell.Name)
	}
	return names
}
