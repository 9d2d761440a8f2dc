package signoff

import (
	"cmp"
	"fmt"
	"io"
	"strings"

	"amt/internal/base/phrase"
	"amt/internal/reconcile"
	"amt/merge"
)

// WritePage writes the page of one comparison, whose Job must have asked for evidence.
func WritePage(w io.Writer, result *reconcile.Result, origin Origin) error {
	c := comparison{page: new(page), Result: result}
	c.begin(fmt.Sprintf("Reconciliation of %s and %s", result.Files[0].Name, result.Files[1].Name))
	c.writeHeader("Reconciliation report", origin)
	c.printf(`<div class="pair">` + "\n")
	c.writeVerdict()
	c.writeFindings()
	c.writeSignatures()
	c.writeDifferences()
	c.printf("</div>\n")
	c.end(origin)
	_, err := w.Write(c.Bytes())
	return err
}

// comparison draws one Result on a page.
type comparison struct {
	*page
	*reconcile.Result
	// anchor begins the ids of the comparison's elements, so that a page can hold several comparisons.
	anchor string
}

func (c *comparison) writeFindings() {
	c.writeCounts()
	c.writeFields()
	c.writePatterns()
	c.writeTotals()
	c.writeScope()
	c.writeFiles()
}

func (c *comparison) writeVerdict() {
	counts := c.Counts
	isLimited := len(c.Limits) > 0
	switch {
	case c.Unaccepted == 0 && c.Accepted.Differences > 0:
		c.printf(`<p class="verdict accepted"><b>All differences are accepted.</b> `)
	case !counts.Same():
		c.printf(`<p class="verdict differ"><b>The files differ.</b> `)
		open := c.OpenRecords()
		c.printf("%s of %s %s. ", grouped(open), counted(sumOf(c.slices()), c.Unit.Noun()), oneOrMany(open, "differs or has no partner", "differ or have no partner"))
	case counts.Equal == 0:
		c.printf(`<p class="verdict limited"><b>No %ss were compared.</b> `, c.Unit.Noun())
	case isLimited:
		c.printf(`<p class="verdict limited"><b>No differences in what was compared.</b> `)
	default:
		c.printf(`<p class="verdict same"><b>The files are the same.</b> `)
	}
	if n := c.Accepted.Differences; n > 0 && c.anchor != "" {
		c.printf(`%s %s <a href="#accepted">listed apart</a>. `, counted(n, "accepted difference"), oneOrMany(n, "is", "are"))
	} else if n > 0 {
		c.printf("The page of the whole run lists %s. ", counted(n, "accepted difference"))
	}
	if isLimited {
		c.printf(`This comparison has <a href="#%sscope">limits</a>.`, c.anchor)
	}
	c.printf("</p>\n")
}

// slice is one part of a bar.
type slice struct {
	class, title string
	count        int64
}

func (c *comparison) slices() []slice {
	parts := []slice{{string(merge.Equal), "Equal", c.Counts.Equal}}
	if c.Accepted.Differences > 0 {
		parts = append(parts, slice{string(reconcile.AllAccepted), "Accepted", c.Accepted.Records()})
	}
	return append(parts,
		slice{string(merge.Changed), "Changed", c.Counts.Changed - c.Accepted.Changed},
		slice{string(merge.LeftOnly), "Only in A", c.Counts.LeftOnly - c.Accepted.LeftOnly},
		slice{string(merge.RightOnly), "Only in B", c.Counts.RightOnly - c.Accepted.RightOnly},
	)
}

func sumOf(parts []slice) (all int64) {
	for _, part := range parts {
		all += part.count
	}
	return all
}

func (p *page) writeBar(parts []slice) {
	p.printf(`<span class="bar" aria-hidden="true">`)
	for _, part := range parts {
		if part.count > 0 {
			p.printf(`<i class="%s" style="flex-grow:%d"></i>`, part.class, 1+part.count*1000/sumOf(parts))
		}
	}
	p.printf("</span>")
}

