package tools

import (
	"fmt"
	"io"
	"strconv"

	"amt/internal/base/phrase"
	"amt/internal/flow/rows"
	"amt/merge"
	"amt/recfile"
)

// The terminal's codes for the two sides, for a change, and for what matters less.
const (
	red    = "\x1b[31m"
	green  = "\x1b[32m"
	yellow = "\x1b[33m"
	dim    = "\x1b[2m"
	plain  = "\x1b[0m"
)

// textReporter prints the differences for people, and then the counts.
type textReporter struct {
	lines
	values   *outcomeValues
	names    [2]string
	coloured bool
	width    int // of the terminal, or 0
	started  bool
}

func newTextReporter(w io.Writer, values *outcomeValues, inputs [2]merge.Input, coloured bool, width int) *textReporter {
	names := [2]string{inputs[0].Reader.Name(), inputs[1].Reader.Name()}
	return &textReporter{lines: lines{w: w}, values: values, names: names, coloured: coloured, width: width}
}

func (r *textReporter) paint(b []byte, colour string) []byte {
	if r.coloured {
		return append(b, colour...)
	}
	return b
}

func (r *textReporter) report(o *merge.Outcome) error {
	var title, colour string
	switch o.Status {
	case merge.Equal:
		return nil
	case merge.Changed:
		title, colour = "changed   ", yellow
	case merge.LeftOnly:
		title, colour = "left only ", red
	case merge.RightOnly:
		title, colour = "right only", green
	}
	r.started = true
	b := append(r.paint(append(r.paint(r.buffer, colour), title...), plain), ' ')
	named := r.values.key(o)
	if len(named) == 0 {
		var err error
		if named, err = r.values.fields(o); err != nil {
			return err
		}
	}
	for _, v := range named {
		b = appendShown(append(append(append(b, ' '), v.name...), '='), v.Value)
	}
	rec, _ := subject(o)
	b = strconv.AppendInt(append(r.paint(b, dim), "  (record "...), rec.Number, 10)
	if o.Status == merge.Changed && o.Right.Number != rec.Number {
		b = strconv.AppendInt(append(b, " -> "...), o.Right.Number, 10)
	}
	b = append(r.paint(append(b, ')'), plain), '\n')
	for _, change := range o.Changes {
		b = r.appendChange(b, change)
	}
	return r.keep(b)
}

// appendChange puts both values on one line, or one below the other where the terminal is too narrow.
func (r *textReporter) appendChange(b []byte, change merge.Change) []byte {
	const frame = len("    : '' -> ''")
	first, second := ": ", " -> "
	if r.width > 0 && frame+len(change.Field)+rows.DisplayWidth(change.Left.Text)+rows.DisplayWidth(change.Right.Text) > r.width {
		first, second = ":\n       ", "\n    -> "
	}
	b = append(append(append(b, "    "...), change.Field...), first...)
	b = append(r.paint(appendShown(r.paint(b, red), change.Left), plain), second...)
	return append(r.paint(appendShown(r.paint(b, green), change.Right), plain), '\n')
}

func appendShown(b []byte, value recfile.Value) []byte {
	switch value.Kind {
	case recfile.TextValue:
		return append(rows.AppendVisible(append(b, '\''), value.Text), '\'')
	case recfile.NoValue:
		return append(b, "(none)"...)
	default:
		return append(b, value.Text...)
	}
}

func (r *textReporter) finish(c merge.Counts) error {
	b := r.buffer
	if r.started {
		b = append(b, '\n')
	}
	b = fmt.Appendf(b, "left:  %s in %s\nright: %s in %s\n", phrase.Count(c.Left, "record"), r.names[0], phrase.Count(c.Right, "record"), r.names[1])
	b = fmt.Appendf(b, "%d equal, %d changed, %d left only, %d right only", c.Equal, c.Changed, c.LeftOnly, c.RightOnly)
	if c.DuplicateKeys > 0 {
		b = fmt.Appendf(b, "; %s", phrase.Count(c.DuplicateKeys, "duplicate key"))
	}
	return r.flush(append(b, '\n'))
}
