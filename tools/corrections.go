package tools

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"amt/internal/base/phrase"
	"amt/internal/pipeline"
)

// correctionFlags describe a table whose rows find records by key, and say what becomes of them.
type correctionFlags struct {
	from      fromFlags
	keys      keyFlags
	skipEmpty bool
}

func (f *correctionFlags) add(cmd *cobra.Command, setsFields bool) {
	f.from.add(cmd)
	cmd.Flags().StringArrayVarP(&f.keys.keys, "key", "k", nil, "with --from, the `FIELD` by which a row finds its record; repeatable, or a comma list")
	if setsFields {
		cmd.Flags().BoolVar(&f.skipEmpty, "skip-empty", false, "with --from, an empty cell or a null leaves its field as it is")
	}
}

func (f *correctionFlags) isGiven() bool { return f.from.from != "" }

func (f *correctionFlags) check(cmd *cobra.Command) error {
	if f.isGiven() && len(f.keys.keys) == 0 {
		return errors.New("--from needs a key by which each row finds its record: add -k with a field")
	}
	for _, name := range []string{"key", "skip-empty", "from-encoding", "header-line", "ignore-column", "decimal-point", "no-guard"} {
		if cmd.Flags().Changed(name) && !f.isGiven() {
			return fmt.Errorf("--%s goes with --from", name)
		}
	}
	return nil
}

// read returns the table, or nil if there is none.
func (f *correctionFlags) read(s *session, file *openFile, path string, keysOnly bool) (*pipeline.Corrections, error) {
	if !f.isGiven() {
		return nil, nil
	}
	keys, err := f.keys.resolve(file.Layout)
	if err != nil {
		return nil, err
	}
	in, err := s.open(path)
	if err != nil {
		return nil, err
	}
	defer in.close()
	table := pipeline.CorrectionTable{
		Rows: f.from.rows(s, in), Layout: file.Layout, Format: file.described.Format,
		Keys: keys, KeysOnly: keysOnly, SkipEmpty: f.skipEmpty,
	}
	return table.Read()
}

// allFoundRecords reports whether every row has found or added a record, and tells of those that found none or several.
func (o *changeOptions) allFoundRecords(s *session, file *openFile, table *pipeline.Corrections) bool {
	if missed := table.Unmatched(); missed.Count > 0 && !o.adds {
		s.tell(fmt.Sprintf("%s is not changed: there is no record for %s of %s; the first is on line %d",
			file.Path, phrase.Count(missed.Count, "row"), table.Rows.Name, missed.First))
		return false
	}
	if shared := table.Ambiguous(); shared.Count > 0 {
		s.tell(fmt.Sprintf("%s: %s found more than one record; the first is on line %d", table.Rows.Name, phrase.Count(shared.Count, "row"), shared.First))
	}
	return true
}
