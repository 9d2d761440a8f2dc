package merge

import (
	"errors"

	"amt/recfile"
)

// errNotInOrder ends the sifting of files that seemed to be in key order.
var errNotInOrder = errors.New("the keys are not in order")

// walkUnsorted compares files that may be in any order.
//
// Differences are reported in key order, but equal pairs are usually only counted, and most pairs are equal. So they
// are sifted out first, and only the rest is sorted. Sifting never changes an outcome: it takes a pair only where the
// walk would have paired the same two records, and would have found nothing to say about them.
func (c *comparison) walkUnsorted(inputs [2]Input, streams [2]*stream) error {
	if c.ReportEqual {
		return c.sortWhole(streams)
	}
	ordered := [2]*orderedStream{{stream: streams[0]}, {stream: streams[1]}}
	// Two pipes may come from one writer, who would be stuck if either had to wait for the other.
	canWait := c.readers[0].Size() > 0 || c.readers[1].Size() > 0
	if canWait && ordered[0].startsInOrder() && ordered[1].startsInOrder() {
		return c.siftInOrder(c.newSifter(inputs), ordered)
	}
	return c.siftByHash(inputs, streams)
}

// sortWhole compares two files without sifting them.
func (c *comparison) sortWhole(streams [2]*stream) error {
	return c.sortAndWalk(streams, c.newSortedSides(c.readers), fillFrom(streams))
}

// sortAndWalk fills both sides, sorts them and reports their records.
func (c *comparison) sortAndWalk(streams [2]*stream, sorted [2]*storedSide, fill filler) error {
	defer closeSides(sorted)
	if err := sortBoth(streams, sorted, fill); err != nil {
		return err
	}
	return c.walkStored(sorted)
}

func (c *comparison) walkStored(sides [2]*storedSide) error {
	reportProgress(sides, c.counts.Left+c.counts.Right, c.Progress)
	return c.walk(sides[0], sides[1])
}

// sifter recognises and counts the pairs that need no report. It serves one goroutine.
type sifter struct {
	differ  *differ
	auditor *auditor
	// takesSameBytes says that two records with the same bytes need only be counted, if their files are read alike.
	takesSameBytes bool
	equal          int64
}

func (c *comparison) newSifter(inputs [2]Input) *sifter {
	own, _ := newDiffer(inputs, c.CompareOptions) // Making one has succeeded once already.
	// A bad value is then an error, which leaves its pair to the walk.
	own.faults = nil
	s := &sifter{differ: own, takesSameBytes: own.readAlike && c.auditor == nil}
	if c.auditor != nil {
		s.auditor = newAuditor(own.fields)
	}
	return s
}

// takes reports whether two records are exactly equal, and counts them if so.
func (s *sifter) takes(left, right *recfile.Record) bool {
	_, exact, err := s.differ.diff(left, right)
	if err != nil || !exact || s.differ.differsInHiddenBranch(left, right) {
		return false
	}
	s.equal++
	if s.auditor != nil {
		s.auditor.add(left, right)
	}
	return true
}

// absorb adds what a sifter has counted to the comparison.
func (c *comparison) absorb(s *sifter) {
	c.counts.addEqual(s.equal)
	if s.auditor != nil {
		c.auditor.absorb(s.auditor)
	}
}
