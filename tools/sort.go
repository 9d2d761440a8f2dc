package tools

import (
	"errors"
	"io"

	"github.com/spf13/cobra"

	"amt/merge"
	"amt/recfile"
)

// sortOptions are those of sort and merge.
type sortOptions struct {
	record        recordFlags
	keys          keyFlags
	onError       errorFlag
	where         whereFlag
	output        string
	memory        memorySize
	unique, check bool
}

func newSort(s *session) *cobra.Command {
	var o sortOptions
	cmd := &cobra.Command{
		Use:   "sort [FILE...] -k KEY",
		Short: "Sort records by key, keeping their bytes",
		Long: `Sort the records of one or more files. Records with equal keys keep their order, and all keep their bytes.
The output is stored as the first file is. Titles and trailers that are skipped are not written.

With no key, a record's whole text is its key. What does not fit in --memory goes to TMPDIR.`,
		Example: `  amt sort examples/accounts.txt -l examples/account-new.cpy -k city,balance:desc
  # by columns, with no layout
  amt sort examples/accounts.txt -k 1-8 -o sorted.txt
  amt sort examples/accounts.ebcdic -l examples/account.cpy -e cp037 -k acct-id --check --unique`,
		RunE: func(_ *cobra.Command, args []string) error { return o.run(s, orStdin(args), merge.Sort) },
	}
	o.addFlags(cmd)
	addMemory(cmd, &o.memory)
	cmd.Flags().BoolVar(&o.check, "check", false, "write nothing; exit with 1 if a record is out of order")
	return cmd
}

func (o *sortOptions) addFlags(cmd *cobra.Command) {
	o.record.addReading(cmd)
	o.keys.add(cmd)
	o.onError.add(cmd)
	addWhere(cmd, &o.where)
	cmd.Flags().BoolVarP(&o.unique, "unique", "u", false, "keep only the first record of each key")
	cmd.Flags().StringVarP(&o.output, "output", "o", "", "write to `FILE`, which may be an input")
}

func (o *sortOptions) run(s *session, paths []string, job func(*recfile.Writer, []merge.Input, merge.SortOptions) error) error {
	files := o.onError.files(s)
	defer files.close()
	inputs, err := o.open(files, paths)
	if err != nil {
		return err
	}
	first := inputs[0].Reader
	options := merge.SortOptions{Options: merge.Options{Collation: o.keys.collation(first), Memory: int64(o.memory), Faults: files.Faults}, Unique: o.unique}
	options.Progress = s.phase("writing in order")
	if o.check {
		err := merge.Check(inputs, options)
		if disorder, ok := errors.AsType[*merge.OrderError](err); ok {
			s.tell(disorder.Error())
			return errNegative
		}
		return err
	}
	if format := first.Format(); format.SkipLines > 0 || format.SkipBytes > 0 || format.TrailerBytes > 0 {
		s.warn("the output has only the records, not the header or trailer that was skipped")
	}
	return s.writeTo(o.output, func(w io.Writer) error {
		out, err := recfile.NewWriter(w, first.Layout(), first.Format())
		if err == nil {
			err = job(out, inputs, options)
		}
		files.Close() // Windows cannot replace a file that is open.
		return err
	})
}

func (o *sortOptions) open(files *recordFiles, paths []string) ([]merge.Input, error) {
	described, err := o.record.describe()
	if err != nil {
		return nil, err
	}
	keys, err := o.keys.resolve(described.Layout)
	if err != nil {
		return nil, err
	}
	matchers, err := compileWhere("--where", o.where, described.Layout)
	if err != nil {
		return nil, err
	}
	inputs := make([]merge.Input, len(paths))
	for i, path := range paths {
		inputs[i] = merge.Input{Keys: keys, Filter: matchers()}
		records, err := files.Open(path, descriptionOf(described))
		if err != nil {
			return nil, err
		}
		inputs[i].Reader = records.Reader
	}
	return inputs, nil
}
