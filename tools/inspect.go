package tools

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"amt/recfile"
)

type inspectOptions struct {
	record   recordFlags
	variants []string
	to       string
}

func newInspect(s *session) *cobra.Command {
	o := inspectOptions{to: "text"}
	cmd := &cobra.Command{
		Use:   "inspect [FILE] [-l LAYOUT]",
		Short: "Tell a file's encoding, framing and record length",
		Long: `Say how a file seems to be stored, and the flags that read it. With a layout, every value is tried too.

The EBCDIC code pages share their letters and digits, so cp037 stands for any of them.`,
		Example: `  amt inspect examples/accounts.ebcdic
  amt inspect examples/accounts.txt -l examples/account-new.cpy --to json`,
		Args: cobra.MaximumNArgs(1),
		RunE: func(_ *cobra.Command, args []string) error { return o.run(s, orStdin(args)[0]) },
	}
	o.record.addReading(cmd)
	addVariants(cmd, &o.variants)
	addChoice(cmd, &o.to, "to", "what to print", "text", "json")
	return cmd
}

// findings is what inspect says of a file.
type findings struct {
	File     string `json:"file"`
	Encoding string `json:"encoding"`
	Framing  string `json:"framing"`
	// Shortest and Longest are in bytes.
	Shortest int   `json:"shortest"`
	Longest  int   `json:"longest"`
	Records  int64 `json:"records"`
	Deleted  int64 `json:"deleted"`
	// Unreadable counts the records with a value that the layout cannot read.
	Unreadable int64    `json:"unreadable"`
	Notes      []string `json:"notes"`
	Flags      string   `json:"flags"`
}

func (o *inspectOptions) run(s *session, path string) error {
	described, err := o.record.describe()
	if err != nil {
		return err
	}
	var view *recfile.View
	if described.Layout != nil {
		views, err := (&printFlags{variants: o.variants}).views(described.Layout)
		if err != nil {
			return err
		}
		view = views()
	}
	in, err := s.openRecords(path)
	if err != nil {
		return err
	}
	defer in.close()
	found := findings{File: in.name, Notes: []string{}}
	reader, err := found.open(in, described.Layout, described.Format)
	if err == nil {
		err = found.survey(reader, view)
	}
	if err != nil {
		return err
	}
	if o.to == "json" {
		return json.NewEncoder(s.stdout).Encode(found)
	}
	_, err = io.WriteString(s.stdout, found.text(reader.IsEBCDIC()))
	return err
}

// open tries what each refusal suggests, starting over from a copy of what was read.
func (f *findings) open(in *input, layout *recfile.Layout, format recfile.Format) (*recfile.Reader, error) {
	start := &replay{source: in, recording: true}
	defer func() { start.recording = false }()
	for {
		start.position, f.Notes = 0, f.Notes[:0]
		note := func(message string) { f.Notes = append(f.Notes, message) }
		reader, err := recfile.NewReader(recfile.Source{Reader: start, Name: in.name, Size: in.size, Warn: note}, layout, format)
		unseparated, _ := errors.AsType[*recfile.LengthError](err)
		switch {
		case errors.Is(err, recfile.ErrLooksEBCDIC):
			format.Encoding = "cp037"
		case unseparated != nil && format.RecordLength == 0:
			if format.RecordLength = unseparated.Likely; unseparated.Likely == 0 {
				return nil, fmt.Errorf("%s: the file is %s with no line ends or record headers, and no record length stands out; try it with its layout (-l)",
					in.name, cmp.Or(format.Encoding, "text"))
			}
		default:
			return reader, err
		}
	}
}

// replay is a reader that can go back to its start while it is recording.
type replay struct {
	source    io.Reader
	recorded  bytes.Buffer
	position  int
	recording bool
}

func (r *replay) Read(p []byte) (n int, err error) {
	if r.position < r.recorded.Len() {
		n = copy(p, r.recorded.Bytes()[r.position:])
	} else if n, err = r.source.Read(p); r.recording {
		r.recorded.Write(p[:n])
	}
	r.position += n
	return n, err
}

func (f *findings) survey(reader *recfile.Reader, view *recfile.View) error {
	var scratch []byte
	for {
		rec, err := reader.Next()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil && !recfile.IsDataError(err) {
			return err
		}
		if f.Records++; f.Records == 1 {
			f.Shortest = len(rec.Raw)
		}
		f.Shortest, f.Longest = min(f.Shortest, len(rec.Raw)), max(f.Longest, len(rec.Raw))
		if err == nil && view != nil {
			scratch, err = tryValues(rec, view, scratch)
		}
		if err != nil {
			if f.Unreadable++; f.Unreadable == 1 {
				f.Notes = append(f.Notes, err.Error())
			}
		}
	}
	format := reader.Format()
	f.Encoding, f.Framing, f.Deleted = cmp.Or(format.Encoding, "ascii"), string(format.Framing), reader.Deleted()
	flags := []string{"-e", cmp.Or(format.Encoding, "auto"), "--framing", f.Framing}
	if format.RecordLength > 0 {
		flags = append(flags, "--record-length", strconv.Itoa(format.RecordLength))
	}
	if format.Width != "" {
		flags = append(flags, "--width", string(format.Width))
	}
	if format.Occurs != "" {
		flags = append(flags, "--occurs", string(format.Occurs))
	}
	f.Flags = strings.TrimPrefix(strings.Join(flags, " "), "-e auto ")
	return nil
}

func tryValues(rec *recfile.Record, view *recfile.View, scratch []byte) ([]byte, error) {
	presence, err := view.Presence(rec)
	for i := 0; i < len(view.Columns) && err == nil; i++ {
		if presence == nil || presence[i] == recfile.Present {
			scratch, _, err = rec.AppendValue(scratch[:0], view.Columns[i].Field, view.Columns[i].Shift)
		}
	}
	return scratch, err
}

func (f *findings) text(isEBCDIC bool) string {
	var text strings.Builder
	line := func(name, value string) { fmt.Fprintf(&text, "%-15s%s\n", name+":", value) }
	encoding, length := f.Encoding, strconv.Itoa(f.Longest)
	if isEBCDIC {
		encoding += " (EBCDIC)"
	}
	if f.Shortest < f.Longest {
		length = fmt.Sprintf("%d to %d", f.Shortest, f.Longest)
	}
	line("file", f.File)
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
	line("read it with", f.Flags)
	return text.String()
}
