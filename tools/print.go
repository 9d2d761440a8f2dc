package tools

import (
	"io"

	"github.com/spf13/cobra"

	"amt/internal/flow/rows"
	"amt/internal/flow/sink"
	"amt/internal/flow/source"
	"amt/internal/progress"
	"amt/recfile"
)

// toRecords is the value of --to that writes a record file.
const toRecords = "records"

// rowFlags say how rows are printed.
type rowFlags struct {
	to, output string
	noGuard    bool
	// into, if set, takes the rows in place of the output.
	into   *sink.Into
	stored storedFlags
}

func (f *rowFlags) add(cmd *cobra.Command, more ...string) {
	formats := append(sink.RowFormats(), more...)
	addChoice(cmd, &f.to, "to", "the format to print, by default table on a terminal and tsv elsewhere", formats...)
	cmd.Flags().StringVarP(&f.output, "output", "o", "", "write to `FILE`")
	cmd.Flags().BoolVar(&f.noGuard, "no-guard", false, "in csv, put no ' before text that a spreadsheet would run as a formula")
}

func (f *rowFlags) format(w io.Writer) rows.Format {
	switch {
	case f.to != "":
		return rows.Format(f.to)
	case f.stored.layout != "":
		return sink.Records
	case source.FormatByName(f.output) == source.Parquet:
		return sink.Parquet
	case progress.TerminalWidth(w) > 0:
		return rows.Table
	}
	return rows.TSV
}

// target describes the output that the flags ask for.
func (f *rowFlags) target(w io.Writer) sink.Target {
	options := rows.Options{NoGuard: f.noGuard, Width: progress.TerminalWidth(w)}
	return sink.Target{Writer: w, Format: string(f.format(w)), Options: options, Into: f.into}
}

// fullTarget is target for a command that can write records, whose first input has the given format.
func (f *rowFlags) fullTarget(s *session, w io.Writer, read recfile.Format) (sink.Target, error) {
	target := f.target(w)
	target.Advise = s.advise
	if err := f.stored.check(target.Format); err != nil {
		return target, err
	}
	err := f.stored.describe(&target, read, f.output == "" || f.output == "-")
	return target, err
}

func (f *rowFlags) newWriter(w io.Writer, columns []rows.Column) *rows.Writer {
	return f.target(w).Rows(columns)
}

// printFlags say how records are printed.
type printFlags struct {
	rowFlags
	fields   []string
	numbered bool
	// controls is nil unless --replace-controls is given, whose value may be empty.
	controls *string
}

func (f *printFlags) add(cmd *cobra.Command) {
	f.rowFlags.add(cmd, toRecords)
	cmd.Flags().StringArrayVar(&f.fields, "fields", nil, "print only these `FIELDS`, a comma list")
	cmd.Flags().BoolVarP(&f.numbered, "numbers", "n", false, "put each record's number first, as the column #")
	cmd.Flags().Func("replace-controls", "put `CHARACTER` in place of each control character in text; '' drops them", func(value string) error {
		f.controls = &value
		return nil
	})
}

// selection describes what the flags ask for of each record.
func (f *printFlags) selection(layout *recfile.Layout, faults *recfile.Faults) sink.Selection {
	return sink.Selection{Layout: layout, Fields: recfile.SplitList(f.fields...), Numbered: f.numbered, ReplaceControls: f.controls, Faults: faults}
}

// openSink starts the output of records of a layout. The format is that in which they were read.
func (f *printFlags) openSink(s *session, w io.Writer, layout *recfile.Layout, format recfile.Format, faults *recfile.Faults) (*sink.Output, error) {
	target, err := f.fullTarget(s, w, format)
	if err != nil {
		return nil, err
	}
	return sink.Open(target, f.selection(layout, faults))
}
