package tools

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"amt/internal/base/charset"
	"amt/internal/base/suggest"
	"amt/recfile"
)

func newCompletion(s *session) *cobra.Command {
	shells := []string{"bash", "zsh", "fish", "powershell"}
	return &cobra.Command{
		Use:   "completion SHELL",
		Short: "Print the completion script for bash, zsh, fish or powershell",
		Long: `Print a script that completes commands, flags, their values, and the field names of the layout given with -l.
To load it, add one line to the shell's start-up file:

  bash        source <(amt completion bash)
  zsh         source <(amt completion zsh)
  fish        amt completion fish | source
  powershell  amt completion powershell | Out-String | Invoke-Expression

Bash needs the bash-completion package, and zsh needs compinit first.`,
		Example:   "  amt completion bash > amt.bash",
		Args:      cobra.ExactArgs(1),
		ValidArgs: shells,
		RunE: func(cmd *cobra.Command, args []string) error {
			root := cmd.Root()
			switch args[0] {
			case "bash":
				return root.GenBashCompletionV2(s.stdout, true)
			case "zsh":
				return root.GenZshCompletion(s.stdout)
			case "fish":
				return root.GenFishCompletion(s.stdout, true)
			case "powershell":
				return root.GenPowerShellCompletionWithDesc(s.stdout)
			}
			return fmt.Errorf("unknown shell %s%s", args[0], suggest.Choices(args[0], shells))
		},
	}
}

func isCompletionRequest(word string) bool {
	return word == cobra.ShellCompRequestCmd || word == cobra.ShellCompNoDescRequestCmd
}

// addCompletions gives the flags of all commands their completions, by name. Only a shell's request pays for it.
func addCompletions(root *cobra.Command) {
	for _, cmd := range descendants(root) {
		hasLayout := cmd.Flag("layout") != nil
		cmd.LocalFlags().VisitAll(func(f *pflag.Flag) {
			if complete := flagCompletion(f, hasLayout); complete != nil {
				_ = cmd.RegisterFlagCompletionFunc(f.Name, complete) // A command's own completion goes first.
			}
		})
		if hasLayout && strings.Contains(strings.ToLower(cmd.Use), "field=value") {
			cmd.ValidArgsFunction = completeAssignment
		}
	}
}

// flagCompletion returns nil for a flag that takes a file.
func flagCompletion(f *pflag.Flag, hasLayout bool) cobra.CompletionFunc {
	if words := flagWords(f); words != nil {
		return cobra.FixedCompletions(words, cobra.ShellCompDirectiveNoFileComp)
	}
	switch f.Name {
	case "key", "fields", "ignore", "ignore-case", "by", "where", "where2":
		if hasLayout {
			return fieldCompletion{ofB: f.Name == "where2"}.complete
		}
	case "min", "max":
		return fieldCompletion{accepts: func(f *recfile.Field) bool { return f.Kind != recfile.Group }}.complete
	case "sum":
		return fieldCompletion{accepts: (*recfile.Field).IsNumber}.complete
	case "tolerance":
		return fieldCompletion{accepts: (*recfile.Field).IsNumber, suffix: "="}.complete
	case "map", "date", "date2", "values":
		return fieldCompletion{suffix: "=", ofB: f.Name == "date2"}.complete
	}
	switch placeholder, _ := pflag.UnquoteUsage(f); placeholder {
	case "", "FILE", "LAYOUT", "ID=PATH":
		return nil
	case "FOLDER", "DIR":
		return cobra.FixedCompletions(nil, cobra.ShellCompDirectiveFilterDirs)
	}
	return cobra.NoFileCompletions
}

// flagWords returns the values of a flag that has a fixed set of them, or some usual ones.
func flagWords(f *pflag.Flag) []string {
	if c, ok := asChoice(f); ok {
		return c.allowed
	}
	switch name := strings.TrimSuffix(f.Name, "2"); {
	case name == "encoding":
		return append([]string{"auto"}, charset.Names()...)
	case strings.HasSuffix(name, "-encoding"):
		return charset.Names()
	case strings.HasSuffix(name, "framing"):
		return recfile.FramingNames()
	case name == "sign":
		return recfile.SignNames()
	case name == "memory":
		return []string{"64M", "256M", "1G", "4G"}
	}
	return nil
}

// fieldCompletion offers the names in the layout on the command line.
type fieldCompletion struct {
	ofB     bool
	accepts func(*recfile.Field) bool // nil for all
	suffix  string
}

// complete adds a name to what was typed: a comma list, a condition, or a left name and "=" before one of B.
func (c fieldCompletion) complete(cmd *cobra.Command, _ []string, typed string) ([]string, cobra.ShellCompDirective) {
	start := strings.LastIndexAny(typed, ",= (") + 1
	earlier := typed[:start]
	begun := typed[start:]
	if strings.HasSuffix(earlier, "=") {
		if c.accepts != nil {
			return nil, cobra.ShellCompDirectiveNoFileComp // A value follows.
		}
		c.ofB = true
		c.suffix = ""
	}
	var names []string
	for _, f := range typedFields(cmd, c.ofB) {
		label := f.Label()
		if f.Name == "" || c.accepts != nil && !c.accepts(f) || !strings.HasPrefix(recfile.FoldName(label), recfile.FoldName(begun)) {
			continue
		}
		// Shells drop what does not start as typed, and names match in any case.
		rest := label[min(len(begun), len(label)):]
		if begun != strings.ToUpper(begun) {
			rest = strings.ToLower(rest)
		}
		name := earlier + begun + rest + c.suffix
		if earlier == "" { // Cobra's script for bash loses a word that has both a comma and a description.
			name = cobra.CompletionWithDesc(name, f.Type())
		}
		names = append(names, name)
	}
	directive := cobra.ShellCompDirectiveNoFileComp | cobra.ShellCompDirectiveKeepOrder
	if c.suffix != "" {
		directive |= cobra.ShellCompDirectiveNoSpace
	}
	return names, directive
}

// typedFields returns the fields of the layout on the command line, if it can be read.
func typedFields(cmd *cobra.Command, ofB bool) []*recfile.Field {
	flag := cmd.Flag("layout")
	if own := cmd.Flag("layout2"); ofB && own != nil && own.Changed {
		flag = own
	}
	if flag == nil {
		return nil
	}
	// Some shells pass the word with its quotes.
	described, err := (&recordFlags{layout: strings.Trim(flag.Value.String(), `'"`)}).loadLayout()
	if err != nil || described.Layout == nil {
		return nil
	}
	return slices.Collect(described.Layout.Fields())
}

// completeAssignment completes the arguments FILE field=value...
func completeAssignment(cmd *cobra.Command, args []string, typed string) ([]string, cobra.ShellCompDirective) {
	if len(args) == 0 {
		return nil, cobra.ShellCompDirectiveDefault
	}
	return fieldCompletion{accepts: func(f *recfile.Field) bool { return f.Kind != recfile.Group }, suffix: "="}.complete(cmd, args, typed)
}
