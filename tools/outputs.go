package tools

import (
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"amt/internal/flow/database"
	"amt/internal/flow/outfile"
	"amt/internal/flow/rows"
	"amt/internal/flow/source"
	"amt/recfile"
)

// outputs returns an empty set of outputs that knows what this run has read.
func (s *session) outputs() *outfile.Set {
	return &outfile.Set{
		Stdout: s.stdout, Inputs: &s.read, Databases: s.databaseFiles(), Locks: s.files(0), CompressesByName: true, OnDevice: s.progress.End,
	}
}

// writeTo hands write the output: standard output for "" and "-", else a file that replaces path only
// if write succeeds. The output is not buffered.
func (s *session) writeTo(path string, write func(io.Writer) error) error {
	return s.outputs().Write(path, write)
}

// databaseFiles returns the SQLite files that the command line names.
func (s *session) databaseFiles() (paths []string) {
	for _, word := range s.args {
		if path, isSQLite := database.SQLitePath(strings.TrimPrefix(word, "--into=")); isSQLite {
			paths = append(paths, path)
		}
	}
	return paths
}

// createExtract starts an output for some of a file's records, stored as that file stores them. A table takes the
// format that the path's extension names. It returns nil if the path is empty.
func createExtract(outputs *outfile.Set, path string, from *recfile.Reader) (*recfile.Writer, error) {
	if path == "" {
		return nil, nil
	}
	file, err := outputs.Create(path)
	if err != nil {
		return nil, err
	}
	return recfile.NewWriter(file, from.Layout(), from.Format().WrittenAs(tableFormatOf(path, "")))
}

// refuseInputAsExtract keeps a few of a file's records from taking the place of all.
func refuseInputAsExtract(flag, path string, inputs []string) error {
	if slices.ContainsFunc(inputs, func(input string) bool { return input != "-" && sameFile(input, path) }) {
		return fmt.Errorf("%s would replace the input %s by some of the records; name another file", flag, path)
	}
	return nil
}

// warnOfExtension tells a user who names an output x.csv or x.json that only --to chooses those formats.
func (s *session) warnOfExtension(cmd *cobra.Command, _ []string) {
	flags := cmd.Flags()
	to, output := flags.Lookup("to"), flags.Lookup("output")
	if to == nil || output == nil || to.Changed || flags.Changed("summary") || flags.Changed("to-layout") {
		return
	}
	formats, isChoice := to.Value.(choice)
	if !isChoice || !slices.Contains(formats.allowed, "table") {
		return
	}
	path := output.Value.String()
	named := source.FormatByName(path)
	if isNamedXML(path) {
		named = string(rows.XML)
	}
	usual := "TSV"
	if slices.Contains(formats.allowed, "text") {
		usual = "text"
	}
	switch {
	case source.RefuseSpreadsheet(path) != nil:
		s.warn(fmt.Sprintf("%s is written as %s; amt writes no spreadsheets, but they open what --to csv gives", path, usual))
	case slices.Contains(formats.allowed, named) && named != source.Parquet && !strings.EqualFold(named, usual):
		s.warn(fmt.Sprintf("%s is written as %s; add --to %s for what its name says", path, usual, named))
	}
}

func isNamedXML(path string) bool { return strings.EqualFold(filepath.Ext(path), ".xml") }
