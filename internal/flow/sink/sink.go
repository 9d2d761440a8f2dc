// Package sink writes records in any output format. It is the counterpart of source.
//
// A Target says which format is wanted, and a Selection says which columns of a layout. Open joins the two into an
// Output, which hands a Printer to each goroutine of a scan. Every format is one entry in the table below, and so
// every command that prints records has it.
package sink

import (
	"errors"
	"fmt"
	"io"

	"amt/internal/base/table"
	"amt/internal/flow/parquet"
	"amt/internal/flow/rows"
	"amt/recfile"
)

// The names of the formats that are not those of package rows.
const (
	// Records is a record file.
	Records = "records"
	Parquet = "parquet"
)

// format is one way to write records.
type format struct {
	name string
	// isRows is set for the formats that can also hold rows that are not records.
	isRows bool
	open   func(Target, Selection) (*Output, error)
}

var formats = []format{
	{name: string(rows.Table), isRows: true, open: openRows},
	{name: string(rows.TSV), isRows: true, open: openRows},
	{name: string(rows.CSV), isRows: true, open: openRows},
	{name: string(rows.JSONL), isRows: true, open: openRows},
	{name: string(rows.JSON), isRows: true, open: openRows},
	{name: string(rows.XML), isRows: true, open: openRows},
	{name: Parquet, isRows: true, open: openParquet},
	{name: Records, open: openRecords},
}

// RowFormats returns the names of the formats that Target.Rows takes.
func RowFormats() []string {
	var names []string
	for _, f := range formats {
		if f.isRows {
			names = append(names, f.name)
		}
	}
	return names
}

// Target says where output goes and what it looks like.
type Target struct {
	Writer io.Writer
	// Format is one of RowFormats, or Records.
	Format string
	// Options tune the formats of package rows.
	Options rows.Options
	// Storage is the encoding and framing of the format Records.
	Storage recfile.Format
	// Around, if set, is a header and a trailer that the format Records puts around its records.
	Around *recfile.Skipped
	// Reshaping, if set, gives the format Records a layout of its own.
	Reshaping *Reshaping
	// Into, if set, takes the rows in place of the writer.
	Into *Into
	// Advise, if set, is told when something had to be guessed.
	Advise func(warning error)
}

// Rows returns a writer for rows that the caller computes. The format Records needs a Reshaping.
func (t Target) Rows(columns []rows.Column) *rows.Writer {
	switch {
	case t.Into != nil:
		return rows.NewTypedWriter(columns, t.Into.open)
	case t.Format == Records:
		return rows.NewTypedWriter(columns, t.openReshapedRows)
	case t.Format == Parquet:
		return rows.NewTypedWriter(columns, func(typed []table.Column) (table.Encoder, error) {
			if t.Options.Width > 0 {
				return nil, errors.New("a terminal cannot show Parquet; write it to a file")
			}
			return parquet.NewEncoder(t.Writer, typed)
		})
	}
	return rows.NewWriter(t.Writer, rows.Format(t.Format), columns, t.Options)
}

// Output is where printers put their records.
type Output struct {
	NewPrinter func() Printer
	// Close ends the output, once every printer is flushed. It leaves the target's writer open.
	Close func() error
	// Parallel reports whether several printers may be in use at once.
	Parallel bool
}

// Printer prints records for one goroutine.
type Printer interface {
	// Print adds a record. After a DataError nothing of that record has been added.
	Print(rec *recfile.Record) error
	// Flush hands over what was printed. No two printers may flush at once.
	Flush() error
}

// Open starts the output of records.
func Open(target Target, selection Selection) (*Output, error) {
	for _, f := range formats {
		if f.name != target.Format {
			continue
		}
		out, err := f.open(target, selection)
		if err != nil || selection.ReplaceControls == nil {
			return out, err
		}
		return replacingControls(out, selection, f.name == Records && target.Reshaping == nil)
	}
	return nil, fmt.Errorf("there is no output format %q", target.Format)
}
