package tools

import (
	"fmt"
	"io"
	"strconv"

	"amt/internal/flow/rows"
	"amt/recfile"
)

// openHex starts an output of one row a field, with its bytes. It is for finding faults, so a value that cannot
// be read is shown as null.
func (f *printFlags) openHex(w io.Writer, layout *recfile.Layout, faults *recfile.Faults) (*recordOutput, error) {
	views, err := f.views(layout)
	if err != nil {
		return nil, err
	}
	columns := []rows.Column{{Name: "record", Number: true}, {Name: "field"}, {Name: "position", Number: true}, {Name: "value"}, {Name: "hex"}}
	out := rows.NewWriter(w, f.format(w), columns, rows.Options{NoGuard: f.noGuard}) // no Width: one long field must not turn the table on its side
	newPrinter := func() printer {
		return &hexPrinter{rowPrinter: rowPrinter{out: out, encoder: out.NewEncoder(), view: views(), faults: faults}}
	}
	return &recordOutput{newPrinter: newPrinter, close: out.Close}, nil
}

type hexPrinter struct {
	rowPrinter
	text []byte
}

func (p *hexPrinter) print(rec *recfile.Record) error {
	presence, err := p.view.Presence(rec)
	if err != nil && !p.faults.NullsValue(err) {
		return err
	}
	e := p.encoder
	for i, c := range p.view.Columns {
		if presence != nil && presence[i] != recfile.Present {
			continue
		}
		var kind recfile.ValueKind
		if p.text, kind, err = rec.AppendValue(p.text[:0], c.Field, c.Shift); err != nil {
			if kind = recfile.NoValue; !p.faults.NullsValue(err) {
				return err
			}
		}
		stored, start := rec.Stored(c.Field.Offset+c.Shift, c.Field.Size)
		e.CloseNumber(strconv.AppendInt(e.OpenNumber(), rec.Number, 10))
		e.CloseText(append(e.OpenText(), c.Name...))
		e.CloseNumber(strconv.AppendInt(e.OpenNumber(), int64(start+1), 10))
		addValue(e, recfile.Value{Kind: kind, Text: p.text})
		e.CloseText(fmt.Appendf(e.OpenText(), "% X", stored))
		if err := e.EndRow(); err != nil {
			return fmt.Errorf("%s: record %d: %w", rec.File(), rec.Number, err)
		}
	}
	return nil
}
