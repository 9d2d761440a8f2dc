package sink

import (
	"slices"
	"strconv"

	"amt/internal/base/remedy"
	"amt/internal/flow/rows"
	"amt/recfile"
)

// PrintRows prints so many rows, each of which row adds, and closes the writer.
func PrintRows(out *rows.Writer, count int, row func(e *rows.Encoder, i int)) error {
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

// AddValue adds a value of any kind to the current row.
func AddValue(e *rows.Encoder, value recfile.Value) {
	switch value.Kind {
	case recfile.TextValue:
		e.Text(value.Text)
	case recfile.NumberValue, recfile.BoolValue:
		e.Number(value.Text)
	case recfile.NoValue:
		e.Null()
	}
}

func openRows(target Target, selection Selection) (*Output, error) {
	view, err := selection.View()
	if err != nil {
		return nil, err
	}
	columns := Columns(view)
	if selection.Numbered {
		columns = slices.Insert(columns, 0, CountColumn("#"))
	}
	out := target.Rows(columns)
	newPrinter := func() Printer {
		p := newRowPrinter(out, selection.anotherView(), selection.Faults)
		p.numbered = selection.Numbered
		if selection.Layout.IsTable() {
			p.encoder.MapText, _ = selection.controlMap() // Open has checked it.
		}
		return p
	}
	return &Output{NewPrinter: newPrinter, Close: out.Close, Parallel: true}, nil
}

// NewRowPrinter returns a printer of a view's columns, for a writer that was made with Columns of that view.
func NewRowPrinter(out *rows.Writer, view *recfile.View, faults *recfile.Faults) Printer {
	return newRowPrinter(out, view, faults)
}

func newRowPrinter(out *rows.Writer, view *recfile.View, faults *recfile.Faults) *rowPrinter {
	return &rowPrinter{out: out, encoder: out.NewEncoder(), view: view, faults: faults, nested: out.Format().Nested()}
}

// rowPrinter prints a record as a row.
type rowPrinter struct {
	out              *rows.Writer
	encoder          *rows.Encoder
	view             *recfile.View
	faults           *recfile.Faults
	nested, numbered bool
	presence         []recfile.Presence
	cell             []byte
}

func (p *rowPrinter) Flush() error { return p.out.Write(p.encoder) }

func (p *rowPrinter) Print(rec *recfile.Record) (err error) {
	p.presence, err = p.view.Presence(rec)
	if err != nil {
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
	return p.endRow(rec)
}

func (p *rowPrinter) endRow(rec *recfile.Record) error {
	if err := p.encoder.EndRow(); err != nil {
		fault := rec.Fault("", err)
		return remedy.Errorf("%w; leave the field out with %s, or print another format", fault, remedy.Fields)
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
		case c.Field.IsColumn():
			if err := p.addCell(rec, c.Field); err != nil {
				return err
			}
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

// addCell adds the value of a table's column, whose kind may differ from row to row.
func (p *rowPrinter) addCell(rec *recfile.Record, column *recfile.Field) error {
	cell, kind, err := rec.AppendValue(p.cell[:0], column, 0)
	p.cell = cell
	if err != nil && !p.faults.NullsValue(err) {
		return err
	}
	AddValue(p.encoder, recfile.Value{Kind: kind, Text: cell})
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
