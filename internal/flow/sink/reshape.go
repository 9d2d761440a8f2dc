package sink

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"

	"amt/internal/base/remedy"
	"amt/internal/base/safefile"
	"amt/internal/base/table"
	"amt/recfile"
)

// These are the settings behind Reshaping.
const (
	toLayoutSetting   remedy.Setting = "to layout"
	nullIsZeroSetting remedy.Setting = "null is zero"
)

// Reshaping moves each value to the field of the same name in another layout. Nothing is cut or rounded to fit.
type Reshaping struct {
	Layout *recfile.Layout
	// Map pairs a name in the input with one in Layout. The names may be groups, or patterns with *.
	Map [][2]string
	// NullIsZero stores zero for a null number, which is otherwise an error.
	NullIsZero bool
	// HoldsBack writes nothing until all records have fitted. It is for a writer that cannot take back what it got.
	HoldsBack bool
	// Unasked is a column that the job adds of its own accord. The new layout need not have a place for it.
	Unasked string
}

func openReshaped(target Target, selection Selection) (*Output, error) {
	if selection.Numbered {
		return openNumbered(target, selection)
	}
	held := new(safefile.Spool)
	writer := target.Writer
	if target.Reshaping.HoldsBack {
		writer = held
	}
	out, err := recfile.NewWriter(writer, target.Reshaping.Layout, target.Storage)
	if err != nil {
		return nil, err
	}
	out.OnGuess(target.Advise)
	r := &reshaper{out: out, faults: selection.Faults, nullIsZero: target.Reshaping.NullIsZero}
	r.builder, err = recfile.NewBuilder(out)
	if err != nil {
		return nil, err
	}
	r.plan, err = planMoves(selection, target.Reshaping, r.builder)
	if err != nil {
		return nil, err
	}
	if target.Advise != nil {
		r.warn(target.Advise)
	}
	finish := func() error {
		defer held.Close()
		if err := out.Flush(); err != nil {
			return err
		}
		_, err := io.Copy(target.Writer, io.NewSectionReader(held, 0, held.Size()))
		return err
	}
	return &Output{NewPrinter: func() Printer { return r }, Close: finish}, nil
}

// openNumbered makes rows first, in which a record's number is one more column.
func openNumbered(target Target, selection Selection) (*Output, error) {
	if !slices.ContainsFunc(target.Reshaping.Map, func(names [2]string) bool { return names[0] == "#" }) {
		return nil, remedy.Errorf("the record numbers need a field of the new layout: name it with %s", remedy.Map.To("#=FIELD"))
	}
	return openRows(target, selection)
}

// reshaper prints records as records of another layout.
type reshaper struct {
	*plan
	out        *recfile.Writer
	builder    *recfile.Builder
	faults     *recfile.Faults
	nullIsZero bool

	// nulls are the moves into numbers for which the record at hand has no value.
	nulls []*move
	text  []byte
}

func (*reshaper) Flush() error { return nil }

func (r *reshaper) Print(rec *recfile.Record) error {
	presence, err := r.view.Presence(rec)
	if err != nil {
		return err
	}
	made := r.builder.Start()
	r.nulls = r.nulls[:0]
	for i := range r.moves {
		m := &r.moves[i]
		if presence != nil && presence[m.inView] != recfile.Present {
			continue
		}
		if err := r.move(made, rec, m); err != nil {
			return faultOf(rec, m.from.Name, err)
		}
	}
	if err := r.builder.Finish(); err != nil {
		return faultOf(rec, "", err)
	}
	// Only the finished record shows which of its branches and occurrences need a value.
	for _, m := range r.nulls {
		if err := r.settleNull(made, m); err != nil {
			return faultOf(rec, m.from.Name, err)
		}
	}
	err = r.out.Write(made)
	if recfile.IsDataError(err) {
		return faultOf(rec, "", err)
	}
	return err
}

// faultOf places an error in the record that was read, unless it has that place already.
func faultOf(rec *recfile.Record, name string, err error) error {
	if fault, ok := errors.AsType[*recfile.DataError](err); ok && fault.File != "" {
		return err
	}
	return rec.Fault(name, err)
}

func (r *reshaper) move(made, rec *recfile.Record, m *move) error {
	kind, err := r.read(rec, m)
	if err != nil && !r.faults.NullsValue(err) {
		return err
	}
	isEmpty := err != nil || len(r.text) == 0
	switch {
	case m.to.Field == nil && (isEmpty || kind == recfile.NumberValue && len(bytes.Trim(r.text, "0.")) == 0):
		return nil
	case m.to.Field == nil:
		return fmt.Errorf("the new layout has no occurrence for the value %q", r.text)
	case isEmpty && m.to.Field.IsNumber() && err == nil && m.from.Field.IsNumber() && !m.from.Field.IsColumn():
		r.builder.Omit(m.inBuilder) // The record ends before this number, and so may the new one.
		return nil
	case isEmpty && m.to.Field.IsNumber():
		r.nulls = append(r.nulls, m)
		return nil
	case isEmpty && m.to.Field.Value != nil && m.to.Field.Redefines == nil:
		return made.Store(m.to.Field, m.to.Shift, nil) // Blank text must not become the field's VALUE.
	case isEmpty:
		return nil
	}
	if err := r.builder.Claim(m.inBuilder); err != nil {
		return err
	}
	err = made.StoreComputed(m.to.Field, m.to.Shift, recfile.Value{Kind: kind, Text: r.text})
	if err != nil {
		return fmt.Errorf("%s in the new layout: %w", m.to.Name, err)
	}
	return nil
}

// read puts a value in r.text. A column's text that goes to a number is read in its table's notation.
func (r *reshaper) read(rec *recfile.Record, m *move) (kind recfile.ValueKind, err error) {
	from := m.from
	r.text, kind, err = rec.AppendValue(r.text[:0], from.Field, from.Shift)
	if err != nil || !from.Field.IsColumn() {
		return kind, err
	}
	r.text = bytes.TrimRight(r.text, " ")
	if rec.Cell(from.Field).Kind == table.Null {
		r.text = r.text[:0] // A zero in its place would choose a branch, or count as an occurrence.
	}
	if len(r.text) == 0 || kind != recfile.TextValue || m.to.Field == nil || !m.to.Field.IsNumber() {
		return kind, nil
	}
	number, err := rec.Value(from.Field, 0)
	r.text = number.Append(r.text[:0])
	return recfile.NumberValue, err
}

func (r *reshaper) settleNull(made *recfile.Record, m *move) error {
	switch {
	case !r.builder.Uses(m.inBuilder):
		return nil
	case r.nullIsZero:
		return made.SetInt(m.to.Field, m.to.Shift, 0)
	}
	return remedy.Errorf("the value is null or blank, which the number %s cannot hold; %s stores zero", m.to.Name, nullIsZeroSetting)
}
