package signoff

import (
	"fmt"
	"slices"
	"strings"

	"amt/internal/base/decimal"
	"amt/internal/base/phrase"
	"amt/internal/reconcile"
	"amt/recfile"
)

func (c *comparison) writeTotals() {
	if c.Unit != "" {
		return // Only records have fields to add up.
	}
	totals := slices.Clone(c.Totals)
	room := mostRows - 1
	if len(totals) > room {
		// Those that are left out should be the ones that agree.
		slices.SortStableFunc(totals, func(a, b reconcile.Total) int { return b.Difference().Abs().Sign() - a.Difference().Abs().Sign() })
	}
	c.printf(`<section><h2>Control totals</h2><div class="wide"><table class="totals"><thead><tr><th>Sum of</th>` +
		`<th class="n">A</th><th class="n">B</th><th class="n">B − A</th></tr></thead>` + "\n")
	pairs := decimal.FromInt(c.Counts.Equal + c.Counts.Changed)
	c.writeTotal("Number of records", reconcile.Total{
		Paired:   [2]decimal.Decimal{pairs, pairs},
		Unpaired: [2]decimal.Decimal{decimal.FromInt(c.Counts.LeftOnly), decimal.FromInt(c.Counts.RightOnly)},
	})
	for _, total := range totals[:min(len(totals), room)] {
		name := total.Fields[0]
		if recfile.FoldName(name) != recfile.FoldName(total.Fields[1]) {
			name += " → " + total.Fields[1]
		}
		c.writeTotal(name, total)
	}
	c.printf("</table></div>\n")
	if more := len(totals) - room; more > 0 {
		c.printf(`<p class="omitted">Left out: the totals of %d more fields. Those that differ are listed first.</p>`, more)
	}
	c.printf("</section>\n")
}

func (p *page) writeTotal(name string, t reconcile.Total) {
	p.printf(`<tbody><tr><th scope="row">%s</th>`, phrase.Clip(name, longestName))
	p.printf(`<td class="n">%s</td><td class="n">%s</td>`, groupedDecimal(t.Sum(0)), groupedDecimal(t.Sum(1)))
	if t.Difference().IsZero() {
		p.printf(`<td class="n agrees">agree</td></tr>`)
	} else {
		p.printf(`<td class="n off">%s</td></tr>`, signed(t.Difference()))
	}
	var causes []string
	for i, part := range []decimal.Decimal{t.Paired[1].Sub(t.Paired[0]), t.Unpaired[0].Neg(), t.Unpaired[1]} {
		if !part.IsZero() {
			causes = append(causes, signed(part)+[...]string{" in paired records", " only in A", " only in B"}[i])
		}
	}
	for side, n := range t.Unreadable {
		if n > 0 {
			causes = append(causes, fmt.Sprintf("without %s of %c", phrase.Count(n, "unreadable value"), "AB"[side]))
		}
	}
	if causes != nil {
		p.printf(`<tr><td class="causes" colspan="4">%s</td></tr>`, strings.Join(causes, " · "))
	}
	p.printf("</tbody>\n")
}
