package tools

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"amt/internal/base/safefile"
	"amt/internal/flow/outfile"
	"amt/internal/flow/rows"
	"amt/internal/flow/sink"
	"amt/recfile"
)

func newFile(s *session) *cobra.Command {
	group := &cobra.Command{
		Use:     "file",
		Short:   "Describe, create, copy, move, delete and lock whole files",
		Long:    `Work on whole files as LION's file functions do. These commands respect a file's locks, and keep its indexes up to date.`,
		Example: `  amt file info examples/accounts.txt`,
	}
	group.AddCommand(newFileInfo(s), fileAction(s, 1, func(files *recfile.Files, args []string) error { return files.Create(args[0]) }, &cobra.Command{
		Use:     "create FILE",
		Short:   "Make an empty file, replacing any file of that name",
		Example: `  amt file create rejects.dat`,
	}), fileAction(s, 2, func(files *recfile.Files, args []string) error { return files.Copy(args[0], args[1]) }, &cobra.Command{
		Use:     "copy FILE DESTINATION",
		Short:   "Copy a file, but never while amt is changing it",
		Long:    `Copy a file's content, never in the middle of a change that amt makes. Missing folders are made.`,
		Example: `  amt file copy examples/accounts.txt backup/accounts.txt`,
	}), fileAction(s, 2, func(files *recfile.Files, args []string) error { return files.Move(args[0], args[1]) }, &cobra.Command{
		Use:     "move FILE DESTINATION",
		Short:   "Move a file with its indexes",
		Long:    `Move a file with its indexes, in place of any file at the destination. Missing folders are made.`,
		Example: `  amt file move examples/accounts.txt archive/accounts.txt`,
	}), fileAction(s, 1, func(files *recfile.Files, args []string) error { return files.Delete(args[0]) }, &cobra.Command{
		Use:     "delete FILE",
		Short:   "Delete a file with its indexes",
		Example: `  amt file create scratch.dat && amt file delete scratch.dat`,
	}), newFileLock(s))
	return group
}

func fileAction(s *session, arguments int, act func(*recfile.Files, []string) error, cmd *cobra.Command) *cobra.Command {
	var wait waitFlag
	cmd.Args = cobra.ExactArgs(arguments)
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		if args[len(args)-1] == "-" {
			args[0] = "-" // to be refused
		}
		return wait.use(s, args[0], func(files *recfile.Files) error { return act(files, args) })
	}
	wait.add(cmd)
	return cmd
}

// writeRows prints so many rows, each of which row adds.
func (f *rowFlags) writeRows(s *session, columns []rows.Column, count int, row func(e *rows.Encoder, i int)) error {
	return s.writeTo(f.output, func(w io.Writer) error { return sink.PrintRows(f.newWriter(w, columns), count, row) })
}

var fileColumns = []rows.Column{
	{Name: "file"}, {Name: "exists"}, {Name: "size", Number: true}, {Name: "created"}, {Name: "modified"}, {Name: "accessed"}, {Name: "locked"},
}

func newFileInfo(s *session) *cobra.Command {
	var print rowFlags
	cmd := &cobra.Command{
		Use:     "info FILE...",
		Short:   "Print a file's size and times, and whether it is locked",
		Long:    `Print each file's size and local times, and whether it is locked. A missing file has the size -1, and makes the exit status 1.`,
		Example: `  amt file info examples/accounts.txt examples/accounts.ebcdic --to jsonl`,
		Args:    cobra.MinimumNArgs(1),
		RunE:    func(_ *cobra.Command, paths []string) error { return printFileInfo(s, &print, paths) },
	}
	print.add(cmd)
	return cmd
}

