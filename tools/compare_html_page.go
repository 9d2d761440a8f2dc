package tools

import (
	"bytes"
	_ "embed"
	"fmt"
	"html"
	"slices"
	"strconv"
	"strings"

	"amt/internal/base/decimal"
	"amt/internal/base/phrase"
	"amt/internal/flow/rows"
)

var (
	//go:embed compare_html.css
	pageStyle string
	//go:embed compare_html.js
	pageScript string
)

// What keeps a page small, whatever the files and the layout.
const (
	longestValue = 200 // characters
	longestNote  = 2000
	mostListed   = 60  // names in a sentence
	mostRows     = 300 // of a table of fields
)

// markup is HTML that we wrote. A constant converts to it, and a string variable does not.
type markup string

// page builds HTML. It does the job of html/template, whose use would make the linker keep every method of every package.
type page struct{ bytes.Buffer }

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
`, clip(title, longestNote), markup(pageStyle))
}

func (p *page) end() { p.printf("<script>\n%s</script>\n</body>\n</html>\n", markup(pageScript)) }

// clip shortens text to so many characters, and shows that it did.
func clip(text string, most int) string {
	for i := range text {
		if most--; most < 0 {
			return text[:i] + "…"
		}
	}
	return text
}

func listed(names []string) string {
	return clip(strings.Join(names[:min(len(names), mostListed)], ", "), longestNote) + phrase.More(len(names)-mostListed)
}

func grouped(n int64) string { return groupedDecimal(decimal.FromInt(n)) }

// groupedDecimal returns -1,234,567.89.
func groupedDecimal(d decimal.Decimal) string {
	text := d.Append(nil)
	whole, _, _ := bytes.Cut(text, []byte("."))
	for at := len(whole) - 3; at > 0 && text[at-1] != '-'; at -= 3 {
		text = slices.Insert(text, at, ',')
	}
	return string(text)
}

func signed(d decimal.Decimal) string {
	if d.Sign() > 0 {
		return "+" + groupedDecimal(d)
	}
	return groupedDecimal(d)
}

// share returns a percentage that is 0 or 100 only if it is exactly so.
func share(n, all int64) string {
	switch percent := 100 * float64(n) / float64(all); {
	case n == 0:
		return "0%"
	case n == all:
		return "100%"
	case percent < 0.01:
		return "<0.01%"
	case percent > 99.99:
		return ">99.99%"
	default:
		return strconv.FormatFloat(percent, 'f', 2, 64) + "%"
	}
}
