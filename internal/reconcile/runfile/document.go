package runfile

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2/unstable"

	"amt/internal/base/remedy"
)

// table is the settings under one heading.
type table struct {
	line     int
	settings []Setting
}

// document walks the syntax tree of a run file. The library's decoder would lose the line of each value, and the
// digits of a number as they were written.
type document struct {
	parser    unstable.Parser
	variables map[string]string
	mistakes  *Mistakes
	// lineStarts are the offsets at which the lines begin.
	lineStarts []int

	top, defaults table
	pairs         []*table
}

func newDocument(text []byte, variables map[string]string, mistakes *Mistakes) *document {
	d := &document{variables: variables, mistakes: mistakes}
	offset := 0
	for line := range bytes.Lines(text) {
		d.lineStarts = append(d.lineStarts, offset)
		offset += len(line)
	}
	d.parser.Reset(text)
	return d
}

func (d *document) lineOf(at unstable.Range) int {
	line, _ := slices.BinarySearch(d.lineStarts, int(at.Offset)+1)
	return max(line, 1)
}

// parse reports whether the text is TOML.
func (d *document) parse() bool {
	current := &d.top
	line := 1
	for d.parser.NextExpression() {
		expression := d.parser.Expression()
		var key string
		key, line = d.keyOf(expression)
		if expression.Kind == unstable.KeyValue {
			d.addSetting(current, expression)
		} else {
			current = d.beginTable(key, line, expression.Kind == unstable.ArrayTable)
		}
	}
	err := d.parser.Error()
	if err == nil {
		return true
	}
	if syntax, ok := errors.AsType[*unstable.ParserError](err); ok && syntax.Highlight != nil {
		line = d.lineOf(d.parser.Range(syntax.Highlight))
	}
	d.mistakes.Add(line, "this is not TOML: "+err.Error()+hintFor(err))
	return false
}

func hintFor(err error) string {
	if strings.Contains(err.Error(), "escape") {
		return "; put text with a backslash in 'single quotes'"
	}
	return ""
}

func (d *document) keyOf(node *unstable.Node) (key string, line int) {
	var parts []string
	for all := node.Key(); all.Next(); {
		parts = append(parts, string(all.Node().Data))
		line = d.lineOf(all.Node().Raw)
	}
	return strings.Join(parts, "."), line
}

func (d *document) beginTable(name string, line int, isOneOfMany bool) *table {
	switch {
	case name == "pair" && isOneOfMany:
		d.pairs = append(d.pairs, &table{line: line})
		return d.pairs[len(d.pairs)-1]
	case name != "defaults" || isOneOfMany:
		d.mistakes.Add(line, fmt.Sprintf("unknown heading %s; a run file has [defaults] and [[pair]], with that many brackets", name))
	case d.defaults.line > 0:
		d.mistakes.Add(line, fmt.Sprintf("[defaults] has begun in line %d already", d.defaults.line))
	default:
		d.defaults.line = line
		return &d.defaults
	}
	return new(table)
}

func (d *document) addSetting(to *table, keyValue *unstable.Node) {
	key, line := d.keyOf(keyValue)
	value := keyValue.Value()
	if to == &d.top && d.addInlineTables(key, line, value) {
		return
	}
	if i := slices.IndexFunc(to.settings, func(s Setting) bool { return s.Key == key }); i >= 0 {
		d.mistakes.Add(line, fmt.Sprintf("%s is set in line %d already; several values go in one [list]", key, to.settings[i].Line))
		return
	}
	setting := Setting{Line: line, Key: key, IsSwitch: value.Kind == unstable.Bool}
	switch value.Kind { //nolint:exhaustive // All other values are single ones.
	case unstable.Array:
		for items := value.Children(); items.Next(); {
			setting.Values = append(setting.Values, d.textOf(items.Node(), line))
		}
	case unstable.InlineTable:
		for items := value.Children(); items.Next(); {
			name, itemLine := d.keyOf(items.Node())
			setting.Values = append(setting.Values, name+"="+d.textOf(items.Node().Value(), itemLine))
		}
	default:
		setting.Values = []string{d.textOf(value, line)}
	}
	to.settings = append(to.settings, setting)
}

// addInlineTables takes defaults = {...} and pair = [{...}], which some programs write in the place of headings.
func (d *document) addInlineTables(key string, line int, value *unstable.Node) bool {
	fill := func(to *table, from *unstable.Node) {
		for items := from.Children(); items.Next(); {
			d.addSetting(to, items.Node())
		}
	}
	if key == "defaults" && value.Kind == unstable.InlineTable {
		fill(d.beginTable(key, line, false), value)
		return true
	}
	if key != "pair" || value.Kind != unstable.Array {
		return false
	}
	for items := value.Children(); items.Next(); {
		if item := items.Node(); item.Kind == unstable.InlineTable {
			fill(d.beginTable(key, d.lineOf(item.Raw), true), item)
		} else {
			d.mistakes.Add(line, "each pair is a table of settings")
		}
	}
	return true
}

func (d *document) textOf(value *unstable.Node, line int) string {
	switch value.Kind { //nolint:exhaustive // Dates and switches stay as they were written.
	case unstable.Array, unstable.InlineTable:
		d.mistakes.Add(line, "a list cannot hold another list or a table")
		return ""
	case unstable.String:
		return d.expand(string(value.Data), d.lineOf(value.Raw))
	case unstable.Integer, unstable.Float:
		return strings.ReplaceAll(string(value.Data), "_", "")
	}
	return string(value.Data)
}

// expand fills in each ${NAME}, and makes ${ of $${. What it fills in is not looked at again.
func (d *document) expand(text string, line int) string {
	var expanded strings.Builder
	for {
		before, rest, hasVariable := strings.Cut(text, "${")
		expanded.WriteString(before)
		if !hasVariable {
			return expanded.String()
		}
		if strings.HasSuffix(before, "$") {
			expanded.WriteByte('{')
			text = rest
			continue
		}
		name, after, isClosed := strings.Cut(rest, "}")
		value, isKnown := d.variables[name]
		if !isClosed {
			d.mistakes.Add(line, "a ${ lacks its }; write $${ for the characters themselves")
		} else if !isKnown {
			d.mistakes.AddError(line, remedy.Errorf("${%s} has no value; give it one with %s", name, remedy.Setting("var").To(name+"=VALUE")))
			value = name
		}
		expanded.WriteString(value)
		text = after
	}
}
