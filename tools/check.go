package tools

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"amt/internal/flow/outfile"
	"amt/internal/flow/sink"
	"amt/internal/pipeline"
	"amt/recfile"
)

type checkOptions struct {
	record   recordFlags
	rows     rowFlags
	where    whereFlag
	fields   []string
	rejects  string
	examples int
}

func newCheck(s *session) *cobra.Command {
	var o checkOptions
	cmd := &cobra.Command{
		Use:   "check [FILE] [-l LAYOUT] [--rejects FILE]",
		Short: "Find every bad value, and profile each field",
		Long: `Read every field of every record, and go on past the bad values. For each field, print how many values are bad
and blank, the least and the greatest, and the first bad ones with their record and bytes.

If the fields from some point on would fit when moved a few bytes, check names the point and the distance.
CSV, JSON, Parquet and databases need no layout. With one, each column's values must fit the field of its name.
Exits with 0 if all is well, and 1 if a value is bad or the layout does not fit.`,
		Example: `  amt check examples/accounts.ebcdic -l examples/account.cpy -e cp037
  # keep the bad records for their owner, and the profile for a program
  amt check examples/accounts.txt -l examples/account-new.cpy --rejects bad.txt --to json`,
		Args: cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error { return o.run(cmd.Context(), s, orStdin(args)[0]) },
	}
	flags := cmd.Flags()
	o.record.addReading(cmd)
	o.record.tables.add(cmd)
	addWhere(cmd, &o.where)
	flags.StringArrayVar(&o.fields, "fields", nil, "check only these `FIELDS`, a comma list")
	flags.StringVar(&o.rejects, "rejects", "", "write the records that have a bad value to `FILE`, unaltered")
	flags.IntVar(&o.examples, "examples", 3, "show the first `N` bad values of each field")
	addChoice(cmd, &o.rows.to, "to", "what to print", "text", "json", "jsonl", "csv", "tsv", "table", "xml")
	flags.StringVarP(&o.rows.output, "output", "o", "", "write to `FILE`")
	flags.BoolVar(&o.rows.noGuard, "no-guard", false, "in csv, put no ' before text that a spreadsheet would run as a formula")
	return cmd
}

func (o *checkOptions) run(ctx context.Context, s *session, path string) error {
	if o.examples < 0 {
		return errors.New("--examples takes a count, which cannot be negative")
	}
	if err := refuseInputAsExtract("--rejects", o.rejects, []string{path}); err != nil {
		return err
	}
	if path != "-" && sameFile(path, o.rows.output) {
		return fmt.Errorf("-o would replace the input %s by the report; name another file", path)
	}
	description, err := o.record.describeInputs([]string{path}, true)
	if err != nil {
		return err
	}
	if err := checkWhere(o.where, description, []string{path}); err != nil {
		return err
	}
	description.Table.Text.KeepText = o.rejects != ""
	description.Table.WriteAs = tableFormatOf(o.rejects, path)
	checking := o.checking()
	outputs := s.outputs()
	defer outputs.Discard()
	var report io.Writer
	checking.Rejects, report, err = o.createOutputs(s, outputs)
	if err != nil {
		return err
	}
	found, err := pipeline.Survey(ctx, s.opener(), path, description, checking)
	if err != nil {
		return err
	}
	if description.Format.Encoding == "" && found.IsEBCDIC {
		s.warn(found.Name + " looks like EBCDIC, and was read as cp037: name its code page with -e")
	}
	for _, note := range found.Notes {
		s.advise(note)
	}
	if found.Deleted > 0 {
		s.tellDeleted(found.Name, found.Deleted)
	}
	if err := o.print(s, &pipeTolerantWriter{report}, found); err != nil {
		return err
	}
	if err := outputs.Commit(); err != nil {
		return err
	}
	if found.BadRecords > 0 || len(found.Misfits()) > 0 {
		return errNegative
	}
	return nil
}

func (o *checkOptions) checking() pipeline.Checking {
	where := func(layout *recfile.Layout) (func() matcher, error) { return compileWhere("--where", o.where, layout) }
	return pipeline.Checking{Examples: o.examples, Where: where, Selection: sink.Selection{Fields: recfile.SplitList(o.fields...)}}
}

// createOutputs starts the file of rejects, if there is one, and the report. Where the rejects take standard output,
// the report goes to standard error.
func (o *checkOptions) createOutputs(s *session, outputs *outfile.Set) (rejects, report io.Writer, err error) {
	if o.rejects != "" {
		if rejects, err = outputs.Create(o.rejects); err != nil {
			return nil, nil, err
		}
	}
	if o.rows.output == "" && outputs.UsesStdout() {
		return rejects, s.stderr, nil
	}
	report, err = outputs.Create(o.rows.output)
	return rejects, report, err
}
