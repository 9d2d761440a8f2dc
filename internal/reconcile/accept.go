package reconcile

import (
	"slices"
	"strconv"

	"amt/internal/base/phrase"
	"amt/merge"
	"amt/recfile"
)

// Accepting gives a job the differences that are known, and takes those that are not.
type Accepting struct {
	// Pair is the job's name in the entries.
	Pair    string
	Entries []*Entry
	// Draft, if set, gets an entry for each difference that none accepts.
	Draft *Draft
}

// Accepted sums up the differences that entries have accepted. They are in a Result's Counts, but not in its Sample.
type Accepted struct {
	// Differences counts changed fields and records without a partner.
	Differences int64
	// Changed, LeftOnly and RightOnly count the records of which nothing is left to explain.
	Changed, LeftOnly, RightOnly int64
	// Uses are in the order of the entries.
	Uses []Use
}

// Records returns how many records, or pairs of them, are wholly accepted.
func (a Accepted) Records() int64 { return a.Changed + a.LeftOnly + a.RightOnly }

// Use is an entry that has accepted something.
type Use struct {
	*Entry
	Count int64
	// First is the first difference that it accepted, cut to a size that a page can show.
	First Entry
}

// acceptor takes the accepted parts out of differences.
type acceptor struct {
	Accepting
	Accepted
	matchers []*matcher
	index    entryIndex

	// These are reused from one difference to the next.
	finding finding
	texts   []byte
	matched []*matcher
	open    []merge.Change
}

// newAcceptor returns nil if there is nothing to accept and nothing to draft.
func newAcceptor(accepting Accepting) *acceptor {
	a := &acceptor{Accepting: accepting}
	for _, entry := range accepting.Entries {
		if entry.isFor(accepting.Pair) {
			m := newMatcher(entry)
			a.matchers = append(a.matchers, m)
			a.index.add(m)
		}
	}
	if a.matchers == nil && a.Draft == nil {
		return nil
	}
	return a
}

// sift leaves in a difference what no entry accepts, and reports whether there is any.
func (a *acceptor) sift(d *difference) (isOpen bool, err error) {
	a.finding.status = d.status
	a.copyKey(d)
	if d.status != merge.Changed {
		return a.siftUnpaired(d)
	}
	a.open = a.open[:0]
	for _, change := range d.changes {
		isAccepted, err := a.judge(change.Field, [2]recfile.Value{change.Left, change.Right})
		if err != nil {
			return false, err
		}
		if !isAccepted {
			a.open = append(a.open, change)
		}
	}
	d.changes = a.open
	if len(a.open) == 0 {
		a.Changed++
	}
	return len(a.open) > 0, nil
}

// siftUnpaired takes the whole record, as JSON, for the value of the side that has it.
func (a *acceptor) siftUnpaired(d *difference) (isOpen bool, err error) {
	side := d.side()
	object, err := d.object()
	if err != nil && !recfile.IsDataError(err) {
		return false, err
	}
	if err != nil {
		object = []byte("(cannot be read)") // The bad value lies in a field that is not compared.
	}
	var values [2]recfile.Value
	values[side] = recfile.Value{Kind: recfile.TextValue, Text: object}
	isAccepted, err := a.judge(unpairedFields[side], values)
	if isAccepted && side == 0 {
		a.LeftOnly++
	} else if isAccepted {
		a.RightOnly++
	}
	return !isAccepted, err
}

// copyKey keeps the key past the next question to the difference.
func (a *acceptor) copyKey(d *difference) {
	key := a.finding.key[:0]
	a.texts = a.texts[:0]
	for _, value := range d.key() {
		start := len(a.texts)
		a.texts = append(a.texts, value.Text...)
		key = append(key, recfile.Value{Kind: value.Kind, Text: slices.Clip(a.texts[start:])})
	}
	if d.isByPosition {
		a.texts = strconv.AppendInt(a.texts, d.numbers[d.side()], 10)
		key = append(key, recfile.Value{Kind: recfile.NumberValue, Text: a.texts})
	}
	if len(key) == 0 {
		key = append(key, recfile.Value{})
	}
	a.finding.key = key
}

// judge counts a finding for every entry that accepts it, and drafts one if there is none.
func (a *acceptor) judge(field string, values [2]recfile.Value) (isAccepted bool, err error) {
	a.finding.field = field
	a.finding.values = values
	a.matched = a.index.appendMatches(a.matched[:0], &a.finding)
	for _, m := range a.matched {
		if m.Count == 0 {
			m.First = a.entry()
			for _, cell := range m.First.cells() {
				*cell = phrase.Clip(*cell, longestValue)
			}
		}
		m.Count++
	}
	if len(a.matched) > 0 {
		a.Differences++
		return true, nil
	}
	if a.Draft == nil {
		return false, nil
	}
	entry := a.entry()
	return false, a.Draft.add(&entry)
}

// entry returns the entry that accepts the finding at hand and nothing else.
func (a *acceptor) entry() Entry {
	f := &a.finding
	return Entry{Pair: a.Pair, Key: spellKey(f.key), Field: f.field, Left: spellValue(f.values[0]), Right: spellValue(f.values[1])}
}

func (a *acceptor) result() Accepted {
	accepted := a.Accepted
	for _, m := range a.matchers {
		if m.Count > 0 {
			accepted.Uses = append(accepted.Uses, m.Use)
		}
	}
	return accepted
}
