package source

import (
	"fmt"
	"slices"

	"amt/internal/base/table"
	"amt/internal/flow/rows"
	"amt/recfile"
)

// Following returns the description of a file whose records go together with those of first, as in a sort of several
// files. If they are tables, it must have the same columns, in any order, and its records get first's layout.
func (d Description) Following(first *Records) Description {
	d.first = first
	return d
}

// IsVoid reports whether the file is a table with neither columns nor rows, which cannot be the first of several.
func (r *Records) IsVoid() bool { return r.table != nil && r.table.isVoid }

// checkKindOfFirst refuses to mix tables and records.
func (d Description) checkKindOfFirst(name string, isTable bool) error {
	if d.first == nil || d.first.Layout().IsTable() == isTable {
		return nil
	}
	tableName, recordsName := d.first.Name(), name
	if isTable {
		tableName, recordsName = recordsName, tableName
	}
	return fmt.Errorf("%s is a table and %s is not, so they cannot be read as one file", tableName, recordsName)
}

// followFirst gives a table the layout of the first, and puts its cells in that order.
func followFirst(described *recfile.Table, t *openTable, first *Records) error {
	wanted := first.Layout().Root.Children
	r := &rearranger{from: t, sources: slices.Repeat([]int{-1}, len(wanted)), cells: make([]table.Cell, len(t.Columns())+1)}
	for i, column := range t.Columns() {
		at := slices.IndexFunc(wanted, func(f *recfile.Field) bool { return recfile.FoldName(f.Name) == recfile.FoldName(column.Name) })
		if at < 0 {
			return fmt.Errorf("it has a column %s, but %s has none", column.Name, first.Name())
		}
		r.sources[at] = i
	}
	// Only JSON can leave a value out.
	mayLack := rows.Format(t.format).Nested() || len(t.Columns()) == 0
	if at := slices.Index(r.sources, -1); at >= 0 && !mayLack {
		return fmt.Errorf("it has no column %s, but %s has", wanted[at].Name, first.Name())
	}
	if first.table.dialect.Shares(t.dialect) {
		r.sources = append(r.sources, len(t.Columns())) // This is the row's own text, or null.
	}
	described.Layout = first.Layout()
	described.Read = r.read
	return nil
}

// rearranger hands on the rows of a table with their cells in another order.
type rearranger struct {
	from table.Decoder
	// sources says for each cell which one it was, or is -1 for a null.
	sources []int
	batch   table.Batch
	cells   []table.Cell
}

func (r *rearranger) read(into *table.Batch) error {
	into.Reset()
	if err := r.from.Read(&r.batch); err != nil {
		return err
	}
	for i := range r.batch.Len() {
		row := r.batch.Row(i)
		for j := range r.cells {
			r.cells[j], row = row.Next()
		}
		for _, source := range r.sources {
			var cell table.Cell
			if source >= 0 {
				cell = r.cells[source]
			}
			into.Add(cell.Kind, cell.Data)
		}
		into.EndRowAt(r.batch.Line(i))
	}
	return nil
}
