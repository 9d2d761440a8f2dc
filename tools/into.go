package tools

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"amt/internal/base/phrase"
	"amt/internal/flow/database"
	"amt/internal/flow/sink"
)

// intoFlags send rows to a table of a database.
type intoFlags struct {
	address, table string
}

func (f *intoFlags) add(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.address, "into", "", "load all records or none into a `DATABASE`: sqlite:FILE or postgres://...")
	cmd.Flags().StringVar(&f.table, "into-table", "", "with --into, the `TABLE` to add them to; a missing one is made")
}

// around runs a job that prints through out. With --into, the rows go to the table instead.
func (f *intoFlags) around(cmd *cobra.Command, s *session, out *rowFlags, job func() error) error {
	switch {
	case !cmd.Flags().Changed("into") && !cmd.Flags().Changed("into-table"):
		return job()
	case f.address == "" || f.table == "":
		return errors.New("--into names a database and --into-table a table in it; give both")
	case !database.IsAddress(f.address):
		return errors.New("--into takes sqlite:FILE or postgres://USER@HOST/DATABASE")
	case out.to != "" || out.output != "":
		return errors.New("--into loads a table, so it cannot go with --to or --output")
	}
	out.into = &sink.Into{Context: cmd.Context(), Address: f.address, Table: f.table}
	defer out.into.Discard()
	if err := job(); err != nil {
		return err
	}
	s.warn(fmt.Sprintf("loaded %s into table %s of %s", phrase.Count(out.into.Rows(), "record"), f.table, database.Name(f.address)))
	return nil
}
