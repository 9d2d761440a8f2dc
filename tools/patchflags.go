package tools

import (
	"errors"
	"fmt"
	"strconv"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"amt/internal/base/phrase"
	"amt/recfile"
)

// auditFlags are --expect and --log, which every command that changes records has.
type auditFlags struct {
	expected optionalCount
	log      string
}

func (f *auditFlags) add(cmd *cobra.Command) {
	cmd.Flags().Var(&f.expected, "expect", "change nothing, and exit with 2, unless exactly `N` records would change")
	cmd.Flags().StringVar(&f.log, "log", "", "first append the change to the log `FILE`, from which amt undo can take it back")
}

// begin gives a file the log, before anything is changed.
func (f *auditFlags) begin(s *session, cmd *cobra.Command, file *openFile) error {
	if cmd.Flags().Changed("log") && (f.log == "" || f.log == "-") {
		return errors.New("--log needs the name of a file on disk")
	}
	file.Files.Log = recfile.Log{Path: f.log, Command: s.args}
	return nil
}

// check holds a file's pending change against --expect. Matched is how many records the command has found or added.
func (f *auditFlags) check(file *openFile, matched int64) error {
	if !f.expected.isGiven {
		return nil
	}
	changed, err := file.Changed()
	if err != nil || changed == f.expected.count {
		return err
	}
	unchanged := ""
	if matched > changed {
		unchanged = fmt.Sprintf(" (%d more would stay the same)", matched-changed)
	}
	return fmt.Errorf("%s %w: %s would change%s, but --expect says %d",
		file.Path, recfile.ErrNotChanged, phrase.Count(changed, "record"), unchanged, f.expected.count)
}

// optionalCount is a flag for which 0 differs from no value.
type optionalCount struct {
	count   int64
	isGiven bool
}

func (*optionalCount) String() string { return "" }

func (*optionalCount) Type() string { return "N" }

func (c *optionalCount) Set(text string) error {
	count, err := strconv.ParseUint(text, 10, 63)
	if err != nil {
		return errors.New("a count is a whole number from 0")
	}
	*c = optionalCount{count: int64(count), isGiven: true}
	return nil
}

// changesRecords is the annotation of a command that changes records in place.
const changesRecords = "changes records"

func markAsChanging(cmd *cobra.Command) { cmd.Annotations = map[string]string{changesRecords: "yes"} }

// refuseRepeats makes a command that changes records fail if a flag that takes one value is given twice. Elsewhere the
// last one counts, but here that could change other records than the user meant. It is not for completion, which
// parses the flags more than once.
func refuseRepeats(cmd *cobra.Command) {
	if cmd.Annotations[changesRecords] == "" {
		return
	}
	cmd.Flags().VisitAll(func(flag *pflag.Flag) {
		if kind := flag.Value.Type(); kind != "bool" && kind != "stringArray" && kind != "stringSlice" {
			flag.Value = &singleValue{Value: flag.Value}
		}
	})
}

// singleValue is a flag that can be set only once.
type singleValue struct {
	pflag.Value
	first *string
}

func (v *singleValue) Set(text string) error {
	if v.first != nil {
		return &repeatError{first: *v.first}
	}
	v.first = &text
	return v.Value.Set(text)
}

type repeatError struct{ first string }

func (e *repeatError) Error() string {
	return fmt.Sprintf("the flag takes one value, and has already been given %q", e.first)
}
