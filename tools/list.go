package tools

import (
	"errors"
	"fmt"
	"io"
	"strconv"

	"github.com/spf13/cobra"

	"amt/internal/flow/list"
)

// listVerb is a subcommand of amt list. The list's file follows its operands.
type listVerb struct {
	use, short, example string
	operands            int
	from, to            string // formats that the verb fixes
	flags               func(cmd *cobra.Command, o *listOptions)
	// change alters the list, which is then written; answer prints something about it instead.
	change func(l *openList, operands []string) error
	answer func(l *openList, operands []string) (int64, error)
}

func listVerbs() []listVerb {
	return []listVerb{
		{use: "sort", short: "Sort a list, keeping equal elements in their order", change: sortList, flags: listSortFlags,
			example: "  amt list sort examples/lists/shopping.txt\n  amt list sort --by weight --dsc examples/lists/parcels.json"},
		{use: "count", short: "Count the elements of a list", answer: countList,
			example: "  amt list count examples/lists/parcels.json"},
		{use: "indexof VALUE", short: "Print the index of a value, from 1; or 0, with exit status 1", operands: 1, answer: searchList, flags: listSearchFlags,
			example: "  amt list indexof Leeks examples/lists/shopping.txt\n  amt list indexof lamp --by tag examples/lists/parcels.json"},
		{use: "add VALUE", short: "Add a value to the end of a list", operands: 1, change: addToList,
			example: "  amt list add Pears examples/lists/shopping.txt\n  amt list add '{\"tag\": \"vase\", \"weight\": 2.10}' examples/lists/parcels.json"},
		{use: "addrange OTHER", short: "Add the elements of the list in the file OTHER to the end of a list", operands: 1, change: addRangeToList,
			example: "  echo Pears | amt list addrange - examples/lists/shopping.txt"},
		{use: "insert INDEX VALUE", short: "Insert a value so that it gets that index", operands: 2, change: insertInList,
			example: "  amt list insert 1 Pears examples/lists/shopping.txt"},
		{use: "delete INDEX", short: "Delete the element with that index", operands: 1, change: deleteFromList,
			example: "  amt list delete 2 examples/lists/shopping.txt"},
		{use: "tojson", short: "Write a list as a JSON array", to: "json",
			example: "  amt list tojson examples/lists/shopping.txt"},
		{use: "toxml", short: "Write a list as ArrayOf... XML", to: "xml",
			example: "  amt list toxml --class parcel examples/lists/parcels.json"},
		{use: "fromjson", short: "Write a JSON array as lines", from: "json",
			example: "  echo '[\"Leeks\", \"Oats\"]' | amt list fromjson"},
		{use: "fromxml", short: "Write ArrayOf... XML as lines, or as JSON if it holds objects", from: "xml",
			example: "  amt list toxml examples/lists/shopping.txt | amt list fromxml"},
	}
}

func newList(s *session) *cobra.Command {
	group := &cobra.Command{
		Use:   "list",
		Short: "Sort, search, change and convert lists: lines, JSON arrays or ArrayOf... XML",
		Long: "Sort, search, change and convert lists as LION does. A list is a file of lines, a JSON array or\n" +
			"ArrayOf... XML, and its first element has index 1. The file comes last; without one, standard input is read.",
		Example: "  amt list sort examples/lists/shopping.txt\n  amt list toxml --class parcel examples/lists/parcels.json",
	}
	for _, verb := range listVerbs() {
		group.AddCommand(verb.command(s))
	}
	return group
}

func (v listVerb) command(s *session) *cobra.Command {
	o := &listOptions{from: v.from, to: v.to, toLines: v.from != ""}
	cmd := &cobra.Command{
		Use: v.use + " [FILE]", Short: v.short, Example: v.example,
		RunE: func(_ *cobra.Command, args []string) error {
			if len(args) < v.operands || len(args) > v.operands+1 {
				return fmt.Errorf("usage: amt list %s [FILE]", v.use)
			}
			return v.run(s, o, args[:v.operands], orStdin(args[v.operands:])[0])
		},
	}
	o.addFlags(cmd, v)
	if v.flags != nil {
		v.flags(cmd, o)
	}
	return cmd
}

func (v listVerb) run(s *session, o *listOptions, operands []string, path string) error {
	l, err := o.read(s, path)
	if err != nil {
		return err
	}
	if v.answer == nil {
		if v.change != nil {
			if err := v.change(l, operands); err != nil {
				return err
			}
		}
		return l.write()
	}
	n, err := v.answer(l, operands)
	if err != nil {
		return err
	}
	if _, err := io.WriteString(s.stdout, strconv.FormatInt(n, 10)+"\n"); err != nil || n > 0 || v.operands == 0 {
		return err
	}
	return errNegative
}

func listSortFlags(cmd *cobra.Command, o *listOptions) {
	cmd.Flags().StringSliceVar(&o.by, "by", nil, "sort objects by this `MEMBER`; repeat it for more")
	cmd.Flags().BoolVar(&o.descending, "dsc", false, "sort in descending order")
	o.collate = "ascii"
	addChoice(cmd, &o.collate, "collate", "the order of text", "ascii", "alphabetic")
}

func listSearchFlags(cmd *cobra.Command, o *listOptions) {
	cmd.Flags().StringSliceVar(&o.by, "by", nil, "look at this `MEMBER` of each object")
	cmd.Flags().Int64Var(&o.start, "start", 1, "the `INDEX` to look at first")
}

func countList(l *openList, _ []string) (int64, error) { return int64(l.Len()), nil }

func sortList(l *openList, _ []string) error {
	how := list.Sorting{Descending: l.options.descending, Alphabetic: l.options.collate == "alphabetic"}
	if err := l.Sort(how); err != nil {
		return err
	}
	if !l.session.quiet && l.NumbersOutOfOrder(how.Descending) {
		l.session.warn("these numbers were sorted as text; --type integer or --type 'signed 9.2' sorts them by value")
	}
	return nil
}

func searchList(l *openList, operands []string) (int64, error) {
	return l.IndexOf(operands[0], l.options.start)
}

func addToList(l *openList, operands []string) error {
	return l.Insert(int64(l.Len())+1, operands[0])
}

func insertInList(l *openList, operands []string) error {
	index, err := listIndex(operands[0])
	if err != nil {
		return err
	}
	return l.Insert(index, operands[1])
}

func deleteFromList(l *openList, operands []string) error {
	index, err := listIndex(operands[0])
	if err != nil {
		return err
	}
	return l.Delete(index)
}

func listIndex(text string) (int64, error) {
	index, err := strconv.ParseInt(text, 10, 64)
	if err != nil {
		return 0, fmt.Errorf("the index %q is not a whole number; amt list indexof finds that of a value", text)
	}
	return index, nil
}

func addRangeToList(l *openList, operands []string) error {
	if operands[0] == "-" && l.path == "-" {
		return errors.New("only one of the two lists can be standard input")
	}
	other, err := l.options.read(l.session, operands[0])
	if err != nil {
		return err
	}
	return l.AddRange(other.File)
}
