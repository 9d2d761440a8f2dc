package reconcile

import (
	"cmp"
	"slices"
	"time"
)

// Verdict is how a pair or a whole run came out.
type Verdict string

// The verdicts, from the best to the worst.
const (
	Same        Verdict = "same"
	AllAccepted Verdict = "accepted"
	Different   Verdict = "different"
	Failed      Verdict = "failed"
)

// Verdicts lists them from the worst to the best.
func Verdicts() []Verdict { return []Verdict{Failed, Different, AllAccepted, Same} }

func worseFirst(a, b Verdict) int {
	return cmp.Compare(slices.Index(Verdicts(), a), slices.Index(Verdicts(), b))
}

// Pair is one comparison of a run, once it has ended.
type Pair struct {
	Name string
	// Result is never nil. That of a failed pair has only the names of the files.
	*Result
	// Failure says why the comparison could not be finished. It is empty if it was.
	Failure string
	Elapsed time.Duration
}

// Verdict returns how the pair came out.
func (p *Pair) Verdict() Verdict {
	switch {
	case p.Failure != "":
		return Failed
	case p.Unaccepted > 0:
		return Different
	case p.Accepted.Differences > 0:
		return AllAccepted
	}
	return Same
}

// OpenRecords counts the records, or pairs of them, that have a difference which is not accepted.
func (r *Result) OpenRecords() int64 {
	return r.Counts.Changed + r.Counts.LeftOnly + r.Counts.RightOnly - r.Accepted.Records()
}

// openShare is the share of all records that OpenRecords counts.
func (r *Result) openShare() float64 {
	return float64(r.OpenRecords()) / float64(max(r.OpenRecords()+r.Accepted.Records()+r.Counts.Equal, 1))
}

// Outcome is a whole run, once it has ended.
type Outcome struct {
	Title string
	// Pairs are in the order of the run file. LeftOut names those of its pairs that were not asked for.
	Pairs   []*Pair
	LeftOut []string
	// Entries are those of the file of accepted differences.
	Entries []*Entry
	// RunFile and EntriesFile have a name and a checksum, if they were read.
	RunFile, EntriesFile File
}

// Verdict returns that of the worst pair.
func (o *Outcome) Verdict() Verdict {
	worst := Same
	for _, pair := range o.Pairs {
		if worseFirst(pair.Verdict(), worst) < 0 {
			worst = pair.Verdict()
		}
	}
	return worst
}

// Count returns how many pairs have a verdict.
func (o *Outcome) Count(verdict Verdict) (pairs int) {
	for _, pair := range o.Pairs {
		if pair.Verdict() == verdict {
			pairs++
		}
	}
	return pairs
}

// WorstFirst orders the pairs by their verdict, and then by the share of their records that differs.
func (o *Outcome) WorstFirst() []*Pair {
	return slices.SortedStableFunc(slices.Values(o.Pairs), func(a, b *Pair) int {
		return cmp.Or(worseFirst(a.Verdict(), b.Verdict()), cmp.Compare(b.openShare(), a.openShare()))
	})
}

// SplitEntries returns the entries that matched nothing, and the others. An entry for a pair that failed or was left
// out is among the others, since it has had no chance to match.
func (o *Outcome) SplitEntries() (unmatched, others []*Entry) {
	isUsed := map[*Entry]bool{}
	unfinished := slices.Clone(o.LeftOut)
	for _, pair := range o.Pairs {
		if pair.Verdict() == Failed {
			unfinished = append(unfinished, pair.Name)
		}
		for _, use := range pair.Accepted.Uses {
			isUsed[use.Entry] = true
		}
	}
	for _, entry := range o.Entries {
		if isUsed[entry] || slices.ContainsFunc(unfinished, entry.isFor) {
			others = append(others, entry)
		} else {
			unmatched = append(unmatched, entry)
		}
	}
	return unmatched, others
}
