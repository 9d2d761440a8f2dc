package reconcile

import (
	"cmp"
	"slices"

	"amt/merge"
)

// Sample counts all differences by their kind, and keeps some of them as examples.
type Sample struct {
	// Differences counts all of them, whether they are among the Examples or not.
	Differences int64
	// Fields has a tally for each field that changed, the most frequent first. A table counts as one field.
	Fields []*Tally
	// Unpaired counts the records that only the left file has, and those that only the right file has.
	Unpaired [2]*Tally
	// Examples are in key order.
	Examples []Example
}

// Tally counts one kind of difference: a field that changed, or a side that lacks the record.
type Tally struct {
	// ID is unique within a Sample.
	ID   int
	Name string
	// Count is the records that have this difference, and Listed those of them that are among the examples.
	Count, Listed int64

	// lastCounted keeps a record in whose table several occurrences changed from counting more than once.
	lastCounted int64
}

// A sample keeps the first differences, and after those some more of each kind, so that a common kind does not
// drown a rare one. Each rule holds until the examples have reached its share of the sample's bytes.
const (
	firstExamples    = 1000
	examplesOfAKind  = 50
	usualSampleBytes = 1200 << 10
)

// sampler builds a Sample.
type sampler struct {
	Sample
	byField map[string]*Tally
	// size is about how many bytes the examples take on a page, and room how many they may take.
	size, room int
	// current holds the tallies of the difference at hand.
	current []*Tally
}

func newSampler(room int) *sampler {
	s := &sampler{byField: map[string]*Tally{}, room: room}
	s.Unpaired = [2]*Tally{{ID: 0, Name: "Only in A"}, {ID: 1, Name: "Only in B"}}
	return s
}

func (s *sampler) tallyOf(field string) *Tally {
	name := withoutSubscripts(field)
	tally := s.byField[name]
	if tally == nil {
		tally = &Tally{ID: len(s.Unpaired) + len(s.Fields), Name: name}
		s.byField[name] = tally
		s.Fields = append(s.Fields, tally)
	}
	return tally
}

func (s *sampler) wantsExample(tally *Tally) bool {
	if tally.Listed == 0 {
		return s.size < s.room
	}
	return tally.Listed < examplesOfAKind && s.size < s.room*2/3
}

func (s *sampler) report(d *difference) error {
	s.Differences++
	s.current = s.current[:0]
	if d.status != merge.Changed {
		s.current = append(s.current, s.Unpaired[d.side()])
	}
	for _, change := range d.changes {
		tally := s.tallyOf(change.Field)
		if tally.lastCounted != s.Differences {
			tally.lastCounted = s.Differences
			s.current = append(s.current, tally)
		}
	}
	for _, tally := range s.current {
		tally.Count++
	}
	isAmongFirst := s.Differences <= firstExamples && s.size < s.room/3
	if isAmongFirst || slices.ContainsFunc(s.current, s.wantsExample) {
		example := s.exampleOf(d)
		s.Examples = append(s.Examples, example)
		s.size += example.size()
	}
	return nil
}

func (s *sampler) finish(result *Result) error {
	slices.SortStableFunc(s.Fields, func(a, b *Tally) int { return cmp.Compare(b.Count, a.Count) })
	result.Sample = s.Sample
	return nil
}
