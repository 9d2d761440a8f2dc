package tools

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strconv"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"amt/internal/progress"
	"amt/recfile"
	"amt/script"
)

type scriptOptions struct {
	script.Options
	statements, files       []string
	sign, overflow, collate string
	dialect                 string
	databases               []string
	check, trace            bool
	to                      string
	tests                   testFlags
	interrupt               int
}

func newScriptCommand(s *session) *cobra.Command {
	o := &scriptOptions{collate: "ascii"}
	cmd := &cobra.Command{
		Use:   "script FILE...",
		Short: "Run, check or test LION programs",
		Long: `Checks a LION program, lists all its faults at once, and runs it if there are none.
SME and PRINT write to standard output. The exit status is 1 after ABORT and 2 after a fault;
otherwise it is what the program gave to EXITSTATUS, or 0.

A report with SRN takes restart points. If a run of it stops, give the same command again with --recover.

--check takes many files or folders. It also warns of what is probably a mistake, and ends with a count
of what is unsupported. It exits with 2 if any program has a fault.

--test runs each program of a folder in a scratch copy of that folder, and compares its output with
its //> comments. It exits with 1 if any differs.`,
		Example: `  amt script -e "sme ('VAT', round (19.95 * 0.21, 7, 2))"
  amt script --trace -e "n : numeric 5.2; n := 10 / 3; n += 1"
  # check a report, then run it on files in another folder
  amt script --check examples/update/update.lion
  amt script examples/update/update.lion --file f_old=examples/update/stock.dat --file f_changes=examples/update/changes.dat --print rejects.txt`,
		RunE: func(cmd *cobra.Command, args []string) error {
			if cmd.Flags().Changed("interrupt") {
				return interruptReport(o.interrupt, args)
			}
			if err := o.checkMode(cmd, args); err != nil {
				return err
			}
			switch {
			case o.check:
				return o.runCheck(s, args)
			case o.tests.isOn:
				return o.runTests(cmd.Context(), s, args)
			}
			return o.run(s, args)
		},
	}
	flags := cmd.Flags()
	flags.StringArrayVarP(&o.statements, "execute", "e", nil, "run these `STATEMENTS` and definitions, separated by ; or line ends")
	flags.BoolVar(&o.check, "check", false, "check programs without running them")
	o.addToolFlags(cmd)
	flags.StringArrayVar(&o.files, "file", nil, "give a file id its path, as `ID=PATH`; - is standard input or output")
	flags.StringArrayVar(&o.databases, "db", nil, "the database at this `ADDRESS`, sqlite:FILE or postgres://..., holds the tables (default: AMT_DB, or sqlite:amt.db); ALIAS=ADDRESS names another")
	flags.StringVar(&o.Param, "param", "", "the `TEXT` of SI-PARAM")
	flags.StringVar(&o.Print, "print", "", "write what PROUT prints to `FILE`")
	flags.BoolVar(&o.Recover, "recover", false, "go on from the restart point of a run that stopped; without one, start from the top")
	flags.BoolVar(&o.FromStart, "from-start", false, "discard the restart point of a run that stopped, and start from the top")
	flags.IntVar(&o.interrupt, "interrupt", 0, "run the INTERRUPT routine of the report with this `PID`; a value from 0 to 99 takes the place of FILE")
	flags.StringArrayVar(&o.Lib, "lib", nil, "a `FOLDER` of global routines")
	flags.StringVar(&o.sign, "sign", "mainframe", "the overpunch `TABLE`: "+strings.Join(recfile.SignNames(), ", ")+", or 20 characters")
	flags.Var((*waitFlag)(&o.Wait), "wait", "wait at most this long for a file or lock, such as 30s or 0 (default: no limit)")
	addChoice(cmd, &o.overflow, "overflow", "what a number does that is too large for its variable; it fails unless the dialect is the vendor's", "fail", "truncate")
	addChoice(cmd, &o.collate, "collate", "the order of text", "ascii", "ebcdic")
	addChoice(cmd, &o.dialect, "dialect", "follow these rules where ours differ, as the report option DIALECT does", "vendor")
	return cmd
}

func (o *scriptOptions) run(s *session, args []string) error {
	s.listsFaults = true
	name, source, err := o.source(s, args)
	if err == nil {
		err = o.complete(s)
	}
	if err != nil {
		return err
	}
	program, err := script.Compile(name, source, o.Options)
	if err == nil {
		ctx, cancel := context.WithCancelCause(context.Background())
		defer cancel(nil)
		s.onSignal(func(received os.Signal) { cancel(signalStatus(received)) })
		err = program.Run(ctx)
	}
	if script.IsAbort(err) {
		s.tell(err.Error())
		return errNegative
	}
	if isClosedPipe(err) { // This ends quietly, but not as a success: the rest of the report has not run.
		return signalStatus(syscall.SIGPIPE)
	}
	if err == nil && program.ExitStatus() != exitDone {
		return exitStatus(program.ExitStatus())
	}
	return err
}

// source returns the program's name and text.
func (o *scriptOptions) source(s *session, args []string) (string, []byte, error) {
	switch {
	case len(o.statements) > 0 && len(args) > 0:
		return "", nil, errors.New("give a FILE or -e, not both; text for the program goes in --param")
	case len(o.statements) > 0:
		return "-e", []byte(strings.Join(o.statements, "\n")), nil
	}
	return s.readProgram(orStdin(args)[0])
}

func (s *session) readProgram(path string) (name string, source []byte, _ error) {
	const mostRead = 16<<20 + 1 // This is enough for Compile to refuse a longer program.
	in, err := s.open(path)
	if err != nil {
		return "", nil, err
	}
	defer in.close()
	source, err = io.ReadAll(io.LimitReader(in, mostRead))
	return in.name, source, err
}

// complete fills in the options that flags give in another form.
func (o *scriptOptions) complete(s *session) (err error) {
	o.Stdin = s.stdin
	o.Stdout = s.stdout
	o.Stderr, _ = progress.Guarded(s.stderr) // STDERR writes whole lines, so nothing is left to flush.
	if o.trace {
		o.Trace = o.Stderr
	}
	o.Warn = s.warn
	o.Vendor = o.dialect == "vendor"
	o.Truncate = o.overflow == "truncate"
	o.FailOnOverflow = o.overflow == "fail"
	o.EBCDIC = o.collate == "ebcdic"
	o.Files = map[string]string{}
	for _, pair := range o.files {
		id, path, _ := strings.Cut(pair, "=")
		if id == "" || path == "" {
			return fmt.Errorf("--file takes ID=PATH, not %q", pair)
		}
		if other, taken := o.Files[strings.ToLower(id)]; taken && other != path {
			return fmt.Errorf("--file gives %s two paths: %s and %s", id, other, path)
		}
		o.Files[strings.ToLower(id)] = path
	}
	o.Databases, err = databaseAddresses(o.databases)
	if err != nil {
		return err
	}
	if !o.tests.isOn { // A test must not change the database of real runs, unless it is told to.
		o.Databases[""] = cmp.Or(o.Databases[""], os.Getenv("AMT_DB"))
	}
	o.Signs, err = recfile.ParseSigns(o.sign)
	return err
}

func interruptReport(pid int, args []string) error {
	if len(args) == 1 {
		if value, err := strconv.Atoi(args[0]); err == nil {
			return script.Interrupt(pid, value)
		}
	}
	return errors.New("usage: amt script --interrupt PID VALUE, with a value from 0 to 99")
}
