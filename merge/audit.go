package merge

import (
	"amt/internal/record/sum"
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
	totals  []*runningTotal
	term    sum.Term
}

// summand is a compared number and the total that it goes into. The occurrences of a table share one total.
type summand struct {
	*pair
	into *runningTotal
}

type runningTotal struct {
	fields           [2]*recfile.Field
	paired, unpaired [2]sum.Sum
	unreadable       [2]int64
}

func newAuditor(f *fields) *auditor {
	a := &auditor{fields: f}
	totals := map[[2]*recfile.Field]*runningTotal{}
	for i, p := range f.pairs {
		both := [2]*recfile.Field{p.keys[0].Field, p.keys[1].Field}
		spellNumbers := p.tolerant && p.keys[0].AsNumber && p.keys[1].AsNumber
		if p.onlyIfBad || !p.hasNumber() && !spellNumbers || p.isTranslated() {
			continue
		}
		if totals[both] == nil {
			totals[both] = &runningTotal{fields: both}
			a.totals = append(a.totals, totals[both])
		}
		a.numbers = append(a.numbers, summand{&f.pairs[i], totals[both]})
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
			err := a.term.Read(rec, n.keys[side].Field, n.keys[side].Shift)
			switch {
			case err != nil || presenceErr != nil:
				n.into.unreadable[side]++
			case left != nil && right != nil:
				n.into.paired[side].Add(&a.term)
			default:
				n.into.unpaired[side].Add(&a.term)
			}
		}
	}
}

// absorb adds the totals of another auditor of the same comparison.
func (a *auditor) absorb(other *auditor) {
	for i, total := range a.totals {
		for side := range 2 {
			total.paired[side].Absorb(other.totals[i].paired[side])
			total.unpaired[side].Absorb(other.totals[i].unpaired[side])
			total.unreadable[side] += other.totals[i].unreadable[side]
		}
	}
}

func (a *auditor) result() Audit {
	var audit Audit
	for _, p := range a.pairs {
		if !p.onlyIfBad {
			audit.Compared = append(audit.Compared, p.name)
		}
	}
	for _, running := range a.totals {
		total := Total{Unreadable: running.unreadable}
		decimals := max(running.fields[0].Scale, running.fields[1].Scale)
		for side, f := range running.fields {
			total.Fields[side] = f.Label()
			total.Paired[side] = running.paired[side].Value(decimals).String()
			total.Unpaired[side] = running.unpaired[side].Value(decimals).String()
		}
		audit.Totals = append(audit.Totals, total)
	}
	return audit
}
