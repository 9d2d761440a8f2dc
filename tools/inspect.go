package tools

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"amt/internal/base/remedy"
	"amt/internal/flow/source"
	"amt/internal/pipeline"
	"amt/recfile"
)

type inspectOptions struct {
	record recordFlags
	to     string
}

func newInspect(s *session) *cobra.Command {
	o := inspectOptions{to: "text"}
	cmd := &cobra.Command{
		Use:   "inspect [FILE] [-l LAYOUT]",
		Short: "Tell a file's encoding, framing and record length",
		Long: `Say how a file seems to be stored, and the flags that read it. With a layout, every value is tried too,
and inspect says if the layout does not fit. amt check shows the bad values.

The EBCDIC code pages share their letters and digits, so cp037 stands for any of them.`,
		Example: `  amt inspect examples/accounts.ebcdic
  amt inspect examples/accounts.txt -l examples/account-new.cpy --to json`,
		Args: cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error { return o.run(cmd.Context(), s, orStdin(args)[0]) },
	}
	o.record.addReadingStored(cmd)
	addChoice(cmd, &o.to, "to", "what to print", "text", "json")
	return cmd
}

func (o *inspectOptions) run(ctx context.Context, s *session, path string) error {
	format := source.FormatByName(path)
	if o.record.layout == "" && (format == source.Parquet || format == source.Database) {
		return fmt.Errorf("%s is a table, not a record file; amt check shows its columns", path)
	}
	described, err := o.record.describe()
	if err != nil {
		return err
	}
	found, err := pipeline.Survey(ctx, s.opener(), path, descriptionOf(described), pipeline.Checking{Examples: 1})
	if err != nil {
		return err
	}
	report := newInspection(found)
	if o.record.layout == "" && format != "" {
		report.Notes = append(report.Notes, "by its name this is a table ("+format+"), which commands read with no layout or flags; amt check shows its columns")
	}
	if o.to == "json" {
		return json.NewEncoder(s.stdout).Encode(report)
	}
	_, err = io.WriteString(s.stdout, report.text(found.IsEBCDIC))
	return err
}

// inspection is what inspect prints.
type inspection struct {
	File        string   `json:"file"`
	Compression string   `json:"compression,omitempty"`
	Encoding    string   `json:"encoding"`
	Framing     string   `json:"framing"`
	Shortest    int      `json:"shortest"`
	Longest     int      `json:"longest"`
	Records     int64    `json:"records"`
	Deleted     int64    `json:"deleted"`
	Unreadable  int64    `json:"unreadable"`
	Notes       []string `json:"notes"`
	// Misfits are the reasons to think that the layout is not the file's.
	Misfits []string `json:"misfits,omitempty"`
	Flags   string   `json:"flags"`
}

func newInspection(found *pipeline.Findings) *inspection {
	notes := []string{}
	for _, note := range found.Notes {
		if !errors.Is(note, remedy.ErrWrongLayout) { // The misfits tell of that.
			notes = append(notes, explain(note))
		}
	}
	if fault := found.FirstFault(); fault != nil {
		notes = append(notes, explain(fault))
	}
	return &inspection{
		File:        found.Name,
		Compression: found.Compression,
		Encoding:    cmp.Or(found.Format.Encoding, "ascii"),
		Framing:     string(found.Format.Framing),
		Shortest:    found.Shortest,
		Longest:     found.Longest,
		Records:     found.Records,
		Deleted:     found.Deleted,
		Unreadable:  found.BadRecords,
		Misfits:     found.Misfits(),
		Notes:       notes,
		Flags:       flagsFor(found.Format),
	}
}

// flagsFor returns the flags that read a file of that format.
func flagsFor(format recfile.Format) string {
	var flags []string
	if format.Encoding != "" {
		flags = append(flags, "-e", format.Encoding)
	}
	flags = append(flags, "--framing", string(format.Framing))
	if format.RecordLength > 0 {
		flags = append(flags, "--record-length", strconv.Itoa(format.RecordLength))
	}
	if format.Header != "" {
		flags = append(flags, "--header-in-layout", string(format.Header))
	}
	if format.LengthField != "" {
		flags = append(flags, "--length-field", format.LengthField)
	}
	if format.LengthByType != "" {
		flags = append(flags, "--length-by", "'"+format.LengthByType+"'")
	}
	if format.Width != "" {
		flags = append(flags, "--width", string(format.Width))
	}
	if format.Occurs != "" {
		flags = append(flags, "--occurs", string(format.Occurs))
	}
	return strings.Join(flags, " ")
}

func (f *inspection) text(isEBCDIC bool) string {
	var text strings.Builder
	line := func(name, value string) { fmt.Fprintf(&text, "%-15s%s\n", name+":", value) }
	encoding := f.Encoding
	if isEBCDIC {
		encoding += " (EBCDIC)"
	}
	length := strconv.Itoa(f.Longest)
	if f.Shortest < f.Longest {
		length = fmt.Sprintf("%d to %d", f.Shortest, f.Longest)
	}
	line("file", f.File)
	if f.Compression != "" {
		line("compression", f.Compression)
	}
	line("encoding", encoding)
	line("framing", f.Framing)
	line("record length", length)
	line("records", strconv.FormatInt(f.Records, 10))
	if f.Deleted > 0 {
		line("deleted", strconv.FormatInt(f.Deleted, 10))
	}
	if f.Unreadable > 0 {
		line("unreadable", strconv.FormatInt(f.Unreadable, 10))
	}
	for _, note := range f.Notes {
		line("note", note)
	}
	for _, misfit := range f.Misfits {
		line("layout", "does not fit: "+misfit)
	}
	line("read it with", f.Flags)
	return text.String()
}
