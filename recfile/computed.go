package recfile

import (
	"bytes"
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode"

	"amt/internal/base/decimal"
	"amt/internal/base/table"
)

// A computed field is stored nowhere. A record works out its value when that is first asked for, so a record that a
// filter leaves out never fails to compute, and one that does fail has a bad value like any other. To the rest of the
// package such a field is a column, as in a Table: its value has any length, and may be null.

// Formula gives a field's value from the other fields of a record.
type Formula struct {
	// Name is that of a new field, or of the field that is replaced.
	Name string
	// Kind is that of every value that is not null.
	Kind ValueKind
	// Digits and Scale bound a number, and Length a text. Digits and Length are 0 where there is no bound.
	Digits, Scale, Length int
	// AppendValue is like that of a Record. It must be safe for several goroutines at once.
	AppendValue func(dst []byte, rec *Record) ([]byte, ValueKind, error)
}

// computedFields is what a layout has beyond the fields that its records store.
type computedFields struct {
	stored *Layout
	added  []*Field
	// replacements are found by the stored field in whose place they are shown.
	replacements map[*Field]*Field
}

// With returns a layout for the same records that also has a formula's field. If the name is that of a field, views of
// the new layout show the formula's value in its place, and a Writer stores it there. A Writer leaves other formulas out.
func (l *Layout) With(formula Formula) (*Layout, error) {
	with := *l
	with.computed = &computedFields{stored: l.Stored(), replacements: map[*Field]*Field{}}
	if l.computed != nil {
		with.computed.added = slices.Clone(l.computed.added)
		maps.Copy(with.computed.replacements, l.computed.replacements)
	}
	old, err := l.fieldToReplace(formula.Name)
	if err != nil {
		return nil, err
	}
	c := with.computed
	f := formula.field(l.Root)
	f.Offset = MaxRecordSize + len(c.added) + len(c.replacements) // No record reaches this far.
	if old != nil {
		f.Name = old.Name
		f.qualified = old.qualified
		f.column.Name = old.qualified
	}
	switch at := slices.Index(c.added, old); {
	case old == nil:
		c.added = append(c.added, f)
	case at >= 0:
		c.added[at] = f
	default:
		f.replaces = old
		c.replacements[old] = f
	}
	return &with, nil
}

func (formula Formula) field(root *Field) *Field {
	f := columnField(table.Column{
		Name: formula.Name, Kind: cellKind(formula.Kind), Digits: formula.Digits, Scale: formula.Scale, Length: formula.Length,
	})
	f.Parent = root
	f.formula = formula.AppendValue
	return f
}

func cellKind(kind ValueKind) table.Kind {
	return [...]table.Kind{NoValue: table.Null, TextValue: table.Text, NumberValue: table.Number, BoolValue: table.Bool}[kind]
}

// fieldToReplace returns nil for a name that is new.
func (l *Layout) fieldToReplace(name string) (*Field, error) {
	old, err := l.Lookup(name)
	if column, found := l.Find(name); err != nil && found {
		old, err = column.Field, nil // The name has subscripts.
	}
	switch {
	case err != nil && (!isPlainName(name) || len(l.byName[FoldName(name)]) > 0):
		return nil, err
	case err != nil:
		return nil, nil
	case old.Kind == Group:
		return nil, fmt.Errorf("%s is a group: name one of its fields, or a new one", old.Label())
	case len(old.tables()) > 0:
		return nil, fmt.Errorf("%s lies in a table, where a value cannot be replaced while reading: give the result a new name", old.Label())
	case l.Root.contains(func(f *Field) bool { return f.DependsOn == old }):
		return nil, fmt.Errorf("%s counts a table, so it cannot be replaced while reading: give the result a new name", old.Label())
	}
	return old, nil
}

func isPlainName(name string) bool {
	return name != "" && strings.TrimFunc(name, isNamePart) == ""
}

func isNamePart(c rune) bool {
	return unicode.IsLetter(c) || unicode.IsDigit(c) || c == '-' || c == '_'
}

// Stored returns the layout, which may be nil, without its formulas.
func (l *Layout) Stored() *Layout {
	if l == nil || l.computed == nil {
		return l
	}
	return l.computed.stored
}

// IsComputed reports whether the field is that of a Formula.
func (f *Field) IsComputed() bool { return f.formula != nil }

func (l *Layout) addedFields() []*Field {
	if l == nil || l.computed == nil {
		return nil
	}
	return l.computed.added
}

// addedField returns the field that a formula has added under a name, or nil.
func (l *Layout) addedField(name string) *Field {
	for _, f := range l.addedFields() {
		if FoldName(f.Name) == FoldName(name) {
			return f
		}
	}
	return nil
}

// shown returns the field that takes the place of a stored one, or else that field itself.
func (l *Layout) shown(f *Field) *Field {
	if l == nil || l.computed == nil || l.computed.replacements[f] == nil {
		return f
	}
	return l.computed.replacements[f]
}

// result is the value of a column that does not come from the record's bytes.
type result struct {
	field *Field
	cell  table.Cell
	err   error
}

// resultOf returns the index of a field among the record's results, or -1.
func (r *Record) resultOf(f *Field) int {
	for i := range r.results {
		if r.results[i].field == f {
			return i
		}
	}
	return -1
}

// newResult returns the index of an empty result. Its memory is that of an earlier record's.
func (r *Record) newResult(f *Field) int {
	at := len(r.results)
	r.results = slices.Grow(r.results, 1)[:at+1]
	r.results[at] = result{field: f, cell: table.Cell{Data: r.results[at].cell.Data[:0]}}
	return at
}

// compute returns the value of a computed field, which is null if there is an error.
func (r *Record) compute(f *Field) (table.Cell, error) {
	at := r.resultOf(f)
	if at < 0 {
		at = r.newResult(f)
		// The formula may ask for other results, which moves this one.
		data, kind, err := f.formula(r.results[at].cell.Data, r)
		if err == nil {
			r.results[at].cell = table.Cell{Kind: cellKind(kind), Data: data}
		}
		r.results[at].err = err
	}
	return r.results[at].cell, r.results[at].err
}

// computeError returns why a column has no value, if it is computed and that fails.
func (r *Record) computeError(f *Field) error {
	if f.formula == nil {
		return nil
	}
	_, err := r.compute(f)
	return err
}

// setCellText is SetText for a column. The text hides the cell that the record was read with.
func (r *Record) setCellText(f *Field, text []byte) {
	at := r.resultOf(f)
	if at < 0 {
		at = r.newResult(f)
	}
	r.results[at] = result{field: f, cell: table.Cell{Kind: table.Text, Data: append(r.results[at].cell.Data[:0], text...)}}
}

func (r *Record) computedNumber(f *Field, text []byte) (decimal.Decimal, error) {
	value, err := decimal.Parse(bytes.TrimSpace(text))
	if err != nil {
		return value, r.Fault(f.Label(), fmt.Errorf("%q is not a number", text))
	}
	return value, nil
}
