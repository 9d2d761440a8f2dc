package tools

import "github.com/spf13/cobra"

func recordCommands(s *session) []*cobra.Command {
	return []*cobra.Command{
		newLayout(s), newInspect(s), newRead(s), newWrite(s), newTotal(s), newSort(s), newMerge(s), newCompare(s),
	}
}
