package tools

import (
	"github.com/spf13/cobra"

	"amt/merge"
)

func newMerge(s *session) *cobra.Command {
	var o sortOptions
	cmd := &cobra.Command{
		Use:   "merge FILE... -k KEY",
		Short: "Merge files that are each in key order",
		Long: `Merge sorted files into one. Among equal keys, the records of earlier files go first.
The first record that is out of order ends the merge, with exit status 2.`,
		Example: `  amt sort examples/accounts.txt -k 1-8 -o sorted.txt
  amt merge sorted.txt sorted.txt -k 1-8 --unique`,
		RunE: func(cmd *cobra.Command, args []string) error {
			return o.run(cmd.Context(), s, orStdin(args), merge.Merge)
		},
	}
	o.addFlags(cmd)
	return cmd
}
