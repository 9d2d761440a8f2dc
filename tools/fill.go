package tools

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/spf13/cobra"

	"amt/internal/base/charset"
	"amt/internal/base/decimal"
	"amt/internal/flow/rows"
	"amt/recfile"
)

// fromFlags say how rows are read.
type fromFlags struct {
	from, encoding        string
	noGuard, decimalPoint bool
	ignored               []string
}

func (f *fromFlags) add(cmd *cobra.Command) {
	addChoice(cmd, &f.from, "from", "what the input is", "csv", "tsv", "jsonl", "json")
	cmd.Flags().StringVar(&f.encoding, "from-encoding", "", "the `ENCODING` of the input, where it is not UTF-8, UTF-16 or Windows-1252")
	cmd.Flags().BoolVar(&f.decimalPoint, "decimal-point", false, "the input's decimal mark is a point, so 1,234 is a thousand and more")
	cmd.Flags().StringArrayVar(&f.ignored, "ignore-column", nil, "pass over the input's column or key `NAME`; repeatable")
	if cmd.Flags().Lookup("no-guard") == nil {
		cmd.Flags().BoolVar(&f.noGuard, "no-guard", false, "in csv, keep the ' before text that looks like a formula")
	}
}

// eachRecord turns each row of an input into a record for out, and hands it to use.
func (f *fromFlags) eachRecord(in *input, out *recfile.Writer, use func(*recfile.Record) error) error {
	filler, err := newFiller(out)
	if err != nil {
		return err
	}
	options := rows.ReadOptions{Known: filler.knows, IsNumber: filler.isNumber, NoGuard: f.noGuard, DecimalComma: out.Format().DecimalComma, DecimalPoint: f.decimalPoint}
	if f.encoding != "" {
		if options.Encoding, err = charset.Lookup(f.encoding); err != nil {
			return err
		}
	}
	filler.ignored = f.ignored
	reader := rows.NewReader(in, in.name, rows.Format(f.from), options)
	filler.number = reader.Decimal
	header, err := reader.Header()
	if err != nil {
		return err
	}
	for _, name := range header {
		if _, err := filler.find(name); err != nil && !filler.ignores(name) && name != "" {
			return fmt.Errorf("%s: header: %w (--ignore-column passes over it)", in.name, err)
		}
	}
	for {
		row, err := reader.Next()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		rec, err := filler.fill(row.Cells)
		if err == nil {
			if err = use(rec); !recfile.IsDataError(err) && err != nil {
				return err
			}
		}
		if err != nil {
			return &rows.Error{File: in.name, Line: row.Line, Err: err}
		}
	}
}

// numberColumn is the column that read --numbers adds, and that is no field.
const numberColumn = "#"

// filler makes records from named values.
type filler struct {
	builder *recfile.Builder
	known   map[string]target
	ignored []string
	// recent holds the targets of the row before, which the next one most likely shares.
	recent []target
	number func(rows.Cell) (decimal.Decimal, error)
}

type target struct {
	name   string
	index  int
	column recfile.Column
}

func newFiller(out *recfile.Writer) (*filler, error) {
	builder, err := recfile.NewBuilder(out)
	return &filler{builder: builder, known: map[string]target{}, number: plainNumber}, err
}

func plainNumber(cell rows.Cell) (decimal.Decimal, error) {
	value, err := decimal.Parse(bytes.TrimSpace(cell.Value))
	if err != nil {
		return value, fmt.Errorf("%q is not a number", cell.Value)
	}
	return value, nil
}

func (f *filler) knows(name string) bool {
	_, err := f.find(name)
	return err == nil || f.ignores(name)
}

func (f *filler) ignores(name string) bool {
	return name == numberColumn || slices.ContainsFunc(f.ignored, func(other string) bool { return strings.EqualFold(name, other) })
}

func (f *filler) isNumber(name string) bool {
	t, err := f.find(name)
	return err == nil && t.column.Field.IsNumber()
}

func (f *filler) find(name string) (target, error) {
	found, ok := f.known[name]
	if !ok {
		index, column, err := f.builder.Find(name)
		if err != nil {
			return found, err
		}
		found = target{name, index, column}
		f.known[name] = found
	}
	return found, nil
}

// fill returns the record with those values, which lasts until the next call.
func (f *filler) fill(cells []rows.Cell) (*recfile.Record, error) {
	rec := f.builder.Start()
	f.recent = append(f.recent, make([]target, max(len(cells)-len(f.recent), 0))...)
	for i, cell := range cells {
		if f.ignores(cell.Name) || cell.Name == "" && len(cell.Value) == 0 {
			continue
		}
		var err error
		if f.recent[i].name != cell.Name || cell.Name == "" {
			if f.recent[i], err = f.find(cell.Name); err != nil {
				return nil, err
			}
		}
		switch t := &f.recent[i]; {
		case t.column.Field.IsNumber() && len(bytes.TrimSpace(cell.Value)) == 0:
			f.builder.Omit(t.index)
		case len(cell.Value) > 0:
			if err = f.builder.Claim(t.index); err == nil {
				err = setColumn(rec, t.column, cell, f.number)
			}
		case t.column.Field.Value != nil && t.column.Field.Redefines == nil:
			err = rec.SetText(t.column.Field, t.column.Shift, nil)
		}
		if err != nil {
			return nil, err
		}
	}
	return rec, f.builder.Finish()
}

// setColumn stores a value, which must fit. Number reads it for a field that is one.
func setColumn(rec *recfile.Record, c recfile.Column, cell rows.Cell, number func(rows.Cell) (decimal.Decimal, error)) (err error) {
	switch {
	case c.Field.IsNumber():
		var value decimal.Decimal
		if value, err = number(cell); err == nil {
			err = rec.SetValue(c.Field, c.Shift, value)
		}
	case c.Field.Kind == recfile.Boolean:
		switch strings.ToLower(string(bytes.TrimSpace(cell.Value))) {
		case "true", "t", "1":
			rec.SetBool(c.Field, c.Shift, true)
		case "false", "f", "0", "":
			rec.SetBool(c.Field, c.Shift, false)
		default:
			err = fmt.Errorf("%q is neither true nor false", cell.Value)
		}
	case !utf8.Valid(cell.Value):
		err = fmt.Errorf("%q is not UTF-8", cell.Value)
	default:
		if err = rec.SetText(c.Field, c.Shift, cell.Value); err != nil {
			err = fmt.Errorf("%q %w %s", cell.Value, err, c.Field.Type())
		}
	}
	if err != nil {
		return fmt.Errorf("field %s: %w", c.Name, err)
	}
	return nil
}