func printFileInfo(s *session, print *rowFlags, paths []string) (outcome error) {
	files := s.files(0)
	defer files.Close()
	infos, locked := make([]recfile.Info, len(paths)), make([]bool, len(paths))
	for i, path := range paths {
		info, err := files.Info(path)
		if errors.Is(err, fs.ErrNotExist) {
			infos[i].Size = -1
			outcome = errNegative
			continue
		}
		if err != nil {
			return err
		}
		infos[i] = info
		if locked[i], err = files.IsLocked(path); err != nil {
			return err
		}
	}
	err := print.writeRows(s, fileColumns, len(paths), func(e *rows.Encoder, i int) {
		e.Text([]byte(paths[i]))
		e.Bool(infos[i].Size >= 0)
		e.Number(strconv.AppendInt(nil, infos[i].Size, 10))
		for _, moment := range []time.Time{infos[i].Created, infos[i].Modified, infos[i].Accessed} {
			if moment.IsZero() {
				e.Null()
			} else {
				e.Text(moment.AppendFormat(nil, time.DateTime))
			}
		}
		e.Bool(locked[i])
	})
	if err != nil {
		return err
	}
	return outcome
}

func newFileLock(s *session) *cobra.Command {
	var wait waitFlag
	var record int64
	cmd := &cobra.Command{
		Use:   "lock FILE [--record N] -- COMMAND...",
		Short: "Hold the lock on a file or record while a command runs",
		Long: `Lock a file, run a command, and exit with its status. LION programs and the commands that find or change records
wait meanwhile, also if the command starts them; amt read and other programs take no notice.
With --record, only what would change or lock that record waits.`,
		Example: `  amt file lock examples/accounts.txt -- tar cf accounts.tar examples/accounts.txt`,
		Args: func(cmd *cobra.Command, args []string) error {
			if len(args) < 2 || cmd.ArgsLenAtDash() != 1 {
				return errors.New("give one file, then -- and the command")
			}
			return nil
		},
		RunE: func(cmd *cobra.Command, args []string) error {
			return wait.use(s, args[0], func(files *recfile.Files) (err error) {
				if cmd.Flags().Changed("record") {
					err = files.LockRecord(args[0], record)
				} else {
					err = files.Lock(args[0])
				}
				if err != nil {
					return err
				}
				return s.runHolding(files, args[0], args[1:])
			})
		},
	}
	wait.add(cmd)
	cmd.Flags().Int64Var(&record, "record", 0, "lock only record `N`")
	return cmd
}

// runHolding runs a command while a file is locked, and ends as the command does.
func (s *session) runHolding(files *recfile.Files, path string, words []string) error {
	absolute, err := filepath.Abs(path)
	if err != nil {
		return err
	}
	s.progress.End()
	child := exec.Command(words[0], words[1:]...)
	child.Stdin = os.Stdin
	child.Stdout = os.Stdout
	child.Stderr = os.Stderr
	child.Env = append(os.Environ(), outfile.LockedVariable+"="+strings.TrimSpace(os.Getenv(outfile.LockedVariable)+"\n"+absolute))
	if err := child.Start(); err != nil {
		return err
	}
	s.onSignal(func(received os.Signal) { _ = child.Process.Signal(received) }) // it may have ended already
	err = awaitChild(child, files, safefile.Canonical(path))
	exit, ok := errors.AsType[*exec.ExitError](err)
	if !ok {
		return err
	}
	if status, ok := exit.Sys().(syscall.WaitStatus); ok && status.Signaled() {
		return signalStatus(status.Signal())
	}
	return exitStatus(exit.ExitCode())
}

// awaitChild waits for the command to end. The command may replace the locked file, which ends the lock on every
// system. Some can do that only once the file is closed.
func awaitChild(child *exec.Cmd, files *recfile.Files, path string) error {
	const interval = 100 * time.Millisecond
	ended := make(chan error, 1)
	go func() { ended <- child.Wait() }()
	for {
		select {
		case err := <-ended:
			return err
		case <-time.After(interval):
		}
		if safefile.IsBeingReplaced(path) {
			files.LetGo(path)
		}
	}
}
