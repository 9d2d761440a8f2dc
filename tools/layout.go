package tools

import (
	"io"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"amt/internal/rows"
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
		out := o.rows.newWriter(w, []rows.Column{
			{Name: "name"}, {Name: "position", Number: true}, {Name: "size", Number: true}, {Name: "type"},
			{Name: "occurs", Number: true}, {Name: "depending_on"}, {Name: "redefines"}, {Name: "level", Number: true},
		})
		e := out.NewEncoder()
		if err := listField(e, described.Layout.Root, 0, o.rows.format(w) == rows.Table); err != nil {
			return err
		}
		if err := out.Write(e); err != nil {
			return err
		}
		return out.Close()
	})
}

func listField(e *rows.Encoder, f *recfile.Field, level int, indented bool) error {
	number := func(n int) { e.Number(strconv.AppendInt(nil, int64(n), 10)) }
	name, kind := f.Label(), f.Type()
	if level == 0 {
		name, kind = f.Name, "record"
	}
	if indented {
		name = strings.Repeat("  ", max(level-1, 0)) + name
	}
	e.Text([]byte(name))
	number(f.Offset + 1)
	number(f.Size)
	e.Text([]byte(kind))
	if f.Occurs > 0 {
		number(f.Occurs)
	} else {
		e.Skip()
	}
	for _, other := range []*recfile.Field{f.DependsOn, f.Redefines} {
		if other != nil {
			e.Text([]byte(other.Label()))
		} else {
			e.Skip()
		}
	}
	number(level)
	if err := e.EndRow(); err != nil {
		return err
	}
	for _, member := range f.Children {
		if err := listField(e, member, level+1, indented); err != nil {
			return err
		}
	}
	return nil
}
