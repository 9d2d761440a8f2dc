package tools

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"amt/internal/base/phrase"
	"amt/internal/flow/rows"
	"amt/internal/flow/sink"
	"amt/internal/pipeline"
	"amt/internal/record/filter"
)

// changeOptions serve updaterec, storerec and deleterec.
type changeOptions struct {
	access   accessFlags
	onError  errorFlag
	rows     rowFlags
	where    whereFlag
	position int64
	dryRun   bool

	deletes, adds bool
}

func newUpdaterec(s *session) *cobra.Command {
	return (&changeOptions{}).command(s, &cobra.Command{
		Use:   "updaterec FILE -l LAYOUT (--position N | --where CONDITION) FIELD=VALUE...",
		Short: "Change fields of records",
		Long: `Give fields new values in one record, or in all that meet a condition: in all of them or in none.
Other fields keep their bytes. The exit status is 1 if there is no such record.`,
		Example: `  amt updaterec examples/accounts.txt -l examples/account-new.cpy --where 'acct-id = 1002' city=HAARLEM --dry-run
  amt updaterec examples/accounts.ebcdic -l examples/account.cpy -e cp037 --position 3 balance=9800.50`,
	})
}

func newStorerec(s *session) *cobra.Command {
	return (&changeOptions{adds: true}).command(s, &cobra.Command{
		Use:   "storerec FILE -l LAYOUT (--position N | --where CONDITION) FIELD=VALUE...",
		Short: "Change records, or add one if there is none",
		Long: `Do as updaterec if there is such a record. Otherwise add one with the given values at the end, as addrec does:
so give the key among them.`,
		Example: `  amt storerec examples/accounts.txt -l examples/account-new.cpy --where 'acct-id = 2001' acct-id=2001 balance=25`,
	})
}

func newDeleterec(s *session) *cobra.Command {
	return (&changeOptions{deletes: true}).command(s, &cobra.Command{
		Use:   "deleterec FILE -l LAYOUT (--position N | --where CONDITION)",
		Short: "Delete records",
		Long: `Fill one record, or all that meet a condition, with the byte 0xFF. The other records keep their numbers, and amt
passes over the deleted ones. The exit status is 1 if there is no such record.`,
		Example: `  amt deleterec examples/accounts.txt -l examples/account-new.cpy --where 'balance < 0' --dry-run
  amt deleterec examples/accounts.txt -l examples/account-new.cpy --position 2`,
	})
}

func (o *changeOptions) command(s *session, cmd *cobra.Command) *cobra.Command {
	cmd.Args = cobra.MinimumNArgs(2)
	if o.deletes {
		cmd.Args = cobra.ExactArgs(1)
	}
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		byNumber := cmd.Flags().Changed("position")
		switch {
		case !byNumber && len(o.where) == 0:
			return errors.New("say which records: --position N or --where CONDITION")
		case byNumber && o.position < 1:
			return errors.New("--position counts from 1")
		}
		values, err := parseAssignments(args[1:])
		if err != nil {
			return err
		}
		return o.access.use(s, args[0], func(file *openFile) error { return o.run(s, file, values) })
	}
	o.access.add(cmd)
	o.onError.add(cmd)
	addWhere(cmd, &o.where)
	cmd.Flags().Int64Var(&o.position, "position", 0, "use record `N`; with --where, only if it meets that")
	cmd.Flags().BoolVar(&o.dryRun, "dry-run", false, "print what would change, and change nothing")
	addChoice(cmd, &o.rows.to, "to", "how --dry-run prints (a table on a terminal, else tsv)", "table", "tsv", "csv", "jsonl", "json")
	return cmd
}

func (o *changeOptions) run(s *session, file *openFile, values []rows.Cell) error {
	matchers, err := compileWhere("--where", o.where, file.Layout)
	if err != nil {
		return err
	}
	file.Files.DryRun = o.dryRun
	passed := o.onError.files(s)
	update := pipeline.Update{
		Target:   file.Target,
		Position: o.position,
		Filter:   filter.Filter{Match: matchers(), Faults: passed.Faults},
		Values:   values,
		Delete:   o.deletes,
		OrAdd:    o.adds,
		Preview:  o.dryRun,
	}
	done, err := update.Run()
	passed.close()
	if err != nil {
		return err
	}
	return o.finish(s, file, done)
}

// finish commits a change, or prints what a dry run has found.
func (o *changeOptions) finish(s *session, file *openFile, done pipeline.Updated) error {
	if done.Count == 0 {
		s.warn(file.Path + ": there is no such record")
		return errNegative
	}
	if done.MissesFilter {
		s.tell(file.Path + ": the new record does not meet --where, which sets no field; give its key among the values too")
	}
	if o.dryRun {
		file.Rollback()
		return o.printPreview(s, done)
	}
	if err := file.Commit(); err != nil {
		return err
	}
	verb := strings.TrimSuffix(string(done.Action), "e") + "ed"
	s.warn(fmt.Sprintf("%s: %s %s", file.Path, verb, phrase.Count(done.Count, "record")))
	return nil
}

var previewColumns = []rows.Column{{Name: "action"}, {Name: "record", Number: true}, {Name: "field"}, {Name: "old"}, {Name: "new"}}

func (o *changeOptions) printPreview(s *session, done pipeline.Updated) error {
	return sink.PrintRows(o.rows.newWriter(s.stdout, previewColumns), len(done.Fields), func(e *rows.Encoder, i int) {
		change := done.Fields[i]
		e.Text([]byte(done.Action))
		if change.Record == 0 {
			e.Skip()
		} else {
			e.Number(strconv.AppendInt(nil, change.Record, 10))
		}
		for _, text := range []string{change.Field, change.Old, change.New} {
			if text == "" {
				e.Skip()
			} else {
				e.Text([]byte(text))
			}
		}
	})
}
