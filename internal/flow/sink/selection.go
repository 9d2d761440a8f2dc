package sink

import (
	"errors"

	"amt/internal/flow/rows"
	"amt/recfile"
)

// Selection says what is printed of each record.
type Selection struct {
	Layout *recfile.Layout
	// Fields name the fields and groups to print, in order. If there are none, all are printed.
	Fields []string
	// Numbered puts each record's number first, as the column #.
	Numbered bool
	// ReplaceControls, if set, is the character that takes the place of each control character in text, or empty.
	ReplaceControls *string
	// Faults says whether a value that cannot be read is printed as null.
	Faults *recfile.Faults
}

// View returns the selected columns, for one goroutine. If it succeeds once, it always does.
func (s Selection) View() (*recfile.View, error) {
	view, err := recfile.NewView(s.Layout, recfile.ViewOptions{})
	if err != nil {
		return nil, err
	}
	if len(s.Fields) == 0 {
		if err := view.AddAll(); err != nil {
			return nil, err
		}
	}
	for _, name := range s.Fields {
		if _, err := view.Add(name); err != nil {
			return nil, err
		}
	}
	if len(view.Columns) == 0 && !s.Layout.IsTable() {
		return nil, errors.New("there is no named field to print")
	}
	return view, nil
}

// anotherView is View for a selection that is known to be sound.
func (s Selection) anotherView() *recfile.View {
	view, _ := s.View()
	return view
}

// Columns describes the columns of a view for a writer of rows.
func Columns(view *recfile.View) []rows.Column {
	columns := make([]rows.Column, len(view.Columns))
	for i, c := range view.Columns {
		columns[i] = FieldColumn(c.Name, c.Field)
	}
	return columns
}
