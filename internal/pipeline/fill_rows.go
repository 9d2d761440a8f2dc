package pipeline

import (
	"errors"
	"fmt"
	"io"

	"amt/internal/base/remedy"
	"amt/internal/flow/rows"
	"amt/recfile"
)

// ignoreColumn is the setting behind Rows.Ignored.
const ignoreColumn remedy.Setting = "ignore column"

// Rows is CSV, TSV or JSON whose headers or keys name the fields of a layout.
type Rows struct {
	Content io.Reader
	Name    string // for messages
	Format  rows.Format
	// Options say how the rows are read. What depends on the layout is filled in.
	Options rows.ReadOptions
	// Ignored are the columns that name no field.
	Ignored []string
}

// EachRecord turns each row into a record that suits out, and hands it to use. A DataError from use is reported
// with the row's line.
func (r Rows) EachRecord(out *recfile.Writer, use func(*recfile.Record) error) error {
	filler, reader, err := r.open(out)
	if err != nil {
		return err
	}
	for {
		row, err := reader.Next()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return err
		}
		rec, err := filler.Fill(row.Cells)
		if err != nil {
			return &rows.Error{File: r.Name, Line: row.Line, Err: err}
		}
		err = use(rec)
		if err != nil && recfile.IsDataError(err) {
			return &rows.Error{File: r.Name, Line: row.Line, Err: err}
		}
		if err != nil {
			return err
		}
	}
}

// open reads the header, and checks that each of its columns is a field or is ignored.
func (r Rows) open(out *recfile.Writer) (*Filler, *rows.Reader, error) {
	filler, err := NewFiller(out)
	if err != nil {
		return nil, nil, err
	}
	filler.ignored = r.Ignored
	options := r.Options
	options.Known = filler.knows
	options.IsNumber = filler.isNumber
	options.DecimalComma = out.Format().DecimalComma
	reader := rows.NewReader(r.Content, r.Name, r.Format, options)
	filler.parseNumber = reader.Decimal
	header, err := reader.Header()
	if err != nil {
		return nil, nil, err
	}
	for _, name := range header {
		if name == "" || filler.ignores(name) {
			continue
		}
		if _, err := filler.find(name); err != nil {
			return nil, nil, fmt.Errorf("%s: header: %w", r.Name, remedy.Errorf("%w (%s passes over it)", err, ignoreColumn))
		}
	}
	return filler, reader, nil
}
