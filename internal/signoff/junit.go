package signoff

import (
	"cmp"
	"fmt"
	"io"
	"strings"
	"time"

	"amt/internal/reconcile"
)

// mostInJUnit is how many differences, or accepted ones, a test case lists.
const mostInJUnit = 50

// WriteJUnit writes a run as build servers read it, with a test case for each pair. A pair that differs is a failure,
// and one that could not be compared is an error.
func WriteJUnit(w io.Writer, outcome *reconcile.Outcome, origin Origin) error {
	var p page
	var elapsed time.Duration
	for _, pair := range outcome.Pairs {
		elapsed += pair.Elapsed
	}
	title := cmp.Or(outcome.Title, "reconcile")
	begin := func(element markup) {
		p.printf(`<%s name="%s" tests="%d" failures="%d" errors="%d" time="%s"`, element, title, len(outcome.Pairs),
			outcome.Count(reconcile.Different), outcome.Count(reconcile.Failed), seconds(elapsed))
	}
	p.printf(`<?xml version="1.0" encoding="UTF-8"?>` + "\n")
	begin("testsuites")
	p.printf(">\n  ")
	begin("testsuite")
	p.printf(` skipped="0" timestamp="%s">`+"\n", origin.Time.Format("2006-01-02T15:04:05"))
	for _, pair := range outcome.Pairs {
		p.printf(`    <testcase name="%s" classname="%s" time="%s">`+"\n", pair.Name, title, seconds(pair.Elapsed))
		p.writeCase(pair)
		p.printf("    </testcase>\n")
	}
	if unmatched, _ := outcome.SplitEntries(); len(unmatched) > 0 {
		var lines []string
		for _, entry := range unmatched[:min(len(unmatched), mostInJUnit)] {
			lines = append(lines, fmt.Sprintf("%s: line %d matched nothing: %s", outcome.EntriesFile.Name, entry.Line, entry))
		}
		p.writeLines("    <system-out>", lines, "</system-out>")
	}
	p.printf("  </testsuite>\n</testsuites>\n")
	// XML has no way to write these two characters. The controls that it lacks have been spelled out already.
	_, err := strings.NewReplacer("\uFFFE", `\ufffe`, "\uFFFF", `\uffff`).WriteString(w, p.String())
	return err
}

func (p *page) writeCase(pair *reconcile.Pair) {
	switch pair.Verdict() { //nolint:exhaustive // The other pairs have passed.
	case reconcile.Failed:
		p.printf(`      <error type="failed" message="%s">%s</error>`+"\n", pair.Failure, pair.Failure)
		return
	case reconcile.Different:
		p.printf(`      <failure type="different" message="%s"`, pair.Summary())
		p.writeLines(">", pair.Findings(mostInJUnit), "</failure>")
	}
	lines := []string{pair.Summary()}
	uses := pair.Accepted.Uses
	for _, use := range uses[:min(len(uses), mostInJUnit)] {
		lines = append(lines, fmt.Sprintf("Accepted %d by line %d: %s", use.Count, use.Line, use.Entry))
	}
	p.writeLines("      <system-out>", append(lines, pair.Limits...), "</system-out>")
}

func (p *page) writeLines(start markup, lines []string, end markup) {
	p.printf("%s", start)
	for _, line := range lines {
		p.printf("%s\n", line)
	}
	p.printf("%s\n", end)
}

func seconds(elapsed time.Duration) string { return fmt.Sprintf("%.3f", elapsed.Seconds()) }
