package tools

import (
	"cmp"
	"errors"
	"fmt"
	"strconv"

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
	table    correctionFlags
	audit    auditFlags
	formulas formulaFlags
	position int64
	dryRun   bool

	deletes, adds bool
}

func newUpdaterec(s *session) *cobra.Command {
	return (&changeOptions{}).command(s, &cobra.Command{
		Use:   "updaterec FILE -l LAYOUT (--position N | --where CONDITION) FIELD=VALUE...",
		Short: "Change fields of records",
		Long: `Give fields new values in one record, or in all that meet a condition. Either all are changed or none.
Other fields keep their bytes. The exit status is 1 if there is no such record.

With --set, a field gets what a LION expression computes from the record. The condition sees the record as it was.

With --from FORMAT and -k KEY, the values come from a table on standard input, or in a file named after FILE. Each
row has the key of a record, and new values for its other fields. If a row finds no record, nothing is changed.`,
		Example: `  amt updaterec examples/accounts.txt -l examples/account-new.cpy --where 'acct-id = 1002' city=HAARLEM --dry-run
  amt updaterec examples/accounts.ebcdic -l examples/account.cpy -e cp037 --position 3 balance=9800.50
  amt updaterec examples/accounts.txt -l examples/account-new.cpy --where 'balance < 0' --set 'balance = balance - 5' --dry-run
  # just one record, and with an entry in a log
  amt updaterec examples/accounts.txt -l examples/account-new.cpy --where 'acct-id = 1002' balance=0 --expect 1 --log patches.log
  amt updaterec examples/accounts.ebcdic -l examples/account.cpy -e cp037 --from csv -k acct-id < examples/accounts.csv`,
	})
}

func newStorerec(s *session) *cobra.Command {
	return (&changeOptions{adds: true}).command(s, &cobra.Command{
		Use:   "storerec FILE -l LAYOUT (--position N | --where CONDITION) FIELD=VALUE...",
		Short: "Change a record, or add it if it is missing",
		Long: `Change the record as updaterec does, if there is one. Otherwise add a record with the given values, as addrec does,
so be sure to give the key among the values. With --from and -k, do that for each row of a table.`,
		Example: `  amt storerec examples/accounts.txt -l examples/account-new.cpy --where 'acct-id = 2001' acct-id=2001 balance=25`,
	})
}

func newDeleterec(s *session) *cobra.Command {
	return (&changeOptions{deletes: true}).command(s, &cobra.Command{
		Use:   "deleterec FILE -l LAYOUT (--position N | --where CONDITION)",
		Short: "Delete records",
		Long: `Fill one record, or all that meet a condition, with the byte 0xFF. The other records keep their numbers, and amt
passes over the deleted ones. The exit status is 1 if there is no such record.

With --from FORMAT and -k KEY, delete the records whose keys are in a table on standard input.`,
		Example: `  amt deleterec examples/accounts.txt -l examples/account-new.cpy --where 'balance < 0' --dry-run
  amt deleterec examples/accounts.txt -l examples/account-new.cpy --position 2`,
	})
}

func (o *changeOptions) command(s *session, cmd *cobra.Command) *cobra.Command {
	cmd.Args = o.checkArguments
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if err := o.checkFlags(cmd); err != nil {
			return err
		}
		rowsPath, assignments := o.table.from.cutRowsPath(args[1:])
		if o.table.isGiven() && len(assignments) > 0 {
			return errors.New("give FIELD=VALUE or --from, not both")
		}
		values, err := parseAssignments(assignments)
		if err != nil {
			return err
		}
		return o.access.use(s, args[0], func(file *openFile) error {
			if err := o.audit.begin(s, cmd, file); err != nil {
				return err
			}
			return o.run(s, file, values, rowsPath)
		})
	}
	o.access.add(cmd)
	o.onError.add(cmd)
	addWhere(cmd, &o.where)
	cmd.Flags().Int64Var(&o.position, "position", 0, "use record `N`; with --where, only if it meets that")
	if !o.deletes && !o.adds {
		cmd.Flags().StringArrayVar(&o.formulas.formulas, "set", nil, "store what LION computes from the record: `'FIELD = EXPRESSION'`; repeatable")
	}
	o.table.add(cmd, !o.deletes)
	o.audit.add(cmd)
	cmd.Flags().BoolVar(&o.dryRun, "dry-run", false, "print what would change, and change nothing")
	addChoice(cmd, &o.rows.to, "to", "how --dry-run prints (a table on a terminal, else tsv)", "table", "tsv", "csv", "jsonl", "json")
	markAsChanging(cmd)
	return cmd
}

