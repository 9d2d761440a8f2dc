package tools

import "github.com/spf13/cobra"

func listCommands(*session) []*cobra.Command { return nil }
