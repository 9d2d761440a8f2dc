package tools

import "github.com/spf13/cobra"

func recordCommands(*session) []*cobra.Command { return nil }
