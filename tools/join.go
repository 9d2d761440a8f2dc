package tools

import (
	"cmp"
	"context"
	"errors"
	"io"

	"github.com/spf13/cobra"

	"amt/internal/flow/outfile"
	"amt/internal/flow/sink"
	"amt/internal/flow/source"
	"amt/internal/pipeline"
	"amt/merge"
	"amt/recfile"
)

type joinOptions struct {
	record   [2]recordFlags
	where    [2]whereFlag
	keys     keyFlags
	onError  errorFlag
	print    printFlags
	into     intoFlags
	memory   memorySize
	keep     string
	sorted   bool
	unpaired [2]string
	// ofRows is the part of --set and --where that needs the fields of both files.
	ofRows rowRules
}

func newJoin(s *session) *cobra.Command {
	o := joinOptions{keep: "both"}
	cmd := &cobra.Command{
		Use:   "join A B -k KEY",
		Short: "Join the records of two files by key",
		Long: `Print a row for every record of A and every record of B that have equal keys, in key order. Keys are compared by
value, so the files may differ in layout, encoding and format. A key with two names is written LEFT=RIGHT.

A row has the fields of A and then those of B. A key that has one name is printed once, and any other name that A has
too gets _2. B is read with A's flags, except where one that ends in 2 says otherwise.

--set and --where can name the fields of both files.`,
		Example: `  amt join examples/accounts.ebcdic examples/payments.csv -l examples/account.cpy -e cp037 -k acct-id=account --fields acct-id,name,amount
  # every account, paid or not, and the payments that belong to none
  amt join examples/accounts.csv examples/payments.csv -k acct-id=account --keep left --right-only unknown.csv`,
		Args: cobra.ExactArgs(2),
		RunE: func(cmd *cobra.Command, args []string) error {
			paths := [2]string(args)
			inheritPairFlags(cmd, &o.record, paths)
			return o.into.around(cmd, s, &o.print.rowFlags, func() error { return o.run(cmd.Context(), s, paths) })
		},
	}
	flags := cmd.Flags()
	addPairFlags(cmd, &o.record)
	o.keys.add(cmd)
	addChoice(cmd, &o.keep, "keep", "an inner join (both), a left outer join (left) or a full outer join (all)", "both", "left", "all")
	flags.StringVar(&o.unpaired[0], "left-only", "", "write A's records that have no partner to `FILE`")
	flags.StringVar(&o.unpaired[1], "right-only", "", "write B's records that have no partner to `FILE`")
	flags.Var(&o.where[0], "where", "use only the records, or the pairs, that meet a LION `CONDITION`; repeat it to add conditions")
	flags.Var(&o.where[1], "where2", "use only the records of B that meet a `CONDITION`")
	flags.BoolVar(&o.sorted, "sorted", false, "both files are in key order; fail at the first record that is not")
	addMemory(cmd, &o.memory)
	o.onError.add(cmd)
	o.print.add(cmd)
	o.print.stored.add(cmd, &o.record[0])
	o.into.add(cmd)
	return cmd
}

func (o *joinOptions) run(ctx context.Context, s *session, paths [2]string) error {
	for side, flag := range []string{"--left-only", "--right-only"} {
		if err := refuseInputAsExtract(flag, o.unpaired[side], paths[:]); err != nil {
			return err
		}
	}
	files := o.onError.files(s)
	defer files.close()
	inputs, err := o.open(files, paths)
	if err != nil {
		return err
	}
	outputs := s.outputs()
	return outputs.Write(o.print.output, func(w io.Writer) error {
		defer files.Close() // Windows cannot replace a file that is open.
		job, err := o.job(s, w, outputs, inputs, files.Faults)
		if err != nil {
			return err
		}
		options := merge.JoinOptions{Sorted: o.sorted}
		options.Options = merge.Options{
			Collation: o.keys.collation(inputs[0].Reader), Memory: int64(o.memory), Faults: files.Faults, Progress: s.phase("joining"), Context: ctx,
		}
		job.Inputs = files.Inputs
		return job.Run(inputs[0], inputs[1], options)
	})
}

func (o *joinOptions) open(files *recordFiles, paths [2]string) (inputs [2]merge.Input, err error) {
	keys, err := o.keys.specs()
	if err != nil {
		return inputs, err
	}
	if len(keys) == 0 {
		return inputs, errors.New("a key is needed: add -k with a field, or with LEFT=RIGHT if it has two names")
	}
	descriptions, err := describePair(&o.record, paths, true)
	if err != nil {
		return inputs, err
	}
	for side, path := range paths {
		description := descriptions[side]
		if description.Compute != nil {
			description.Compute = o.computeOf(side)
		}
		if description.Layout == nil && !description.MayBeTable(path) {
			return inputs, cmp.Or(source.RefuseSpreadsheet(path), errNoLayoutOf(side))
		}
		description.Table.Text.KeepText = o.unpaired[side] != ""
		records, err := files.Open(path, description)
		if err != nil {
			return inputs, err
		}
		if records.Layout() == nil {
			return inputs, errNoLayoutOf(side)
		}
		inputs[side].Reader = records.Reader
		inputs[side].Keys, err = keysOfSide(side, records.Layout(), keys, merge.Matching{})
		if err != nil {
			return inputs, err
		}
	}
	return inputs, o.addConditions(&inputs)
}

func errNoLayoutOf(side int) error {
	if side == 0 {
		return errNoLayout
	}
	return errors.New("the second file needs a layout: add --layout2 with a copybook, or with fields such as 'id:n10,name:a30'")
}

func (o *joinOptions) job(s *session, w io.Writer, outputs *outfile.Set, inputs [2]merge.Input, faults *recfile.Faults) (*pipeline.Joining, error) {
	job := &pipeline.Joining{KeepsUnpaired: [2]bool{o.keep != "both", o.keep == "all"}}
	selection := sink.PairSelection{MayLackLeft: o.keep == "all", Refining: o.ofRows.refining(s, inputs, o.record[0].tables.nullIsZero)}
	for side, in := range inputs {
		selection.Layouts[side] = in.Reader.Layout()
		selection.Keys[side] = in.Keys
		unpaired, err := createExtract(outputs, o.unpaired[side], in.Reader)
		if err != nil {
			return nil, err
		}
		job.Unpaired[side] = unpaired
	}
	selection.Selection = o.print.selection(nil, faults)
	target, err := o.print.fullTarget(s, w, storageOf(inputs))
	if err != nil {
		return nil, err
	}
	job.Output, err = sink.OpenPairs(target, selection)
	return job, err
}

// storageOf returns the format in which the joined records are stored by default: that of the first file of records.
func storageOf(inputs [2]merge.Input) recfile.Format {
	if inputs[0].Reader.Layout().IsTable() {
		return inputs[1].Reader.Format()
	}
	return inputs[0].Reader.Format()
}
