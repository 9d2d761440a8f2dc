// Package filter decides which records a job gets to see. Scans, sorts, comparisons, searches and updates all pass their
// records through it, so a condition and a policy for bad records mean the same in each of them.
package filter

import (
	"errors"

	"amt/recfile"
)

// Match tests a record. It serves one goroutine.
type Match = func(*recfile.Record) (bool, error)

// Filter is a condition and a policy for bad records. The zero Filter admits every record, and stops at a bad one.
type Filter struct {
	// Match is nil to admit all records.
	Match  Match
	Faults *recfile.Faults
	// OnUnreadable, if set, takes the place of the policy in Each: it is told of each bad record, which is then left out.
	OnUnreadable func(*recfile.Record, *recfile.DataError)
}

// Admits reports whether a job is to see a record, given the error that came with reading it. It returns only the
// errors that end the job: a bad record that the policy skips is counted, and not admitted.
func (f Filter) Admits(rec *recfile.Record, readErr error) (bool, error) {
	if readErr != nil {
		return false, f.UnlessSkipped(readErr)
	}
	if f.Match == nil {
		return true, nil
	}
	matches, err := f.Match(rec)
	if err != nil {
		return false, f.UnlessSkipped(err)
	}
	return matches, nil
}

// UnlessSkipped returns err, or nil if err is about a record that the policy lets the job leave out.
func (f Filter) UnlessSkipped(err error) error {
	if err == nil || f.Faults.SkipsRecord(err) {
		return nil
	}
	return err
}

// Each loads the records of a batch into rec, and visits those that it admits. A visit that fails with a DataError must
// have left no trace, because the policy may skip its record.
func (f Filter) Each(batch *recfile.Batch, rec *recfile.Record, visit func(index int, rec *recfile.Record) error) error {
	for i := range batch.Len() {
		// Most jobs have no condition and no bad records, and need not pay for a call.
		if err := batch.Load(i, rec); err != nil || f.Match != nil {
			admitted, err := f.Admits(rec, err)
			if err != nil && !f.handsOver(rec, err) {
				return err
			}
			if !admitted {
				continue
			}
		}
		if err := visit(i, rec); err != nil && !f.handsOver(rec, err) && !f.Faults.SkipsRecord(err) {
			return err
		}
	}
	return nil
}

// handsOver reports whether err is about a bad record that OnUnreadable has taken.
func (f Filter) handsOver(rec *recfile.Record, err error) bool {
	fault, isData := errors.AsType[*recfile.DataError](err)
	if !isData || f.OnUnreadable == nil {
		return false
	}
	f.OnUnreadable(rec, fault)
	return true
}

// All returns the Match of the records that pass all the given ones, which are tried in order. A nil Match passes all.
func All(matches ...Match) Match {
	var all Match
	for _, next := range matches {
		all = both(all, next)
	}
	return all
}

func both(first, second Match) Match {
	if first == nil {
		return second
	}
	if second == nil {
		return first
	}
	return func(rec *recfile.Record) (bool, error) {
		matches, err := first(rec)
		if !matches || err != nil {
			return false, err
		}
		return second(rec)
	}
}

// Having returns the Match of the records that use the REDEFINES branches in which some keys lie.
func Having(keys []recfile.Key) Match {
	var all Match
	for _, key := range keys {
		if key.Field.IsConditional() {
			all = both(all, func(rec *recfile.Record) (bool, error) { return rec.Uses(key.Field) })
		}
	}
	return all
}
