package pipeline

import (
	"bytes"
	"cmp"
	"errors"
	"slices"

	"amt/internal/base/decimal"
	"amt/recfile"
)

// Faults counts bad values, and keeps the first of them.
type Faults struct {
	Count int64
	First []*recfile.DataError
}

func (f *Faults) add(err error, keep int) {
	f.Count++
	if len(f.First) == keep {
		return
	}
	if fault, ok := errors.AsType[*recfile.DataError](err); ok {
		f.First = append(f.First, fault)
	}
}

func (f *Faults) absorb(other Faults, keep int) {
	f.Count += other.Count
	f.First = append(f.First, other.First...)
	slices.SortStableFunc(f.First, inFileOrder)
	f.First = f.First[:min(len(f.First), keep)]
}

func inFileOrder(a, b *recfile.DataError) int {
	return cmp.Or(cmp.Compare(a.Record, b.Record), cmp.Compare(a.Offset, b.Offset))
}

// Profile sums up the values of one field.
type Profile struct {
	Field *recfile.Field
	// Values counts all of them, the bad and the blank included.
	Values int64
	// Blank counts text that is empty, numbers that are only blanks, and those that the record does not reach.
	Blank int64
	// Bad are the values that cannot be read, and those that the field's picture does not allow.
	Bad Faults

	// fitting is nil unless a table's column is held to a layout.
	fitting *fitting
	// Most numbers are small, and need no decimal to be compared.
	smallNumbers extremes[int64]
	numbers      extremes[decimal.Decimal]
	texts        extremes[[]byte]
}

// extremes holds the least and the greatest of the values seen.
type extremes[T any] struct {
	least, greatest T
	seen            bool
}

func (e *extremes[T]) add(value T, compare func(a, b T) int, keep func(T) T) {
	if !e.seen || compare(value, e.least) < 0 {
		e.least = keep(value)
	}
	if !e.seen || compare(value, e.greatest) > 0 {
		e.greatest = keep(value)
	}
	e.seen = true
}

func itself[T any](value T) T { return value }

func (p *Profile) addNumber(value decimal.Decimal) {
	p.numbers.add(value, decimal.Decimal.Cmp, itself)
}

func (p *Profile) addText(text []byte) { p.texts.add(text, bytes.Compare, bytes.Clone) }

// add takes in one value, and returns what is wrong with it.
func (p *Profile) add(rec *recfile.Record, shift int, scratch *[]byte) error {
	p.Values++
	field := p.Field
	if field.IsColumn() {
		return p.addCell(rec, scratch)
	}
	if !field.IsNumber() {
		text, _, err := rec.AppendValue((*scratch)[:0], field, shift)
		*scratch = text
		switch {
		case err != nil:
			return err
		case len(text) == 0:
			p.Blank++
		default:
			p.addText(text)
		}
		return nil
	}
	if err := rec.Doubt(field, shift); err != nil {
		return err
	}
	if n, isSmall := rec.Int(field, shift); isSmall {
		small := &p.smallNumbers
		if !small.seen || n < small.least || n > small.greatest {
			small.add(n, cmp.Compare, itself)
		}
		return nil
	}
	value, err := rec.Value(field, shift)
	switch {
	case err != nil:
		return err
	case isBlankNumber(rec, field, shift, scratch):
		p.Blank++
	default:
		p.addNumber(value)
	}
	return nil
}

// isBlankNumber reports whether a number that reads as zero does so only because it has no digits.
func isBlankNumber(rec *recfile.Record, field *recfile.Field, shift int, scratch *[]byte) bool {
	if !rec.Has(field, shift) {
		return true
	}
	if field.Kind != recfile.Zoned && field.Kind != recfile.Edited {
		return false
	}
	text, err := rec.Text(field, shift, scratch)
	return err == nil && len(text) == 0
}

// settle moves the extremes of the small numbers in with those of the others.
func (p *Profile) settle() {
	if small := p.smallNumbers; small.seen {
		p.addNumber(decimal.FromInt(small.least).Shift(-p.Field.Scale))
		p.addNumber(decimal.FromInt(small.greatest).Shift(-p.Field.Scale))
	}
}

func (p *Profile) absorb(other *Profile, keep int) {
	p.Values += other.Values
	p.Blank += other.Blank
	p.Bad.absorb(other.Bad, keep)
	other.settle()
	if other.numbers.seen {
		p.addNumber(other.numbers.least)
		p.addNumber(other.numbers.greatest)
	}
	if other.texts.seen {
		p.addText(other.texts.least)
		p.addText(other.texts.greatest)
	}
}

// Extremes returns the least and greatest of the values that are neither bad nor blank. Text orders by code point.
func (p *Profile) Extremes() (least, greatest recfile.Value) {
	p.settle()
	switch {
	case p.numbers.seen:
		least = recfile.Value{Kind: recfile.NumberValue, Text: p.numbers.least.Append(nil)}
		greatest = recfile.Value{Kind: recfile.NumberValue, Text: p.numbers.greatest.Append(nil)}
	case p.texts.seen:
		kind := recfile.TextValue
		if p.Field.Kind == recfile.Boolean {
			kind = recfile.BoolValue
		}
		least = recfile.Value{Kind: kind, Text: p.texts.least}
		greatest = recfile.Value{Kind: kind, Text: p.texts.greatest}
	}
	return least, greatest
}
