package tools

import (
	"context"
	"errors"
	"io"
	"os"
	"time"

	"github.com/spf13/cobra"

	"amt/internal/lion"
	"amt/script"
)

// testFlags are --test and the flags that go with it.
type testFlags struct {
	isOn, cover bool
	timeout     time.Duration
}

func (o *scriptOptions) addToolFlags(cmd *cobra.Command) {
	flags := cmd.Flags()
	addChoice(cmd, &o.to, "to", "what --check prints", "text", "json")
	flags.BoolVar(&o.tests.isOn, "test", false, "run the programs of a folder against their //> lines")
	flags.BoolVar(&o.tests.cover, "cover", false, "with --test, list the lines that never ran")
	flags.DurationVar(&o.tests.timeout, "timeout", time.Minute, "with --test, stop a program after this `TIME`; 0 is never")
	flags.BoolVar(&o.trace, "trace", false, "show on standard error each statement that runs, and the values that it assigns")
}

// checkMode refuses flags and arguments that do not go together.
func (o *scriptOptions) checkMode(cmd *cobra.Command, args []string) error {
	given := cmd.Flags().Changed
	switch {
	case o.check && (o.tests.isOn || o.trace):
		return errors.New("--check runs nothing, so it does not go with --test or --trace")
	case o.Recover && o.FromStart:
		return errors.New("--recover goes on from a restart point and --from-start discards it; give only one")
	case (o.Recover || o.FromStart) && (o.check || o.tests.isOn):
		return errors.New("--recover and --from-start are for a run, not for --check or --test")
	case given("to") && !o.check:
		return errors.New("--to is for --check")
	case (given("cover") || given("timeout")) && !o.tests.isOn:
		return errors.New("--cover and --timeout are for --test")
	case o.tests.isOn && (len(args) == 0 || len(o.statements) > 0):
		return errors.New("--test takes a FOLDER of programs, or their files")
	case len(args) > 1 && !o.check && !o.tests.isOn:
		return errors.New("only one program can be run at a time; text for it goes in --param, and --check and --test take many")
	}
	return nil
}

func (o *scriptOptions) runCheck(s *session, args []string) error {
	s.listsFaults = true
	if err := o.complete(s); err != nil {
		return err
	}
	programs, err := lion.Find(orStdin(args))
	if err != nil {
		return err
	}
	survey := lion.Survey{Options: o.Options}
	for _, program := range programs {
		findings := o.checkOne(s, &survey, program, len(args) > 0)
		for _, finding := range findings {
			if o.to != "json" {
				s.say(lion.Spell(finding), !finding.IsWarning || !s.quiet)
			}
		}
	}
	err = s.writeTo("", func(w io.Writer) error {
		if o.to == "json" {
			return survey.WriteJSON(w)
		}
		if len(programs) > 1 || programs[0].Folder != "" {
			if err := survey.WriteTotals(w); err != nil {
				return err
			}
		}
		return survey.WriteUnsupported(w)
	})
	if survey.HasFaults() && (err == nil || isClosedPipe(err)) {
		return exitStatus(exitTrouble)
	}
	return err
}

func (o *scriptOptions) checkOne(s *session, survey *lion.Survey, program lion.Program, isNamed bool) []script.Finding {
	var args []string
	if isNamed {
		args = []string{program.Path}
	}
	name, source, err := o.source(s, args)
	if err != nil {
		return survey.Fail(program, err)
	}
	program.Path = name
	return survey.Check(program, source)
}

func (o *scriptOptions) runTests(ctx context.Context, s *session, args []string) error {
	if err := o.complete(s); err != nil {
		return err
	}
	programs, err := lion.Find(args)
	if err != nil {
		return err
	}
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	s.onSignal(func(received os.Signal) { cancel(signalStatus(received)) })
	read := func(path string) ([]byte, error) {
		_, source, err := s.readProgram(path)
		return source, err
	}
	suite := lion.Suite{Options: o.Options, Timeout: o.tests.timeout, Cover: o.tests.cover, Read: read, Report: s.stdout}
	allPassed, err := suite.Run(ctx, programs)
	switch {
	case isClosedPipe(err): // The tests that have not run must not count as passed.
		return exitStatus(exitTrouble)
	case err == nil && !allPassed:
		return errNegative
	}
	return err
}
