package pipeline

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"

	"amt/internal/base/remedy"
	"amt/internal/flow/rows"
	"amt/recfile"
)

// CorrectionTable is rows that each have the key of a record, and new values for some of its other fields.
type CorrectionTable struct {
	Rows   Rows
	Layout *recfile.Layout
	Format recfile.Format
	Keys   []recfile.Key
	// KeysOnly refuses a table that has other fields, which a deletion could not use.
	KeysOnly bool
	// SkipEmpty leaves a field as it is where its cell is empty or null. Otherwise text becomes blank, and a number is
	// refused, since no record can hold a null.
	SkipEmpty bool
}

// Corrections is a CorrectionTable that has been read. It is held in memory, as the change that it makes will be.
type Corrections struct {
	CorrectionTable
	list  []correction
	byKey map[string]int // positions in list
	// view has a column for each field that the table names, in the order in which they came up.
	view    *recfile.View
	encoder *recfile.KeyEncoder
}

// correction is one row.
type correction struct {
	line  int
	cells []correctionCell
	// matches counts the records that have its key.
	matches int
}

// correctionCell is a value that fits its field. A number is in the form that parsePlainNumber reads.
type correctionCell struct {
	column int // in the view
	isKey  bool
	value  []byte
}

// Read reads and checks the whole table. It needs no lock, so a slow pipe keeps nobody waiting.
func (t CorrectionTable) Read() (*Corrections, error) {
	r, err := t.newReader()
	if err != nil {
		return nil, err
	}
	for {
		row, err := r.rows.Next()
		if errors.Is(err, io.EOF) {
			return r.Corrections, nil
		}
		if err != nil {
			return nil, err
		}
		if err := r.add(row); err != nil {
			return nil, r.faultAt(row.Line, err)
		}
	}
}

func (c *Corrections) faultAt(line int, err error) error {
	return &rows.Error{File: c.Rows.Name, Line: line, Err: err}
}

// correctionReader holds what is needed only while the table is read.
type correctionReader struct {
	*Corrections
	rows   *rows.Reader
	filler *Filler
	// inView gives the view's column for each of the filler's.
	inView map[int]int
	// spare takes each value in turn, to show whether it fits.
	spare *recfile.Record
	key   []byte
}

func (t CorrectionTable) newReader() (*correctionReader, error) {
	for _, key := range t.Keys {
		if key.Field.Parent == nil {
			return nil, fmt.Errorf("key %s: the rows name fields, so the key must be fields too", key.Name())
		}
	}
	model, err := recfile.NewWriter(io.Discard, t.Layout, t.Format)
	if err != nil {
		return nil, err
	}
	view, err := recfile.NewView(t.Layout, recfile.ViewOptions{})
	if err != nil {
		return nil, err
	}
	r := &correctionReader{
		Corrections: &Corrections{CorrectionTable: t, byKey: map[string]int{}, view: view, encoder: recfile.NewKeyEncoder(t.Keys, nil)},
		inView:      map[int]int{},
		spare:       recfile.NewRecord(t.Layout, ""),
	}
	r.filler, r.rows, err = t.Rows.open(model)
	return r, err
}

func (r *correctionReader) add(row rows.Row) error {
	fix := correction{line: row.Line, cells: make([]correctionCell, 0, len(row.Cells))}
	r.filler.builder.Start()
	for _, given := range row.Cells {
		if r.filler.ignores(given.Name) || given.Name == "" && len(given.Value) == 0 {
			continue
		}
		cell, err := r.cellOf(given)
		if err != nil {
			return err
		}
		if r.KeysOnly && !cell.isKey {
			return remedy.Errorf("%s is no key, and a deletion goes by keys alone (%s passes over it)", given.Name, ignoreColumn)
		}
		fix.cells = append(fix.cells, cell)
	}
	if err := r.makeKey(fix.cells); err != nil {
		return err
	}
	if earlier, ok := r.byKey[string(r.key)]; ok {
		return fmt.Errorf("line %d has the same key", r.list[earlier].line)
	}
	r.byKey[string(r.key)] = len(r.list)
	r.list = append(r.list, fix)
	return nil
}

func (r *correctionReader) cellOf(given rows.Cell) (correctionCell, error) {
	named, err := r.filler.find(given.Name)
	if err != nil {
		return correctionCell{}, err
	}
	column := named.column
	if _, ok := r.inView[named.index]; !ok {
		r.inView[named.index], err = r.view.Add(column.Name)
		if err != nil {
			return correctionCell{}, err
		}
	}
	isColumn := func(key recfile.Key) bool { return key.Field == column.Field && key.Shift == column.Shift }
	cell := correctionCell{column: r.inView[named.index], isKey: slices.ContainsFunc(r.Keys, isColumn)}
	if len(bytes.TrimSpace(given.Value)) == 0 {
		return cell, nil
	}
	if err := r.filler.builder.Claim(named.index); err != nil {
		return cell, err
	}
	if err := setColumn(r.spare, column, given, r.filler.parseNumber); err != nil {
		return cell, err
	}
	cell.value, _, err = r.spare.AppendValue(nil, column.Field, column.Shift)
	return cell, err
}

// makeKey encodes the key of a row, whose values are in the spare record.
func (r *correctionReader) makeKey(cells []correctionCell) error {
	r.key = r.key[:0]
	for _, key := range r.Keys {
		at := slices.IndexFunc(cells, func(cell correctionCell) bool {
			column := r.view.Columns[cell.column]
			return column.Field == key.Field && column.Shift == key.Shift
		})
		if at < 0 || len(cells[at].value) == 0 && key.Field.IsNumber() {
			return fmt.Errorf("the row has no value for the key %s", key.Name())
		}
		if len(cells[at].value) == 0 {
			r.spare.Clear(key.Field, key.Shift)
		}
		var err error
		r.key, err = r.encoder.AppendPart(r.key, r.spare, &key)
		if err != nil {
			return err
		}
	}
	return nil
}

// Lines is some of a table's rows: how many, and the line of the first.
type Lines struct{ Count, First int }

// Unmatched returns the rows whose key no record had in the last update.
func (c *Corrections) Unmatched() Lines {
	return c.linesWhere(func(matches int) bool { return matches == 0 })
}

// Ambiguous returns the rows whose key several records had.
func (c *Corrections) Ambiguous() Lines {
	return c.linesWhere(func(matches int) bool { return matches > 1 })
}

func (c *Corrections) linesWhere(wanted func(matches int) bool) (lines Lines) {
	for _, fix := range slices.Backward(c.list) {
		if wanted(fix.matches) {
			lines.Count++
			lines.First = fix.line
		}
	}
	return lines
}
