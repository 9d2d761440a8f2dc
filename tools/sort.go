package tools

import (
	"cmp"
	"context"
	"errors"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"amt/internal/flow/source"
	"amt/merge"
	"amt/recfile"
)

// sortOptions are those of sort and merge.
type sortOptions struct {
	record        recordFlags
	keys          keyFlags
	onError       errorFlag
	where         whereFlag
	output, to    string
	duplicates    string
	memory        memorySize
	unique, check bool
	keepSkipped   bool
}

func newSort(s *session) *cobra.Command {
	var o sortOptions
	cmd := &cobra.Command{
		Use:   "sort [FILE...] -k KEY",
		Short: "Sort records by key, keeping their bytes",
		Long: `Sort the records of one or more files. Records with equal keys keep their order, and all keep their bytes.
The output is stored as the first file is. A header and a trailer that are skipped stay around the records
if the output replaces their file, or with --keep-skipped.

CSV, JSON and Parquet are sorted by the names of their columns, and stay what they are. A database is written as TSV.

With no key, a record's whole text is its key. What does not fit in --memory goes to TMPDIR.`,
		Example: `  amt sort examples/accounts.txt -l examples/account-new.cpy -k city,balance:desc
  # by columns, with no layout
  amt sort examples/accounts.txt -k 1-8 -o sorted.txt
  amt sort examples/accounts.ebcdic -l examples/account.cpy -e cp037 -k acct-id --check --unique`,
		RunE: func(cmd *cobra.Command, args []string) error {
			return o.run(cmd.Context(), s, orStdin(args), merge.Sort)
		},
	}
	o.addFlags(cmd)
	addMemory(cmd, &o.memory)
	cmd.Flags().BoolVar(&o.check, "check", false, "write nothing; exit with 1 if a record is out of order")
	return cmd
}

func (o *sortOptions) addFlags(cmd *cobra.Command) {
	o.record.addReading(cmd)
	o.record.tables.add(cmd)
	addChoice(cmd, &o.to, "to", "the format in which a table is written, if not its own", source.TableFormats()...)
	o.record.addBlockSize(cmd)
	o.keys.add(cmd)
	o.onError.add(cmd)
	addWhere(cmd, &o.where)
	cmd.Flags().BoolVarP(&o.unique, "unique", "u", false, "keep only the first record of each key")
	cmd.Flags().StringVar(&o.duplicates, "duplicates", "", "with --unique, write the records that are dropped to `FILE`")
	cmd.Flags().BoolVar(&o.keepSkipped, "keep-skipped", false, "write the first file's skipped header and trailer around the records")
	cmd.Flags().StringVarP(&o.output, "output", "o", "", "write to `FILE`, which may be an input")
}

var errToIsForTables = errors.New("--to is for tables; records are written as they are stored, and amt read prints them in other formats")

// sortJob is merge.Sort or merge.Merge.
type sortJob func(*recfile.Writer, []merge.Input, merge.SortOptions) error

func (o *sortOptions) run(ctx context.Context, s *session, paths []string, job sortJob) error {
	if err := o.checkDuplicates(paths); err != nil {
		return err
	}
	files := o.onError.files(s)
	defer files.close()
	var skipped recfile.Skipped
	inputs, err := o.open(s, files, paths, &skipped)
	if err != nil {
		return err
	}
	first := inputs[0].Reader
	options := merge.SortOptions{Unique: o.unique}
	options.Options = merge.Options{
		Collation: o.keys.collation(first), Memory: int64(o.memory), Faults: files.Faults, Progress: s.phase("writing in order"), Context: ctx,
	}
	if o.check {
		return checkOrder(s, inputs, options)
	}
	if table := first.Format().Table(); table != nil && table.Kind == source.Parquet && sameFile(paths[0], o.output) {
		s.warn(o.output + " keeps its values, but not all its types: numbers become DECIMAL, dates become text, and nested columns become flat")
	}
	if o.record.skips() && o.surroundingFile(paths) < 0 && !first.Layout().IsTable() {
		s.warn("the output has only the records, not the header or trailer that was skipped; --keep-skipped writes them too")
	}
	outputs := s.outputs()
	return outputs.Write(o.output, func(w io.Writer) error {
		defer files.Close() // Windows cannot replace a file that is open.
		out, err := recfile.NewWriter(w, first.Layout(), first.Format())
		if err != nil {
			return err
		}
		out.OnGuess(s.advise)
		options.Duplicates, err = createExtract(outputs, o.duplicates, first)
		if err != nil {
			return err
		}
		if err := out.WriteHeader(&skipped); err != nil {
			return err
		}
		if err := job(out, inputs, options); err != nil {
			return err
		}
		return out.WriteTrailer(&skipped)
	})
}

