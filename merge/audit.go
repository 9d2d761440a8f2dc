package merge

import (
	"bytes"

	"amt/internal/base/decimal"
	"amt/recfile"
)

// Audit is what a comparison covered, for whoever must vouch for it.
type Audit struct {
	// Compared names the values that were compared, as Change does.
	Compared []string
	Totals   []Total
}

// Total is the control total of a pair of numeric fields. Its arrays hold the left side first.
type Total struct {
	Fields [2]string
	// Paired and Unpaired are the exact sums, as decimal numbers, over the records with and without a partner.
	// A field in a table counts once for each occurrence in use.
	Paired, Unpaired [2]string
	// Unreadable counts the values that are in no sum, as they are not numbers.
	Unreadable [2]int64
}

// auditor adds up the numbers that a comparison looks at. It never fails: asking for totals does not change the outcome.
type auditor struct {
	*fields
	numbers []summand
	sums    []*sum
	text    []byte
}

// summand is a compared number and the sum that it goes into. The occurrences of a table share one sum.
type summand struct {
	*pair
	into *sum
}

type sum struct {
	fields           [2]*recfile.Field
	paired, unpaired [2]decimal.Decimal
	unreadable       [2]int64
}

func newAuditor(f *fields) *auditor {
	a := &auditor{fields: f}
	sums := map[[2]*recfile.Field]*sum{}
	for i, p := range f.pairs {
		both := [2]*recfile.Field{p.keys[0].Field, p.keys[1].Field}
		if !both[0].IsNumber() && !both[1].IsNumber() {
			continue
		}
		if sums[both] == nil {
			zero := decimal.New(0, max(both[0].Scale, both[1].Scale, 0))
			sums[both] = &sum{fields: both, paired: [2]decimal.Decimal{zero, zero}, unpaired: [2]decimal.Decimal{zero, zero}}
			a.sums = append(a.sums, sums[both])
		}
		a.numbers = append(a.numbers, summand{&f.pairs[i], sums[both]})
	}
	return a
}

func (a *auditor) add(left, right *recfile.Record) {
	for side, rec := range [2]*recfile.Record{left, right} {
		if rec == nil || len(a.numbers) == 0 {
			continue
		}
		presence, presenceErr := a.views[side].Presence(rec)
		for _, n := range a.numbers {
			if !isPresent(presence, n.columns[side]) {
				continue
			}
			value, err := a.number(rec, &n.keys[side])
			switch {
			case err != nil || presenceErr != nil:
				n.into.unreadable[side]++
			case left != nil && right != nil:
				n.into.paired[side] = n.into.paired[side].Add(value)
			default:
				n.into.unpaired[side] = n.into.unpaired[side].Add(value)
			}
		}
	}
}

func (a *auditor) number(rec *recfile.Record, key *recfile.Key) (decimal.Decimal, error) {
	if key.Field.IsNumber() {
		return rec.Value(key.Field, key.Shift)
	}
	text, _, err := rec.AppendValue(a.text[:0], key.Field, key.Shift)
	a.text = text
	if err != nil || len(text) == 0 {
		return decimal.Decimal{}, err
	}
	return decimal.Parse(bytes.TrimSpace(a.text))
}

func (a *auditor) result() Audit {
	var audit Audit
	for _, p := range a.pairs {
		audit.Compared = append(audit.Compared, p.name)
	}
	for _, s := range a.sums {
		total := Total{Unreadable: s.unreadable}
		for side, f := range s.fields {
			total.Fields[side] = f.Label()
			total.Paired[side] = s.paired[side].String()
			total.Unpaired[side] = s.unpaired[side].String()
		}
		audit.Totals = append(audit.Totals, total)
	}
	return audit
}
