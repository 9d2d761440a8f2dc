package tools

import (
	"github.com/spf13/cobra"

	"amt/internal/base/charset"
	"amt/internal/flow/rows"
	"amt/internal/pipeline"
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

// rows describes an input as the flags do.
func (f *fromFlags) rows(in *input) (pipeline.Rows, error) {
	options := rows.ReadOptions{NoGuard: f.noGuard, DecimalPoint: f.decimalPoint}
	if f.encoding != "" {
		set, err := charset.Lookup(f.encoding)
		if err != nil {
			return pipeline.Rows{}, err
		}
		options.Encoding = set
	}
	return pipeline.Rows{Content: in, Name: in.name, Format: rows.Format(f.from), Options: options, Ignored: f.ignored}, nil
}

// eachRecord turns each row of an input into a record for out, and hands it to use.
func (f *fromFlags) eachRecord(in *input, out *recfile.Writer, use func(*recfile.Record) error) error {
	input, err := f.rows(in)
	if err != nil {
		return err
	}
	return input.EachRecord(out, use)
}
