package tools

import (
	"errors"
	"io"
	"strconv"

	"github.com/spf13/cobra"

	"amt/internal/flow/rows"
	"amt/internal/flow/sink"
	"amt/internal/progress"
	"amt/recfile"
)

// toRecords is the value of --to that writes a record file.
const toRecords = "records"

// rowFlags say how rows are printed.
type rowFlags struct {
	to, output string
	noGuard    bool
}

func (f *rowFlags) add(cmd *cobra.Command, more ...string) {
	formats := append([]string{"table", "tsv", "csv", "jsonl", "json", "xml"}, more...)
	addChoice(cmd, &f.to, "to", "what to print (a table on a terminal, else tsv)", formats...)
	cmd.Flags().StringVarP(&f.output, "output", "o", "", "write to `FILE`")
	cmd.Flags().BoolVar(&f.noGuard, "no-guard", false, "in csv, put no ' before text that a spreadsheet would run as a formula")
}

func (f *rowFlags) format(w io.Writer) rows.Format {
	switch {
	case f.to != "":
		return rows.Format(f.to)
	case progress.TerminalWidth(w) > 0:
		return rows.Table
	}
	return rows.TSV
}

// target describes the output that the flags ask for.
func (f *rowFlags) target(w io.Writer) sink.Target {
	options := rows.Options{NoGuard: f.noGuard, Width: progress.TerminalWidth(w)}
	return sink.Target{Writer: w, Format: string(f.format(w)), Options: options}
}

func (f *rowFlags) newWriter(w io.Writer, columns []rows.Column) *rows.Writer {
	return f.target(w).Rows(columns)
}

// printRows prints so many rows, each of which row adds, and closes the writer.
func printRows(out *rows.Writer, count int, row func(e *rows.Encoder, i int)) error {
	e := out.NewEncoder()
	for i := range count {
		row(e, i)
		if err := e.EndRow(); err != nil {
			return err
		}
	}
	if err := out.Write(e); err != nil {
		return err
	}
	return out.Close()
}

func addValue(e *rows.Encoder, value recfile.Value) {
	switch value.Kind {
	case recfile.TextValue:
		e.Text(value.Text)
	case recfile.NumberValue, recfile.BoolValue:
		e.Number(value.Text)
	case recfile.NoValue:
		e.Null()
	}
}

// printFlags say how records are printed.
type printFlags struct {
	rowFlags
	fields, variants []string
	numbered         bool
}

func (f *printFlags) add(cmd *cobra.Command) {
	f.rowFlags.add(cmd, toRecords)
	cmd.Flags().StringArrayVar(&f.fields, "fields", nil, "print only these `FIELDS`, a comma list")
	cmd.Flags().BoolVarP(&f.numbered, "numbers", "n", false, "put each record's number first, as the column #")
	addVariants(cmd, &f.variants)
}

// selection describes what the flags ask for of each record.
func (f *printFlags) selection(layout *recfile.Layout, faults *recfile.Faults) (sink.Selection, error) {
	variants, err := compileVariants(f.variants, layout)
	return sink.Selection{Layout: layout, Fields: recfile.SplitList(f.fields...), Variants: variants, Numbered: f.numbered, Faults: faults}, err
}

// openSink starts the output of records of a layout. The format is that of --to records.
func (f *printFlags) openSink(w io.Writer, layout *recfile.Layout, format recfile.Format, faults *recfile.Faults) (*sink.Output, error) {
	selection, err := f.selection(layout, faults)
	if err != nil {
		return nil, err
	}
	target := f.target(w)
	target.Storage = format
	return sink.Open(target, selection)
}

// openHexSink starts an output of one row a field, with its bytes.
func (f *printFlags) openHexSink(w io.Writer, layout *recfile.Layout, faults *recfile.Faults) (*sink.Output, error) {
	selection, err := f.selection(layout, faults)
	if err != nil {
		return nil, err
	}
	return sink.OpenHex(f.target(w), selection)
}

// views checks the flags, and returns a maker of the view for each goroutine.
func (f *printFlags) views(layout *recfile.Layout) (func() *recfile.View, error) {
	variants, err := compileVariants(f.variants, layout)
	if err != nil {
		return nil, err
	}
	build := func() (*recfile.View, error) {
		view, err := recfile.NewView(layout, recfile.ViewOptions{Variants: variants()})
		if err == nil && len(f.fields) == 0 {
			err = view.AddAll()
		}
		for _, name := range recfile.SplitList(f.fields...) {
			if err == nil {
				_, err = view.Add(name)
			}
		}
		if err == nil && len(view.Columns) == 0 {
			err = errors.New("there is no named field to print")
		}
		return view, err
	}
	if _, err := build(); err != nil {
		return nil, err
	}
	return func() *recfile.View {
		view, _ := build() // it was built just now
		return view
	}, nil
}

