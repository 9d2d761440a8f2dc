package tools

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"amt/internal/base/phrase"
	"amt/internal/flow/rows"
	"amt/recfile"
	"amt/script"
	"amt/xmltool"
)

type xmlTableOptions struct {
	xmlQuery
	rows    rowFlags
	record  recordFlags
	columns []string
}

func newXMLTable(s *session) *cobra.Command {
	var o xmlTableOptions
	cmd := &cobra.Command{
		Use:   "table XPATH [FILE...] -c NAME=XPATH...",
		Short: "Print a row, or write a record, for each node",
		Long: `Print one row for each node that XPATH selects. Each column is an XPath from that node.
Exits with 1 if there are no rows.

With -l the rows become records: each column fills the field of its name, and -e and --framing
describe the output. Without -c, each field takes the child element or attribute of its name, in
any case, and a table takes a run of elements: the reverse of read --to xml.`,
		Example: `  amt xml table //order examples/orders.xml -c @id -c name=customer -c amount --to csv
  # a record file, ready for compare
  amt xml table //order examples/orders.xml -l id:n6,customer:a20,amount:n9.2 --to records`,
		Args: cobra.MinimumNArgs(1),
		RunE: func(_ *cobra.Command, args []string) error { return o.run(s, args[0], orStdin(args[1:])) },
	}
	cmd.Flags().StringArrayVarP(&o.columns, "column", "c", nil, "a column, as `NAME=XPATH` or just XPATH (repeatable)")
	o.addFlags(cmd)
	o.rows.add(cmd, toRecords)
	o.record.addFormat(cmd)
	return cmd
}

func (o *xmlTableOptions) run(s *session, expression string, paths []string) error {
	query, err := o.compile(expression)
	if err != nil {
		return err
	}
	described, err := o.layout()
	if err != nil {
		return err
	}
	table, err := o.rowsFor(described.Layout)
	if err != nil {
		return err
	}
	err = s.writeTo(o.rows.output, func(w io.Writer) error {
		out, err := o.open(s, w, described, table.heads())
		if err != nil {
			return err
		}
		for _, path := range paths {
			if err := o.read(s, path, func(src xmltool.Source) error { return table.read(query, src, out.add) }); err != nil {
				return err
			}
		}
		return out.close()
	})
	if err != nil {
		return err
	}
	return table.report(s)
}

func (o *xmlTableOptions) layout() (*script.Definition, error) {
	switch {
	case o.rows.to == toRecords || o.rows.to == "" && o.record.layout != "":
		return o.record.describeFields()
	case o.record.layout != "" || o.record.encoding != "" || o.record.framing != "":
		return nil, errors.New("-l, -e and --framing describe the output of --to records; --input-encoding is for the XML")
	}
	return new(script.Definition), nil
}

// xmlRows turns the nodes of documents into rows.
type xmlRows interface {
	// heads returns the cells that every row has.
	heads() []rows.Cell
	read(query *xmltool.Query, src xmltool.Source, add func([]rows.Cell) error) error
	// report says, after the last document, what the rows do not show.
	report(s *session) error
}

func (o *xmlTableOptions) rowsFor(layout *recfile.Layout) (xmlRows, error) {
	switch {
	case len(o.columns) > 0:
		return o.compileColumns()
	case layout != nil:
		return newXMLFields(layout)
	}
	return nil, errors.New("name the columns, as in -c id=@id -c amount")
}

func (o *xmlTableOptions) compileColumns() (*xmlTable, error) {
	t := &xmlTable{matched: make([]bool, len(o.columns)), crowded: make([]int64, len(o.columns))}
	named := map[string]bool{}
	for _, spec := range o.columns {
		name, expression := splitXMLColumn(spec)
		if named[name] {
			return nil, fmt.Errorf("two columns are called %s", name)
		}
		query, err := o.compile(expression)
		if err != nil {
			return nil, fmt.Errorf("the column %s: %w", name, err)
		}
		named[name] = true
		t.queries, t.cells = append(t.queries, query), append(t.cells, rows.Cell{Name: name, Kind: xmlCellKind(query)})
	}
	return t, nil
}

// splitXMLColumn takes apart NAME=XPATH, where NAME may end in subscripts. An XPath alone is its own name.
func splitXMLColumn(spec string) (name, expression string) {
	name, expression, found := strings.Cut(spec, "=")
	if !found || name == "" || strings.ContainsAny(name, `@/'"<>!`) ||
		strings.Count(name, "[") != strings.Count(name, "]") || strings.Count(name, "(") != strings.Count(name, ")") {
		return strings.TrimPrefix(spec, "@"), spec
	}
	return strings.TrimSpace(name), expression
}

