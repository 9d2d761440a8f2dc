package tools

import (
	"slices"

	"github.com/spf13/cobra"
)

func newRoot(s *session) *cobra.Command {
	root := &cobra.Command{
		Use:           "amt",
		Short:         "Work with mainframe record files and XML, and run LION programs",
		SilenceUsage:  true,
		SilenceErrors: true,
	}
	root.SetIn(s.stdin)
	root.SetOut(s.stdout)
	root.SetErr(s.stderr)
	root.PersistentFlags().BoolVarP(&s.quiet, "quiet", "q", false, "show no progress and no warnings")
	root.AddCommand(slices.Concat(
		recordCommands(s),
		indexedCommands(s),
		scriptCommands(s),
		listCommands(s),
		xmlCommands(s),
	)...)
	return root
}

// commandLine returns the words that select and configure a command.
func commandLine(_ *cobra.Command, args []string) []string { return args[1:] }
