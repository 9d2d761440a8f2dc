package sink

import (
	"amt/internal/base/remedy"
	"amt/internal/base/table"
	"amt/internal/flow/rows"
	"amt/internal/record/filter"
	"amt/recfile"
)

// Refining treats the rows that a job has made as a table of its own, with formulas and conditions over all columns.
type Refining struct {
	// Table says how text is read as a number, and what null is. Its layout is filled in.
	Table recfile.Table
	// Compute adds the formulas to the layout of the rows, and NewMatch compiles the conditions for the result.
	Compute  func(*recfile.Layout) (*recfile.Layout, error)
	NewMatch func(*recfile.Layout) (filter.Match, error)
}

// rowsAsRecords is the encoder that prints the rows which a job has made as the records of a table.
type rowsAsRecords struct {
	reader  *recfile.Reader
	filter  filter.Filter
	output  *Output
	printer Printer
	count   int64
	record  recfile.Record
}

func newRowsAsRecords(described recfile.Table, output *Output) *rowsAsRecords {
	described.Name = "the result"
	return &rowsAsRecords{reader: recfile.NewTableReader(described), output: output, printer: output.NewPrinter()}
}

func (t Target) openReshapedRows(columns []table.Column) (table.Encoder, error) {
	if t.Reshaping == nil {
		return nil, remedy.Errorf("these rows need a layout to become records: name one with %s", toLayoutSetting)
	}
	layout, err := recfile.NewTableLayout(columns)
	if err != nil {
		return nil, err
	}
	output, err := openReshaped(t, Selection{Layout: layout})
	if err != nil {
		return nil, err
	}
	return newRowsAsRecords(recfile.Table{Layout: layout}, output), nil
}

// open returns the writer for rows of those columns. The selection, which has no layout yet, picks what is printed.
func (r Refining) open(target Target, columns []rows.Column, selection Selection) (*rows.Writer, error) {
	layout, err := recfile.NewTableLayout(rows.Types(columns))
	if err != nil {
		return nil, err
	}
	selection.Layout, err = r.Compute(layout)
	if err != nil {
		return nil, err
	}
	match, err := r.NewMatch(selection.Layout)
	if err != nil {
		return nil, err
	}
	output, err := Open(target, selection)
	if err != nil {
		return nil, err
	}
	r.Table.Layout = selection.Layout
	encoder := newRowsAsRecords(r.Table, output)
	encoder.filter = filter.Filter{Match: match, Faults: selection.Faults}
	return rows.NewTypedWriter(columns, func([]table.Column) (table.Encoder, error) { return encoder, nil }), nil
}

func (r *rowsAsRecords) Write(batch *table.Batch) error {
	for i := range batch.Len() {
		r.count++
		admitted, err := r.filter.Admits(&r.record, r.reader.Decode(&r.record, batch.Row(i), r.count, 0))
		if admitted {
			err = r.filter.UnlessSkipped(r.printer.Print(&r.record))
		}
		if err != nil {
			return err
		}
	}
	return r.printer.Flush()
}

func (r *rowsAsRecords) Close() error { return r.output.Close() }
