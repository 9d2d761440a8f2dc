package tools

import (
	"time"

	"github.com/spf13/cobra"

	"amt/recfile"
)

func indexedCommands(*session) []*cobra.Command { return nil }

// files returns the command's access to files that others may be using too.
func (s *session) files(wait time.Duration) *recfile.Files {
	return &recfile.Files{Wait: wait, Warn: s.warn, Track: s.tracked}
}
