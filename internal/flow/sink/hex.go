package sink

import (
	"errors"
	"fmt"
	"strconv"

	"amt/internal/flow/rows"
	"amt/recfile"
)

// OpenHex starts an output of one row a field, with its bytes. The target's format must be one of RowFormats.
func OpenHex(target Target, selection Selection) (*Output, error) {
	if selection.Layout.IsTable() {
		return nil, errors.New("the values of a table have no stored bytes to show")
	}
	if _, err := selection.View(); err != nil {
		return nil, err
	}
	target.Options.Width = 0 // One long field must not turn the table on its side.
	out := target.Rows([]rows.Column{
		{Name: "record", Number: true}, {Name: "field"}, {Name: "position", Number: true}, {Name: "value"}, {Name: "hex"},
	})
	newPrinter := func() Printer {
		return &hexPrinter{rowPrinter: newRowPrinter(out, selection.anotherView(), selection.Faults)}
	}
	return &Output{NewPrinter: newPrinter, Close: out.Close}, nil
}

type hexPrinter struct {
	*rowPrinter
	text []byte
}

func (p *hexPrinter) Print(rec *recfile.Record) error {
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
		p.text, kind, err = rec.AppendValue(p.text[:0], c.Field, c.Shift)
		if err != nil {
			if !p.faults.NullsValue(err) {
				return err
			}
			kind = recfile.NoValue
		}
		stored, start := rec.Stored(c.Field.Offset+c.Shift, c.Field.Size)
		e.CloseNumber(strconv.AppendInt(e.OpenNumber(), rec.Number, 10))
		e.CloseText(append(e.OpenText(), c.Name...))
		e.CloseNumber(strconv.AppendInt(e.OpenNumber(), int64(start+1), 10))
		AddValue(e, recfile.Value{Kind: kind, Text: p.text})
		e.CloseText(fmt.Appendf(e.OpenText(), "% X", stored))
		if err := e.EndRow(); err != nil {
			return fmt.Errorf("%s: record %d: %w", rec.File(), rec.Number, err)
		}
	}
	return nil
}
