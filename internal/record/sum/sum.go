// Package sum adds up the fields of records, exactly. Control totals and a comparison's audit both use it.
//
// Reading a Term is apart from adding it, so that a caller can read all the fields of a record before it counts any.
package sum

import (
	"bytes"

	"amt/internal/base/decimal"
	"amt/recfile"
)

// Term is the value of one field of one record.
type Term struct {
	// The value is small × 10^-scale if isSmall, and otherwise large.
	isSmall bool
	small   int64
	scale   int
	large   decimal.Decimal
	text    []byte
}

// ReadPlain is the fast way to Read. It reports whether the field holds a number in its regular form.
func (t *Term) ReadPlain(rec *recfile.Record, field *recfile.Field, shift int) bool {
	t.small, t.isSmall = rec.Int(field, shift)
	t.scale = field.Scale
	return t.isSmall
}

// Read makes t the value of a field. Text must spell a number, and counts as zero if it is blank.
func (t *Term) Read(rec *recfile.Record, field *recfile.Field, shift int) (err error) {
	if field.IsNumber() || field.IsColumn() {
		if !t.ReadPlain(rec, field, shift) {
			t.large, err = rec.Value(field, shift)
		}
		return err
	}
	t.isSmall = false
	t.large = decimal.Decimal{}
	t.text, _, err = rec.AppendValue(t.text[:0], field, shift)
	if err != nil || len(t.text) == 0 {
		return err
	}
	t.large, err = decimal.Parse(bytes.TrimSpace(t.text))
	return err
}

// Value returns the number.
func (t *Term) Value() decimal.Decimal {
	if t.isSmall {
		return decimal.FromInt(t.small).Shift(-t.scale)
	}
	return t.large
}

// Sum is a running total of any size. The zero Sum is 0.
type Sum struct {
	// The total is small × 10^-scale plus large. Terms go into small until it would overflow.
	small int64
	scale int
	large decimal.Decimal
}

// Add adds a term.
func (s *Sum) Add(t *Term) {
	total := s.small + t.small
	if t.isSmall && t.scale == s.scale && (total > s.small) == (t.small > 0) {
		s.small = total
		return
	}
	s.addSlowly(t)
}

func (s *Sum) addSlowly(t *Term) {
	if !t.isSmall {
		s.large = s.large.Add(t.large)
		return
	}
	if s.small != 0 {
		s.large = s.Value(0)
	}
	s.small = t.small
	s.scale = t.scale
}

// Absorb adds another total.
func (s *Sum) Absorb(other Sum) { s.large = s.large.Add(other.Value(0)) }

// Value returns the total, with at least so many decimals.
func (s Sum) Value(decimals int) decimal.Decimal {
	if s.large == (decimal.Decimal{}) && s.scale >= max(decimals, 0) {
		return decimal.New(s.small, s.scale)
	}
	zero := decimal.New(0, max(decimals, 0))
	return zero.Add(decimal.FromInt(s.small).Shift(-s.scale)).Add(s.large)
}
