package pipeline

import (
	"fmt"

	"amt/internal/base/table"
	"amt/recfile"
)

// fitting tries whether the values of a table's column fit the field of the same name in a layout.
type fitting struct {
	into  recfile.Column
	trial *recfile.Record
}

// fittingOf returns nil for a column that has no such field.
func fittingOf(column *recfile.Field, layout *recfile.Layout) *fitting {
	if layout == nil || !column.IsColumn() {
		return nil
	}
	into, found := layout.Find(column.Name)
	if !found {
		return nil
	}
	return &fitting{into: into, trial: recfile.NewRecord(layout, "")}
}

// addCell is add for a table's column.
func (p *Profile) addCell(rec *recfile.Record, scratch *[]byte) error {
	text, err := rec.Text(p.Field, 0, scratch)
	if err != nil {
		return err
	}
	if len(text) == 0 {
		p.Blank++
		return nil
	}
	isNumber := p.Field.IsNumber() || p.fitting != nil && p.fitting.into.Field.IsNumber()
	if !isNumber {
		if err := p.fitting.tryText(text); err != nil {
			return rec.Fault(p.Field.Name, err)
		}
		p.addText(text)
		return nil
	}
	value, err := rec.Value(p.Field, 0)
	if err != nil {
		return err
	}
	if f := p.fitting; f != nil && f.into.Field.IsNumber() {
		err = f.trial.SetValue(f.into.Field, f.into.Shift, value)
	} else {
		err = f.tryText(text)
	}
	if err != nil {
		return rec.Fault(p.Field.Name, err)
	}
	p.addNumber(value)
	return nil
}

func (f *fitting) tryText(text []byte) error {
	if f == nil {
		return nil
	}
	field := f.into.Field
	if field.Kind == recfile.Boolean {
		_, err := table.ParseBool(text)
		return err
	}
	if err := f.trial.SetText(field, f.into.Shift, text); err != nil {
		return fmt.Errorf("%.40q %w %s", text, err, field.Type())
	}
	return nil
}
