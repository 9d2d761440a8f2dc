package tools

import "github.com/spf13/cobra"

func scriptCommands(*session) []*cobra.Command { return nil }
