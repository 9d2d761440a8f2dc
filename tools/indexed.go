package tools

import "github.com/spf13/cobra"

func indexedCommands(*session) []*cobra.Command { return nil }
