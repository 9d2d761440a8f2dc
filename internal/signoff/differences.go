package signoff

import (
	"cmp"
	"slices"
	"strings"

	"amt/internal/base/phrase"
	"amt/internal/reconcile"
	"amt/merge"
)

// shownFields returns the fields that changed most often.
func (c *comparison) shownFields() []*reconcile.Tally {
	return c.Sample.Fields[:min(len(c.Sample.Fields), mostRows)]
}

func (c *comparison) writeFields() {
	fields := c.shownFields()
	if len(fields) == 0 {
		return
	}
	c.printf(`<section><h2>Fields that differ</h2><table class="fields"><thead><tr><th>Field</th><td></td>`+
		`<th class="n">%s</th><th class="n">Of those paired</th></tr></thead>`+"\n", c.units())
	for _, field := range fields {
		c.printf(`<tr><th scope="row"><a href="#%sdifferences" data-show="%d">%s</a></th>`, c.anchor, field.ID, phrase.Clip(field.Name, longestName))
		c.printf(`<td><i style="width:%d%%"></i></td>`, field.Count*100/fields[0].Count)
		c.printf(`<td class="n">%s</td><td class="n">%s</td></tr>`+"\n", grouped(field.Count), share(field.Count, c.Counts.Equal+c.Counts.Changed))
	}
	c.printf("</table>\n")
	if more := len(c.Sample.Fields) - len(fields); more > 0 {
		c.printf(`<p class="omitted">Left out: %d more fields, none of which differs more often than these.</p>`, more)
	}
	c.printf("</section>\n")
}

func (c *comparison) writeDifferences() {
	all, listed := c.Sample.Differences, int64(len(c.Sample.Examples))
	if all == 0 {
		return
	}
	c.printf(`<section class="list" id="%sdifferences"><h2>Differences</h2>`+"\n", c.anchor)
	if listed < all {
		fullList := markup("<code>--to&nbsp;csv</code> gives the full list.")
		if c.anchor != "" {
			fullList = "The pair's key <code>output</code> names a file for the full list."
		}
		c.printf(`<p class="omitted">Left out of this list: %s of the %s differences. It has the first ones, and further examples of each kind. `+
			`The counts and totals above cover them all. %s</p>`+"\n", grouped(all-listed), grouped(all), fullList)
	}
	c.printf(`<p><label>Showing <select class="filter" autocomplete="off"><option value="">All kinds: %s of %s</option>`, grouped(listed), grouped(all))
	for _, tally := range slices.Concat(c.shownFields(), c.Sample.Unpaired[:]) {
		if tally.Count > 0 {
			c.printf(`<option value="%d">%s: %s of %s</option>`, tally.ID, phrase.Clip(tally.Name, longestName), grouped(tally.Listed), grouped(tally.Count))
		}
	}
	c.printf("</select></label></p>\n")
	key := cmp.Or(strings.Join(c.Keys, " · "), "Record")
	c.printf(`<table class="differences"><thead><tr><th>%s</th><th>Field</th><th>A</th><th>B</th></tr></thead>`+"\n", phrase.Clip(key, longestName))
	for _, example := range c.Sample.Examples {
		if example.Status == merge.Changed {
			c.writeChanged(example)
		} else {
			c.writeUnpaired(example)
		}
	}
	c.printf("</table></section>\n")
}

// beginExample starts an example's rows, with the cell that says which record it is.
func (p *page) beginExample(example reconcile.Example, rows int) {
	p.printf(`<tbody class="%s"><tr><th scope="rowgroup" rowspan="%d">%s <small>%s</small></th>`, example.Status, rows, example.Key, example.Place)
}

func (p *page) writeUnpaired(example reconcile.Example) {
	p.beginExample(example, 1)
	p.printf(`<td data-kind="%d"><b>%s</b></td><td colspan="2" class="record">`, example.Tally.ID, example.Tally.Name)
	for _, value := range example.Values {
		p.printf("<span><small>%s</small> %s</span> ", value.Name, value.Text)
	}
	if example.Unreadable {
		p.printf("<small>the rest cannot be read</small>")
	} else if example.Omitted > 0 {
		p.printf("<small>and %d more</small>", example.Omitted)
	}
	p.printf("</td></tr></tbody>\n")
}

func (p *page) writeChanged(example reconcile.Example) {
	p.beginExample(example, len(example.Changes)+min(example.Omitted, 1))
	for i, change := range example.Changes {
		if i > 0 {
			p.printf("<tr>")
		}
		left, right := change.Values[0], change.Values[1]
		p.printf(`<td data-kind="%d">%s</td>`, change.Tally.ID, change.Field)
		p.printf(`<td class="value">%s<del>%s</del>%s</td>`, left.Before, left.Differing, left.After)
		p.printf(`<td class="value">%s<ins>%s</ins>%s`, right.Before, right.Differing, right.After)
		if !change.Rise.IsZero() {
			p.printf(" <small>%s</small>", signed(change.Rise))
		}
		p.printf("</td></tr>")
	}
	if example.Omitted > 0 {
		p.printf(`<tr><td colspan="3"><small>and %d more changes</small></td></tr>`, example.Omitted)
	}
	p.printf("</tbody>\n")
}
