package tools

import (
	"cmp"
	"errors"
	"io"

	"github.com/spf13/cobra"

	"amt/internal/base/table"
	"amt/internal/flow/rows"
	"amt/internal/flow/xmlrows"
	"amt/internal/pipeline"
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
	o.record.addBlockSize(cmd)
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
		out, err := o.open(s, w, described, table.Heads())
		if err != nil {
			return err
		}
		for _, path := range paths {
			if err := o.read(s, path, func(src xmltool.Source) error { return table.Read(query, src, out.add) }); err != nil {
				return err
			}
		}
		return out.close()
	})
	if err != nil {
		return err
	}
	if table.Rows() == 0 {
		return errNegative
	}
	showNotes(s, table.Notes())
	return nil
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

func (o *xmlTableOptions) rowsFor(layout *recfile.Layout) (xmlrows.Table, error) {
	switch {
	case len(o.columns) > 0:
		return xmlrows.NewColumns(o.columns, o.compile)
	case layout != nil:
		return xmlrows.NewFields(layout)
	}
	return nil, errors.New("name the columns, as in -c id=@id -c amount")
}

func showNotes(s *session, notes []xmlrows.Note) {
	for _, note := range notes {
		if note.Loss {
			s.tell(note.Text)
		} else {
			s.warn(note.Text)
		}
	}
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
		columns[i] = rows.Column{Name: head.Name, Number: head.Kind == table.Number}
	}
	out := o.rows.target(w).Rows(columns)
	e := out.NewEncoder()
	return cellOutput{add: func(cells []rows.Cell) error {
		for _, cell := range cells {
			switch cell.Kind {
			case table.Text:
				e.Text(cell.Value)
			case table.Number:
				e.Number(cell.Value)
			case table.Bool:
				e.Bool(string(cell.Value) == "true")
			case table.Null:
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
	filler, err := pipeline.NewFiller(out)
	if err != nil {
		return cellOutput{}, err
	}
	filled := map[*recfile.Field]bool{}
	for _, head := range heads {
		column, err := filler.Column(head.Name)
		if err != nil {
			return cellOutput{}, err
		}
		filled[column.Field] = true
	}
	if len(heads) > 0 {
		showNotes(s, xmlrows.Unfilled(described.Layout, filled))
	}
	return cellOutput{close: out.Flush, add: func(cells []rows.Cell) error {
		rec, err := filler.Fill(cells)
		if err != nil {
			return err
		}
		return out.Write(rec)
	}}, nil
}
