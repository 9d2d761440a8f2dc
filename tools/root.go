package tools

import (
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"github.com/spf13/cobra"
)

// aboutAmt is the group of the commands that concern amt itself, and get no links.
const aboutAmt = "About amt"

// topCommand is a command that can be named without being built.
type topCommand struct {
	group, name string
	build       func(*session) *cobra.Command
}

func topCommands() []topCommand {
	const records, indexed, lion = "Record files", "Indexed files and changes", "LION, lists and XML"
	return []topCommand{
		{records, "layout", newLayout}, {records, "inspect", newInspect}, {records, "check", newCheck}, {records, "read", newRead},
		{records, "write", newWrite},
		{records, "total", newTotal}, {records, "sort", newSort}, {records, "merge", newMerge}, {records, "join", newJoin},
		{records, "split", newSplit}, {records, "compare", newCompare},
		{records, "reconcile", newReconcile},
		{indexed, "locate", newLocate}, {indexed, "addrec", newAddrec}, {indexed, "updaterec", newUpdaterec},
		{indexed, "storerec", newStorerec}, {indexed, "deleterec", newDeleterec}, {indexed, "undo", newUndo},
		{indexed, "index", newIndex}, {indexed, "file", newFile},
		{lion, "script", newScriptCommand}, {lion, "list", newList}, {lion, "xml", newXML},
		{aboutAmt, "install", newInstall}, {aboutAmt, "completion", newCompletion}, {aboutAmt, "version", newVersion},
	}
}

// newRootFor builds only the command that the arguments name, if they plainly do. Building all of them touches
// a tenth of the memory of a short run.
func newRootFor(s *session, args []string) *cobra.Command {
	if len(args) > 1 && programName(args) == "amt" {
		for _, c := range topCommands() {
			if c.name == args[1] && c.group != aboutAmt {
				return newRootOf(s, []topCommand{c})
			}
		}
	}
	return newRoot(s)
}

func newRoot(s *session) *cobra.Command { return newRootOf(s, topCommands()) }

func newRootOf(s *session, commands []topCommand) *cobra.Command {
	root := &cobra.Command{
		Use:   "amt",
		Short: "Work with mainframe record files and XML, and run LION programs",
		Long: `Inspect, reconcile, sort, search and patch fixed-width record files (text, EBCDIC, packed decimals)
and XML, and run LION programs. The commands that read records also take CSV, JSON, Parquet and databases.

A file named - is standard input. Data goes to standard output, and messages to standard error.
The exit status is 0 for success, and 2 for an error. It is 1 when files differ, a search finds nothing,
a check finds bad values, or a program calls ABORT.`,
		Example: `  amt inspect examples/accounts.ebcdic
  amt read examples/accounts.ebcdic -l examples/account.cpy -e cp037
  amt help compare`,
		SilenceUsage:  true,
		SilenceErrors: true,
		PersistentPreRun: func(cmd *cobra.Command, args []string) {
			s.warnOfExtension(cmd, args)
			s.warnOfSingleColumns(cmd)
		},
	}
	root.SetIn(s.stdin)
	root.SetOut(s.stdout)
	root.SetErr(s.stderr)
	root.PersistentFlags().BoolVarP(&s.quiet, "quiet", "q", false, "show no progress and no warnings")
	root.SetHelpFunc(showHelp)
	root.SetFlagErrorFunc(explainFlagError)
	root.CompletionOptions.DisableDefaultCmd = true
	help := newHelp()
	root.SetHelpCommand(help)

	for _, c := range commands {
		addToGroup(root, c.group, c.build(s))
	}
	addToGroup(root, aboutAmt, help)
	return root
}

func addToGroup(root *cobra.Command, title string, cmd *cobra.Command) {
	if !root.ContainsGroup(title) {
		root.AddGroup(&cobra.Group{ID: title, Title: title})
	}
	cmd.GroupID = title
	root.AddCommand(cmd)
}

func programName(args []string) string {
	return strings.TrimSuffix(strings.ToLower(filepath.Base(args[0])), ".exe")
}

// execute runs the command that a process's arguments name.
func execute(root *cobra.Command, args []string) error {
	words := commandLine(root, args)
	if len(words) > 0 && isCompletionRequest(words[0]) {
		addCompletions(root)
	} else if err := checkCommand(root, words); err != nil {
		return err
	}
	cmd, _, _ := root.Find(words)
	if cmd.Name() == "locate" {
		markNegatives(cmd, words)
	}
	if runtime.GOOS == "windows" {
		expandWildcards(cmd)
	}
	root.SetArgs(words)
	return root.Execute()
}

// commandLine returns the words that select and configure a command. The program's name supplies the first
// ones if it is that of a link: amt-compare, amt-xml-select, or without amt-.
func commandLine(root *cobra.Command, args []string) []string {
	program := programName(args)
	words := append([]string{}, args[1:]...) // cobra takes nil for os.Args
	if len(words) > 0 && words[0] == "--version" {
		return []string{"version"}
	}
	if program == root.Name() {
		return words
	}
	for _, cmd := range linkable(root) {
		if name := linkName(cmd); name == program || name == "amt-"+program {
			return append(strings.Fields(cmd.CommandPath())[1:], words...)
		}
	}
	return words
}

// linkName is the name of a command's link, and of its man page.
func linkName(cmd *cobra.Command) string { return strings.ReplaceAll(cmd.CommandPath(), " ", "-") }

func linkable(root *cobra.Command) []*cobra.Command {
	return slices.DeleteFunc(descendants(root), func(cmd *cobra.Command) bool { return cmd.GroupID == aboutAmt })
}

// descendants lists all commands below one, each before its own.
func descendants(parent *cobra.Command) []*cobra.Command {
	var all []*cobra.Command
	for _, cmd := range parent.Commands() {
		if !cmd.Hidden {
			all = append(append(all, cmd), descendants(cmd)...)
		}
	}
	return all
}
