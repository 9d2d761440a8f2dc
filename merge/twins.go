package merge

import (
	"slices"

	"amt/internal/sortkey"
	"amt/recfile"
)

// twins are two sorted files that are read alike, so that records with the same bytes are an equal pair.
// Most records of a reconciliation are, and for them the left key and one look at the bytes will do.
type twins struct {
	left  *stream
	right *unkeyedStream
}

func (c *comparison) hasTwins(inputs [2]Input) bool {
	stopsAtFaults := c.Faults == nil || c.Faults.Policy == "" || c.Faults.Policy == recfile.Fail
	return c.Sorted && c.differ.twins && !c.ReportEqual && c.Audit == nil && stopsAtFaults &&
		len(inputs[0].Keys) > 0 && slices.Equal(inputs[0].Keys, inputs[1].Keys)
}

// unkeyedStream loads a record and makes its key only when the cursor stops at it.
type unkeyedStream struct {
	*stream
	encoder *recfile.KeyEncoder
	key     []byte
}

func (o Options) unkeyedStream(in Input) *unkeyedStream {
	return &unkeyedStream{stream: o.streamBy(in, nil), encoder: recfile.NewKeyEncoder(in.Keys, o.Collation)}
}

func (s *unkeyedStream) Advance() (_ []byte, err error) {
	if _, err = s.stream.Advance(); err == nil {
		err = s.load()
	}
	if err == nil {
		s.key, err = s.encoder.Append(s.key[:0], &s.current)
	}
	return s.key, err
}

// skip moves from an equal pair over those that follow with the same bytes and rising keys. It keeps within the
// current batches, and returns their count and the last key.
func (t *twins) skip() (n int, last []byte) {
	a, b := t.left.batch, t.right.batch
	ours, theirs := a.picks[t.left.next:], b.picks[t.right.next:]
	last = a.key(a.picks[t.left.next-1])
	for ; n < min(len(ours), len(theirs)); n++ {
		key := a.key(ours[n])
		if !sortkey.Less(last, key) || !a.records.Same(int(ours[n].record), &b.records, int(theirs[n].record)) {
			break
		}
		last = key
	}
	t.left.next, t.right.next = t.left.next+n, t.right.next+n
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
