package merge

import (
	"cmp"
	"encoding/binary"
	"sync"

	"amt/internal/base/extsort"
	"amt/recfile"
)

// sortedSide is a file that went through a sort. Its records still know their number and offset.
type sortedSide struct {
	sorter  *extsort.Sorter
	reader  *recfile.Reader
	cancel  cancelCheck
	payload []byte
	current recfile.Record
}

func (o Options) newSortedSide(reader *recfile.Reader, memory, expected int64) *sortedSide {
	return &sortedSide{sorter: extsort.New(memory, expected), reader: reader, cancel: cancelCheck{ctx: o.context()}}
}

// sortSides sorts both files at once, each in half the memory. The caller closes both sorters in any case.
func (o Options) sortSides(streams [2]*stream, readers [2]*recfile.Reader) ([2]*sortedSide, error) {
	var sides [2]*sortedSide
	for i, reader := range readers {
		expected := reader.Size()
		if reader.Layout().IsTable() {
			expected = 0 // The size of a table's file says little about that of its rows.
		}
		sides[i] = o.newSortedSide(reader, o.memory()/2, expected)
		sides[i].sorter.ReadsAhead = true
	}
	var rightErr error
	var right sync.WaitGroup
	right.Go(func() { rightErr = sides[1].fill(streams[1]) })
	leftErr := sides[0].fill(streams[0])
	if leftErr != nil {
		// The left file's error always wins, so the rest of the right file no longer matters.
		streams[1].cancel()
	}
	right.Wait()
	return sides, cmp.Or(leftErr, rightErr)
}

// fill sorts all records of a stream.
func (s *sortedSide) fill(from *stream) error {
	if err := from.each(s.add); err != nil {
		return err
	}
	return s.sorter.Finish()
}

// reportProgress tells progress, if set, how far the two sides are together.
func reportProgress(sides [2]*sortedSide, progress func(done, total int64)) {
	if progress == nil {
		return
	}
	var taken, total [2]int64
	for i, side := range sides {
		side.sorter.Progress = func(sideTaken, sideTotal int64) {
			taken[i] = sideTaken
			total[i] = sideTotal
			progress(taken[0]+taken[1], total[0]+total[1])
		}
	}
}

func (s *sortedSide) add(key []byte, rec *recfile.Record) error {
	s.payload = appendRecord(s.payload[:0], rec)
	return s.sorter.Add(key, s.payload)
}

func (s *sortedSide) Advance() (key []byte, err error) {
	if err := s.cancel.check(); err != nil {
		return nil, err
	}
	key, s.payload, err = s.sorter.Next()
	return key, err
}

func (s *sortedSide) record() *recfile.Record {
	loadRecord(&s.current, s.reader, s.payload)
	return &s.current
}

// appendRecord appends what loadRecord needs to bring a record back.
func appendRecord(dst []byte, rec *recfile.Record) []byte {
	dst = binary.AppendUvarint(binary.AppendUvarint(dst, uint64(rec.Number)), uint64(rec.Offset))
	return append(dst, rec.Raw...)
}

func loadRecord(rec *recfile.Record, reader *recfile.Reader, stored []byte) {
	number, n := binary.Uvarint(stored)
	offset, m := binary.Uvarint(stored[n:])
	_ = reader.Decode(rec, stored[n+m:], int64(number), int64(offset)) // It was decoded before it was stored.
}
