package tools

import "github.com/spf13/cobra"

func xmlCommands(*session) []*cobra.Command { return nil }
