package pipeline

import (
	"bytes"
	"errors"
	"fmt"

	"amt/internal/base/remedy"
	"amt/internal/base/table"
	"amt/internal/flow/rows"
	"amt/internal/record/filter"
	"amt/recfile"
)

// skipEmpty is the setting behind CorrectionTable.SkipEmpty.
const skipEmpty remedy.Setting = "skip empty"

// correcting is one pass of corrections over a file.
type correcting struct {
	*updateAttempt
	table *Corrections
	// current is the row that has the key of the record under the cursor.
	current *correction

	key, text []byte
	// These are the fields that the current row changes, with their values.
	positions []int
	columns   []recfile.Column
	values    []rows.Cell
}

func (a *updateAttempt) applyCorrections(model *recfile.Writer) error {
	c := &correcting{updateAttempt: a, table: a.Corrections}
	for i := range c.table.list {
		c.table.list[i].matches = 0
	}
	wanted := a.Filter
	wanted.Match = filter.All(filter.Having(c.table.Keys), a.Filter.Match, c.findRow)
	if err := a.eachMatch(wanted, c.correct); err != nil {
		return err
	}
	if a.OrAdd {
		return c.addUnmatched(model)
	}
	return nil
}

// findRow makes the row with a record's key the current one, and reports whether there is one.
func (c *correcting) findRow(rec *recfile.Record) (found bool, err error) {
	c.key, err = c.table.encoder.Append(c.key[:0], rec)
	if err != nil {
		return false, err
	}
	at, found := c.table.byKey[string(c.key)]
	if found {
		c.current = &c.table.list[at]
		c.current.matches++
	}
	return found, nil
}

func (c *correcting) correct(cursor *recfile.Cursor, old *recfile.Record) (err error) {
	if c.Delete {
		err = c.deleteRecord(cursor, old)
	} else {
		err = c.update(cursor, old)
	}
	if err != nil {
		return c.table.faultAt(c.current.line, err)
	}
	return nil
}

func (c *correcting) update(cursor *recfile.Cursor, old *recfile.Record) error {
	if err := c.findChanges(old); err != nil || len(c.columns) == 0 {
		return err
	}
	rec, err := c.withValues(old, c.columns, c.values)
	if err != nil {
		return err
	}
	presence, err := c.table.view.Presence(rec)
	if err != nil {
		return err
	}
	for i, position := range c.positions {
		if presence != nil && presence[position] == recfile.Unused {
			return fmt.Errorf("%s lies past the count of its table in record %d", c.columns[i].Name, old.Number)
		}
	}
	c.preview(c.columns, old, rec)
	return cursor.Update(rec, c.Target.Layout)
}

// findChanges lists the fields to which the current row gives another value. The others keep their bytes, so a table
// that was printed from the file changes only what has been edited in it.
func (c *correcting) findChanges(old *recfile.Record) error {
	c.positions = c.positions[:0]
	c.columns = c.columns[:0]
	c.values = c.values[:0]
	// A count that cannot be read may be the very field that the row corrects.
	presence, _ := c.table.view.Presence(old)
	for _, cell := range c.current.cells {
		column := c.table.view.Columns[cell.column]
		isEmpty := len(cell.value) == 0
		isAbsent := presence != nil && presence[cell.column] != recfile.Present
		switch {
		case cell.isKey, isEmpty && (isAbsent || c.table.SkipEmpty):
			continue
		case !isAbsent && c.hasValue(old, column, cell.value):
			continue
		case isEmpty && column.Field.IsNumber():
			return remedy.Errorf("%s is empty, which is not zero: write 0, or add %s to leave such fields as they are", column.Name, skipEmpty)
		}
		c.positions = append(c.positions, cell.column)
		c.columns = append(c.columns, column)
		c.values = append(c.values, rows.Cell{Name: column.Name, Kind: table.Text, Value: cell.value})
	}
	return nil
}

func (c *correcting) hasValue(rec *recfile.Record, column recfile.Column, value []byte) bool {
	var err error
	if column.Field.Kind == recfile.Text {
		c.text, err = rec.AppendText(c.text[:0], column.Field, column.Shift)
	} else {
		c.text, _, err = rec.AppendValue(c.text[:0], column.Field, column.Shift)
	}
	return err == nil && bytes.Equal(c.text, value)
}

// addUnmatched adds a record for each row that found none.
func (c *correcting) addUnmatched(model *recfile.Writer) error {
	filler, err := NewFiller(model)
	if err != nil {
		return err
	}
	for _, fix := range c.table.list {
		if fix.matches > 0 {
			continue
		}
		if err := c.add(filler, fix); err != nil {
			return c.table.faultAt(fix.line, err)
		}
	}
	return nil
}

func (c *correcting) add(filler *Filler, fix correction) error {
	c.columns = c.columns[:0]
	c.values = c.values[:0]
	for _, cell := range fix.cells {
		if len(cell.value) == 0 && c.table.SkipEmpty {
			continue
		}
		column := c.table.view.Columns[cell.column]
		c.columns = append(c.columns, column)
		c.values = append(c.values, rows.Cell{Name: column.Name, Kind: table.Text, Value: cell.value})
	}
	rec, err := filler.Fill(c.values)
	if err != nil {
		return err
	}
	if c.Filter.Match != nil {
		// A record that the condition hides may have this key already, and every further run would add it once more.
		if meets, err := c.Filter.Match(rec); !meets || err != nil {
			return errors.Join(err, remedy.Errorf("the record that would be added does not meet %s", remedy.Where))
		}
	}
	c.done.Added++
	c.preview(c.columns, nil, rec)
	return c.Target.Add(rec, c.Target.Layout)
}
