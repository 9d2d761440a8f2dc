package pipeline

import (
	"bytes"
	"slices"
	"unicode"
	"unicode/utf8"

	"amt/recfile"
)

// These are the costs of a value by how it looks. One that looks right costs nothing.
const (
	badValue = 4
	// oddValue can be read, but is what a field cut in the wrong place gives: it has blanks where none belong.
	oddValue = 1
	// controlInText is as a rule a part of a binary or packed neighbour.
	controlInText = 2
)

// cost says how wrong a column looks over a whole sample.
type cost struct{ total, bad int }

func (c *cost) add(other cost) {
	c.total += other.total
	c.bad += other.bad
}

// trials tries the columns of a layout at other places in a sample of records.
type trials struct {
	layout  *recfile.Layout
	columns []trialColumn // in the order of their places
	records []trialRecord
	// surplus, unless it is zero, is the distance at which the last column most likely lies.
	surplus int
	// costs[i][farthestShift+d] is the cost of column i when it is moved by d.
	costs   [][distances]cost
	scratch []byte
}

type trialColumn struct {
	recfile.Column
	index int // in the view
}

func (c trialColumn) start() int { return c.Field.Offset + c.Shift }

type trialRecord struct {
	*recfile.Record
	presence []recfile.Presence
	// used is how many columns the record has before its padding.
	used int
}

func newTrials(layout *recfile.Layout, view *recfile.View, sample []*recfile.Record) *trials {
	t := &trials{layout: layout}
	for i, column := range view.Columns {
		t.columns = append(t.columns, trialColumn{column, i})
	}
	slices.SortStableFunc(t.columns, func(a, b trialColumn) int { return a.start() - b.start() })
	for _, rec := range sample {
		// If a table's count cannot be read, it may have moved as well. All columns are then tried.
		presence, _ := view.Presence(rec)
		t.scratch = rec.AppendTail(t.scratch[:0], layout)
		used := layout.Size + utf8.RuneCount(t.scratch)
		if len(t.scratch) == 0 {
			used = layout.Size
			for used > max(layout.Size-farthestShift, 0) && t.isBlank(rec, used-1) {
				used--
			}
		}
		t.records = append(t.records, trialRecord{rec, slices.Clone(presence), used})
	}
	return t
}

func (t *trials) isBlank(rec *recfile.Record, column int) bool {
	t.scratch = rec.AppendColumns(t.scratch[:0], column, 1)
	return string(t.scratch) == " " || string(t.scratch) == "\x00"
}

// troubledRecords counts the records that have a bad value, or data past the layout's end.
func (t *trials) troubledRecords() (troubled int) {
	for _, rec := range t.records {
		isBad := func(column trialColumn) bool { return t.try(rec, column, 0) == badValue }
		if rec.used > t.layout.Size && !t.layout.IsPartial() || slices.ContainsFunc(t.columns, isBad) {
			troubled++
		}
	}
	return troubled
}

// leftOver counts the records that have data past the layout's end, once its last column has moved by a distance.
func (t *trials) leftOver(distance int) (records int) {
	last := t.columns[len(t.columns)-1]
	if last.start()+last.Field.Size < t.layout.Size {
		distance = max(distance, 0) // A filler takes up what the columns leave.
	}
	for _, rec := range t.records {
		if rec.used > t.layout.Size+distance && !t.layout.IsPartial() {
			records++
		}
	}
	return records
}

func (t *trials) tryAll() {
	t.costs = make([][distances]cost, len(t.columns))
	for i, column := range t.columns {
		for d := range distances {
			for _, rec := range t.records {
				price := t.try(rec, column, d-farthestShift)
				t.costs[i][d].add(cost{total: price, bad: price / badValue})
			}
		}
	}
}

// try returns the cost of one value when its column is moved.
func (t *trials) try(rec trialRecord, column trialColumn, distance int) int {
	if rec.presence != nil && rec.presence[column.index] != recfile.Present {
		return 0
	}
	field, shift := column.Field, column.Shift+distance
	isWithin := rec.Has(field, shift+field.Size-1)
	switch {
	case field.Offset+shift < 0:
		return badValue
	case field.IsNumber() && (isWithin || distance == 0):
		return t.tryNumber(rec.Record, field, shift)
	case field.IsNumber():
		return badValue
	case field.Kind == recfile.Text:
		return t.tryText(rec.Record, field, shift, field.Size)
	case !isWithin:
		return oddValue
	}
	var err error
	if t.scratch, _, err = rec.AppendValue(t.scratch[:0], field, shift); err != nil {
		return badValue
	}
	return 0
}

func (t *trials) tryNumber(rec *recfile.Record, field *recfile.Field, shift int) int {
	if rec.Doubt(field, shift) != nil {
		return badValue
	}
	if _, isRegular := rec.Int(field, shift); isRegular {
		return 0
	}
	if _, err := rec.Value(field, shift); err != nil {
		return badValue
	}
	if field.Kind != recfile.Zoned || !rec.Has(field, shift) {
		return 0
	}
	t.scratch = rec.AppendColumns(t.scratch[:0], field.Offset+shift, field.Size)
	if bytes.ContainsAny(t.scratch, " \x00") {
		return oddValue
	}
	return 0
}

func (t *trials) tryText(rec *recfile.Record, field *recfile.Field, shift, size int) int {
	for size > 0 && !rec.Has(field, shift+size-1) {
		size--
	}
	if size == 0 {
		return 0
	}
	t.scratch = rec.AppendColumns(t.scratch[:0], field.Offset+shift, size)
	text := bytes.TrimRight(t.scratch, " \x00")
	switch {
	case bytes.ContainsFunc(text, unicode.IsControl):
		return controlInText
	case len(text) > 0 && text[0] == ' ' && !field.Justified:
		return oddValue
	case bytes.Contains(text, []byte("   ")):
		return oddValue // Padding in the middle is the mark of a neighbour's first letters at the end.
	}
	return 0
}
