package signoff

import (
	"cmp"

	"amt/internal/base/phrase"
	"amt/internal/reconcile"
)

// mostEntries is how many entries of the file of accepted differences a table shows, besides one for each pair.
const mostEntries = 2000

func (r *runPage) writeAccepted() {
	all := 0
	for _, pair := range r.pairs {
		all += len(pair.Accepted.Uses)
	}
	if all == 0 {
		return
	}
	r.printf(`<section id="accepted"><h2>Accepted differences</h2><p>These are listed in <code>%s</code>.</p>`+"\n", phrase.Clip(r.EntriesFile.Name, longestNote))
	r.beginEntries("Count")
	shown := 0
	for i, pair := range r.pairs {
		uses := pair.Accepted.Uses
		for _, use := range uses[:min(len(uses), 1+mostEntries*len(uses)/all)] {
			r.printf(`<tr><td><a href="#pair%d">%s</a></td>`, i, phrase.Clip(pair.Name, longestName))
			r.writeEntry(use.Entry, use.First, use.Count)
			shown++
		}
	}
	r.endEntries(all - shown)
}

func (r *runPage) writeUnmatched() {
	unmatched, _ := r.SplitEntries()
	if len(unmatched) == 0 {
		return
	}
	r.printf(`<section id="unmatched"><h2>Entries that matched nothing</h2><p>These are listed in <code>%s</code>, `, phrase.Clip(r.EntriesFile.Name, longestNote))
	r.printf("but the run has no such difference. Either it has gone, or its values have changed.</p>\n")
	r.beginEntries("Line")
	for _, entry := range unmatched[:min(len(unmatched), mostEntries)] {
		r.printf("<tr><td>%s</td>", phrase.Clip(entry.Pair, longestName))
		r.writeEntry(entry, *entry, int64(entry.Line))
	}
	r.endEntries(len(unmatched) - mostEntries)
}

func (p *page) beginEntries(figure string) {
	p.printf(`<table class="entries"><thead><tr><th>Pair</th><th>Key</th><th>Field</th><th>A</th><th>B</th><th>Reason</th><th class="n">%s</th></tr></thead>`+"\n", figure)
}

// writeEntry ends a row. Beside a *, it shows what that stood for in the first difference.
func (p *page) writeEntry(entry *reconcile.Entry, first reconcile.Entry, figure int64) {
	for _, cell := range [...][2]string{{entry.Key, first.Key}, {entry.Field, first.Field}, {entry.Left, first.Left}, {entry.Right, first.Right}} {
		switch {
		case cell[0] != "*":
			p.printf(`<td class="value">%s</td>`, phrase.Clip(cell[0], longestName))
		case cell[1] == "*":
			p.printf("<td><i>any</i></td>")
		default:
			p.printf(`<td><i>any</i> <small>first: %s</small></td>`, cmp.Or(cell[1], "(blank)"))
		}
	}
	if entry.Reason == "" {
		p.printf(`<td class="off">No reason is given.</td>`)
	} else {
		p.printf("<td>%s</td>", phrase.Clip(entry.Reason, longestNote))
	}
	p.printf(`<td class="n">%s</td></tr>`+"\n", grouped(figure))
}

func (p *page) endEntries(leftOut int) {
	p.printf("</table>\n")
	if leftOut > 0 {
		p.printf(`<p class="omitted">Left out: %s more entries.</p>`, grouped(int64(leftOut)))
	}
	p.printf("</section>\n")
}
