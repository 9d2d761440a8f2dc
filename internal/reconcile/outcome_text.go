package reconcile

import (
	"cmp"
	"fmt"
	"io"
	"strings"

	"amt/internal/base/phrase"
	"amt/internal/base/visible"
	"amt/internal/flow/rows"
	"amt/merge"
)

// Narrator tells people how a run goes, pair by pair.
type Narrator struct {
	Writer   io.Writer
	Coloured bool
	// Names are those of all pairs that will be told of, so that the lines align.
	Names []string
}

// shownOfAPair is how many differences of a pair are told.
const shownOfAPair = 5

// Pair tells of one pair that has ended.
func (n Narrator) Pair(pair *Pair) error {
	const widestName = 32
	width := 0
	for _, name := range n.Names {
		width = max(width, min(shownWidth(name), widestName))
	}
	verdict := pair.Verdict()
	var text strings.Builder
	text.WriteString(n.painted(verdict) + strings.Repeat(" ", len(Different)-len(verdict)+2))
	text.WriteString(visible.String(pair.Name) + strings.Repeat(" ", max(width-shownWidth(pair.Name), 0)+2))
	text.WriteString(visible.String(pair.Summary()) + "\n")
	for _, line := range pair.Findings(shownOfAPair) {
		text.WriteString("    " + visible.String(line) + "\n")
	}
	_, err := io.WriteString(n.Writer, text.String())
	return err
}

func shownWidth(text string) int { return rows.DisplayWidth([]byte(visible.String(text))) }

// End tells of the entries that matched nothing, and gives the verdict.
func (n Narrator) End(outcome *Outcome) error {
	const mostShown = 20
	var text strings.Builder
	unmatched, _ := outcome.SplitEntries()
	if len(unmatched) > 0 {
		fmt.Fprintf(&text, "\n%s has entries that matched nothing:\n", visible.String(outcome.EntriesFile.Name))
	}
	for _, entry := range unmatched[:min(len(unmatched), mostShown)] {
		fmt.Fprintf(&text, "    line %d: %s\n", entry.Line, visible.String(entry.String()))
	}
	if more := len(unmatched) - mostShown; more > 0 {
		fmt.Fprintf(&text, "    and %d more\n", more)
	}
	fmt.Fprintf(&text, "\n%s: %s (%s)\n", visible.String(cmp.Or(outcome.Title, "verdict")), n.painted(outcome.Verdict()), outcome.Summary())
	_, err := io.WriteString(n.Writer, text.String())
	return err
}

func (n Narrator) painted(verdict Verdict) string {
	if !n.Coloured {
		return string(verdict)
	}
	colour := green
	switch verdict {
	case Different:
		colour = yellow
	case Failed:
		colour = red
	}
	return colour + string(verdict) + plain
}

func (e *Entry) String() string {
	var cells []string
	for _, cell := range e.cells() {
		cells = append(cells, phrase.Clip(*cell, longestValue/2))
	}
	return strings.Join(cells, ",")
}

// Summary counts the pairs by their verdict.
func (o *Outcome) Summary() string {
	var counts []string
	for _, verdict := range Verdicts() {
		if n := o.Count(verdict); n > 0 {
			counts = append(counts, fmt.Sprintf("%d %s", n, verdict))
		}
	}
	summary := phrase.Count(len(o.Pairs), "pair") + ": " + strings.Join(counts, ", ")
	if len(o.LeftOut) > 0 {
		summary += fmt.Sprintf("; %d more not run", len(o.LeftOut))
	}
	return summary
}

// Summary is the pair's counts on one line, or why it failed.
func (p *Pair) Summary() string {
	if p.Failure != "" {
		return p.Failure
	}
	summary := fmt.Sprintf("%d equal", p.Counts.Equal)
	for i, n := range [...]int64{p.Counts.Changed, p.Counts.LeftOnly, p.Counts.RightOnly} {
		if n > 0 {
			summary += fmt.Sprintf(", %d %s", n, [...]string{"changed", "left only", "right only"}[i])
		}
	}
	if n := p.Counts.DuplicateKeys; n > 0 {
		summary += "; " + phrase.Count(n, "duplicate key")
	}
	if n := p.Accepted.Differences; n > 0 {
		summary += "; " + phrase.Count(n, "difference") + " accepted"
	}
	return summary
}

// Findings returns a line for each of the first differences that are not accepted, one that counts the others,
// and one for each of the first patterns among them.
func (p *Pair) Findings(most int) (lines []string) {
	for _, example := range p.Sample.Examples {
		if len(lines) >= most {
			break
		}
		lines = append(lines, example.lines()...)
	}
	lines = lines[:min(len(lines), most)]
	if more := p.Unaccepted - int64(len(lines)); more > 0 {
		lines = append(lines, fmt.Sprintf("and %d more", more))
	}
	for _, pattern := range p.Patterns[:min(len(p.Patterns), most)] {
		lines = append(lines, pattern.String())
	}
	return lines
}

func (e Example) lines() (lines []string) {
	const longestShown = 80
	where := cmp.Or(e.Key, strings.ReplaceAll(e.Place, "\u00a0", " "))
	if e.Status != merge.Changed {
		return []string{where + ": " + strings.ReplaceAll(string(e.Status), "_", " ")}
	}
	for _, change := range e.Changes {
		lines = append(lines, fmt.Sprintf("%s: %s: %s -> %s", where, change.Field, change.Values[0].brief(longestShown), change.Values[1].brief(longestShown)))
	}
	return lines
}

// brief returns about so many characters of the value, with the start of the part that differs among them.
func (e Excerpt) brief(most int) string {
	before := []rune(e.Before)
	if whole := e.Before + e.Differing + e.After; len([]rune(whole)) <= most || len(before) <= most/2 {
		return phrase.Clip(whole, most)
	}
	return "…" + string(before[len(before)-most/2:]) + phrase.Clip(e.Differing+e.After, most/2)
}
