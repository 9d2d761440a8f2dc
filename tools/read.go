package tools

import (
	"cmp"
	"errors"
	"io"

	"github.com/spf13/cobra"

	"amt/recfile"
	"amt/script"
)

type readOptions struct {
	record       recordFlags
	print        printFlags
	onError      errorFlag
	where        string
	start, count int64
	hex          bool
	// These are for --to records.
	toEncoding, toFraming string
}

func newRead(s *session) *cobra.Command {
	var o readOptions
	cmd := &cobra.Command{
		Use:   "read [FILE...] -l LAYOUT",
		Short: "Print records as a table, CSV, JSON or XML",
		Long: `Print the records of fixed-width files. Text loses its padding, and numbers are exact.
With --to records the records that are picked stay records, and can be put in another encoding.`,
		Example: `  amt read examples/accounts.ebcdic -l examples/account.cpy -e cp037 --count 5
  # some fields of some records, for a spreadsheet
  amt read examples/accounts.txt -l examples/account-new.cpy --where "balance < 0" --fields acct-id,balance --to csv
  # the bytes behind each value of record 3
  amt read examples/accounts.ebcdic -l examples/account.cpy -e cp037 --start 3 --count 1 --hex`,
		RunE: func(cmd *cobra.Command, args []string) error {
			if o.hex && !cmd.Flags().Changed("on-error") {
				o.onError.policy = string(recfile.Null)
			}
			if cmd.Flags().Changed("count") && o.count < 0 || o.start < 1 {
				return errors.New("--start counts from 1, and --count from 0")
			} else if !cmd.Flags().Changed("count") {
				o.count = -1
			}
			return o.run(s, orStdin(args))
		},
	}
	o.record.addReading(cmd)
	o.print.add(cmd)
	o.onError.add(cmd)
	addWhere(cmd, &o.where)
	flags := cmd.Flags()
	flags.Int64Var(&o.start, "start", 1, "begin at record `N` of each file")
	flags.Int64Var(&o.count, "count", 0, "print at most `N` records")
	flags.BoolVar(&o.hex, "hex", false, "print a row for each field, with its bytes")
	flags.StringVar(&o.toEncoding, "to-encoding", "", "with --to records, the `ENCODING` to write")
	flags.StringVar(&o.toFraming, "to-framing", "", "with --to records, the `FRAMING` to write")
	return cmd
}

func (o *readOptions) run(s *session, paths []string) error {
	described, err := o.record.describeFields()
	if err != nil {
		return err
	}
	matchers, err := compileWhere("--where", o.where, described.Layout)
	if err != nil {
		return err
	}
	files := o.onError.files(s)
	defer files.close()
	return s.writeTo(o.print.output, func(w io.Writer) error {
		var out *recordOutput
		for _, path := range paths {
			reader, err := files.open(path, described)
			if err == nil && out == nil {
				out, err = o.open(w, described, reader, files.faults)
			}
			if err == nil && o.count != 0 {
				err = scan(reader, files.faults, o.workers(out, matchers))
			}
			if err != nil && !errors.Is(err, errEnough) {
				if out != nil && o.print.format(w) == "table" {
					_ = out.close() // show the rows before the fault, as the other formats have
				}
				return err
			}
			files.closeInputs()
		}
		return out.close()
	})
}

func (o *readOptions) open(w io.Writer, described *script.Definition, first *recfile.Reader, faults *recfile.Faults) (*recordOutput, error) {
	format := first.Format()
	switch converts := o.toEncoding != "" || o.toFraming != ""; {
	case o.hex && o.print.to == toRecords:
		return nil, errors.New("--hex prints rows, so it cannot go with --to records")
	case o.hex:
		return o.print.openHex(w, described.Layout, faults)
	case converts && o.print.to != toRecords:
		return nil, errors.New("--to-encoding and --to-framing go with --to records; rows are always UTF-8")
	case converts:
		framing, err := recfile.ParseFraming(cmp.Or(o.toFraming, "auto"))
		if err != nil {
			return nil, err
		}
		format = recfile.Format{Encoding: cmp.Or(o.toEncoding, format.Encoding), Framing: framing, Signs: format.Signs, DecimalComma: format.DecimalComma}
	}
	return o.print.open(w, described.Layout, format, faults)
}

func (o *readOptions) workers(out *recordOutput, matchers func() matcher) []worker {
	workers := make([]worker, 1)
	if out.parallel && o.count < 0 {
		workers = make([]worker, workerCount())
	}
	for i := range workers {
		p, wanted := out.newPrinter(), matchers()
		workers[i] = worker{wanted: wanted, visit: p.print, deliver: p.flush}
		if o.start > 1 {
			workers[i].wanted = func(rec *recfile.Record) (bool, error) {
				if rec.Number < o.start || wanted == nil {
					return rec.Number >= o.start, nil
				}
				return wanted(rec)
			}
		}
		if o.count > 0 {
			workers[i].visit = func(rec *recfile.Record) error {
				if err := p.print(rec); err != nil {
					return err
				}
				if o.count--; o.count == 0 {
					return errEnough
				}
				return nil
			}
		}
	}
	return workers
}
