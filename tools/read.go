package tools

import (
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"amt/internal/flow/sink"
	"amt/internal/flow/source"
	"amt/internal/pipeline"
	"amt/recfile"
)

type readOptions struct {
	record       recordFlags
	print        printFlags
	into         intoFlags
	onError      errorFlag
	where        whereFlag
	start, count int64
	hex          bool
	part         partFlag
	// skipped is the header and trailer of a file that the output replaces, or nil.
	skipped *recfile.Skipped
}

func newRead(s *session) *cobra.Command {
	var o readOptions
	cmd := &cobra.Command{
		Use:   "read [FILE...] [-l LAYOUT]",
		Short: "Print records as a table, CSV, JSON, XML or Parquet, or load them into a database",
		Long: `Print the records of fixed-width files, or the rows of CSV, JSON, Parquet or a database, which need no layout.
Text loses its padding, and numbers are exact.
With --to records the records that are picked stay records, and can be put in another encoding or, with
--to-layout, in another layout.`,
		Example: `  amt read examples/accounts.ebcdic -l examples/account.cpy -e cp037 --count 5
  # some fields of some records, for a spreadsheet
  amt read examples/accounts.txt -l examples/account-new.cpy --where "balance < 0" --fields acct-id,balance --to csv
  # a field that is computed, and records of another layout
  amt read examples/accounts.txt -l examples/account-new.cpy --set 'fee = round (balance * 0.015, 9, 2)' --fields acct-id,fee
  amt read examples/accounts.ebcdic -l examples/account.cpy -e cp037 --to-layout examples/account-new.cpy --to-encoding utf-8
  # a table needs no layout
  amt read examples/accounts.csv --where "balance < 0" --to jsonl
  # the bytes behind each value of record 3
  amt read examples/accounts.ebcdic -l examples/account.cpy -e cp037 --start 3 --count 1 --hex`,
		RunE: func(cmd *cobra.Command, args []string) error {
			if o.hex && !cmd.Flags().Changed("on-error") {
				o.onError.policy = string(recfile.Null)
			}
			if o.count < 0 || o.start < 1 {
				return errors.New("--start counts from 1, and --count from 0")
			}
			if !cmd.Flags().Changed("count") {
				o.count = pipeline.NoLimit
			}
			return o.into.around(cmd, s, &o.print.rowFlags, func() error { return o.run(cmd.Context(), s, orStdin(args)) })
		},
	}
	o.record.addReading(cmd)
	o.record.tables.add(cmd)
	o.print.add(cmd)
	o.print.stored.add(cmd, &o.record)
	o.into.add(cmd)
	o.onError.add(cmd)
	addWhere(cmd, &o.where)
	flags := cmd.Flags()
	flags.Int64Var(&o.start, "start", 1, "begin at record `N` of each file")
	flags.Int64Var(&o.count, "count", 0, "print at most `N` records")
	flags.Var(&o.part, "part", "read only part `I/N` of each file, counted from 1")
	flags.BoolVar(&o.hex, "hex", false, "print a row for each field, with its bytes")
	return cmd
}

func (o *readOptions) run(ctx context.Context, s *session, paths []string) error {
	description, err := o.record.describeInputs(paths, true)
	if errors.Is(err, errNoLayout) && strings.EqualFold(filepath.Ext(paths[0]), ".xml") {
		return fmt.Errorf("%w; amt xml table prints the elements of an XML file as rows", err)
	}
	if err != nil {
		return err
	}
	if err := checkWhere(o.where, description, paths); err != nil {
		return err
	}
	if len(o.where) == 0 && len(paths) == 1 && o.count > 0 && o.part.Count == 0 {
		description.Table.Text.RowLimit = o.start - 1 + o.count
	}
	o.skipped = o.keepSkipped(s, paths)
	description.Skipped = o.skipped
	files := o.onError.files(s)
	defer files.close()
	return s.writeTo(o.print.output, func(w io.Writer) error {
		printing := pipeline.Printing{Faults: files.Faults, Start: o.start, Count: o.count}
		err := files.Each(paths, description, func(records *source.Records) error {
			if printing.Output == nil {
				if err := o.startPrinting(s, w, records.Reader, &printing); err != nil {
					return err
				}
			}
			part := recfile.Part(o.part)
			part.KeepsNumbers = o.print.numbered || o.hex || o.start > 1
			if err := records.KeepTo(part); err != nil {
				return err
			}
			return printing.Add(ctx, records)
		})
		if err == nil {
			return printing.Output.Close()
		}
		if printing.Output != nil && o.print.into == nil && o.print.format(w) == "table" {
			_ = printing.Output.Close() // This shows the rows before the fault, as the other formats have.
		}
		return err
	})
}

// startPrinting waits for the first file, because a table brings its own layout.
func (o *readOptions) startPrinting(s *session, w io.Writer, first *recfile.Reader, printing *pipeline.Printing) (err error) {
	if first.Layout() == nil {
		return errNoLayout
	}
	printing.NewMatch, err = compileWhere("--where", o.where, first.Layout())
	if err != nil {
		return err
	}
	printing.Output, err = o.openOutput(s, w, first, printing.Faults)
	return err
}

func (o *readOptions) openOutput(s *session, w io.Writer, first *recfile.Reader, faults *recfile.Faults) (*sink.Output, error) {
	switch {
	case o.hex && o.print.format(w) == sink.Records:
		return nil, errors.New("--hex prints rows, so it cannot go with --to records")
	case o.hex:
		return sink.OpenHex(o.print.target(w), o.print.selection(first.Layout(), faults))
	}
	target, err := o.print.fullTarget(s, w, first.Format())
	if err != nil {
		return nil, err
	}
	target.Around = o.skipped
	return sink.Open(target, o.print.selection(first.Layout(), faults))
}

// keepSkipped returns a place for the header and trailer of a file that is replaced by its own records. Where the
// output cannot hold them, it warns that they are lost.
func (o *readOptions) keepSkipped(s *session, paths []string) *recfile.Skipped {
	replacesInput := slices.ContainsFunc(paths, func(path string) bool { return path != "-" && sameFile(path, o.print.output) })
	if !replacesInput || !o.record.skips() {
		return nil
	}
	stored := o.print.stored
	isStoredAlike := o.print.to == sink.Records && stored.layout == "" && stored.encoding == "" && stored.framing == ""
	readsAll := len(paths) == 1 && o.count == pipeline.NoLimit && o.part.Count == 0
	if isStoredAlike && readsAll {
		return new(recfile.Skipped)
	}
	s.warn(o.print.output + " is replaced by its records alone, without the header or trailer that was skipped")
	return nil
}
