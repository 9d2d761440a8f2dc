package reconcile

import (
	"amt/internal/base/decimal"
	"amt/internal/reconcile/explain"
	"amt/merge"
	"amt/recfile"
)

// Result is all that is known once a comparison has ended. It holds no open file and borrows no memory.
type Result struct {
	Counts merge.Counts
	Unit   Unit
	Files  [2]File
	// Unaccepted counts the changed fields and the records without a partner that are not among the Accepted.
	Unaccepted int64
	Accepted   Accepted

	// Keys names the values by which records were paired, and Compared those that were compared. A table counts once.
	Keys, Compared []string
	ByPosition     bool
	// ElementKeys lists the XML elements that were paired by a key.
	ElementKeys []string
	// Spellings lists the rules by which the sides write the same value in different ways.
	Spellings []string
	// Renamed lists the fields that were paired under two names, as LEFT=RIGHT.
	Renamed []string
	// Limits lists all that kept a record or a value out of the comparison, and all warnings.
	Limits []string

	// Patterns says what the differences of a field have in common. It is filled in only for output that people read.
	Patterns []explain.Pattern

	// Totals and Sample are filled in only for a Job with Evidence.
	Totals []Total
	Sample Sample
}

// File describes one side of a comparison.
type File struct {
	Name string
	// ReadAs is the encoding and framing that the file turned out to have.
	ReadAs string
	// Layout is what the user called the layout. It is empty if there is none.
	Layout string
	// Variants say which REDEFINES branch each record uses, in the user's words.
	Variants []string
	// Bytes and SHA256 are those of the file as it is stored. They are known only for a Job with Evidence,
	// and SHA256 only if the file was read to its end.
	Bytes  int64
	SHA256 string
}

// Total is the control total of a pair of numeric fields. Its arrays hold the left side first.
type Total struct {
	Fields [2]string
	// Paired and Unpaired are the sums over the records with and without a partner.
	Paired, Unpaired [2]decimal.Decimal
	// Unreadable counts the values that are in no sum, because they are not numbers.
	Unreadable [2]int64
}

// Sum returns the total of one side.
func (t Total) Sum(side int) decimal.Decimal { return t.Paired[side].Add(t.Unpaired[side]) }

// Difference returns how much higher the right side's total is.
func (t Total) Difference() decimal.Decimal { return t.Sum(1).Sub(t.Sum(0)) }

func totalsOf(audit merge.Audit) []Total {
	var totals []Total
	positions := map[string]int{}
	for _, audited := range audit.Totals {
		total := Total{Fields: audited.Fields, Unreadable: audited.Unreadable}
		for side := range 2 {
			// Both texts were printed from decimals, so they parse.
			total.Paired[side], _ = decimal.Parse(audited.Paired[side])
			total.Unpaired[side], _ = decimal.Parse(audited.Unpaired[side])
		}
		// A table has a column for each occurrence, and these share one total as those of a layout do.
		total.Fields = [2]string{withoutSubscripts(total.Fields[0]), withoutSubscripts(total.Fields[1])}
		isOccurrence := total.Fields != audited.Fields
		name := recfile.FoldName(total.Fields[0])
		if at, isKnown := positions[name]; isKnown && isOccurrence {
			totals[at].add(total)
			continue
		}
		positions[name] = len(totals)
		totals = append(totals, total)
	}
	return totals
}

func (t *Total) add(other Total) {
	for side := range 2 {
		t.Paired[side] = t.Paired[side].Add(other.Paired[side])
		t.Unpaired[side] = t.Unpaired[side].Add(other.Unpaired[side])
		t.Unreadable[side] += other.Unreadable[side]
	}
}
