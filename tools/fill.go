package tools

import (
	"github.com/spf13/cobra"

	"amt/internal/flow/rows"
	"amt/internal/pipeline"
)

// fromFlags say how rows are read.
type fromFlags struct {
	from, encoding        string
	noGuard, decimalPoint bool
	ignored               []string
	headerLine            int
}

func (f *fromFlags) add(cmd *cobra.Command) {
	addChoice(cmd, &f.from, "from", "what the input is", "csv", "tsv", "jsonl", "json")
	cmd.Flags().StringVar(&f.encoding, "from-encoding", "", "the `ENCODING` of the input, where it is not UTF-8, UTF-16 or Windows-1252: gbk, shift_jis, ...")
	cmd.Flags().IntVar(&f.headerLine, "header-line", 0, "the input's header is on line `N`; pass over all above it")
	cmd.Flags().BoolVar(&f.decimalPoint, "decimal-point", false, "the input's decimal mark is a point, so 1,234 means 1234")
	cmd.Flags().StringArrayVar(&f.ignored, "ignore-column", nil, "pass over the input's column or key `NAME`; repeatable")
	if cmd.Flags().Lookup("no-guard") == nil {
		cmd.Flags().BoolVar(&f.noGuard, "no-guard", false, "in csv, keep the ' before text that looks like a formula")
	}
}

// rows describes an input as the flags do.
func (f *fromFlags) rows(s *session, in *input) pipeline.Rows {
	options := rows.ReadOptions{Encoding: f.encoding, HeaderLine: f.headerLine, NoGuard: f.noGuard, DecimalPoint: f.decimalPoint, Advise: s.advise}
	return pipeline.Rows{Content: in, Name: in.name, Format: rows.Format(f.from), Options: options, Ignored: f.ignored}
}
