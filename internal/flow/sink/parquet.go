package sink

import (
	"fmt"

	"amt/internal/base/table"
	"amt/internal/flow/parquet"
	"amt/recfile"
)

// openParquet sends the fields of records straight to the pages of a Parquet file, which spares spelling out each
// number and reading it again. Whatever else there is to print goes the way of all rows.
func openParquet(target Target, selection Selection) (*Output, error) {
	view, err := selection.View()
	if err != nil {
		return nil, err
	}
	var columns []table.Column
	hasCells := false
	for _, c := range view.Columns {
		column := typeOf(c.Field)
		column.Name = c.Name
		columns = append(columns, column)
		hasCells = hasCells || c.Field.IsColumn()
	}
	isToFile := target.Into == nil && target.Options.Width == 0
	if !isToFile || hasCells || selection.Numbered || len(columns) == 0 || !parquet.HaveFixedTypes(columns) {
		return openRows(target, selection)
	}
	out, err := parquet.NewWriter(target.Writer, columns)
	if err != nil {
		return nil, err
	}
	newPrinter := func() Printer {
		row := make([]parquet.Value, len(columns))
		return &pagePrinter{out: out, pages: out.NewPages(), view: selection.anotherView(), faults: selection.Faults, row: row}
	}
	return &Output{NewPrinter: newPrinter, Close: out.Close, Parallel: true}, nil
}

// pagePrinter prints a record as a row of Parquet pages.
type pagePrinter struct {
	out    *parquet.Writer
	pages  *parquet.Pages
	view   *recfile.View
	faults *recfile.Faults
	// row holds all values of a record before any is added, because a bad record must leave no trace.
	row []parquet.Value
	// failure is why the pages cannot be written.
	failure error
}

func (p *pagePrinter) Flush() error {
	if p.failure != nil {
		return p.failure
	}
	return p.out.WritePages(p.pages)
}

func (p *pagePrinter) Print(rec *recfile.Record) error {
	presence, err := p.view.Presence(rec)
	if err != nil {
		return err
	}
	for i := range p.row {
		value := &p.row[i]
		value.Kind = table.Null
		value.IsCoefficient = false
		if presence != nil && presence[i] != recfile.Present {
			continue
		}
		if err := readValue(value, rec, &p.view.Columns[i]); err != nil && !p.faults.NullsValue(err) {
			return err
		}
	}
	if err := p.pages.Add(p.row); err != nil {
		p.failure = fmt.Errorf("%s, record %d, %w", rec.File(), rec.Number, err)
	}
	return p.failure
}

var cellKinds = [...]table.Kind{
	recfile.NoValue: table.Null, recfile.TextValue: table.Text, recfile.NumberValue: table.Number, recfile.BoolValue: table.Bool,
}

// readValue makes a null value that of a field, unless it fails.
func readValue(value *parquet.Value, rec *recfile.Record, c *recfile.Column) (err error) {
	kind := recfile.TextValue
	if isText(c.Field) {
		value.Data, err = rec.AppendText(value.Data[:0], c.Field, c.Shift)
	} else if n, ok := rec.Int(c.Field, c.Shift); ok && c.Field.Scale >= 0 {
		value.Coefficient = n
		value.IsCoefficient = true
		return nil
	} else {
		value.Data, kind, err = rec.AppendValue(value.Data[:0], c.Field, c.Shift)
	}
	if err == nil {
		value.Kind = cellKinds[kind]
	}
	return err
}
