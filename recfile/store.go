package recfile

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"unicode/utf8"

	"amt/internal/base/decimal"
	"amt/internal/base/table"
)

// Store is the reverse of AppendValue. The value must fit: nothing is cut or rounded.
func (r *Record) Store(f *Field, shift int, value []byte) error {
	switch {
	case f.IsNumber():
		number, err := decimal.Parse(bytes.TrimSpace(value))
		if err != nil {
			return fmt.Errorf("%q is not a number", value)
		}
		return r.SetValue(f, shift, number)
	case f.Kind == Boolean:
		return r.storeBoolean(f, shift, value)
	case !utf8.Valid(value):
		return fmt.Errorf("%q is not UTF-8", value)
	}
	if err := r.SetText(f, shift, value); err != nil {
		return fmt.Errorf("%q %w %s", value, err, f.Type())
	}
	return nil
}

func (r *Record) storeBoolean(f *Field, shift int, value []byte) error {
	truth, err := table.ParseBool(value)
	if err == nil {
		r.SetBool(f, shift, truth)
	}
	return err
}

// StoreComputed is Store for the value of a Formula, which may be null.
func (r *Record) StoreComputed(f *Field, shift int, value Value) error {
	if value.Kind == NoValue && f.IsNumber() {
		return errors.New("the expression reads a value that the record lacks, so it has no result to store")
	}
	err := r.Store(f, shift, value.Text)
	number, notNumber := decimal.Parse(value.Text)
	if err != nil && notNumber == nil && f.IsNumber() && number.Trunc(max(f.Scale, 0)).Cmp(number) != 0 {
		return fmt.Errorf("%w; say what becomes of the other decimals, with round (..., %d, %d) or trunc (..., %[2]d, %[3]d)", err, f.Digits, f.Scale)
	}
	return err
}

// replacer puts the values of a layout's formulas in the fields that they replace, for a Writer.
type replacer struct {
	layout *Layout
	// fields are in the order of the record.
	fields  []*Field
	changed Record
	row     table.Row
	text    []byte
}

// newReplacer returns nil if no formula of the layout, which may be nil, replaces a field.
func newReplacer(layout *Layout) *replacer {
	if layout == nil || layout.computed == nil || len(layout.computed.replacements) == 0 {
		return nil
	}
	inOrder := func(a, b *Field) int { return cmp.Or(a.replaces.Offset-b.replaces.Offset, a.Offset-b.Offset) }
	return &replacer{layout: layout.Stored(), fields: slices.SortedFunc(maps.Values(layout.computed.replacements), inOrder)}
}

// inRecord returns a copy of a record that holds the new values. It lasts until the next call.
func (p *replacer) inRecord(rec *Record) (*Record, error) {
	if rec.deleted {
		return rec, nil
	}
	changed := &p.changed
	changed.CopyFrom(rec)
	for _, f := range p.fields {
		stored := f.replaces
		uses, err := rec.Uses(stored)
		if err != nil {
			return nil, err
		}
		if !uses {
			continue
		}
		var kind ValueKind
		p.text, kind, err = rec.AppendValue(p.text[:0], f, 0)
		if err != nil {
			return nil, err
		}
		if kind == NoValue && !rec.Has(stored, 0) {
			continue
		}
		if err := changed.growTo(stored, p.layout); err != nil {
			return nil, err
		}
		if err := changed.StoreComputed(stored, 0, Value{kind, p.text}); err != nil {
			return nil, rec.Fault(f.Label(), err)
		}
	}
	return changed, nil
}

// growTo gives a record of variable length its layout's, if it ends before a field does.
func (r *Record) growTo(f *Field, layout *Layout) error {
	if r.stored >= f.Offset+f.Size {
		return nil
	}
	err := r.zeroAbsent(layout.Root, 0, r.stored)
	r.stored = len(r.cells)
	return err
}

// inRow is inRecord for a Table. The row loses the text that it was read from, which comes behind its cells.
func (p *replacer) inRow(rec *Record) (table.Row, error) {
	p.row = p.row[:0]
	rest, fields := rec.row, p.fields
	for column := range p.layout.Size {
		var cell table.Cell
		cell, rest = rest.Next()
		if len(fields) > 0 && fields[0].replaces.Offset == column {
			var err error
			cell, err = rec.compute(fields[0])
			if err != nil {
				return nil, err
			}
			fields = fields[1:]
			cell = p.inNotationOf(rec, column, cell)
		}
		p.row = p.row.Append(cell.Kind, cell.Data)
	}
	return p.row, nil
}

// inNotationOf gives a number the decimal comma, if the column's other numbers have that.
func (p *replacer) inNotationOf(rec *Record, column int, cell table.Cell) table.Cell {
	point := bytes.IndexByte(cell.Data, '.')
	if cell.Kind != table.Number || point < 0 || rec.codec.table.numbers[column].Mark() != ',' {
		return cell
	}
	p.text = append(p.text[:0], cell.Data...)
	p.text[point] = ','
	return table.Cell{Kind: table.Text, Data: p.text}
}
