package signoff

import (
	"cmp"
	_ "embed"
	"fmt"
	"io"
	"slices"
	"strings"

	"amt/internal/base/phrase"
	"amt/internal/reconcile"
	"amt/internal/reconcile/explain"
)

var (
	//go:embed run.css
	runStyle string
	//go:embed run.js
	runScript string
)

// SampleBytes returns the size of sample to ask of each of a run's pairs, so that their page stays small.
func SampleBytes(pairs int) int {
	const ofAll, least, most = 6 << 20, 16 << 10, 1200 << 10
	return min(max(ofAll/pairs, least), most)
}

// WriteRunPage writes the page of a whole run, whose jobs must have asked for evidence.
func WriteRunPage(w io.Writer, outcome *reconcile.Outcome, origin Origin) error {
	r := runPage{page: new(page), Outcome: outcome, pairs: outcome.WorstFirst()}
	r.style = markup(runStyle)
	r.script = markup(runScript)
	title := cmp.Or(outcome.Title, "Reconciliation report")
	r.begin(title)
	r.writeHeader(title, origin)
	r.writeVerdict()
	r.writePairs()
	r.writeAccepted()
	r.writeUnmatched()
	r.writeBasis()
	r.writeSignatures()
	r.printf(`<div id="printed"></div>` + "\n")
	r.end(origin)
	_, err := w.Write(r.Bytes())
	return err
}

// runPage draws an Outcome.
type runPage struct {
	*page
	*reconcile.Outcome
	// pairs are in the order in which they are shown.
	pairs []*reconcile.Pair
}

func titleOf(verdict reconcile.Verdict) string {
	return strings.ToUpper(string(verdict[:1])) + string(verdict[1:])
}

func (r *runPage) writeVerdict() {
	verdict := r.Verdict()
	all := phrase.Count(len(r.Pairs), "pair")
	different := int64(r.Count(reconcile.Different))
	r.printf(`<p class="verdict %s"><b>`, verdict)
	switch verdict {
	case reconcile.Failed:
		r.printf("The run is incomplete.</b> %d of %s could not be compared. ", r.Count(verdict), all)
	case reconcile.Different:
		r.printf("The run has differences.</b> ")
	case reconcile.AllAccepted:
		r.printf(`All differences are accepted.</b> See <a href="#accepted">their reasons</a>. `)
	case reconcile.Same:
		r.printf("No differences in what was compared.</b> ")
	}
	if different > 0 {
		r.printf("%d of %s %s differences that are not accepted. ", different, all, oneOrMany(different, "has", "have"))
	}
	if unmatched, _ := r.SplitEntries(); len(unmatched) > 0 {
		r.printf(`%s <a href="#unmatched">matched nothing</a>. `, counted(int64(len(unmatched)), "accepted difference"))
	}
	r.printf("</p>\n")
	if len(r.LeftOut) > 0 {
		r.printf(`<p class="omitted">This is only a part of the run. Not compared: %s.</p>`+"\n", listed(r.LeftOut))
	}
	var parts []slice
	for _, verdict := range reconcile.Verdicts() {
		parts = append(parts, slice{string(verdict), titleOf(verdict), int64(r.Count(verdict))})
	}
	r.writeShares(parts)
}

func (r *runPage) writePairs() {
	r.printf(`<section class="pairs"><h2>Pairs, worst first</h2>` + "\n")
	r.printf(`<p class="controls" hidden><input type="search" id="find" placeholder="Find a pair" aria-label="Find a pair" autocomplete="off"> `)
	r.printf(`<select id="only" aria-label="Verdict" autocomplete="off"><option value="">All verdicts</option>`)
	for _, verdict := range reconcile.Verdicts() {
		if n := r.Count(verdict); n > 0 {
			r.printf(`<option value="%s">%s: %d</option>`, verdict, titleOf(verdict), n)
		}
	}
	r.printf(`</select> <button id="close">Close all</button> <label><input type="checkbox" id="details" checked> Print the details of pairs that differ</label></p>` + "\n")
	r.printf(`<div class="rows"><div><div class="row heading"><span>Pair</span><span>Verdict</span><span></span>` +
		`<span class="n">Equal</span><span class="n">Accepted</span><span class="n">Differ</span></div></div>` + "\n")
	for i, pair := range r.pairs {
		r.writePair(i, pair)
	}
	r.printf("</div></section>\n")
}

