package interp

import (
	"fmt"
	"strings"

	"amt/internal/base/phrase"
	"amt/internal/base/visible"
	"amt/script/internal/syntax"
)

// Tracing and coverage wrap statements while they are compiled. A program that is compiled without them has no such
// wrappers, and so pays nothing.

// longestTraced is how many characters of a statement or a value a trace shows.
const longestTraced = 200

// observed compiles a statement, with what counts its runs and what traces it.
func (c *compiler) observed(s syntax.Stmt) stmt {
	if _, isLabel := s.(*syntax.Label); isLabel || c.m.Trace == nil && c.m.Cover == nil {
		return c.statement(s)
	}
	pos := startOfStatement(s)
	line, _ := pos.LineColumn()
	outer := c.traced
	c.traced = &tracedStatement{place: fmt.Sprintf("%s:%d", pos.Source.Name, line)}
	run := c.statement(s)
	if c.m.Trace != nil {
		m, place, text, showChanged := c.m, c.traced.place, statementText(pos), c.takeChanged()
		untraced := run
		run = func() flow {
			m.trace(place, text)
			f := untraced()
			showChanged.run()
			return f
		}
	}
	c.traced = outer
	if c.m.Cover == nil {
		return run
	}
	runs := c.m.Cover(pos.Source.Name, line)
	return func() flow {
		*runs++
		return run()
	}
}

// tracedStatement is the statement that is being compiled.
type tracedStatement struct {
	place string
	// changed shows the variables that it changes by other means than assignment, as READFILE does.
	changed []stmt
}

func (c *compiler) isTracing() bool { return c.m.Trace != nil && c.traced != nil }

// takeChanged returns what shows the variables that the statement has changed so far, or nil. A block takes those
// of its heading, so that the record of a loop is shown at the start of each pass.
func (c *compiler) takeChanged() stmt {
	if !c.isTracing() || c.traced.changed == nil {
		return nil
	}
	show := sequence(c.traced.changed)
	c.traced.changed = nil
	return show
}

// noteChanged is told of each variable that a call may change.
func (c *compiler) noteChanged(target *expr) {
	c.lint.noteWritten(target.place.variable)
	if c.isTracing() && canReadBack(target) {
		c.traced.changed = append(c.traced.changed, c.showValue(target, withoutWatch(target)))
	}
}

// statementText returns the source from a place to the end of its statement or line.
func statementText(pos syntax.Pos) string {
	text, _, _ := strings.Cut(pos.Source.Text[pos.Offset:], "\n")
	var quote rune
	for i, r := range text {
		switch {
		case r == quote:
			quote = 0
		case quote != 0:
		case r == '\'' || r == '"':
			quote = r
		case r == ';' || strings.HasPrefix(text[i:], "//"):
			return phrase.Clip(strings.TrimSpace(text[:i]), longestTraced)
		}
	}
	return phrase.Clip(strings.TrimSpace(text), longestTraced)
}

// trace writes a line, after what is due on standard output.
func (m *machine) trace(place, text string) {
	_ = m.out.Flush() // The writer keeps its error for the next write.
	// A trace that cannot be written must not change what the program does.
	_, _ = fmt.Fprintln(m.Trace, visible.String(place+": "+text))
}
