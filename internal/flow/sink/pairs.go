package sink

import (
	"strconv"

	"amt/internal/flow/rows"
	"amt/recfile"
)

// PairSelection says what is printed of two records that make one row, as those of a join do.
type PairSelection struct {
	// Selection has no layout. Its fields are of either record, and the numbers are the columns # and #2.
	Selection
	Layouts [2]*recfile.Layout
	// Keys are those by which the records were paired. A key that has one name in both layouts is printed once.
	Keys [2][]recfile.Key
	// MayLackLeft says that some rows have only a right record, which then supplies the keys.
	MayLackLeft bool
	// Refining, if set, computes and tests values across both records, before the fields are picked.
	Refining *Refining
}

// PairOutput is where PairPrinters put their rows. Several may be in use at once.
type PairOutput struct {
	selection PairSelection
	out       *rows.Writer
}

// OpenPairs starts the output of pairs of records.
func OpenPairs(target Target, selection PairSelection) (*PairOutput, error) {
	picked := selection.Selection
	if selection.Refining != nil {
		selection.Fields = nil
		selection.ReplaceControls = nil
	}
	plan, err := selection.plan()
	if err != nil {
		return nil, err
	}
	if _, err := selection.controlMap(); err != nil {
		return nil, err
	}
	columns := plan.columns(selection.MayLackLeft)
	if selection.Numbered {
		columns = append([]rows.Column{CountColumn("#"), CountColumn("#2")}, columns...)
	}
	if selection.Refining == nil {
		return &PairOutput{selection: selection, out: target.Rows(columns)}, nil
	}
	if picked.Numbered && len(picked.Fields) > 0 {
		picked.Fields = append([]string{"#", "#2"}, picked.Fields...)
	}
	picked.Numbered = false // The rows have their numbers already.
	out, err := selection.Refining.open(target, columns, picked)
	return &PairOutput{selection: selection, out: out}, err
}

// Close ends the output, once every printer is flushed.
func (o *PairOutput) Close() error { return o.out.Close() }

// PairPrinter prints pairs for one goroutine.
type PairPrinter struct {
	parts    []pairPart
	sides    [2]*rowPrinter
	encoder  *rows.Encoder
	numbered bool
}

// NewPrinter returns one more printer.
func (o *PairOutput) NewPrinter() *PairPrinter {
	plan, _ := o.selection.plan() // It has succeeded once already.
	p := &PairPrinter{parts: plan.parts, numbered: o.selection.Numbered}
	for side, view := range plan.views {
		p.sides[side] = newRowPrinter(o.out, view, o.selection.Faults)
	}
	p.encoder = p.sides[0].encoder
	p.encoder.MapText, _ = o.selection.controlMap() // So has this.
	p.sides[1].encoder = p.encoder
	return p
}

// Flush hands over what was printed. No two printers may flush at once.
func (p *PairPrinter) Flush() error { return p.sides[0].Flush() }

// Print adds a row. The values of a record that is nil are null. After a DataError nothing has been added.
func (p *PairPrinter) Print(left, right *recfile.Record) error {
	records := [2]*recfile.Record{left, right}
	if err := p.addRow(records); err != nil {
		p.encoder.DropRow()
		return err
	}
	if left == nil {
		return p.sides[1].endRow(right)
	}
	return p.sides[0].endRow(left)
}

func (p *PairPrinter) addRow(records [2]*recfile.Record) (err error) {
	for side, rec := range records {
		if rec == nil {
			p.addNumber(0)
			continue
		}
		p.addNumber(rec.Number)
		p.sides[side].presence, err = p.sides[side].view.Presence(rec)
		if err != nil {
			return err
		}
	}
	for i := range p.parts {
		part := &p.parts[i]
		if records[part.side] == nil && part.standIn != nil {
			part = part.standIn
		}
		if err := p.addPart(part, records[part.side]); err != nil {
			return err
		}
	}
	return nil
}

func (p *PairPrinter) addNumber(number int64) {
	switch {
	case !p.numbered:
	case number == 0:
		p.encoder.Null()
	default:
		p.encoder.CloseNumber(strconv.AppendInt(p.encoder.OpenNumber(), number, 10))
	}
}

func (p *PairPrinter) addPart(part *pairPart, rec *recfile.Record) error {
	side := p.sides[part.side]
	switch {
	case rec == nil:
		p.addNulls(part.shapes)
		return nil
	case side.nested:
		return side.addShapes(rec, part.shapes)
	}
	return side.addColumns(rec, part.from(), part.to())
}

// addNulls stands in for a record that is missing. JSON and XML leave out its tables.
func (p *PairPrinter) addNulls(shapes []recfile.Shape) {
	for _, shape := range shapes {
		if shape.Parts == nil {
			p.encoder.Null()
			continue
		}
		for range shape.To - shape.From {
			p.encoder.Skip()
		}
	}
}
