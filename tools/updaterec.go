package tools

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"amt/internal/base/phrase"
	"amt/internal/flow/rows"
	"amt/recfile"
)

// changeOptions serve updaterec, storerec and deleterec.
type changeOptions struct {
	access   accessFlags
	onError  errorFlag
	rows     rowFlags
	where    string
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
	if cmd.Args = cobra.MinimumNArgs(2); o.deletes {
		cmd.Args = cobra.ExactArgs(1)
	}
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		byNumber := cmd.Flags().Changed("position")
		switch {
		case !byNumber && strings.TrimSpace(o.where) == "":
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

// run starts again after each record that it must wait for, since that record's holder may need to write first.
func (o *changeOptions) run(s *session, file *openFile, values []rows.Cell) error {
	matchers, err := compileWhere("--where", o.where, file.described.Layout)
	if err != nil {
		return err
	}
	for file.files.DryRun = o.dryRun; ; {
		passed := o.onError.files(s)
		c := &change{changeOptions: o, file: file, values: values, wanted: matchers(), faults: passed.Faults}
		err := c.make()
		if locked, ok := errors.AsType[*recfile.RecordLockedError](err); ok {
			file.Rollback()
			if err = file.files.LockRecord(file.path, locked.Record); err == nil {
				continue
			}
		}
		if passed.close(); err != nil {
			return err
		}
		return c.finish(s)
	}
}

// change is one attempt at a command's changes.
type change struct {
	*changeOptions
	file    *openFile
	values  []rows.Cell
	columns []recfile.Column // of the values
	wanted  matcher
	faults  *recfile.Faults

	count   int64
	added   bool
	strays  bool // the added record does not meet --where
	preview []fieldLine
	next    recfile.Record
}

func (c *change) make() error {
	model, err := c.file.begin(c.adds)
	if err == nil {
		err = c.findColumns(model)
	}
	cursor := c.file.Cursor()
	if err == nil && c.position > 0 {
		_, err = cursor.Position(c.position)
	}
	for more := true; more && err == nil; more = c.position == 0 {
		var rec *recfile.Record
		wanted := false
		if rec, err = cursor.Next(); err == nil {
			if wanted = true; c.wanted != nil {
				wanted, err = c.wanted(rec)
			}
		}
		if err == nil && wanted {
			err = c.changeOne(cursor, rec)
		} else if err != nil && c.faults.SkipsRecord(err) {
			err = nil
		}
	}
	if err != nil && !errors.Is(err, io.EOF) {
		return err
	}
	if c.added = c.adds && c.count == 0; !c.added {
		return nil
	}
	rec, err := c.file.addValues(model, c.values)
	if c.count = 1; err == nil {
		c.note("add", nil, rec)
	}
	if err == nil && c.wanted != nil {
		meets, _ := c.wanted(rec) // one that cannot be judged does not
		c.strays = !meets
	}
	return err
}

// findColumns checks the values, so that a mistake in one shows even if no record is found.
func (c *change) findColumns(model *recfile.Writer) error {
	if c.deletes {
		view, _ := recfile.NewView(c.file.described.Layout, recfile.ViewOptions{}) // only variants can be wrong
		err := view.AddAll()
		c.columns = view.Columns
		return err
	}
	builder, err := recfile.NewBuilder(model)
	if err != nil {
		return err
	}
	trial := builder.Start()
	for _, value := range c.values {
		index, column, err := builder.Find(value.Name)
		if err == nil {
			err = builder.Claim(index)
		}
		if err == nil {
			err = setColumn(trial, column, value, plainNumber)
		}
		if c.columns = append(c.columns, column); err != nil {
			return err
		}
	}
	return nil
}

func (c *change) changeOne(cursor *recfile.Cursor, old *recfile.Record) error {
	if c.count++; c.deletes {
		c.note("delete", old, nil)
		return cursor.Delete()
	}
	layout, rec := c.file.described.Layout, &c.next
	rec.CopyFrom(old)
	if slices.ContainsFunc(c.columns, func(column recfile.Column) bool { return !old.Has(column.Field, column.Shift+column.Field.Size-1) }) {
		rec = recfile.NewRecord(layout, "") // a record of variable length grows to the layout's
		if err := rec.Load(old, layout); err != nil {
			return err
		}
	}
	for i, column := range c.columns {
		if err := setColumn(rec, column, c.values[i], plainNumber); err != nil {
			return err
		}
	}
	c.note("update", old, rec)
	return cursor.Update(rec, layout)
}

var previewColumns = []rows.Column{{Name: "action"}, {Name: "record", Number: true}, {Name: "field"}, {Name: "old"}, {Name: "new"}}

// note keeps what --dry-run prints of a change. Either record may be nil.
func (c *change) note(action string, old, fresh *recfile.Record) {
	show := func(rec *recfile.Record, column recfile.Column) string {
		if rec == nil {
			return ""
		}
		text, _, err := rec.AppendValue(nil, column.Field, column.Shift)
		if err != nil {
			stored, _ := rec.Stored(column.Field.Offset+column.Shift, column.Field.Size)
			return fmt.Sprintf("(hex % X)", stored)
		}
		return string(text)
	}
	for i := 0; i < len(c.columns) && c.dryRun; i++ {
		line := fieldLine{"action": action, "field": c.columns[i].Name, "old": show(old, c.columns[i]), "new": show(fresh, c.columns[i])}
		if old != nil {
			line["record"] = fmt.Sprint(old.Number)
		}
		c.preview = append(c.preview, line)
	}
}

func (c *change) finish(s *session) error {
	if c.count == 0 {
		s.warn(c.file.path + ": there is no such record")
		return errNegative
	}
	if c.strays {
		s.tell(c.file.path + ": the new record does not meet --where, which sets no field; give its key among the values too")
	}
	if c.dryRun {
		c.file.Rollback()
		return printFieldLines(c.rows.newWriter(s.stdout, previewColumns), previewColumns, c.preview)
	}
	err := c.file.Commit()
	if err == nil {
		done := "updated"
		if c.deletes {
			done = "deleted"
		} else if c.added {
			done = "added"
		}
		s.warn(fmt.Sprintf("%s: %s %s", c.file.path, done, phrase.Count(c.count, "record")))
	}
	return err
}
