package tools

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"amt/internal/base/decimal"
	"amt/merge"
	"amt/recfile"
)

// The page lists the first differences, and after those some more of each kind, so that a rare one is not
// drowned by a common one. Each rule holds until the list has its share of bytes.
const (
	firstDifferences, firstBytes = 1000, 400 << 10
	examplesOfAKind, kindBytes   = 50, 800 << 10
	soleExampleBytes             = 1200 << 10
	mostChanges                  = 40 // of one record, besides the examples
)

// kind is what the list can be filtered by: a field that changed, or a side that lacks the record.
type kind struct {
	id            int
	name          string
	count, listed int64 // records
	last          int64 // the difference that was counted last, as a table can change in several places
}

// sample counts all differences, and keeps the rows of some.
type sample struct {
	values       *outcomeValues
	unpaired     [2]*kind
	fields       map[string]*kind
	rows         page
	seen, listed int64
	kinds        []*kind // of the difference at hand
}

func newSample(values *outcomeValues) *sample {
	return &sample{values: values, fields: map[string]*kind{}, unpaired: [2]*kind{
		{id: 0, name: statusTitle(merge.LeftOnly)}, {id: 1, name: statusTitle(merge.RightOnly)},
	}}
}

func withoutSubscripts(name string) string {
	name, _, _ = strings.Cut(name, "[")
	return name
}

func (s *sample) field(name string) *kind {
	name = withoutSubscripts(name)
	k := s.fields[name]
	if k == nil {
		k = &kind{id: len(s.unpaired) + len(s.fields), name: name}
		s.fields[name] = k
	}
	return k
}

func (s *sample) wantsExample(k *kind) bool {
	return k.listed < examplesOfAKind && s.rows.Len() < kindBytes || k.listed == 0 && s.rows.Len() < soleExampleBytes
}

func (s *sample) add(o *merge.Outcome) {
	if o.Status == merge.Equal {
		return
	}
	s.seen++
	s.kinds = s.kinds[:0]
	if _, side := subject(o); o.Status != merge.Changed {
		s.kinds = append(s.kinds, s.unpaired[side])
	}
	for _, change := range o.Changes {
		if k := s.field(change.Field); k.last != s.seen {
			s.kinds, k.last = append(s.kinds, k), s.seen
		}
	}
	for _, k := range s.kinds {
		k.count++
	}
	if s.seen > firstDifferences || s.rows.Len() >= firstBytes {
		if !slices.ContainsFunc(s.kinds, s.wantsExample) {
			return
		}
	}
	s.listed++
	if o.Status == merge.Changed {
		s.addChanged(o)
	} else {
		s.addUnpaired(o)
	}
}

// begin starts a difference's rows, with the cell that says which record it is.
func (s *sample) begin(o *merge.Outcome, rows int) {
	var key, numbers []string
	for _, v := range s.values.key(o) {
		key = append(key, shown(v.Value))
	}
	for side, rec := range [2]*recfile.Record{o.Left, o.Right} {
		if rec != nil {
			numbers = append(numbers, fmt.Sprintf("%c\u00a0%d", "AB"[side], rec.Number))
		}
	}
	s.rows.printf(`<tbody class="%s"><tr><th scope="rowgroup" rowspan="%d">%s <small>record %s</small></th>`,
		o.Status, rows, clip(strings.Join(key, " · "), longestValue), strings.Join(numbers, ", "))
}

func (s *sample) addUnpaired(o *merge.Outcome) {
	k := s.kinds[0]
	k.listed++
	s.begin(o, 1)
	s.rows.printf(`<td data-kind="%d"><b>%s</b></td><td colspan="2" class="record">`, k.id, k.name)
	values, err := s.values.fields(o)
	for _, v := range values[:min(len(values), mostChanges)] {
		s.rows.printf("<span><small>%s</small> %s</span> ", clip(v.name, longestValue), clip(shown(v.Value), longestValue))
	}
	if err != nil {
		s.rows.printf("<small>the rest cannot be read</small>")
	} else if n := len(values) - mostChanges; n > 0 {
		s.rows.printf("<small>and %d more</small>", n)
	}
	s.rows.printf("</td></tr></tbody>\n")
}

func (s *sample) addChanged(o *merge.Outcome) {
	var changes []merge.Change
	isListed := map[*kind]bool{}
	for i, change := range o.Changes {
		k := s.field(change.Field)
		if i >= mostChanges && (isListed[k] || !s.wantsExample(k) || len(changes) >= mostRows) {
			continue
		}
		if changes = append(changes, change); !isListed[k] {
			k.listed++
			isListed[k] = true
		}
	}
	omitted := len(o.Changes) - len(changes)
	s.begin(o, len(changes)+min(omitted, 1))
	for i, change := range changes {
		if i > 0 {
			s.rows.printf("<tr>")
		}
		s.rows.printf(`<td data-kind="%d">%s</td>`, s.field(change.Field).id, clip(change.Field, longestValue))
		writeChange(&s.rows, change)
		s.rows.printf("</tr>")
	}
	if omitted > 0 {
		s.rows.printf(`<tr><td colspan="3"><small>and %d more changes</small></td></tr>`, omitted)
	}
	s.rows.printf("</tbody>\n")
}

