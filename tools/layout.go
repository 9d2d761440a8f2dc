package tools

import (
	"cmp"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"amt/internal/flow/rows"
	"amt/internal/flow/sink"
	"amt/recfile"
)

type layoutOptions struct {
	record recordFlags
	rows   rowFlags
}

func newLayout(s *session) *cobra.Command {
	var o layoutOptions
	cmd := &cobra.Command{
		Use:   "layout -l LAYOUT",
		Short: "List a layout's fields with position, size and type",
		Long: `List the record and its fields. Positions count from 1; the size is that of one occurrence.
The first row is the whole record.`,
		Example: `  amt layout -l examples/account.cpy
  amt layout -l 'id:n10,_:a5,amount:s11.2' --to json`,
		Args: cobra.MaximumNArgs(1),
		RunE: func(_ *cobra.Command, args []string) error {
			if len(args) > 0 && o.record.layout == "" {
				o.record.layout = args[0]
			}
			return o.run(s)
		},
	}
	o.record.addLayout(cmd)
	o.rows.add(cmd)
	return cmd
}

func (o *layoutOptions) run(s *session) error {
	described, err := o.record.describeFields()
	if err != nil {
		return err
	}
	return s.writeTo(o.rows.output, func(w io.Writer) error {
		forPeople := o.rows.format(w) == rows.Table
		lines := describeField(nil, described.Layout.Root, 0, forPeople)
		// A table shows levels by indenting, and has no room for columns that are empty.
		shown := slices.DeleteFunc(slices.Clone(layoutColumns), func(c rows.Column) bool {
			return forPeople && (c.Name == "level" || !slices.ContainsFunc(lines, func(line fieldLine) bool { return line[c.Name] != "" }))
		})
		return printFieldLines(o.rows.newWriter(w, shown), shown, lines)
	})
}

var layoutColumns = []rows.Column{
	{Name: "name"}, {Name: "position", Number: true}, {Name: "size", Number: true}, {Name: "type"},
	{Name: "occurs", Number: true}, {Name: "depending_on"}, {Name: "redefines"}, {Name: "level", Number: true},
}

// fieldLine is what is said of a field, by the column's name.
type fieldLine map[string]string

func describeField(lines []fieldLine, f *recfile.Field, level int, indented bool) []fieldLine {
	line := fieldLine{"name": f.Label(), "position": strconv.Itoa(f.Offset + 1), "size": strconv.Itoa(f.Size), "type": f.Type(), "level": strconv.Itoa(level)}
	if level == 0 {
		line["name"] = cmp.Or(f.Name, "(record)")
		line["type"] = "record"
	}
	if indented {
		line["name"] = strings.Repeat("  ", level) + line["name"]
	}
	if f.Occurs > 0 {
		line["occurs"] = strconv.Itoa(f.Occurs)
	}
	if f.DependsOn != nil {
		line["depending_on"] = f.DependsOn.Label()
	}
	if f.Redefines != nil {
		line["redefines"] = f.Redefines.Label()
	}
	lines = append(lines, line)
	for _, member := range f.Children {
		lines = describeField(lines, member, level+1, indented)
	}
	return lines
}

func printFieldLines(out *rows.Writer, columns []rows.Column, lines []fieldLine) error {
	return sink.PrintRows(out, len(lines), func(e *rows.Encoder, i int) {
		for _, c := range columns {
			text := []byte(lines[i][c.Name])
			switch {
			case len(text) == 0:
				e.Skip()
			case c.Number:
				e.Number(text)
			default:
				e.Text(text)
			}
		}
	})
}
