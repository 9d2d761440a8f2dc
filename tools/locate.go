package tools

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/spf13/cobra"

	"amt/internal/base/phrase"
	"amt/internal/pipeline"
	"amt/internal/record/filter"
	"amt/recfile"
)

type locateOptions struct {
	access          accessFlags
	index           indexFlags
	print           printFlags
	onError         errorFlag
	where           whereFlag
	keysFrom        string
	position, count int64
}

func newLocate(s *session) *cobra.Command {
	var o locateOptions
	cmd := &cobra.Command{
		Use:   "locate FILE -l LAYOUT -k KEY CONDITION...",
		Short: "Find records through an index, or by number",
		Long: `Print the records whose keys meet the conditions, in index order. Each key takes one condition: a value,
or one of <, <=, =, >= and > and a value. The exit status is 1 if nothing is found.

The index is built beside the file on first use, and again when another program has changed the file.`,
		Example: `  amt locate examples/accounts.txt -l examples/account-new.cpy -k acct-id 1003
  # two keys, the second with a range
  amt locate examples/accounts.txt -l examples/account-new.cpy -k city,balance DELFT '>= 100'
  # many keys, one on a line
  printf '1001\n1004\n' | amt locate examples/accounts.txt -l examples/account-new.cpy -k acct-id --keys-from -
  amt locate examples/accounts.txt -l examples/account-new.cpy --position 2`,
		Args: cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			byNumber := cmd.Flags().Changed("position")
			switch {
			case o.count < 0 || byNumber && o.position < 1:
				return errors.New("--position counts from 1, and --count from 0")
			case byNumber && (len(args) > 1 || o.keysFrom != ""), len(args) > 1 && o.keysFrom != "":
				return errors.New("give conditions, --keys-from or --position, but only one of them")
			case cmd.Flags().Changed("count"):
			case byNumber:
				o.count = 1
			default:
				o.count = math.MaxInt64
			}
			return o.access.use(s, args[0], func(file *openFile) error { return o.run(s, file, args[1:]) })
		},
	}
	o.access.add(cmd)
	o.index.add(cmd)
	o.print.add(cmd)
	o.onError.add(cmd)
	addWhere(cmd, &o.where)
	flags := cmd.Flags()
	flags.Int64Var(&o.position, "position", 0, "print record `N`, and with --count those after it")
	flags.Int64Var(&o.count, "count", 0, "print at most `N` records")
	flags.StringVar(&o.keysFrom, "keys-from", "", "look up each line of `FILE`; tabs separate the values of several keys")
	return cmd
}

func (o *locateOptions) run(s *session, file *openFile, conditions []string) error {
	matchers, err := compileWhere("--where", o.where, file.Layout)
	if err != nil {
		return err
	}
	passed := o.onError.files(s)
	defer passed.close()
	job := &pipeline.Locate{Target: file.Target, Filter: filter.Filter{Match: matchers(), Faults: passed.Faults}, Limit: o.count}
	var lookups pipeline.Lookups
	search, err := o.search(s, file, job, conditions, &lookups)
	if err != nil {
		return err
	}
	err = s.writeTo(o.print.output, func(w io.Writer) error {
		backlog := pipeline.NewBacklog(w)
		err := o.printTo(s, backlog, job, search)
		return cmp.Or(err, backlog.Close())
	})
	if err != nil {
		return err
	}
	// This waits until the records have been printed, so that on a terminal it stands below them.
	o.tellOf(s, file, lookups)
	if job.Found == 0 {
		return errNegative
	}
	return nil
}

// printTo runs a search whose records go to w.
func (o *locateOptions) printTo(s *session, w io.Writer, job *pipeline.Locate, search func() error) error {
	format, err := job.Target.Format()
	if err != nil {
		return err
	}
	out, err := o.print.openSink(s, w, job.Target.Layout, format, job.Filter.Faults)
	if err != nil {
		return err
	}
	printer := out.NewPrinter()
	job.Print = printer.Print
	job.Flush = printer.Flush
	if err := search(); err != nil {
		return err
	}
	return out.Close()
}

// search checks what is asked for, and returns what finds it.
func (o *locateOptions) search(s *session, file *openFile, job *pipeline.Locate, conditions []string, lookups *pipeline.Lookups) (func() error, error) {
	if o.position > 0 {
		return func() error { return job.FromPosition(o.position) }, nil
	}
	spec, err := o.index.spec(file)
	if err != nil {
		return nil, err
	}
	conditions = joinOperators(conditions, len(spec.Keys))
	if o.keysFrom == "" && len(conditions) != len(spec.Keys) {
		return nil, fmt.Errorf("give one condition for each key (%s), not %d; --where adds others", pipeline.KeyNames(spec.Keys), len(conditions))
	}
	job.Filter.Match = filter.All(filter.Having(spec.Keys), job.Filter.Match)
	index, err := file.Index(spec)
	if err != nil {
		return nil, err
	}
	// The index is built first, so that a file written with --to records gets the encoding that the build has found.
	if err := index.Unreadable(func(error) error { return nil }); err != nil {
		return nil, err
	}
	if o.keysFrom != "" {
		return func() (err error) {
			*lookups, err = o.lookUpKeys(s, job, index, spec.Keys)
			return err
		}, nil
	}
	return func() error { return job.ByKeys(index, parseConditions(conditions)) }, nil
}

func (o *locateOptions) lookUpKeys(s *session, job *pipeline.Locate, index *recfile.Index, keys []recfile.Key) (pipeline.Lookups, error) {
	in, err := s.open(o.keysFrom)
	if err != nil {
		return pipeline.Lookups{}, err
	}
	defer in.close()
	return job.ByKeyList(index, pipeline.KeyList{Content: in, Name: in.name, Keys: keys})
}

// tellOf reports what was odd about the lookups of --keys-from.
func (o *locateOptions) tellOf(s *session, file *openFile, done pipeline.Lookups) {
	if done.FileChanged {
		s.tell(file.Path + " was changed while the keys were being looked up, so the later ones were found in its new content")
	}
	if done.Missed > 0 {
		s.warn(fmt.Sprintf("%s: found nothing for %s; the first is on line %d", done.List, phrase.Count(done.Missed, "key"), done.FirstMissed))
	}
}