// writeChange writes the cells of both values. Of a text it marks the part that differs, and of a number all.
func writeChange(p *page, c merge.Change) {
	texts := [2][]rune{[]rune(shown(c.Left)), []rune(shown(c.Right))}
	before, after, note := 0, 0, ""
	if c.Left.Kind == recfile.TextValue && c.Right.Kind == recfile.TextValue && len(c.Left.Text) > 0 && len(c.Right.Text) > 0 {
		a, b := texts[0], texts[1]
		for before < min(len(a), len(b)) && a[before] == b[before] {
			before++
		}
		for before+after < min(len(a), len(b)) && a[len(a)-1-after] == b[len(b)-1-after] {
			after++
		}
	} else if c.Left.Kind == recfile.NumberValue && c.Right.Kind == recfile.NumberValue {
		a, err := decimal.Parse(c.Left.Text)
		if b, otherErr := decimal.Parse(c.Right.Text); err == nil && otherErr == nil {
			note = signed(b.Sub(a))
		}
	}
	for side, text := range texts {
		start, middle, end := string(text[:before]), string(text[before:len(text)-after]), string(text[len(text)-after:])
		if before > longestValue {
			start = "…" + string(text[before-longestValue/2:before])
		}
		p.printf(`<td class="value">%s<%[2]s>%[3]s</%[2]s>%[4]s`, start, [2]string{"del", "ins"}[side], clip(middle, longestValue), clip(end, longestValue/2))
		if side == 1 && note != "" {
			p.printf(" <small>%s</small>", note)
		}
		p.printf("</td>")
	}
}

func shown(v recfile.Value) string {
	if v.Kind == recfile.NoValue {
		return "(none)"
	}
	return cmp.Or(string(v.Text), "(blank)")
}

// byCount returns the fields that changed most often, and how many more there are.
func (s *sample) byCount() (fields []*kind, more int) {
	for _, k := range s.fields {
		fields = append(fields, k)
	}
	slices.SortFunc(fields, func(a, b *kind) int { return cmp.Or(cmp.Compare(b.count, a.count), a.id-b.id) })
	return fields[:min(len(fields), mostRows)], max(len(fields)-mostRows, 0)
}

func (s *sample) writeFields(p *page, c merge.Counts) {
	fields, more := s.byCount()
	if len(fields) == 0 {
		return
	}
	p.printf(`<section><h2>Fields that differ</h2><table class="fields"><thead><tr><th>Field</th><td></td>` +
		`<th class="n">Records</th><th class="n">Of all pairs</th></tr></thead>` + "\n")
	for _, k := range fields {
		p.printf(`<tr><th scope="row"><a href="#differences" data-show="%d">%s</a></th><td><i style="width:%d%%"></i></td><td class="n">%s</td><td class="n">%s</td></tr>`+"\n",
			k.id, clip(k.name, longestValue), k.count*100/fields[0].count, grouped(k.count), share(k.count, c.Equal+c.Changed))
	}
	p.printf("</table>\n")
	if more > 0 {
		p.printf(`<p class="omitted">Left out: %d more fields, none of which differs more often than these.</p>`, more)
	}
	p.printf("</section>\n")
}

func (s *sample) write(p *page) {
	if s.seen == 0 {
		return
	}
	p.printf(`<section id="differences"><h2>Differences</h2>` + "\n")
	if s.listed < s.seen {
		p.printf(`<p class="omitted">Left out of this list: %s of the %s differences. It has the first in key order, and further examples of each kind. `+
			`The counts and totals above cover every record. <code>amt&nbsp;compare&nbsp;--to&nbsp;csv</code> gives the full list.</p>`+"\n", grouped(s.seen-s.listed), grouped(s.seen))
	}
	p.printf(`<p><label>Showing <select id="filter" autocomplete="off"><option value="">All kinds: %s of %s</option>`, grouped(s.listed), grouped(s.seen))
	fields, _ := s.byCount()
	for _, k := range slices.Concat(fields, s.unpaired[:]) {
		if k.count > 0 {
			p.printf(`<option value="%d">%s: %s of %s</option>`, k.id, clip(k.name, longestValue), grouped(k.listed), grouped(k.count))
		}
	}
	p.printf("</select></label></p>\n"+`<table class="differences"><thead><tr><th>%s</th><th>Field</th><th>A</th><th>B</th></tr></thead>`+"\n",
		clip(cmp.Or(strings.Join(s.values.keyNames, " · "), "Record"), longestValue))
	p.Write(s.rows.Bytes())
	p.printf("</table></section>\n")
}
