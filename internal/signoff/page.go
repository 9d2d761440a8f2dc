package signoff

import (
	"bytes"
	_ "embed"
	"fmt"
	"html"
	"strings"
	"time"

	"amt/internal/base/phrase"
	"amt/internal/base/shell"
	"amt/internal/flow/rows"
)

var (
	//go:embed page.css
	pageStyle string
	//go:embed page.js
	pageScript string
)

// These limits keep a page small, whatever the files and the layout.
const (
	longestName = 200 // characters
	longestNote = 2000
	mostListed  = 60  // names in a sentence
	mostRows    = 300 // of a table of fields
)

// markup is HTML that we wrote. A constant converts to it, and a string variable does not.
type markup string

// page builds HTML. It does the job of html/template, whose use would make the linker keep every method of every package.
type page struct {
	bytes.Buffer
	// style and script follow those that every page has.
	style, script markup
}

// printf escapes all values but numbers, for the text of an element or a quoted attribute.
// Characters that cannot be seen are spelled out.
func (p *page) printf(format markup, values ...any) {
	for i, value := range values {
		switch value.(type) {
		case int, int64, markup:
		default:
			values[i] = html.EscapeString(string(rows.AppendVisible(nil, fmt.Append(nil, value))))
		}
	}
	fmt.Fprintf(&p.Buffer, string(format), values...)
}

func (p *page) begin(title string) {
	p.printf(`<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>%s</title>
<style>
%s</style>
</head>
<body>
`, phrase.Clip(title, longestNote), markup(pageStyle)+p.style)
}

// Origin says how and when a page was made.
type Origin struct {
	// Command is the words of the command line.
	Command []string
	Version string
	Time    time.Time
}

func (p *page) writeHeader(title string, origin Origin) {
	when := origin.Time.Format("2006-01-02 15:04:05 -07:00")
	p.printf("<header><h1>%s</h1><p>%s · amt %s</p></header>\n", phrase.Clip(title, longestName), when, origin.Version)
}

func (p *page) writeSignatures() {
	p.printf(`<section class="sign"><h2>Sign-off</h2><div><p>Name</p><p>Date</p><p>Signature</p></div></section>` + "\n")
}

func (p *page) end(origin Origin) {
	p.printf("<footer>Made by <code>%s</code></footer>\n", phrase.Clip(shell.Line(origin.Command), longestNote))
	p.printf("<script>\n%s</script>\n</body>\n</html>\n", markup(pageScript)+p.script)
}

func listed(names []string) string {
	shown := strings.Join(names[:min(len(names), mostListed)], ", ")
	return phrase.Clip(shown, longestNote) + phrase.More(len(names)-mostListed)
}
