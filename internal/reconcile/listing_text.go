package reconcile

import (
	"cmp"
	"fmt"
	"strconv"

	"amt/internal/base/phrase"
	"amt/internal/base/visible"
	"amt/internal/flow/rows"
	"amt/merge"
	"amt/recfile"
)

// These are the terminal's codes for the two sides, for a change, and for what matters less.
const (
	red    = "\x1b[31m"
	green  = "\x1b[32m"
	yellow = "\x1b[33m"
	dim    = "\x1b[2m"
	plain  = "\x1b[0m"
)

// textListing prints the differences for people, and then the counts.
type textListing struct {
	buffered
	coloured bool
	width    int // of the terminal, or 0
	started  bool
}

func (l *textListing) paint(b []byte, colour string) []byte {
	if l.coloured {
		return append(b, colour...)
	}
	return b
}

func (l *textListing) report(d *difference) error {
	title, colour := "changed   ", yellow
	switch d.status {
	case merge.LeftOnly:
		title, colour = "left only ", red
	case merge.RightOnly:
		title, colour = "right only", green
	}
	l.started = true
	b := append(l.paint(l.buffer, colour), title...)
	b = append(l.paint(b, plain), ' ')
	if document, isDocument := d.details.(*documentDetails); isDocument {
		b, err := l.appendDocument(b, d, document)
		return cmp.Or(err, l.keep(b))
	}
	named := d.key()
	if len(named) == 0 && (!d.isByPosition || d.status != merge.Changed) {
		var err error
		if named, err = d.values(); err != nil {
			return err
		}
	}
	for _, v := range named {
		b = visible.Append(append(b, ' '), []byte(v.name))
		b = appendShown(append(b, '='), v.Value)
	}
	b = appendPlace(l.paint(b, dim), d)
	b = append(l.paint(b, plain), '\n')
	for _, change := range d.changes {
		b = l.appendChange(b, change)
	}
	return l.keep(b)
}

func appendPlace(b []byte, d *difference) []byte {
	b = strconv.AppendInt(append(b, "  (record "...), d.numbers[d.side()], 10)
	if d.status == merge.Changed && d.numbers[1] != d.numbers[0] {
		b = strconv.AppendInt(append(b, " -> "...), d.numbers[1], 10)
	}
	return append(b, ')')
}

// appendChange puts both values on one line, or one below the other where the terminal is too narrow.
func (l *textListing) appendChange(b []byte, change merge.Change) []byte {
	const frame = len("    : '' -> ''")
	beforeLeft, beforeRight := ": ", " -> "
	if l.width > 0 && frame+len(change.Field)+rows.DisplayWidth(change.Left.Text)+rows.DisplayWidth(change.Right.Text) > l.width {
		beforeLeft, beforeRight = ":\n       ", "\n    -> "
	}
	b = visible.Append(append(b, "    "...), []byte(change.Field))
	b = l.appendPainted(append(b, beforeLeft...), change.Left, red)
	b = l.appendPainted(append(b, beforeRight...), change.Right, green)
	return append(b, '\n')
}

func (l *textListing) appendPainted(b []byte, value recfile.Value, colour string) []byte {
	b = appendShown(l.paint(b, colour), value)
	return l.paint(b, plain)
}

func appendShown(b []byte, value recfile.Value) []byte {
	switch value.Kind {
	case recfile.TextValue:
		return append(visible.Append(append(b, '\''), value.Text), '\'')
	case recfile.NoValue:
		return append(b, "(none)"...)
	default:
		return append(b, value.Text...)
	}
}

func (l *textListing) finish(result *Result) error {
	b, c := l.buffer, result.Counts
	if l.started {
		b = append(b, '\n')
	}
	for _, pattern := range result.Patterns {
		b = append(visible.Append(b, []byte(pattern.String())), '\n')
	}
	if len(result.Patterns) > 0 {
		b = append(b, '\n')
	}
	b = fmt.Appendf(b, "left:  %s in %s\n", phrase.Count(c.Left, result.Unit.Noun()), visible.String(result.Files[0].Name))
	b = fmt.Appendf(b, "right: %s in %s\n", phrase.Count(c.Right, result.Unit.Noun()), visible.String(result.Files[1].Name))
	b = fmt.Appendf(b, "%d equal, %d changed, %d left only, %d right only", c.Equal, c.Changed, c.LeftOnly, c.RightOnly)
	if c.DuplicateKeys > 0 {
		b = fmt.Appendf(b, "; %s", phrase.Count(c.DuplicateKeys, "duplicate key"))
	}
	return l.flush(append(b, '\n'))
}
