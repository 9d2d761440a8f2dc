package tools

import (
	"fmt"
	"slices"
	"strings"

	"amt/internal/base/decimal"
	"amt/internal/base/phrase"
	"amt/merge"
)

// controlTotal is a merge.Total that can be reckoned with.
type controlTotal struct {
	name             string
	paired, unpaired [2]decimal.Decimal
	unreadable       [2]int64
}

func (t controlTotal) sum(side int) decimal.Decimal { return t.paired[side].Add(t.unpaired[side]) }

func (t controlTotal) difference() decimal.Decimal { return t.sum(1).Sub(t.sum(0)) }

func writeTotals(p *page, c merge.Counts, totals []merge.Total) {
	all := []controlTotal{{name: "Number of records"}}
	for side, n := range [2]int64{c.LeftOnly, c.RightOnly} {
		all[0].paired[side], all[0].unpaired[side] = decimal.FromInt(c.Equal+c.Changed), decimal.FromInt(n)
	}
	for _, total := range totals {
		t := controlTotal{name: total.Fields[0], unreadable: total.Unreadable}
		if !strings.EqualFold(total.Fields[0], total.Fields[1]) {
			t.name += " → " + total.Fields[1]
		}
		for side := range 2 {
			t.paired[side], _ = decimal.Parse(total.Paired[side]) // both were printed from decimals
			t.unpaired[side], _ = decimal.Parse(total.Unpaired[side])
		}
		all = append(all, t)
	}
	if len(all) > mostRows { // so that those left out are the ones that agree
		slices.SortStableFunc(all[1:], func(a, b controlTotal) int { return b.difference().Abs().Sign() - a.difference().Abs().Sign() })
	}
	p.printf(`<section><h2>Control totals</h2><div class="wide"><table class="totals"><thead><tr><th>Sum of</th>` +
		`<th class="n">A</th><th class="n">B</th><th class="n">B − A</th></tr></thead>` + "\n")
	for _, t := range all[:min(len(all), mostRows)] {
		t.write(p)
	}
	p.printf("</table></div>\n")
	if n := len(all) - mostRows; n > 0 {
		p.printf(`<p class="omitted">Left out: the totals of %d more fields. Those that differ are listed first.</p>`, n)
	}
	p.printf("</section>\n")
}

func (t controlTotal) write(p *page) {
	p.printf(`<tbody><tr><th scope="row">%s</th><td class="n">%s</td><td class="n">%s</td>`, clip(t.name, longestValue), groupedDecimal(t.sum(0)), groupedDecimal(t.sum(1)))
	if t.difference().IsZero() {
		p.printf(`<td class="n agrees">agree</td></tr>`)
	} else {
		p.printf(`<td class="n off">%s</td></tr>`, signed(t.difference()))
	}
	var causes []string
	for i, part := range []decimal.Decimal{t.paired[1].Sub(t.paired[0]), t.unpaired[0].Neg(), t.unpaired[1]} {
		if !part.IsZero() {
			causes = append(causes, signed(part)+[...]string{" in paired records", " only in A", " only in B"}[i])
		}
	}
	for side, n := range t.unreadable {
		if n > 0 {
			causes = append(causes, fmt.Sprintf("without %s of %c", phrase.Count(n, "unreadable value"), "AB"[side]))
		}
	}
	if causes != nil {
		p.printf(`<tr><td class="causes" colspan="4">%s</td></tr>`, strings.Join(causes, " · "))
	}
	p.printf("</tbody>\n")
}
