// Package syntax turns LION source text into a tree, and says where things are in that text.
package syntax

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Source is the decoded text of one file.
type Source struct {
	Name string
	Text string // every line ends in LF

	statusNames map[string]bool
}

// TakesStatus reports whether the parser has found the name of that key after RESULTOKTO in this source.
func (s *Source) TakesStatus(key string) bool { return s.statusNames[key] }

func (s *Source) noteStatusTarget(target Expr) {
	name, ok := target.(*Name)
	if !ok {
		return
	}
	if s.statusNames == nil {
		s.statusNames = map[string]bool{}
	}
	s.statusNames[name.Key] = true
}

// NewSource returns text as a source, with its line ends made alike.
func NewSource(name, text string) *Source {
	text = strings.TrimSuffix(strings.TrimPrefix(text, "\uFEFF"), "\x1A")
	text = strings.ReplaceAll(text, "\r\n", "\n")
	return &Source{Name: name, Text: strings.ReplaceAll(text, "\r", "\n")}
}

// Pos is a place in a source. Line and column are worked out only when asked for.
type Pos struct {
	Source *Source
	Offset int
}

// Position returns p. It makes every node that embeds a Pos a Node.
func (p Pos) Position() Pos { return p }

// LineColumn returns the line and the column in characters, both from 1.
func (p Pos) LineColumn() (line, column int) {
	before := p.Source.Text[:p.Offset]
	start := strings.LastIndexByte(before, '\n') + 1
	return strings.Count(before, "\n") + 1, utf8.RuneCountInString(before[start:]) + 1
}

// String returns file:line:column.
func (p Pos) String() string {
	line, column := p.LineColumn()
	return fmt.Sprintf("%s:%d:%d", p.Source.Name, line, column)
}

// Excerpt returns the source line of p and, below it, a caret.
func (p Pos) Excerpt() string {
	const reach = 100 // characters shown on either side
	text := p.Source.Text
	rest, _, _ := strings.Cut(text[p.Offset:], "\n")
	before := []rune(text[strings.LastIndexByte(text[:p.Offset], '\n')+1 : p.Offset])
	after := []rune(rest)
	if len(before) > reach {
		before = append([]rune("..."), before[len(before)-reach:]...)
	}
	if len(after) > reach {
		after = append(after[:reach], []rune("...")...)
	}
	line := strings.Map(func(r rune) rune {
		if r != '\t' && unicode.IsControl(r) {
			return '?'
		}
		return r
	}, string(before)+string(after))
	indent := strings.Map(func(r rune) rune {
		if r == '\t' {
			return r
		}
		return ' '
	}, string(before))
	return strings.TrimRight("    "+line, " ") + "\n    " + indent + "^"
}

// Error is one fault in a program.
type Error struct {
	Pos     Pos
	Message string
	// Unsupported names the part of the vendor's product that the program uses and amt lacks, if that is the fault.
	Unsupported string
}

// Error returns the place, the message, the source line and a caret.
func (e *Error) Error() string {
	return fmt.Sprintf("%s: %s\n%s", e.Pos, e.Message, e.Pos.Excerpt())
}

// maxErrors is how many faults are listed; past it the text is hardly a program.
const maxErrors = 100

// Errors collects the faults of a program, across its files.
type Errors struct {
	List []*Error
	// Limit is how many faults are listed; 0 is maxErrors.
	Limit int
	more  bool
}

// Add records a fault. A second fault at the same place only follows from the first, and is dropped.
func (e *Errors) Add(at Pos, format string, args ...any) {
	switch {
	case len(e.List) >= cmp.Or(e.Limit, maxErrors):
		e.more = true
	case !slices.ContainsFunc(e.List, func(old *Error) bool { return old.Pos == at }):
		e.List = append(e.List, &Error{Pos: at, Message: fmt.Sprintf(format, args...)})
	}
}

// MarkUnsupported says what is lacking, if the last fault is at that place.
func (e *Errors) MarkUnsupported(at Pos, name string) {
	if n := len(e.List); n > 0 && e.List[n-1].Pos == at {
		e.List[n-1].Unsupported = name
	}
}

// Full reports whether further faults would go unlisted.
func (e *Errors) Full() bool { return e.more }

// Err returns e in source order, or nil if it is empty.
func (e *Errors) Err() error {
	if len(e.List) == 0 {
		return nil
	}
	slices.SortStableFunc(e.List, func(a, b *Error) int {
		return cmp.Or(cmp.Compare(a.Pos.Source.Name, b.Pos.Source.Name), cmp.Compare(a.Pos.Offset, b.Pos.Offset))
	})
	return e
}

// Error lists all the faults.
func (e *Errors) Error() string {
	lines := make([]string, 0, len(e.List)+1)
	for _, err := range e.List {
		lines = append(lines, err.Error())
	}
	if e.more {
		lines = append(lines, fmt.Sprintf("stopped after %d errors", len(e.List)))
	}
	return strings.Join(lines, "\n")
}