func (o *sortOptions) checkDuplicates(paths []string) error {
	if o.duplicates != "" && (!o.unique || o.check) {
		return errors.New("--duplicates gets the records that --unique drops, so it needs --unique and cannot go with --check")
	}
	return refuseInputAsExtract("--duplicates", o.duplicates, paths)
}

func checkOrder(s *session, inputs []merge.Input, options merge.SortOptions) error {
	err := merge.Check(inputs, options)
	if disorder, ok := errors.AsType[*merge.OrderError](err); ok {
		s.tell(disorder.Error())
		return errNegative
	}
	return err
}

// surroundingFile returns which file's header and trailer go around the output, or -1 if none do.
func (o *sortOptions) surroundingFile(paths []string) int {
	replaced := slices.IndexFunc(paths, func(path string) bool { return path != "-" && sameFile(path, o.output) })
	if replaced < 0 && o.keepSkipped {
		return 0
	}
	return replaced
}

func (o *sortOptions) open(s *session, files *recordFiles, paths []string, skipped *recfile.Skipped) ([]merge.Input, error) {
	common, err := o.describe(paths)
	if err != nil {
		return nil, err
	}
	surrounding := o.surroundingFile(paths)
	var inputs []merge.Input
	for i, path := range paths {
		description := common
		if i == surrounding && o.record.skips() {
			description.Skipped = skipped
		}
		records, err := files.Open(path, description)
		if err != nil {
			return nil, err
		}
		s.read.NoteCompression(path, records.Stream.Compression())
		if inputs == nil && records.IsVoid() && i < len(paths)-1 {
			continue
		}
		if inputs == nil {
			common = common.Following(records)
		}
		input, err := o.bind(records.Layout())
		if err != nil {
			return nil, err
		}
		input.Reader = records.Reader
		inputs = append(inputs, input)
	}
	if o.to != "" && !inputs[0].Reader.Layout().IsTable() {
		return nil, errToIsForTables
	}
	return inputs, nil
}

func (o *sortOptions) describe(paths []string) (source.Description, error) {
	description, err := o.record.describeInput(o.keys.namesFields() || len(o.where) > 0 || o.to != "")
	if err == nil {
		err = o.record.tables.checkSelection(paths...)
	}
	if err != nil {
		return description, err
	}
	description.Table.Text.KeepText = !o.check
	description.Table.WriteAs = cmp.Or(o.to, tableFormatOf(o.output, paths[0]))
	if !slices.ContainsFunc(paths, description.MayBeTable) && source.RefuseSpreadsheet(paths[0]) == nil && description.Compute == nil {
		// A wrong key is found before any file is waited for.
		_, err = o.bind(description.Layout)
	}
	return description, err
}

// bind finds the keys in a file's layout, and compiles the conditions.
func (o *sortOptions) bind(layout *recfile.Layout) (in merge.Input, err error) {
	in.Keys, err = o.keys.resolve(layout)
	if err != nil {
		return in, err
	}
	matchers, err := compileWhere("--where", o.where, layout)
	if err != nil {
		return in, err
	}
	in.Filter = matchers()
	return in, nil
}
