package pipeline

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"amt/internal/base/decimal"
	"amt/internal/flow/rows"
	"amt/recfile"
)

// numberColumn is the column in which record numbers are printed. It is no field, so a Filler passes over it.
const numberColumn = "#"

// Filler makes records from named values.
type Filler struct {
	builder *recfile.Builder
	known   map[string]namedColumn
	ignored []string
	// recent holds the columns of the row before, which the next row most likely shares.
	recent      []namedColumn
	parseNumber numberParser
}

// namedColumn is the column of the layout that a name in the input stands for.
type namedColumn struct {
	name   string
	index  int
	column recfile.Column
}

// numberParser reads a cell that is meant for a numeric field.
type numberParser func(rows.Cell) (decimal.Decimal, error)

// NewFiller returns a Filler of records that suit a writer.
func NewFiller(out *recfile.Writer) (*Filler, error) {
	builder, err := recfile.NewBuilder(out)
	if err != nil {
		return nil, err
	}
	return &Filler{builder: builder, known: map[string]namedColumn{}, parseNumber: parsePlainNumber}, nil
}

func parsePlainNumber(cell rows.Cell) (decimal.Decimal, error) {
	value, err := decimal.Parse(bytes.TrimSpace(cell.Value))
	if err != nil {
		return value, fmt.Errorf("%q is not a number", cell.Value)
	}
	return value, nil
}

// Column returns the column of the layout that has this name.
func (f *Filler) Column(name string) (recfile.Column, error) {
	found, err := f.find(name)
	return found.column, err
}

func (f *Filler) knows(name string) bool {
	_, err := f.find(name)
	return err == nil || f.ignores(name)
}

func (f *Filler) ignores(name string) bool {
	return name == numberColumn || slices.ContainsFunc(f.ignored, func(other string) bool { return strings.EqualFold(name, other) })
}

func (f *Filler) isNumber(name string) bool {
	column, err := f.Column(name)
	return err == nil && column.Field.IsNumber()
}

func (f *Filler) find(name string) (namedColumn, error) {
	if found, ok := f.known[name]; ok {
		return found, nil
	}
	index, column, err := f.builder.Find(name)
	if err != nil {
		return namedColumn{}, err
	}
	found := namedColumn{name, index, column}
	f.known[name] = found
	return found, nil
}

// Fill returns the record with those values, which lasts until the next call.
func (f *Filler) Fill(cells []rows.Cell) (*recfile.Record, error) {
	rec := f.builder.Start()
	f.recent = append(f.recent, make([]namedColumn, max(len(cells)-len(f.recent), 0))...)
	for i, cell := range cells {
		if f.ignores(cell.Name) || cell.Name == "" && len(cell.Value) == 0 {
			continue
		}
		if f.recent[i].name != cell.Name || cell.Name == "" {
			found, err := f.find(cell.Name)
			if err != nil {
				return nil, err
			}
			f.recent[i] = found
		}
		if err := f.store(rec, &f.recent[i], cell); err != nil {
			return nil, err
		}
	}
	return rec, f.builder.Finish()
}

func (f *Filler) store(rec *recfile.Record, to *namedColumn, cell rows.Cell) error {
	field := to.column.Field
	switch {
	case field.IsNumber() && len(bytes.TrimSpace(cell.Value)) == 0:
		f.builder.Omit(to.index)
	case len(cell.Value) > 0:
		if err := f.builder.Claim(to.index); err != nil {
			return err
		}
		return setColumn(rec, to.column, cell, f.parseNumber)
	case field.Value != nil && field.Redefines == nil:
		// An empty cell means blanks, not the VALUE that the field starts with.
		return rec.SetText(field, to.column.Shift, nil)
	}
	return nil
}

// setColumn stores a value, which must fit.
func setColumn(rec *recfile.Record, c recfile.Column, cell rows.Cell, parseNumber numberParser) (err error) {
	if c.Field.IsNumber() {
		var value decimal.Decimal
		if value, err = parseNumber(cell); err == nil {
			err = rec.SetValue(c.Field, c.Shift, value)
		}
	} else {
		err = rec.Store(c.Field, c.Shift, cell.Value)
	}
	if err != nil {
		return fmt.Errorf("field %s: %w", c.Name, err)
	}
	return nil
}
