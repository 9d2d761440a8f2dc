package tools

import (
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"amt/internal/base/phrase"
	"amt/recfile"
)

type undoOptions struct {
	file   string
	dryRun bool
	wait   waitFlag
}

func newUndo(s *session) *cobra.Command {
	var o undoOptions
	cmd := &cobra.Command{
		Use:   "undo LOG",
		Short: "Take back the last change that --log recorded",
		Long: `Give the records of the log's last change their old bytes: all of them or none. The log is the one that --log
wrote, and it knows the file and its layout. The undo is logged too, and a second undo takes back the change before.

If one of the records has changed since, nothing is taken back and the exit status is 2. It is 1 if the log has
nothing left to take back.`,
		Example: `  amt updaterec examples/accounts.txt -l examples/account-new.cpy --position 2 balance=0 --log patches.log
  amt undo patches.log`,
		Args: cobra.ExactArgs(1),
		RunE: func(_ *cobra.Command, args []string) error { return o.run(s, args[0]) },
	}
	cmd.Flags().StringVar(&o.file, "file", "", "the record `FILE`, if it is not where the log says")
	cmd.Flags().BoolVar(&o.dryRun, "dry-run", false, "say what would be taken back, and change nothing")
	o.wait.add(cmd)
	markAsChanging(cmd)
	return cmd
}

func (o *undoOptions) run(s *session, log string) error {
	return o.wait.use(s, log, func(files *recfile.Files) error {
		files.Log = recfile.Log{Path: log, Command: s.args}
		files.DryRun = o.dryRun
		done, err := files.Undo(o.file)
		if errors.Is(err, recfile.ErrNothingToUndo) {
			s.tell(err.Error())
			return errNegative
		}
		if err != nil {
			return err
		}
		o.report(s, done)
		return nil
	})
}

func (o *undoOptions) report(s *session, done recfile.Undone) {
	change := fmt.Sprintf("the change to %s that %s made at %s", phrase.Count(done.Records, "record"), done.User, done.Time.Format(time.RFC3339))
	if o.dryRun {
		s.tell(fmt.Sprintf("%s: would take back %s: %q", done.File, change, done.Command))
		return
	}
	s.warn(fmt.Sprintf("%s: took back %s", done.File, change))
	if done.Deleted > 0 {
		s.tell(fmt.Sprintf("%s: others follow the %s that it had added, so those are deleted (0xFF), not removed", done.File, phrase.Count(done.Deleted, "record")))
	}
}
