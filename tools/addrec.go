package tools

import (
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"amt/internal/base/phrase"
	"amt/internal/base/table"
	"amt/internal/flow/rows"
)

type addOptions struct {
	access accessFlags
	from   fromFlags
	audit  auditFlags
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
		RunE: func(cmd *cobra.Command, args []string) error { return o.run(s, cmd, args[0], args[1:]) },
	}
	o.access.add(cmd)
	o.from.add(cmd)
	o.audit.add(cmd)
	markAsChanging(cmd)
	return cmd
}

func parseAssignments(args []string) ([]rows.Cell, error) {
	cells := make([]rows.Cell, len(args))
	for i, arg := range args {
		name, value, ok := strings.Cut(arg, "=")
		if !ok || strings.TrimSpace(name) == "" {
			return nil, fmt.Errorf("expected FIELD=VALUE, not %q", arg)
		}
		cells[i] = rows.Cell{Name: strings.TrimSpace(name), Kind: table.Text, Value: []byte(value)}
	}
	return cells, nil
}

func (o *addOptions) run(s *session, cmd *cobra.Command, path string, args []string) error {
	rowsPath, args := o.from.cutRowsPath(args)
	if (o.from.from == "") == (len(args) == 0) {
		return errors.New("give either FIELD=VALUE for one record, or --from csv, tsv, jsonl or json for the rows of standard input")
	}
	values, err := parseAssignments(args)
	if err != nil {
		return err
	}
	return o.access.use(s, path, func(file *openFile) error {
		if err := o.audit.begin(s, cmd, file); err != nil {
			return err
		}
		if len(values) == 0 {
			return o.addRows(s, file, rowsPath)
		}
		if _, err := file.AddValues(values); err != nil {
			return err
		}
		return o.commit(file, 1)
	})
}

func (o *addOptions) commit(file *openFile, added int64) error {
	if err := o.audit.check(file, added); err != nil {
		return err
	}
	return file.Commit()
}

// cutRowsPath returns the file that --from reads, which is standard input unless the arguments name one, and the
// arguments that are left.
func (f *fromFlags) cutRowsPath(args []string) (path string, rest []string) {
	if f.from != "" && len(args) == 1 && (!strings.Contains(args[0], "=") || exists(args[0])) {
		return args[0], nil
	}
	return "-", args
}

func (o *addOptions) addRows(s *session, file *openFile, rowsPath string) error {
	in, err := s.open(rowsPath)
	if err != nil {
		return err
	}
	defer in.close()
	count, err := file.AddRows(o.from.rows(s, in))
	if err != nil {
		return err
	}
	if err := o.commit(file, count); err != nil {
		return err
	}
	s.warn(fmt.Sprintf("%s: added %s", file.Path, phrase.Count(count, "record")))
	return nil
}
