package tools

import (
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"amt/internal/base/suggest"
	"amt/internal/flow/rows"
	"amt/recfile"
)

func newIndex(s *session) *cobra.Command {
	group := &cobra.Command{
		Use:   "index",
		Short: "Create, list, check and drop the indexes of a file",
		Long: `An index lies beside its file, under that file's name with an extension added. Every change that amt makes keeps
all of a file's indexes up to date. After a change by another program they are rebuilt when they are next used.`,
		Example: `  amt index create examples/accounts.txt -l examples/account-new.cpy -k acct-id --unique
  amt index list examples/accounts.txt`,
	}
	group.AddCommand(newIndexCreate(s), newIndexList(s), newIndexCheck(s), newIndexDrop(s))
	return group
}

type indexOptions struct {
	access    accessFlags
	index     indexFlags
	unique    bool
	extension string
}

func newIndexCreate(s *session) *cobra.Command {
	var o indexOptions
	cmd := &cobra.Command{
		Use:   "create FILE -l LAYOUT -k KEY",
		Short: "Build an index",
		Long: `Build an index, unless the file has it already. With --unique, the file must have no key twice, and amt then
refuses every change that would give it one. With -l FILE.lion:ID and no key, build all indexes of that file id.`,
		Example: `  amt index create examples/accounts.txt -l examples/account-new.cpy -k acct-id --unique
  amt index create examples/accounts.ebcdic -l examples/account.cpy -e cp037 -k city,name`,
		Args: cobra.ExactArgs(1),
		RunE: func(_ *cobra.Command, args []string) error { return o.access.use(s, args[0], o.create) },
	}
	o.access.add(cmd)
	o.index.add(cmd)
	cmd.Flags().BoolVar(&o.unique, "unique", false, "refuse duplicate keys")
	cmd.Flags().StringVar(&o.extension, "extension", "", "name the index FILE.`EXT`, rather than after its keys")
	return cmd
}

func (o *indexOptions) create(file *openFile) error {
	indexes, err := o.indexes(file)
	if err != nil {
		return err
	}
	// No writer's pending change may slip past a unique index. A file that cannot be written has none.
	if err := file.Begin(false); err != nil && !errors.Is(err, fs.ErrPermission) && !errors.Is(err, recfile.ErrOtherIndex) {
		return err
	}
	for _, index := range indexes {
		if err := index.Build(); err != nil {
			return err
		}
	}
	return nil
}

func (o *indexOptions) indexes(file *openFile) ([]*recfile.Index, error) {
	if len(o.index.keys) == 0 && o.index.name == "" && len(file.described.Indexes) > 1 {
		if o.unique || o.extension != "" {
			return nil, errors.New("--unique and --extension need -k or --index")
		}
		return file.DeclaredIndexes()
	}
	spec, err := o.index.spec(file)
	if err != nil {
		return nil, err
	}
	spec.Unique = spec.Unique || o.unique
	if o.extension != "" {
		spec.Extension = o.extension
	}
	index, err := file.Index(spec)
	return []*recfile.Index{index}, err
}

func newIndexList(s *session) *cobra.Command {
	return indexReport(s, (*recfile.Files).Indexes, false, &cobra.Command{
		Use:   "list FILE",
		Short: "List a file's indexes",
		Long:  `List a file's indexes. One that is stale is rebuilt when it is next used.`,
		Example: `  amt locate examples/accounts.txt -l examples/account-new.cpy -k city DELFT
  amt index list examples/accounts.txt`,
	})
}

func newIndexCheck(s *session) *cobra.Command {
	return indexReport(s, (*recfile.Files).CheckIndexes, true, &cobra.Command{
		Use:   "check FILE",
		Short: "Compare a file's indexes with its records",
		Long: `Compare every entry of a file's indexes with its records, and rebuild those that are out of date (rebuilt)
or wrong (repaired). The exit status is 1 if one was wrong, cannot be read (damaged), or is unique while
the file has a key twice (duplicates).`,
		Example: `  amt index create examples/accounts.txt -l examples/account-new.cpy -k acct-id --unique
  amt index check examples/accounts.txt`,
	})
}

