package tools

import (
	"fmt"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"amt/internal/flow/outfile"
	"amt/internal/flow/rows"
	"amt/internal/flow/source"
)

// outputs returns an empty set of outputs that knows what this run has read.
func (s *session) outputs() *outfile.Set {
	return &outfile.Set{Stdout: s.stdout, Inputs: &s.read, Locks: s.files(0), CompressesByName: true, OnDevice: s.progress.End}
}

// writeTo hands write the output: standard output for "" and "-", else a file that replaces path only
// if write succeeds. The output is not buffered.
func (s *session) writeTo(path string, write func(io.Writer) error) error {
	return s.outputs().Write(path, write)
}

// warnOfExtension tells a user who names an output x.csv or x.json that only --to chooses those formats.
func (s *session) warnOfExtension(cmd *cobra.Command, _ []string) {
	flags := cmd.Flags()
	to, output := flags.Lookup("to"), flags.Lookup("output")
	if to == nil || output == nil || to.Changed || flags.Changed("summary") {
		return
	}
	formats, isChoice := to.Value.(choice)
	named := source.FormatByName(output.Value.String())
	if !isChoice || !slices.Contains(formats.allowed, "table") || !slices.Contains(formats.allowed, named) {
		return
	}
	switch {
	case slices.Contains(formats.allowed, "text"):
		s.warn(fmt.Sprintf("%s is written as text; add --to %s for what its name says", output.Value, named))
	case named != string(rows.TSV) && named != source.Parquet:
		s.warn(fmt.Sprintf("%s is written as TSV; add --to %s for what its name says", output.Value, named))
	}
}
