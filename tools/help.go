package tools

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"amt/internal/progress"
)

// Help is written without cobra's templates: running any template makes the linker keep every method of
// every package, which adds megabytes to the binary.

const (
	helpWidth  = 100 // at most
	nameColumn = 26  // the widest name that has its text beside it
)

func newHelp() *cobra.Command {
	return &cobra.Command{
		Use:     "help [COMMAND]",
		Short:   "Describe a command, with examples",
		Example: "  amt help xml select",
		RunE: func(help *cobra.Command, args []string) error {
			cmd, rest, _ := help.Root().Find(args) // Its only possible error is reported below.
			if len(rest) > 0 && cmd.HasSubCommands() {
				return unknownCommand(cmd, rest[0])
			}
			return cmd.Help()
		},
		ValidArgsFunction: func(help *cobra.Command, args []string, _ string) ([]string, cobra.ShellCompDirective) {
			cmd, _, _ := help.Root().Find(args)
			var names []string
			for _, section := range commandSections(cmd) {
				for _, e := range section.entries {
					names = append(names, cobra.CompletionWithDesc(e.name, e.text))
				}
			}
			return names, cobra.ShellCompDirectiveNoFileComp
		},
	}
}

// helpSection is a titled list of commands or flags.
type helpSection struct {
	title   string
	entries []helpEntry
}

type helpEntry struct{ name, text string }

func showHelp(cmd *cobra.Command, _ []string) {
	w := cmd.OutOrStdout()
	width := helpWidth
	if columns := progress.TerminalWidth(w); columns > 0 {
		width = min(max(columns-1, 50), helpWidth)
	}
	var b strings.Builder
	for _, paragraph := range description(cmd) {
		if !isVerbatim(paragraph) {
			paragraph = wrap(paragraph, "", width)
		}
		b.WriteString(paragraph + "\n\n")
	}
	fmt.Fprintf(&b, "Usage:\n  %s\n", usageLine(cmd))
	commands := commandSections(cmd)
	writeSections(&b, commands, width)
	writeSections(&b, flagSections(cmd, "Flags"), width)
	fmt.Fprintf(&b, "\nExamples:\n%s\n", cmd.Example)
	_, _ = io.WriteString(w, b.String()) // Cobra's help function cannot return an error.
}

// description returns a command's paragraphs.
func description(cmd *cobra.Command) []string {
	if cmd.Long == "" {
		return []string{cmd.Short + "."}
	}
	return strings.Split(cmd.Long, "\n\n")
}

// isVerbatim reports whether a paragraph has indented lines, and so must keep its line breaks.
func isVerbatim(paragraph string) bool { return strings.Contains("\n"+paragraph, "\n ") }

func usageLine(cmd *cobra.Command) string {
	if cmd.HasSubCommands() {
		return cmd.CommandPath() + " COMMAND ..."
	}
	return cmd.Parent().CommandPath() + " " + cmd.Use
}

func commandSections(parent *cobra.Command) []helpSection {
	groups := slices.Concat(parent.Groups(), []*cobra.Group{{Title: "Commands"}})
	var sections []helpSection
	for _, group := range groups {
		section := helpSection{title: group.Title}
		for _, cmd := range parent.Commands() {
			if cmd.GroupID == group.ID && !cmd.Hidden {
				section.entries = append(section.entries, helpEntry{cmd.Name(), cmd.Short})
			}
		}
		if section.entries != nil {
			sections = append(sections, section)
		}
	}
	return sections
}

// writeSections writes lists whose texts all start in one column.
func writeSections(b *strings.Builder, sections []helpSection, width int) {
	column := 0
	for _, section := range sections {
		for _, e := range section.entries {
			if n := len(aligned(e.name)); n <= nameColumn {
				column = max(column, n)
			}
		}
	}
	indent := strings.Repeat(" ", column+4)
	for _, section := range sections {
		fmt.Fprintf(b, "\n%s:\n", section.title)
		for _, e := range section.entries {
			name := aligned(e.name)
			if len(name) > column {
				name += "\n" + indent[2:]
			}
			fmt.Fprintf(b, "  %-*s  %s\n", column, name, wrap(e.text, indent, width))
		}
	}
}

// aligned puts a flag without a letter below the long names of those with one.
func aligned(name string) string {
	if strings.HasPrefix(name, "--") {
		return "    " + name
	}
	return name
}

// wrap fills lines of that width. The first is taken to be indented already.
func wrap(text, indent string, width int) string {
	var b strings.Builder
	column := len(indent)
	for i, word := range strings.Fields(text) {
		if i > 0 && column+1+len(word) > width {
			b.WriteString("\n" + indent)
			column = len(indent)
		} else if i > 0 {
			b.WriteByte(' ')
			column++
		}
		b.WriteString(word)
		column += len(word)
	}
	return b.String()
}