var indexColumns = []rows.Column{{Name: "index"}, {Name: "keys"}, {Name: "unique"}, {Name: "entries", Number: true}, {Name: "status"}}

func indexReport(s *session, survey func(*recfile.Files, string) ([]recfile.IndexInfo, error), judges bool, cmd *cobra.Command) *cobra.Command {
	var wait waitFlag
	var print rowFlags
	cmd.Args = cobra.ExactArgs(1)
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		var infos []recfile.IndexInfo
		err := wait.use(s, args[0], func(files *recfile.Files) (err error) {
			infos, err = survey(files, args[0])
			return err
		})
		if err != nil {
			return err
		}
		var outcome error
		err = print.writeRows(s, indexColumns, len(infos), func(e *rows.Encoder, i int) {
			info := infos[i]
			e.Text([]byte(info.Path))
			e.Text([]byte(info.Keys))
			e.Bool(info.Unique)
			e.Number(strconv.AppendInt(nil, info.Entries, 10))
			e.Text([]byte(info.Status))
			if info.Fault != nil {
				s.tell(fmt.Sprintf("%s: %v", info.Path, info.Fault))
			}
			if judges && (info.Fault != nil || info.Status == recfile.IndexRepaired) {
				outcome = errNegative
			}
		})
		if err != nil {
			return err
		}
		return outcome
	}
	wait.add(cmd)
	print.add(cmd)
	ignoreFormat(cmd)
	return cmd
}

func newIndexDrop(s *session) *cobra.Command {
	var wait waitFlag
	var keys []string
	cmd := &cobra.Command{
		Use:   "drop FILE [INDEX...]",
		Short: "Remove indexes",
		Long: `Remove the indexes that are named by their path or extension, or by their keys with -k; with neither, all of the file's.
The exit status is 1 if the file has none.`,
		Example: `  amt index create examples/accounts.txt -l examples/account-new.cpy -k acct-id
  amt index drop examples/accounts.txt -k acct-id`,
		Args: cobra.MinimumNArgs(1),
		RunE: func(_ *cobra.Command, args []string) error {
			return wait.use(s, args[0], func(files *recfile.Files) error {
				return dropIndexes(s, files, args[0], args[1:], strings.Join(recfile.SplitList(keys...), ","))
			})
		},
	}
	wait.add(cmd)
	cmd.Flags().StringArrayVarP(&keys, "key", "k", nil, "drop the index with this `KEY`; repeatable, or a comma list")
	ignoreFormat(cmd)
	return cmd
}

// ignoreFormat accepts flags that are not needed, but harmless in a line that was made from one for create.
func ignoreFormat(cmd *cobra.Command) {
	for name, letter := range map[string]string{"layout": "l", "encoding": "e", "framing": ""} {
		cmd.Flags().StringP(name, letter, "", "")
		_ = cmd.Flags().MarkHidden(name) // it is there
	}
}

func dropIndexes(s *session, files *recfile.Files, path string, names []string, keys string) error {
	infos, err := files.Indexes(path)
	if err != nil {
		return err
	}
	if keys != "" {
		names = append(names, keys)
	}
	isCalled := func(info recfile.IndexInfo, name string) bool {
		return filepath.Base(name) == filepath.Base(info.Path) || "."+strings.TrimPrefix(name, ".") == filepath.Ext(info.Path) ||
			recfile.FoldName(name) == recfile.FoldName(info.Keys)
	}
	var known []string
	for _, info := range infos {
		known = append(known, filepath.Ext(info.Path)[1:])
	}
	for _, name := range names {
		if len(infos) > 0 && !slices.ContainsFunc(infos, func(info recfile.IndexInfo) bool { return isCalled(info, name) }) {
			return fmt.Errorf("%s has no index %s%s", path, name, suggest.Choices(name, known))
		}
	}
	count, err := files.DropIndexes(path, func(info recfile.IndexInfo) bool {
		return len(names) == 0 || slices.ContainsFunc(names, func(name string) bool { return isCalled(info, name) })
	})
	if err == nil && count == 0 {
		s.warn(path + " has no index")
		return errNegative
	}
	return err
}