// writeShares writes a bar, and under it the count and share of each part.
func (p *page) writeShares(parts []slice) {
	p.printf("<section>")
	p.writeBar(parts)
	p.printf("\n" + `<dl class="counts">`)
	for _, part := range parts {
		p.printf(`<div class="%s"><dt>%s</dt>`, part.class, part.title)
		p.printf(`<dd>%s <small>%s</small></dd></div>`, grouped(part.count), share(part.count, sumOf(parts)))
	}
	p.printf("</dl></section>\n")
}

func (c *comparison) writeCounts() { c.writeShares(c.slices()) }

// units returns what the comparison counts, as a heading.
func (c *comparison) units() string {
	noun := c.Unit.Noun()
	return strings.ToUpper(noun[:1]) + noun[1:] + "s"
}

func (c *comparison) writeFiles() {
	c.printf(`<section><h2>Files</h2><table class="files"><thead><tr><td></td><th>A</th><th>B</th></tr></thead>` + "\n")
	row := func(title, left, right string) {
		c.printf(`<tr><th scope="row">%s</th><td>%s</td><td>%s</td></tr>`+"\n", title, phrase.Clip(left, longestNote), phrase.Clip(right, longestNote))
	}
	const incomplete = "not read to its end"
	a, b := c.Files[0], c.Files[1]
	row("File", a.Name, b.Name)
	row(c.units(), grouped(c.Counts.Left), grouped(c.Counts.Right))
	row("Read as", a.ReadAs, b.ReadAs)
	if c.Unit == "" {
		row("Layout", cmp.Or(a.Layout, "none"), cmp.Or(b.Layout, "none"))
	}
	if len(a.Variants)+len(b.Variants) > 0 {
		row("Branches", strings.Join(a.Variants, "; "), strings.Join(b.Variants, "; "))
	}
	row("Bytes", grouped(a.Bytes), grouped(b.Bytes))
	row("SHA-256", cmp.Or(a.SHA256, incomplete), cmp.Or(b.SHA256, incomplete))
	c.printf("</table></section>\n")
}

func (c *comparison) writeScope() {
	row := func(title, text string) { c.printf(`<tr><th scope="row">%s</th><td>%s</td></tr>`+"\n", title, text) }
	c.printf(`<section id="%sscope"><h2>What was compared</h2><table class="scope">`+"\n", c.anchor)
	switch {
	case c.ElementKeys != nil:
		row("Key", listed(c.ElementKeys)+"; other elements pair in their order")
	case c.Unit != "":
		row("Key", "none: "+c.Unit.Noun()+"s pair in their order")
	case c.ByPosition:
		row("Key", "none: records pair by their position")
	default:
		row("Key", cmp.Or(listed(c.Keys), "none: records pair only if they are equal"))
	}
	if n := c.Counts.DuplicateKeys; n > 0 {
		row("Repeats", "Keys that occur more than once in a file: "+grouped(n)+". Their equal "+c.Unit.Noun()+"s were paired first, and the rest in file order.")
	}
	row("Fields", cmp.Or(listed(c.Compared), "only the key"))
	if len(c.Renamed) > 0 {
		row("Renamed", listed(c.Renamed))
	}
	if len(c.Spellings) > 0 {
		row("Spelling", phrase.Clip(strings.Join(c.Spellings, "; "), longestNote))
	}
	if len(c.Limits) > 0 {
		c.printf(`<tr><th scope="row">Limits</th><td><ul class="limits">`)
		for _, limit := range c.Limits[:min(len(c.Limits), mostListed)] {
			c.printf("<li>%s</li>", phrase.Clip(limit, longestNote))
		}
		if more := len(c.Limits) - mostListed; more > 0 {
			c.printf("<li>and %d more</li>", more)
		}
		c.printf("</ul></td></tr>\n")
	}
	c.printf("</table></section>\n")
}