func xmlCellKind(query *xmltool.Query) rows.Kind {
	switch query.Kind() {
	case xmltool.Number:
		return rows.Number
	case xmltool.Boolean:
		return rows.Bool
	}
	return rows.Text
}

// xmlTable turns nodes into rows, and keeps count of what the rows do not show.
type xmlTable struct {
	queries []*xmltool.Query
	cells   []rows.Cell

	rows    int64
	matched []bool  // by column: some row had a node
	crowded []int64 // by column: the rows that had more than one
}

func (t *xmlTable) heads() []rows.Cell { return t.cells }

func (t *xmlTable) read(query *xmltool.Query, src xmltool.Source, add func([]rows.Cell) error) error {
	before := t.rows
	return query.Table(src, t.queries, func(found []xmltool.Cell) error {
		t.rows++
		for i, f := range found {
			cell := &t.cells[i]
			cell.Value, cell.Kind = append(cell.Value[:0], f.Text...), xmlCellKind(t.queries[i])
			switch {
			case f.Matches == 0:
				cell.Kind = rows.Null
				continue
			case f.Matches > 1:
				t.crowded[i]++
			case cell.Kind == rows.Number && strings.ContainsAny(f.Text, "NI"):
				cell.Kind = rows.Text // NaN and Infinity are no numbers in JSON
			}
			t.matched[i] = true
		}
		if err := add(t.cells); err != nil {
			return fmt.Errorf("row %d: %w", t.rows-before, err)
		}
		return nil
	})
}

func (t *xmlTable) report(s *session) error {
	if t.rows == 0 {
		return errNegative
	}
	for i, cell := range t.cells {
		if t.crowded[i] > 0 {
			s.tell(fmt.Sprintf("the column %s selects several nodes in %s, and holds only the first; use sum() or [1]",
				cell.Name, phrase.Count(t.crowded[i], "row")))
		} else if !t.matched[i] {
			s.warn("the column " + cell.Name + " selects nothing in any row")
		}
	}
	return nil
}

// cellOutput is where rows of cells go.
type cellOutput struct {
	add   func([]rows.Cell) error
	close func() error
}

func (o *xmlTableOptions) open(s *session, w io.Writer, described *script.Definition, heads []rows.Cell) (cellOutput, error) {
	if described.Layout != nil {
		return cellsAsRecords(s, w, described, heads)
	}
	columns := make([]rows.Column, len(heads))
	for i, head := range heads {
		columns[i] = rows.Column{Name: head.Name, Number: head.Kind == rows.Number}
	}
	out := o.rows.newWriter(w, columns)
	e := out.NewEncoder()
	return cellOutput{add: func(cells []rows.Cell) error {
		for _, cell := range cells {
			switch cell.Kind {
			case rows.Text:
				e.Text(cell.Value)
			case rows.Number:
				e.Number(cell.Value)
			case rows.Bool:
				e.Bool(string(cell.Value) == "true")
			case rows.Null:
				e.Null()
			}
		}
		if err := e.EndRow(); err != nil || !e.Full() {
			return err
		}
		return out.Write(e)
	}, close: func() error { return cmp.Or(out.Write(e), out.Close()) }}, nil
}

func cellsAsRecords(s *session, w io.Writer, described *script.Definition, heads []rows.Cell) (cellOutput, error) {
	out, err := recfile.NewWriter(w, described.Layout, described.Format)
	if err != nil {
		return cellOutput{}, err
	}
	filler, err := newFiller(out)
	if err != nil {
		return cellOutput{}, err
	}
	filled := map[*recfile.Field]bool{}
	for _, head := range heads {
		found, err := filler.find(head.Name)
		if err != nil {
			return cellOutput{}, err
		}
		filled[found.column.Field] = true
	}
	if len(heads) > 0 {
		if all, err := newXMLFields(described.Layout); err == nil {
			warnOfUnfilled(s, all.columns, filled)
		}
	}
	return cellOutput{close: out.Flush, add: func(cells []rows.Cell) error {
		rec, err := filler.fill(cells)
		if err != nil {
			return err
		}
		return out.Write(rec)
	}}, nil
}
