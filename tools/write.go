package tools

import (
	"cmp"
	"errors"
	"io"

	"github.com/spf13/cobra"

	"amt/internal/flow/source"
	"amt/recfile"
)

type writeOptions struct {
	record recordFlags
	from   fromFlags
	output string
}

func newWrite(s *session) *cobra.Command {
	var o writeOptions
	cmd := &cobra.Command{
		Use:   "write [FILE] -l LAYOUT --from FORMAT",
		Short: "Make a record file from CSV or JSON",
		Long: `Make a record file from rows whose headers or keys name its fields. -e and --framing describe the output.

A field that is not given has its VALUE, or is blank or zero. A value that does not fit its field is an
error, and so is a column that names no field. A binary value that has more digits than its picture, but
fits the field's bytes, is written with a warning; --trunc-bin says that such values are expected.`,
		Example: `  amt write examples/accounts.csv -l examples/account.cpy -e cp037 -o accounts.ebcdic
  # from one layout to another
  amt read examples/accounts.ebcdic -l examples/account.cpy -e cp037 --to jsonl | amt write -l examples/account-new.cpy --from jsonl`,
		Args: cobra.MaximumNArgs(1),
		RunE: func(_ *cobra.Command, args []string) error { return o.run(s, orStdin(args)[0]) },
	}
	o.record.addFormat(cmd)
	o.record.addBlockSize(cmd)
	o.from.add(cmd)
	cmd.Flags().BoolVar(&o.record.format.BOM, "bom", false, "start UTF-8 with a byte-order mark, as UTF-16 does")
	cmd.Flags().StringVarP(&o.output, "output", "o", "", "write to `FILE`")
	return cmd
}

func (o *writeOptions) run(s *session, path string) error {
	described, err := o.record.describeFields()
	if err != nil {
		return err
	}
	described.Layout.StorePastPicture(s.advise)
	if o.from.from == "" {
		switch format := source.FormatByName(path); format {
		case "csv", "tsv", "jsonl", "json":
			o.from.from = format
		default:
			return cmp.Or(source.RefuseSpreadsheet(path), errors.New("say what the input is: --from csv, tsv, jsonl or json"))
		}
	}
	in, err := s.open(path)
	if err != nil {
		return err
	}
	defer in.close()
	return s.writeTo(o.output, func(w io.Writer) error {
		out, err := recfile.NewWriter(w, described.Layout, described.Format)
		if err != nil {
			return err
		}
		out.OnGuess(s.advise)
		if err := o.from.rows(s, in).EachRecord(out, out.Write); err != nil {
			return err
		}
		return out.Flush()
	})
}
