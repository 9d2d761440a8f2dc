package merge

import (
	"slices"

	"amt/internal/base/sortkey"
	"amt/recfile"
)

// twins are two sorted files that are read alike, so that records with the same bytes are an equal pair.
// Most records of a reconciliation are, and for them the left key and one look at the bytes will do.
type twins struct {
	left  *stream
	right *lazySide
}

func (c *comparison) hasTwins(inputs [2]Input) bool {
	stopsAtFaults := c.Faults == nil || c.Faults.Policy == "" || c.Faults.Policy == recfile.Fail
	return c.Sorted && c.differ.twins && !c.ReportEqual && c.Audit == nil && stopsAtFaults &&
		inputs[1].Filter == nil && len(inputs[0].Keys) > 0 && slices.Equal(inputs[0].Keys, inputs[1].Keys)
}

// lazySide loads a record and makes its key only when the cursor stops at it. It reads in its user's goroutine:
// its bytes then need not travel between cores.
type lazySide struct {
	reader  *recfile.Reader
	encoder *recfile.KeyEncoder
	batch   recfile.Batch
	next    int
	current recfile.Record
	key     []byte
}

func (s *lazySide) Advance() (_ []byte, err error) {
	if s.next == s.batch.Len() {
		s.next, err = 0, s.reader.ReadBatch(&s.batch)
	}
	if err == nil {
		err = s.batch.Load(s.next, &s.current)
		s.next++
	}
	if err == nil {
		s.key, err = s.encoder.Append(s.key[:0], &s.current)
	}
	return s.key, err
}

func (s *lazySide) record() *recfile.Record { return &s.current }

// skip moves from an equal pair over those that follow with the same bytes and rising keys. It keeps within the
// current batches, and returns their count and the last key.
func (t *twins) skip() (n int, last []byte) {
	left, right := t.left.batch, t.right
	picks := left.picks[t.left.next:]
	last = left.key(left.picks[t.left.next-1])
	for _, p := range picks[:min(len(picks), right.batch.Len()-right.next)] {
		key := left.key(p)
		if !sortkey.Less(last, key) || !left.records.Same(int(p.record), &right.batch, right.next+n) {
			break
		}
		n, last = n+1, key
	}
	t.left.next, right.next = t.left.next+n, right.next+n
	return n, last
}

// skipTwins counts the equal pairs that follow the one under the cursor.
func (c *comparison) skipTwins() {
	if n, key := c.twins.skip(); n > 0 {
		c.counts.Left, c.counts.Right, c.counts.Equal = c.counts.Left+int64(n), c.counts.Right+int64(n), c.counts.Equal+int64(n)
		c.cursor.left.step(key)
		c.cursor.right.step(key)
	}
}
