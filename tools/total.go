package tools

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/spf13/cobra"

	"amt/internal/flow/rows"
	"amt/internal/flow/sink"
	"amt/internal/flow/source"
	"amt/internal/flow/totals"
	"amt/internal/pipeline"
	"amt/recfile"
)

type totalOptions struct {
	record            recordFlags
	rows              rowFlags
	order             keyFlags
	onError           errorFlag
	where             whereFlag
	by, sum, min, max []string
}

func newTotal(s *session) *cobra.Command {
	var o totalOptions
	cmd := &cobra.Command{
		Use:   "total [FILE...] -l LAYOUT [--sum FIELD] [--by FIELD]",
		Short: "Count records and add up their fields",
		Long: `Print control totals: the --by fields, count, and then each sum, lowest and highest value.
Sums are exact, however large. A field in a table counts once for each occurrence in use.`,
		Example: `  amt total examples/accounts.ebcdic -l examples/account.cpy -e cp037 --sum balance
  amt total examples/accounts.txt -l examples/account-new.cpy --by city --sum balance --max opened --where "balance > 0"`,
		RunE: func(cmd *cobra.Command, args []string) error { return o.run(cmd.Context(), s, orStdin(args)) },
	}
	o.record.addReading(cmd)
	o.rows.add(cmd)
	o.order.addCollate(cmd)
	o.onError.add(cmd)
	addWhere(cmd, &o.where)
	flags := cmd.Flags()
	flags.StringArrayVar(&o.by, "by", nil, "a row for each value of `FIELD`; repeatable, or a comma list")
	flags.StringArrayVar(&o.sum, "sum", nil, "add up `FIELD`; repeatable")
	flags.StringArrayVar(&o.min, "min", nil, "the lowest value of `FIELD`; repeatable")
	flags.StringArrayVar(&o.max, "max", nil, "the highest value of `FIELD`; repeatable")
	return cmd
}

func (o *totalOptions) run(ctx context.Context, s *session, paths []string) error {
	describe := o.record.describe
	if len(slices.Concat(o.by, o.sum, o.min, o.max)) > 0 {
		describe = o.record.describeFields
	}
	described, err := describe()
	if err != nil {
		return err
	}
	matchers, err := compileWhere("--where", o.where, described.Layout)
	if err != nil {
		return err
	}
	files := o.onError.files(s)
	defer files.close()
	var totalling *pipeline.Totalling
	err = files.Each(paths, descriptionOf(described), func(records *source.Records) (err error) {
		if totalling == nil {
			query := totals.Query{By: recfile.SplitList(o.by...), Measures: o.measures(), Faults: files.Faults}
			query.Order = o.order.collation(records.Reader)
			totalling, err = pipeline.NewTotalling(records.Layout(), query, matchers)
		}
		if err != nil {
			return err
		}
		return totalling.Add(ctx, records)
	})
	if err != nil {
		return err
	}
	return s.writeTo(o.rows.output, func(w io.Writer) error { return o.print(w, totalling.Finish()) })
}

func (o *totalOptions) measures() []totals.Measure {
	var measures []totals.Measure
	add := func(function totals.Function, names []string) {
		for _, name := range recfile.SplitList(names...) {
			measures = append(measures, totals.Measure{Function: function, Field: name})
		}
	}
	add(totals.Sum, o.sum)
	add(totals.Min, o.min)
	add(totals.Max, o.max)
	return measures
}

func (o *totalOptions) print(w io.Writer, table *totals.Table) error {
	var columns []rows.Column
	for _, c := range table.By {
		columns = append(columns, sink.FieldColumn(ownName(c.Name, "by", "count"), c.Field))
	}
	columns = append(columns, sink.CountColumn("count"))
	for i, m := range table.Measures {
		columns = append(columns, rows.Column{Name: fmt.Sprintf("%s(%s)", m.Function, m.Field), Number: table.Field(i).IsNumber()})
	}
	out := o.rows.newWriter(w, columns)
	e := out.NewEncoder()
	for _, row := range table.Rows() {
		for _, value := range row.By {
			sink.AddValue(e, value)
		}
		e.CloseNumber(strconv.AppendInt(e.OpenNumber(), row.Count, 10))
		for i := range table.Measures {
			sink.AddValue(e, table.Result(row, i))
		}
		err := e.EndRow()
		if err == nil && e.Full() {
			err = out.Write(e)
		}
		if err != nil {
			return err
		}
	}
	if err := out.Write(e); err != nil {
		return err
	}
	return out.Close()
}

// ownName keeps a field's column apart from those that a command adds, by qualifying its name.
func ownName(name, qualifier string, taken ...string) string {
	if slices.Contains(taken, name) {
		return qualifier + "." + name
	}
	return name
}
