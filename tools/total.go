package tools

import (
	"cmp"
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
	memory            memorySize
	by, sum, min, max []string
}

func newTotal(s *session) *cobra.Command {
	var o totalOptions
	cmd := &cobra.Command{
		Use:   "total [FILE...] [-l LAYOUT] [--sum FIELD] [--by FIELD]",
		Short: "Count records and add up their fields",
		Long: `Print control totals: the --by fields, count, and then each sum, lowest and highest value.
Sums are exact, however large. A field in a table counts once for each occurrence in use.
Groups that do not fit in --memory go to TMPDIR.
With --to-layout the totals become records: sum(AMOUNT) goes to the field SUM-AMOUNT, or else to AMOUNT.`,
		Example: `  amt total examples/accounts.ebcdic -l examples/account.cpy -e cp037 --sum balance
  amt total examples/accounts.txt -l examples/account-new.cpy --by city --sum balance --max opened --where "balance > 0"`,
		RunE: func(cmd *cobra.Command, args []string) error { return o.run(cmd.Context(), s, orStdin(args)) },
	}
	o.record.addReading(cmd)
	o.record.tables.add(cmd)
	o.rows.add(cmd, toRecords)
	o.rows.stored.add(cmd, &o.record)
	o.order.addCollate(cmd)
	o.onError.add(cmd)
	addWhere(cmd, &o.where)
	addMemory(cmd, &o.memory)
	flags := cmd.Flags()
	flags.StringArrayVar(&o.by, "by", nil, "a row for each value of `FIELD`; repeatable, or a comma list")
	flags.StringArrayVar(&o.sum, "sum", nil, "add up `FIELD`; repeatable")
	flags.StringArrayVar(&o.min, "min", nil, "the lowest value of `FIELD`, or of text as FIELD:num; repeatable")
	flags.StringArrayVar(&o.max, "max", nil, "the highest value of `FIELD`, or of text as FIELD:num; repeatable")
	return cmd
}

func (o *totalOptions) run(ctx context.Context, s *session, paths []string) error {
	description, err := o.record.describeInputs(paths, len(slices.Concat(o.by, o.sum, o.min, o.max, o.where)) > 0)
	if err != nil {
		return err
	}
	if err := checkWhere(o.where, description, paths); err != nil {
		return err
	}
	files := o.onError.files(s)
	defer files.close()
	var totalling *pipeline.Totalling
	var firstFormat recfile.Format
	err = files.Each(paths, description, func(records *source.Records) (err error) {
		if totalling == nil {
			firstFormat = records.Format()
			totalling, err = o.start(s, records.Reader, files.Faults)
		}
		if err != nil {
			return err
		}
		return totalling.Add(ctx, records)
	})
	if totalling != nil {
		defer totalling.Table.Close()
	}
	if err != nil {
		return err
	}
	err = s.writeTo(o.rows.output, func(w io.Writer) error {
		target, err := o.rows.fullTarget(s, w, firstFormat)
		if err != nil {
			return err
		}
		if target.Reshaping != nil {
			target.Reshaping.Unasked = "count"
		}
		return o.print(ctx, target, totalling.Table)
	})
	for _, m := range totalling.Table.Misordered() {
		s.warn(fmt.Sprintf("%s(%s) is that of text, in which 9 comes after 10; --%[1]s %[2]s:num compares numbers", m.Function, m.Field))
	}
	return err
}

func (o *totalOptions) start(s *session, first *recfile.Reader, faults *recfile.Faults) (*pipeline.Totalling, error) {
	query := totals.Query{By: recfile.SplitList(o.by...), Measures: o.measures(), Order: o.order.collation(first), Faults: faults}
	query.Memory = int64(o.memory)
	if first.Layout() == nil && len(query.By)+len(query.Measures) > 0 {
		return nil, errNoLayout
	}
	format := source.FormatByName(first.Name())
	if first.Layout() == nil && format != "" && format != string(rows.JSONL) && o.record.tables.from == "" && !o.record.skips() {
		s.warn(fmt.Sprintf("%s is counted as lines; --from %s counts its rows", first.Name(), format))
	}
	matchers, err := compileWhere("--where", o.where, first.Layout())
	if err != nil {
		return nil, err
	}
	return pipeline.NewTotalling(first.Layout(), query, matchers)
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

func (o *totalOptions) print(ctx context.Context, target sink.Target, table *totals.Table) error {
	var columns []rows.Column
	for _, key := range table.By {
		column := sink.FieldColumn(ownName(key.Name(), "by", "count"), key.Field)
		if key.AsNumber {
			column = rows.Column{Name: column.Name, Number: true}
		}
		columns = append(columns, column)
	}
	columns = append(columns, sink.CountColumn("count"))
	for _, m := range table.Measures {
		columns = append(columns, rows.Column{Name: fmt.Sprintf("%s(%s)", m.Function, m.Field), Number: m.IsNumber})
	}
	out := target.Rows(columns)
	e := out.NewEncoder()
	err := table.EachRow(func(row *totals.Row) error {
		for _, value := range row.By {
			sink.AddValue(e, value)
		}
		e.CloseNumber(strconv.AppendInt(e.OpenNumber(), row.Count, 10))
		for _, value := range row.Results {
			sink.AddValue(e, value)
		}
		if err := e.EndRow(); err != nil || !e.Full() {
			return err
		}
		return cmp.Or(context.Cause(ctx), out.Write(e))
	})
	if err != nil {
		return err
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