func (r *runPage) writePair(i int, pair *reconcile.Pair) {
	verdict := pair.Verdict()
	c := comparison{page: r.page, Result: pair.Result, anchor: fmt.Sprintf("pair%d-", i)}
	r.printf(`<details id="pair%d" data-verdict="%s"><summary class="row"><span class="name">%s</span>`, i, verdict, phrase.Clip(pair.Name, longestName))
	r.printf(`<span><span class="badge %s">%s</span>`, verdict, verdict)
	if len(pair.Limits) > 0 {
		r.printf(` <small title="Rules or warnings limit this comparison">with limits</small>`)
	}
	r.printf("</span>")
	if verdict == reconcile.Failed {
		r.printf(`<span class="failure">%s</span></summary>`+"\n", phrase.Clip(pair.Failure, longestName))
		r.writeFailure(pair)
		return
	}
	r.writeBar(c.slices())
	for _, n := range [...]int64{pair.Counts.Equal, pair.Accepted.Records(), pair.OpenRecords()} {
		if n == 0 {
			r.printf(`<span class="n none">0</span>`)
		} else {
			r.printf(`<span class="n">%s</span>`, grouped(n))
		}
	}
	if verdict == reconcile.Different {
		r.printf(`<small class="cause">%s</small>`, phrase.Clip(causeOf(pair), longestName))
	}
	if len(pair.Limits) > 0 {
		r.printf(`<small class="on-paper">%s</small>`, phrase.Clip(strings.Join(pair.Limits, ". "), longestNote))
	}
	r.printf("</summary>\n" + `<div class="pair">` + "\n")
	c.writeVerdict()
	c.writeFindings()
	c.writeDifferences()
	r.printf("</div></details>\n")
}

// causeOf names a pair's most frequent differences, so that a long list of pairs can be sorted out without opening each.
func causeOf(pair *reconcile.Pair) string {
	const mostFields = 3
	var causes []string
	for _, field := range pair.Sample.Fields[:min(len(pair.Sample.Fields), mostFields)] {
		cause := fmt.Sprintf("%s differs in %s", field.Name, counted(field.Count, pair.Unit.Noun()))
		explainsAll := func(p explain.Pattern) bool { return p.Field == field.Name && p.Count == p.Of }
		if at := slices.IndexFunc(pair.Patterns, explainsAll); at >= 0 {
			cause += ": " + pair.Patterns[at].Claim
		}
		causes = append(causes, cause)
	}
	if more := len(pair.Sample.Fields) - mostFields; more > 0 {
		causes = append(causes, phrase.Count(more, "more field"))
	}
	for side, unpaired := range pair.Sample.Unpaired {
		if unpaired.Count > 0 {
			causes = append(causes, fmt.Sprintf("%s only in %c", grouped(unpaired.Count), "AB"[side]))
		}
	}
	return strings.Join(causes, " · ")
}

// writeBasis names the files that said what to compare and what to accept, since the signature vouches for those too.
func (r *runPage) writeBasis() {
	r.printf(`<section class="basis"><h2>Basis of this run</h2><table class="scope">` + "\n")
	for _, basis := range []struct {
		title string
		file  reconcile.File
	}{{"Run file", r.RunFile}, {"Accepted", r.EntriesFile}} {
		if basis.file.SHA256 != "" {
			r.printf(`<tr><th scope="row">%s</th><td>%s <small>SHA-256 <code>%s</code></small></td></tr>`+"\n",
				basis.title, phrase.Clip(basis.file.Name, longestNote), basis.file.SHA256)
		}
	}
	r.printf("</table></section>\n")
}

func (r *runPage) writeFailure(pair *reconcile.Pair) {
	r.printf(`<div class="pair"><p class="verdict failed"><b>This pair could not be compared.</b> %s</p>`, phrase.Clip(pair.Failure, longestNote))
	r.printf(`<table class="scope">`)
	for side, file := range pair.Files {
		r.printf(`<tr><th scope="row">%s</th><td>%s</td></tr>`, "AB"[side:side+1], phrase.Clip(file.Name, longestNote))
	}
	r.printf("</table></div></details>\n")
}