func (o *changeOptions) checkArguments(cmd *cobra.Command, args []string) error {
	switch {
	case o.table.isGiven(), len(o.formulas.formulas) > 0:
		return cobra.MinimumNArgs(1)(cmd, args)
	case o.deletes:
		return cobra.ExactArgs(1)(cmd, args)
	}
	return cobra.MinimumNArgs(2)(cmd, args)
}

func (o *changeOptions) checkFlags(cmd *cobra.Command) error {
	byNumber := cmd.Flags().Changed("position")
	switch {
	case !byNumber && len(o.where) == 0 && !o.table.isGiven():
		return errors.New("say which records: --position N or --where CONDITION, or --from FORMAT with -k KEY")
	case byNumber && o.position < 1:
		return errors.New("--position counts from 1")
	case o.table.isGiven() && len(o.formulas.formulas) > 0:
		return errors.New("give --set or --from, not both")
	case byNumber && o.table.isGiven():
		return errors.New("--from finds records by their keys, so it cannot go with --position")
	}
	return o.table.check(cmd)
}

func (o *changeOptions) run(s *session, file *openFile, values []rows.Cell, rowsPath string) error {
	matchers, err := compileWhere("--where", o.where, file.Layout)
	if err != nil {
		return err
	}
	formulas, err := o.formulas.compile(file.Layout, s.advise)
	if err != nil {
		return err
	}
	corrections, err := o.table.read(s, file, rowsPath, o.deletes)
	if err != nil {
		return err
	}
	file.Files.DryRun = o.dryRun
	passed := o.onError.files(s)
	update := pipeline.Update{
		Target:      file.Target,
		Position:    o.position,
		Filter:      filter.Filter{Match: matchers(), Faults: passed.Faults},
		Values:      values,
		Formulas:    formulas,
		Corrections: corrections,
		Delete:      o.deletes,
		OrAdd:       o.adds,
		Preview:     o.dryRun,
	}
	done, err := update.Run()
	passed.close()
	if err != nil {
		return err
	}
	if corrections != nil && !o.allFoundRecords(s, file, corrections) {
		return o.missing()
	}
	return o.finish(s, file, done)
}

// missing is the outcome of a command that does not find its records.
func (o *changeOptions) missing() error {
	if o.audit.expected.isGiven {
		return exitStatus(exitTrouble)
	}
	return errNegative
}

// finish commits a change, or prints what a dry run has found.
func (o *changeOptions) finish(s *session, file *openFile, done pipeline.Updated) error {
	unexpected := o.audit.check(file, done.Found+done.Added)
	if done.Found+done.Added == 0 && !o.audit.expected.isGiven {
		s.warn(file.Path + ": there is no such record")
		return errNegative
	}
	if done.MissesFilter {
		s.tell(file.Path + ": the new record does not meet --where, which sets no field; give its key among the values too")
	}
	if o.dryRun {
		file.Rollback()
		return cmp.Or(o.printPreview(s, done), unexpected)
	}
	if unexpected != nil {
		return unexpected
	}
	summary, err := o.summary(file, done)
	if err != nil {
		return err
	}
	if err := file.Commit(); err != nil {
		return err
	}
	s.warn(file.Path + ": " + summary)
	return nil
}

// summary says what a pending change does.
func (o *changeOptions) summary(file *openFile, done pipeline.Updated) (string, error) {
	found := phrase.Count(done.Found, "record")
	switch {
	case o.deletes:
		return "deleted " + found, nil
	case done.Found == 0 && done.Added > 0:
		return "added " + phrase.Count(done.Added, "record"), nil
	}
	summary := "updated " + found
	if o.table.isGiven() {
		changed, err := file.Changed()
		if err != nil {
			return "", err
		}
		if same := done.Found + done.Added - changed; same > 0 {
			summary = fmt.Sprintf("updated %s (%d more needed no change)", phrase.Count(done.Found-same, "record"), same)
		}
	}
	if done.Added > 0 {
		summary += fmt.Sprintf(" and added %d", done.Added)
	}
	return summary, nil
}

var previewColumns = []rows.Column{{Name: "action"}, {Name: "record", Number: true}, {Name: "field"}, {Name: "old"}, {Name: "new"}}

func (o *changeOptions) printPreview(s *session, done pipeline.Updated) error {
	return sink.PrintRows(o.rows.newWriter(s.stdout, previewColumns), len(done.Fields), func(e *rows.Encoder, i int) {
		change := done.Fields[i]
		e.Text([]byte(change.Action))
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
