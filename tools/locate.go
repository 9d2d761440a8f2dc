package tools

import (
	"errors"
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/spf13/cobra"

	"amt/recfile"
)

type locateOptions struct {
	access          accessFlags
	index           indexFlags
	print           printFlags
	onError         errorFlag
	where, keysFrom string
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

// locator prints what a cursor finds.
type locator struct {
	file    *openFile
	cursor  *recfile.Cursor
	out     printer
	wanted  matcher
	faults  *recfile.Faults
	left    int64 // of --count
	matches int64
}

// searches starts one search after another, and reports whether there was one more.
type searches func() (bool, error)

func (o *locateOptions) run(s *session, file *openFile, conditions []string) error {
	layout := file.described.Layout
	matchers, err := compileWhere("--where", o.where, layout)
	if err != nil {
		return err
	}
	passed := o.onError.files(s)
	defer passed.close()
	l := &locator{file: file, cursor: file.Cursor(), wanted: matchers(), faults: passed.Faults, left: o.count}
	search, err := o.search(s, l, conditions)
	if err != nil {
		return err
	}
	format, err := file.Format()
	if err != nil {
		return err
	}
	err = s.writeTo(o.print.output, func(w io.Writer) error {
		out, err := o.print.open(w, layout, format, l.faults)
		if err != nil {
			return err
		}
		l.out = out.newPrinter()
		if err := search(); err != nil {
			return err
		}
		return out.close()
	})
	if err == nil && l.matches == 0 {
		return errNegative
	}
	return err
}

// search checks what is asked for, and returns what prints it.
func (o *locateOptions) search(s *session, l *locator, conditions []string) (func() error, error) {
	if o.position > 0 {
		_, err := l.cursor.Position(o.position)
		return func() error { return l.print(nil) }, err
	}
	spec, err := o.index.spec(l.file)
	if err != nil {
		return nil, err
	}
	if conditions = joinOperators(conditions, len(spec.Keys)); o.keysFrom == "" && len(conditions) != len(spec.Keys) {
		return nil, fmt.Errorf("give one condition for each key (%s), not %d; --where adds others", keyNames(spec.Keys), len(conditions))
	}
	index, err := l.file.Index(spec)
	if err == nil {
		err = l.cursor.Select(index, parseConditions(conditions))
	}
	if err == nil {
		err = index.Unreadable(l.skip)
	}
	if o.keysFrom != "" {
		return func() error { return l.printKeys(s, o.keysFrom, index, spec.Keys) }, err
	}
	return func() error { return l.print(nil) }, err
}

func keyNames(keys []recfile.Key) string {
	names := make([]string, len(keys))
	for i, key := range keys {
		names[i] = key.Name()
	}
	return strings.Join(names, ", ")
}

// skip returns an error unless --on-error lets its record be left out.
func (l *locator) skip(err error) error {
	if l.faults.SkipsRecord(err) {
		return nil
	}
	return err
}

// print prints the rest of the cursor's search, and all that next, if set, starts. The file is held while a batch
// is found and not while it is written, so that a slow reader of the output keeps no writer waiting.
func (l *locator) print(next searches) error {
	const batch = 4096
	for more := true; more; {
		err := l.file.Hold(func() (err error) {
			for i := 0; i < batch && more && err == nil; i++ {
				if more = l.left > 0; !more {
					break
				}
				if err = l.printNext(); errors.Is(err, io.EOF) {
					if more, err = false, nil; next != nil {
						more, err = next()
					}
				}
			}
			return err
		})
		if err := errors.Join(l.out.flush(), err); err != nil {
			return err
		}
	}
	return nil
}

func (l *locator) printNext() error {
	rec, err := l.cursor.Next()
	wanted := err == nil
	if wanted && l.wanted != nil {
		wanted, err = l.wanted(rec)
	}
	if wanted && err == nil {
		if err = l.out.print(rec); err == nil {
			l.matches, l.left = l.matches+1, l.left-1
		}
	}
	if err == nil || errors.Is(err, io.EOF) {
		return err
	}
	return l.skip(err)
}
