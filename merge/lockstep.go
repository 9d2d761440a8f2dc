package merge

import (
	"context"
	"slices"

	"amt/internal/base/sortkey"
	"amt/recfile"
)

// lockstep is a shortcut for two sorted files that are read alike, in which records with the same bytes are an
// equal pair. Most records of a reconciliation are, and for them the left key and one look at the bytes will do.
type lockstep struct {
	left  *stream
	right *lazySide
}

func (c *comparison) allowsLockstep(inputs [2]Input) bool {
	onlyCountsEqual := !c.ReportEqual && c.Audit == nil
	sameKeys := len(inputs[0].Keys) > 0 && slices.Equal(inputs[0].Keys, inputs[1].Keys)
	takesAll := c.policy() == recfile.Fail && inputs[1].Filter == nil && !c.Strict
	return c.Sorted && !c.differ.hasSpelledKeys() && c.differ.readAlike && onlyCountsEqual && sameKeys && takesAll
}

func newLockstep(left *stream, right Input, collation *recfile.Collation) *lockstep {
	lazy := &lazySide{ctx: left.ctx, reader: right.Reader, encoder: recfile.NewKeyEncoder(right.Keys, collation)}
	return &lockstep{left: left, right: lazy}
}

// lazySide loads a record and makes its key only when the cursor stops at it. It reads in its user's goroutine:
// its bytes then need not travel between cores.
type lazySide struct {
	ctx     context.Context
	reader  *recfile.Reader
	encoder *recfile.KeyEncoder
	batch   recfile.Batch
	next    int
	current recfile.Record
	key     []byte
}

func (s *lazySide) Advance() (_ []byte, err error) {
	if s.next == s.batch.Len() {
		if err := s.ctx.Err(); err != nil {
			return nil, err
		}
		s.next = 0
		if err := s.reader.ReadBatch(&s.batch); err != nil {
			return nil, err
		}
	}
	s.next++
	if err := s.batch.Load(s.next-1, &s.current); err != nil {
		return nil, err
	}
	s.key, err = s.encoder.Append(s.key[:0], &s.current)
	return s.key, err
}

func (s *lazySide) record() *recfile.Record { return &s.current }

// skip moves from an equal pair over those that follow with the same bytes and rising keys. It keeps within the
// current batches, and returns their count and the last key.
func (l *lockstep) skip() (skipped int, last []byte) {
	left, right := l.left.batch, l.right
	picks := left.picks[l.left.next:]
	last = left.key(left.picks[l.left.next-1])
	for _, p := range picks[:min(len(picks), right.batch.Len()-right.next)] {
		key := left.key(p)
		if !sortkey.Less(last, key) || !left.records.Same(int(p.record), &right.batch, right.next+skipped) {
			break
		}
		skipped++
		last = key
	}
	l.left.next += skipped
	right.next += skipped
	return skipped, last
}

// skipIdentical counts the equal pairs that follow the one under the cursor.
func (c *comparison) skipIdentical() {
	skipped, key := c.lockstep.skip()
	if skipped == 0 {
		return
	}
	c.counts.addEqual(int64(skipped))
	c.cursor.left.step(key)
	c.cursor.right.step(key)
}
