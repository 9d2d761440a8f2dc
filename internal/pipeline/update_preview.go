package pipeline

import (
	"fmt"

	"amt/recfile"
)

// FieldChange is what a change does to one field of one record.
type FieldChange struct {
	Action Action
	// Record is the record's number, or 0 if it is being added.
	Record   int64
	Field    string
	Old, New string
}

// preview lists the changes to a record, if that was asked for. Old is nil for a record that is added, and changed
// for one that is deleted.
func (a *updateAttempt) preview(columns []recfile.Column, old, changed *recfile.Record) {
	if !a.Preview {
		return
	}
	action := Updating
	if old == nil {
		action = Adding
	} else if changed == nil {
		action = Deleting
	}
	for _, column := range columns {
		change := FieldChange{Action: action, Field: column.Name, Old: showValue(old, column), New: showValue(changed, column)}
		if old != nil {
			change.Record = old.Number
		}
		a.done.Fields = append(a.done.Fields, change)
	}
}

// showValue returns a value as it is printed, or its bytes if it cannot be read.
func showValue(rec *recfile.Record, column recfile.Column) string {
	if rec == nil {
		return ""
	}
	if uses, err := rec.Uses(column.Field); !uses && err == nil {
		return ""
	}
	text, _, err := rec.AppendValue(nil, column.Field, column.Shift)
	if err != nil {
		stored, _ := rec.Stored(column.Field.Offset+column.Shift, column.Field.Size)
		return fmt.Sprintf("(hex % X)", stored)
	}
	return string(text)
}
