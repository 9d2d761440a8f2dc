package pipeline

import (
	"errors"
	"fmt"
	"io"

	"amt/internal/flow/rows"
	"amt/internal/record/filter"
	"amt/recfile"
)

// Action is what is done to a record.
type Action string

// The actions.
const (
	Updating Action = "update"
	Deleting Action = "delete"
	Adding   Action = "add"
)

// Update changes or deletes the records of a file that meet a condition.
type Update struct {
	Target *Target
	// Position, unless it is 0, is the number of the only record to look at.
	Position int64
	Filter   filter.Filter
	// Values are what the records' fields become.
	Values []rows.Cell
	// Formulas give more fields their values, after Values have been stored.
	Formulas []recfile.Formula
	// Corrections, if set, take the place of Values. Only the records that have the key of one are changed.
	Corrections *Corrections
	// Delete deletes the records instead.
	Delete bool
	// OrAdd adds a record with the values if there is none to change, or one for each correction that finds none.
	OrAdd bool
	// Preview asks for a list of the fields that change.
	Preview bool
}

// Updated is a change that has been made, but not committed.
type Updated struct {
	// Found counts the records that were there to be updated or deleted, and Added those that are new.
	Found, Added int64
	// MissesFilter says that the record that was added does not meet the condition, so a second run would add another.
	MissesFilter bool
	// Fields is the preview.
	Fields []FieldChange
}

// Run makes the change. The caller commits it or rolls it back.
//
// When it meets a record that another program has locked, it drops what it has done, waits for that record and starts
// again. To wait with a change pending could be to wait for ever, because the other program may need to write first.
func (u *Update) Run() (Updated, error) {
	for {
		attempt := &updateAttempt{Update: u}
		err := attempt.run()
		locked, isLocked := errors.AsType[*recfile.RecordLockedError](err)
		if !isLocked {
			return attempt.done, err
		}
		u.Target.Rollback()
		if err := u.Target.Files.LockRecord(u.Target.Path, locked.Record); err != nil {
			return Updated{}, err
		}
		if faults := u.Filter.Faults; faults != nil {
			*faults = recfile.Faults{Policy: faults.Policy} // the same bad records are about to be counted again
		}
	}
}

// updateAttempt is one pass over the file.
type updateAttempt struct {
	*Update
	columns  []recfile.Column // of the values, or all of them for a deletion
	computed []recfile.Column // of the formulas
	changed  recfile.Record
	done     Updated
}

func (a *updateAttempt) run() error {
	model, err := a.Target.begin(a.OrAdd)
	if err != nil {
		return err
	}
	change := a.updateRecord
	if a.Delete {
		change = a.deleteRecord
		a.columns, err = allColumns(a.Target.Layout)
	} else {
		a.columns, err = checkValues(model, a.Values)
	}
	if err != nil {
		return err
	}
	if err := a.findComputed(model); err != nil {
		return err
	}
	if a.Corrections != nil {
		return a.applyCorrections(model)
	}
	if err := a.eachMatch(a.Filter, change); err != nil {
		return err
	}
	if a.OrAdd && a.done.Found == 0 {
		return a.addRecord()
	}
	return nil
}

func allColumns(layout *recfile.Layout) ([]recfile.Column, error) {
	view, err := recfile.NewView(layout, recfile.ViewOptions{})
	if err != nil {
		return nil, err
	}
	err = view.AddAll()
	return view.Columns, err
}

// checkValues returns the columns of the values. It stores them in a spare record, so that a mistake in one of them
// shows even if no record is found.
func checkValues(model *recfile.Writer, values []rows.Cell) ([]recfile.Column, error) {
	builder, err := recfile.NewBuilder(model)
	if err != nil {
		return nil, err
	}
	spare := builder.Start()
	var columns []recfile.Column
	for _, value := range values {
		index, column, err := builder.Find(value.Name)
		if err != nil {
			return nil, err
		}
		if err := builder.Claim(index); err != nil {
			return nil, err
		}
		if err := setColumn(spare, column, value, parsePlainNumber); err != nil {
			return nil, err
		}
		columns = append(columns, column)
	}
	return columns, nil
}

// eachMatch visits the records that are to change, each as the cursor's current one.
func (a *updateAttempt) eachMatch(wanted filter.Filter, visit func(*recfile.Cursor, *recfile.Record) error) error {
	cursor := a.Target.Cursor()
	if a.Position > 0 {
		if _, err := cursor.Position(a.Position); err != nil {
			return err
		}
	}
	for {
		rec, err := cursor.Next()
		if errors.Is(err, io.EOF) {
			return nil
		}
		admitted, err := wanted.Admits(rec, err)
		if admitted {
			a.done.Found++
			err = visit(cursor, rec)
		}
		if err != nil || a.Position > 0 {
			return err
		}
	}
}

func (a *updateAttempt) deleteRecord(cursor *recfile.Cursor, old *recfile.Record) error {
	a.preview(a.columns, old, nil)
	return cursor.Delete()
}

func (a *updateAttempt) updateRecord(cursor *recfile.Cursor, old *recfile.Record) error {
	rec, err := a.withValues(old, a.columns, a.Values)
	if err != nil {
		return err
	}
	a.preview(a.columns, old, rec)
	return cursor.Update(rec, a.Target.Layout)
}

// withValues returns a copy of a record that has those values in those columns. It lasts until the next call.
func (a *updateAttempt) withValues(old *recfile.Record, columns []recfile.Column, values []rows.Cell) (*recfile.Record, error) {
	layout := a.Target.Layout
	rec := &a.changed
	rec.CopyFrom(old)
	if !hasColumns(old, columns) {
		// A record of variable length grows to the layout's.
		rec = recfile.NewRecord(layout, "")
		if err := rec.Load(old, layout); err != nil {
			return nil, err
		}
	}
	for i, value := range values {
		if err := setColumn(rec, columns[i], value, parsePlainNumber); err != nil {
			return nil, err
		}
	}
	if err := a.storeComputed(rec, old); err != nil {
		return nil, err
	}
	// The changed record is what counts, so that one command can turn a record into another kind.
	for _, column := range columns {
		if err := rec.RequireBranch(column.Field); err != nil {
			return nil, fmt.Errorf("%s: record %d: %w", a.Target.Path, old.Number, err)
		}
	}
	return rec, nil
}

func hasColumns(rec *recfile.Record, columns []recfile.Column) bool {
	for _, column := range columns {
		if !rec.Has(column.Field, column.Shift+column.Field.Size-1) {
			return false
		}
	}
	return true
}

func (a *updateAttempt) addRecord() error {
	rec, err := a.Target.AddValues(a.Values)
	if err != nil {
		return err
	}
	a.done.Added++
	a.preview(a.columns, nil, rec)
	if a.Filter.Match != nil {
		meets, _ := a.Filter.Match(rec) // a record that cannot be judged does not meet it
		a.done.MissesFilter = !meets
	}
	return nil
}
