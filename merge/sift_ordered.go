package merge

import (
	"bytes"
	"cmp"
	"errors"
	"io"

	"amt/internal/base/extsort"
	"amt/internal/base/sortkey"
	"amt/recfile"
)

// The piles of an orderedSift. The first two hold the records of each side that were set aside.
const (
	takenKeysPile = 2
	orderedPiles  = 3
)

// orderedSift walks two files side by side for as long as both are in key order. It cannot report anything yet, as
// the last record may still be out of order, so it sets aside all but the equal pairs.
type orderedSift struct {
	*sifter
	streams [2]*orderedStream
	piles   *extsort.Piles
	// openKey is that of the last pair that was set aside. A later record with this key may be a better partner for
	// either record, so no pair with this key is taken any more.
	openKey []byte
	place   []byte
}

// siftInOrder compares files that start in key order. If they stay so, nothing is sorted.
func (c *comparison) siftInOrder(sifter *sifter, streams [2]*orderedStream) error {
	s := &orderedSift{sifter: sifter, streams: streams, piles: extsort.NewPiles(orderedPiles, c.memory()/16)}
	defer s.piles.Close()
	isComplete, err := s.run()
	if err != nil {
		return err
	}
	c.absorb(sifter)
	if !isComplete || streams[0].repeatsKey || streams[1].repeatsKey {
		c.taken = &takenKeys{keys: s.piles.Read(takenKeysPile)}
	}
	if isComplete {
		left := c.newStoredSide(c.readers[0], s.piles.Read(0))
		right := c.newStoredSide(c.readers[1], s.piles.Read(1))
		return c.walkStored([2]*storedSide{left, right})
	}
	rest := [2]*stream{streams[0].stream, streams[1].stream}
	return c.sortAndWalk(rest, c.newSortedSides(c.readers), func(side int, sorter *extsort.Sorter) error {
		if err := copyPile(sorter, s.piles.Read(side)); err != nil {
			return err
		}
		return rest[side].store(sorter.Add)
	})
}

// run reports whether it reached the end of both files. If a file cannot be read, its stream keeps the error.
func (s *orderedSift) run() (isComplete bool, err error) {
	for err == nil {
		left, leftErr := s.streams[0].peek()
		right, rightErr := s.streams[1].peek()
		switch {
		case leftErr == nil && rightErr == nil:
			err = s.step(left, right)
		case leftErr == nil && errors.Is(rightErr, io.EOF):
			err = s.setAside(0, left)
		case rightErr == nil && errors.Is(leftErr, io.EOF):
			err = s.setAside(1, right)
		default:
			return errors.Is(leftErr, io.EOF) && errors.Is(rightErr, io.EOF), nil
		}
	}
	return false, err
}

// step disposes of the record that has the lower of two keys, or of both if the keys are equal.
func (s *orderedSift) step(left, right []byte) error {
	switch order := bytes.Compare(left, right); {
	case order < 0:
		return s.setAside(0, left)
	case order > 0:
		return s.setAside(1, right)
	}
	if !bytes.Equal(left, s.openKey) && s.takes(s.streams[0].peekRecord(), s.streams[1].peekRecord()) {
		s.streams[0].next++
		s.streams[1].next++
		return cmp.Or(s.piles.Add(takenKeysPile, left, nil, nil), s.takeIdentical())
	}
	s.openKey = append(s.openKey[:0], left...)
	return cmp.Or(s.setAside(0, left), s.setAside(1, right))
}

// takeIdentical is the quick way through the pairs with the same bytes that follow a taken pair in the current batches.
func (s *orderedSift) takeIdentical() error {
	left, right := s.streams[0].stream, s.streams[1].stream
	if !s.takesSameBytes {
		return nil
	}
	lefts, rights := left.batch.picks[left.next:], right.batch.picks[right.next:]
	taken := 0
	for ; taken < min(len(lefts), len(rights)); taken++ {
		key := left.batch.key(lefts[taken])
		isSame := left.batch.records.Same(int(lefts[taken].record), &right.batch.records, int(rights[taken].record))
		if !isSame || !bytes.Equal(key, right.batch.key(rights[taken])) {
			break
		}
		if err := s.piles.Add(takenKeysPile, key, nil, nil); err != nil {
			return err
		}
	}
	left.next += taken
	right.next += taken
	s.equal += int64(taken)
	return nil
}

func (s *orderedSift) setAside(side int, key []byte) error {
	rec := s.streams[side].peekRecord()
	s.streams[side].next++
	s.place = appendPlace(s.place[:0], rec)
	return s.piles.Add(side, key, s.place, rec.Raw)
}

// orderedStream looks at a stream's records without taking them, up to the first batch that is not in key order.
type orderedStream struct {
	*stream
	last []byte
	// repeatsKey says that two of the records so far have the same key.
	repeatsKey bool
	err        error
}

func (s *orderedStream) startsInOrder() bool {
	_, err := s.peek()
	return err == nil || errors.Is(err, io.EOF)
}

// peek returns the key of the next record.
func (s *orderedStream) peek() ([]byte, error) {
	for s.err == nil && s.next == len(s.batch.picks) {
		s.err = s.nextBatch()
		if s.err == nil && !s.isBatchInOrder() {
			s.err = errNotInOrder
		}
	}
	if s.err != nil {
		return nil, s.err
	}
	return s.batch.key(s.batch.picks[s.next]), nil
}

func (s *orderedStream) isBatchInOrder() bool {
	last := s.last
	for _, p := range s.batch.picks {
		key := s.batch.key(p)
		if !sortkey.Less(last, key) {
			if !bytes.Equal(last, key) {
				return false
			}
			s.repeatsKey = true
		}
		last = key
	}
	s.last = append(s.last[:0], last...)
	return true
}

func (s *orderedStream) peekRecord() *recfile.Record {
	_ = s.batch.records.Load(int(s.batch.picks[s.next].record), &s.current) // It loaded when its key was made.
	return &s.current
}

// takenKeys are the keys of the pairs that an orderedSift took, in order. The walk needs them to count duplicates.
type takenKeys struct {
	keys    *extsort.PileReader
	next    []byte
	hasNext bool
	last    lastKey
}

// noteTakenUpTo counts the duplicates among the taken keys up to a key of the walk, and that key if it was taken too.
// With nil it counts all that are left.
func (c *comparison) noteTakenUpTo(key []byte) error {
	t := c.taken
	for {
		if !t.hasNext {
			var err error
			t.next, _, err = t.keys.Next()
			if errors.Is(err, io.EOF) {
				return nil
			}
			if err != nil {
				return err
			}
			t.hasNext = true
		}
		if key != nil && sortkey.Less(key, t.next) {
			return nil
		}
		t.hasNext = false
		if t.last.step(t.next) == 0 || bytes.Equal(t.next, key) {
			c.noteDuplicate(t.next)
		}
	}
}
