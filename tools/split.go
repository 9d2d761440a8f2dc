package tools

import (
	"cmp"
	"context"
	"errors"
	"strconv"

	"github.com/spf13/cobra"

	"amt/internal/flow/rows"
	"amt/internal/flow/sink"
	"amt/internal/flow/source"
	"amt/internal/pipeline"
	"amt/internal/record/filter"
	"amt/recfile"
)

type splitOptions struct {
	record     recordFlags
	onError    errorFlag
	where      whereFlag
	by         []string
	count      int64
	digits     int
	output, to string
}

func newSplit(s *session) *cobra.Command {
	var o splitOptions
	cmd := &cobra.Command{
		Use:   "split [FILE] (--by FIELD | --records N) -o PATTERN",
		Short: "Split a file into several, by a field's value or by a number of records",
		Long: `Write each record to a file that is named after one of its values, or write files of so many records each. In PATTERN,
{} stands for the value, or for the file's number from 1. Missing folders are made.

The input is read once, and either all files are written or none. Records keep their order and their bytes, and a table
stays a table. The files are listed with their numbers of records.`,
		Example: `  amt split examples/accounts.txt -l examples/account-new.cpy --by city -o 'cities/{}.txt'
  amt split examples/accounts.csv --records 3 -o 'part-{}.csv'`,
		Args: cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := o.checkFlags(cmd); err != nil {
				return err
			}
			return o.run(cmd.Context(), s, orStdin(args)[0])
		},
	}
	flags := cmd.Flags()
	o.record.addReading(cmd)
	o.record.tables.add(cmd)
	o.record.addBlockSize(cmd)
	flags.StringArrayVar(&o.by, "by", nil, "a file for each value of `FIELD`, or of columns (1-2); repeatable, or a comma list")
	flags.Int64Var(&o.count, "records", 0, "put `N` records in each file")
	flags.IntVar(&o.digits, "digits", 0, "with --records, pad each file's number with zeros to `N` digits")
	flags.StringVarP(&o.output, "output", "o", "", "the `PATTERN` of the files' paths, such as 'out/{}.dat'")
	addChoice(cmd, &o.to, "to", "the format in which a table is written, if not its own", source.TableFormats()...)
	addWhere(cmd, &o.where)
	o.onError.add(cmd)
	return cmd
}

func (o *splitOptions) checkFlags(cmd *cobra.Command) error {
	const mostDigits = 20
	byCount := cmd.Flags().Changed("records")
	switch {
	case byCount == (len(o.by) > 0):
		return errors.New("give either --by FIELD or --records N")
	case byCount && o.count < 1:
		return errors.New("--records counts from 1")
	case cmd.Flags().Changed("digits") && (!byCount || o.digits < 1 || o.digits > mostDigits):
		return errors.New("--digits goes with --records, and is from 1 to 20")
	case o.output == "":
		return errors.New("name the files with -o, as in -o 'out/{}.dat'")
	}
	return nil
}

func (o *splitOptions) run(ctx context.Context, s *session, path string) error {
	files := o.onError.files(s)
	defer files.close()
	records, err := o.open(files, path)
	if err != nil {
		return err
	}
	job, err := o.job(records.Layout(), files.Faults)
	if err != nil {
		return err
	}
	if !records.Layout().IsTable() {
		o.warnOfRecords(s)
	}
	job.Names = pipeline.PartNames{Pattern: o.output, Digits: o.digits, Input: path}
	job.Advise = s.advise
	job.Outputs = s.outputs()
	defer job.Outputs.Discard()
	parts, err := job.Run(ctx, records)
	if err != nil {
		return err
	}
	if err := job.Outputs.Commit(); err != nil {
		return err
	}
	if len(parts) == 0 {
		s.warn(records.Name() + ": there is no record to write, so no file is made")
	}
	return listParts(s, parts)
}

// warnOfRecords tells of what a user may expect of the files, but records do not give.
func (o *splitOptions) warnOfRecords(s *session) {
	if o.record.skips() {
		s.warn("the files have only the records, not the header or trailer that was skipped")
	}
	if format := source.FormatByName(o.output); format != "" && o.record.layout != "" {
		s.warn("the files hold records as they are stored, whatever their names say; amt read --to " + format + " converts them")
	}
}

func (o *splitOptions) open(files *recordFiles, path string) (*source.Records, error) {
	by := keyFlags{keys: o.by}
	// Cutting a table's lines would leave all files but the first without a header.
	isTable := o.record.tables.suggests(path) && o.record.layout == ""
	description, err := o.record.describeInputs([]string{path}, isTable || by.namesFields() || len(o.where) > 0)
	if err != nil {
		return nil, err
	}
	description.Table.Text.KeepText = true
	description.Table.WriteAs = cmp.Or(o.to, tableFormatOf(o.output, ""))
	records, err := files.Open(path, description)
	if err == nil && o.to != "" && !records.Layout().IsTable() {
		return nil, errToIsForTables
	}
	return records, err
}

func (o *splitOptions) job(layout *recfile.Layout, faults *recfile.Faults) (*pipeline.Split, error) {
	matchers, err := compileWhere("--where", o.where, layout)
	if err != nil {
		return nil, err
	}
	job := &pipeline.Split{Count: o.count, Filter: filter.Filter{Match: matchers(), Faults: faults}}
	if len(o.by) == 0 {
		return job, nil
	}
	job.By, err = viewOf(layout, recfile.SplitList(o.by...))
	return job, err
}

// viewOf returns a view of fields, or of columns such as 1-2, which need no layout.
func viewOf(layout *recfile.Layout, names []string) (*recfile.View, error) {
	view, err := recfile.NewView(layout, recfile.ViewOptions{})
	if err != nil {
		return nil, err
	}
	for _, name := range names {
		keys, err := appendKeys(nil, layout, name, false)
		if err != nil {
			return nil, err
		}
		if field := keys[0].Field; field.Parent == nil {
			view.Columns = append(view.Columns, recfile.Column{Name: name, Field: field})
		} else if _, err := view.Add(name); err != nil {
			return nil, err
		}
	}
	if len(view.Columns) == 0 {
		return nil, errors.New("--by names no field")
	}
	return view, nil
}

func listParts(s *session, parts []pipeline.Part) error {
	out := new(rowFlags).newWriter(s.stdout, []rows.Column{{Name: "file"}, sink.CountColumn("records")})
	return sink.PrintRows(out, len(parts), func(e *rows.Encoder, i int) {
		e.Text([]byte(parts[i].Path))
		e.Number(strconv.AppendInt(nil, parts[i].Records, 10))
	})
}
