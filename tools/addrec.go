package tools

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"amt/internal/base/phrase"
	"amt/internal/flow/rows"
	"amt/recfile"
)

type addOptions struct {
	access accessFlags
	from   fromFlags
	source string // of the rows
}

func newAddrec(s *session) *cobra.Command {
	var o addOptions
	cmd := &cobra.Command{
		Use:   "addrec FILE -l LAYOUT (FIELD=VALUE... | --from FORMAT [ROWS])",
		Short: "Add records to a file",
		Long: `Add one record, or with --from the rows of standard input or of the file ROWS: all of them or none. A field that
is not given has its VALUE, or is blank or zero. A key that a unique index already has is an error.

Records take the file's own encoding and line ends. A missing file is made, in UTF-8 with LF unless -e and
--framing say otherwise.`,
		Example: `  amt addrec examples/accounts.txt -l examples/account-new.cpy acct-id=2001 'name=Dune Ferries' balance=-12.50
  amt addrec copy.dat -l examples/account.cpy -e cp037 --from csv < examples/accounts.csv`,
		Args: cobra.MinimumNArgs(1),
		RunE: func(_ *cobra.Command, args []string) error {
			if o.source = "-"; o.from.from != "" && len(args) == 2 && (!strings.Contains(args[1], "=") || exists(args[1])) {
				o.source, args = args[1], args[:1]
			}
			if (o.from.from == "") == (len(args) == 1) {
				return errors.New("give either FIELD=VALUE for one record, or --from csv, tsv, jsonl or json for the rows of standard input")
			}
			values, err := parseAssignments(args[1:])
			if err != nil {
				return err
			}
			return o.access.use(s, args[0], func(file *openFile) error { return o.run(s, file, values) })
		},
	}
	o.access.add(cmd)
	o.from.add(cmd)
	return cmd
}

func parseAssignments(args []string) ([]rows.Cell, error) {
	cells := make([]rows.Cell, len(args))
	for i, arg := range args {
		name, value, ok := strings.Cut(arg, "=")
		if !ok || strings.TrimSpace(name) == "" {
			return nil, fmt.Errorf("expected FIELD=VALUE, not %q", arg)
		}
		cells[i] = rows.Cell{Name: strings.TrimSpace(name), Value: []byte(value)}
	}
	return cells, nil
}

// begin starts a change, and returns a writer that shows how the file stores its records.
func (f *openFile) begin(create bool) (*recfile.Writer, error) {
	if _, err := f.declaredIndexes(); err != nil {
		return nil, err
	}
	if err := f.Begin(create); err != nil {
		return nil, err
	}
	format, err := f.Format()
	if err != nil {
		return nil, err
	}
	return recfile.NewWriter(io.Discard, f.described.Layout, format)
}

func (o *addOptions) run(s *session, file *openFile, values []rows.Cell) error {
	model, err := file.begin(true)
	if err != nil {
		return err
	}
	if len(values) > 0 {
		if _, err := file.addValues(model, values); err != nil {
			return err
		}
		return file.Commit()
	}
	in, err := s.open(o.source)
	if err != nil {
		return err
	}
	defer in.close()
	var count int64
	err = o.from.eachRecord(in, model, func(rec *recfile.Record) error {
		count++
		err := file.Add(rec, file.described.Layout)
		if errors.Is(err, recfile.ErrDuplicate) {
			return &recfile.DataError{Cause: err.Error()} // so that its line is named
		}
		return err
	})
	if err != nil {
		return fmt.Errorf("%w; nothing was added", err)
	}
	if err = file.Commit(); err == nil {
		s.warn(fmt.Sprintf("%s: added %s", file.path, phrase.Count(count, "record")))
	}
	return err
}

// addValues adds the record that has those values, and returns it.
func (f *openFile) addValues(model *recfile.Writer, values []rows.Cell) (*recfile.Record, error) {
	filler, err := newFiller(model)
	if err != nil {
		return nil, err
	}
	rec, err := filler.fill(values)
	if err != nil {
		return nil, err
	}
	return rec, f.Add(rec, f.described.Layout)
}