// recordOutput is where printers put their records.
type recordOutput struct {
	newPrinter func() printer
	// close ends the output, once every printer is flushed.
	close func() error
	// parallel: there may be several printers at once.
	parallel bool
}

// printer prints records for one goroutine.
type printer interface {
	// print adds a record. After a DataError nothing of it has been added.
	print(rec *recfile.Record) error
	// flush hands over what was printed. No two printers may flush at once.
	flush() error
}

// open starts the output of records of a layout. The format is that of --to records.
func (f *printFlags) open(w io.Writer, layout *recfile.Layout, format recfile.Format, faults *recfile.Faults) (*recordOutput, error) {
	if f.to == toRecords {
		if len(f.fields) > 0 || f.numbered {
			return nil, errors.New("--to records writes whole records; for a new layout, pipe --to jsonl into amt write")
		}
		out, err := recfile.NewWriter(w, layout, format)
		if err != nil {
			return nil, err
		}
		return &recordOutput{newPrinter: func() printer { return copier{out} }, close: out.Flush}, nil
	}
	views, err := f.views(layout)
	if err != nil {
		return nil, err
	}
	var columns []rows.Column
	if f.numbered {
		columns = append(columns, rows.Column{Name: "#", Number: true})
	}
	out := f.newWriter(w, appendColumns(columns, views()))
	newPrinter := func() printer {
		return &rowPrinter{out: out, encoder: out.NewEncoder(), view: views(), faults: faults, nested: f.format(w).Nested(), numbered: f.numbered}
	}
	return &recordOutput{newPrinter: newPrinter, close: out.Close, parallel: true}, nil
}

func appendColumns(columns []rows.Column, view *recfile.View) []rows.Column {
	for _, c := range view.Columns {
		columns = append(columns, rows.Column{Name: c.Name, Number: c.Field.IsNumber()})
	}
	return columns
}

// copier prints records as records.
type copier struct{ out *recfile.Writer }

func (c copier) print(rec *recfile.Record) error { return c.out.Write(rec) }

func (copier) flush() error { return nil }

// rowPrinter prints a record as a row.
type rowPrinter struct {
	out              *rows.Writer
	encoder          *rows.Encoder
	view             *recfile.View
	faults           *recfile.Faults
	nested, numbered bool
	presence         []recfile.Presence
}

func (p *rowPrinter) flush() error { return p.out.Write(p.encoder) }

func (p *rowPrinter) print(rec *recfile.Record) (err error) {
	if p.presence, err = p.view.Presence(rec); err != nil {
		return err
	}
	if p.numbered {
		p.encoder.CloseNumber(strconv.AppendInt(p.encoder.OpenNumber(), rec.Number, 10))
	}
	if p.nested {
		err = p.addShapes(rec, p.view.Shapes)
	} else {
		err = p.addColumns(rec, 0, len(p.view.Columns))
	}
	if err != nil {
		p.encoder.DropRow()
		return err
	}
	if err := p.encoder.EndRow(); err != nil {
		return &recfile.DataError{File: rec.File(), Record: rec.Number, Offset: rec.Offset, Cause: err.Error(), Cure: "leave the field out with --fields, or print another format"}
	}
	return nil
}

func (p *rowPrinter) addColumns(rec *recfile.Record, from, to int) error {
	e := p.encoder
	for i := from; i < to; i++ {
		c := &p.view.Columns[i]
		var text []byte
		var err error
		kind := recfile.TextValue
		switch {
		case p.presence != nil && p.presence[i] != recfile.Present:
			e.Skip()
			continue
		case c.Field.Kind == recfile.Text || c.Field.Kind == recfile.National:
			text, err = rec.AppendText(e.OpenText(), c.Field, c.Shift)
		default:
			text, kind, err = rec.AppendValue(e.OpenNumber(), c.Field, c.Shift)
		}
		switch {
		case err != nil && !p.faults.NullsValue(err):
			return err
		case err != nil || kind == recfile.NoValue:
			e.Null()
		case kind == recfile.TextValue:
			e.CloseText(text)
		default:
			e.CloseNumber(text)
		}
	}
	return nil
}

func (p *rowPrinter) addShapes(rec *recfile.Record, shapes []recfile.Shape) error {
	for i := range shapes {
		shape := &shapes[i]
		var err error
		if shape.Parts == nil || p.lacks(shape) {
			err = p.addColumns(rec, shape.From, shape.To)
		} else {
			if shape.IsTable {
				p.encoder.BeginArray(shape.Name)
			} else {
				p.encoder.BeginObject()
			}
			err = p.addShapes(rec, shape.Parts)
			p.encoder.End()
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// lacks reports whether a table or element is to be left out. A table with no occurrence in use is shown, empty.
func (p *rowPrinter) lacks(shape *recfile.Shape) bool {
	if p.presence == nil {
		return false
	}
	for _, presence := range p.presence[shape.From:shape.To] {
		if presence == recfile.Present || presence == recfile.Unused && shape.Name != "" {
			return false
		}
	}
	return true
}
