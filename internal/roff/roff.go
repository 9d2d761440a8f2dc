// Package roff writes man pages. Its texts are plain, with `code` between backquotes.
package roff

import (
	"fmt"
	"strings"
	"unicode"
)

// commandWidth leaves room for the indentation on a terminal of 80 columns.
const commandWidth = 66

// Page is a man page that is being written.
type Page struct{ text strings.Builder }

// New starts a page with its NAME. It has no date, so that it changes only with its subject.
func New(name string, section int, summary string) *Page {
	p := new(Page)
	p.line(`.\" Generated from the source of amt; do not edit.`)
	p.line(fmt.Sprintf(`.TH %s %d "" amt "amt manual"`, escape(strings.ToUpper(name)), section))
	p.line(".nh\n.nr HY 0\n.ad l\n.ds AD l")
	p.Section("Name")
	p.line(escape(name + " - " + summary))
	return p
}

func (p *Page) String() string { return p.text.String() }

func (p *Page) line(text string) { p.text.WriteString(text + "\n") }

// Section starts a section.
func (p *Page) Section(title string) { p.line(".SH " + escape(strings.ToUpper(title))) }

// Synopsis writes a command and its arguments.
func (p *Page) Synopsis(command, arguments string) { p.line(bold(command) + escape(arguments)) }

// Paragraph writes text that is filled anew.
func (p *Page) Paragraph(text string) {
	if written := strings.TrimSuffix(p.String(), "\n"); !strings.HasPrefix(written[strings.LastIndexByte(written, '\n')+1:], ".SH") {
		p.line(".PP")
	}
	p.line(prose(text))
}

// Item writes an entry of a list.
func (p *Page) Item(name, text string) { p.line(".TP\n" + bold(name) + "\n" + prose(text)) }

// Verbatim writes lines as they are.
func (p *Page) Verbatim(text string) {
	p.line(".PP\n.EX")
	for line := range strings.SplitSeq(text, "\n") {
		p.line(escape(line))
	}
	p.line(".EE")
}

// Commands writes lines for a shell, continuing long ones with a backslash.
func (p *Page) Commands(text string) {
	var lines []string
	for line := range strings.SplitSeq(text, "\n") {
		line = strings.TrimPrefix(line, "  ")
		for at := breakPoint(line); at > 0; at = breakPoint(line) {
			lines = append(lines, line[:at]+` \`)
			line = "   " + line[at:]
		}
		lines = append(lines, line)
	}
	p.Verbatim(strings.Join(lines, "\n"))
}

// breakPoint returns the last blank outside quotes that lets a command fit, else the first after it, or 0 for no break.
func breakPoint(line string) int {
	at := 0
	quote := rune(0)
	for i, c := range line {
		switch {
		case len(line) <= commandWidth || i > commandWidth && at > 0 || c == '#' && quote == 0:
			return at
		case c == quote:
			quote = 0
		case quote == 0 && (c == '\'' || c == '"'):
			quote = c
		case quote == 0 && c == ' ' && mayEndLine(line[:i]) && line[i:] != ` \`:
			at = i
		}
	}
	return at
}

// mayEndLine keeps a flag with its value.
func mayEndLine(text string) bool {
	words := strings.Fields(text)
	return len(words) > 0 && !strings.HasPrefix(words[len(words)-1], "-")
}

// SeeAlso ends the page with references such as "amt(1)".
func (p *Page) SeeAlso(pages ...string) {
	p.Section("See also")
	for i, page := range pages {
		name, section, _ := strings.Cut(page, "(")
		if i < len(pages)-1 {
			section += ","
		}
		p.line(".BR " + escape(name) + " (" + section)
	}
}

func prose(text string) string {
	parts := strings.Split(strings.Join(strings.Fields(text), " "), "`")
	for i, part := range parts {
		parts[i] = escape(part)
		if i%2 == 1 {
			parts[i] = bold(part)
		}
	}
	return strings.Join(parts, "")
}

func bold(text string) string { return `\fB` + escape(text) + `\fR` }

// escape makes text print as typed, so that it can be searched for and pasted.
func escape(text string) string {
	var b strings.Builder
	for i, c := range text {
		switch special := strings.IndexRune("\\-'\"`~^", c); {
		case special >= 0:
			b.WriteString([...]string{`\e`, `\-`, `\(aq`, `\(dq`, `\(ga`, `\(ti`, `\(ha`}[special])
		case c == '.' && i == 0:
			b.WriteString(`\&.`)
		case c > unicode.MaxASCII:
			fmt.Fprintf(&b, `\[u%04X]`, c)
		default:
			b.WriteRune(c)
		}
	}
	return b.String()
}
