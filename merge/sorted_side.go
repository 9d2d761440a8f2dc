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
	payload []byte
	current recfile.Record
}

// sortSides sorts both files at once, each in half the memory.
func sortSides(streams [2]*stream, readers [2]*recfile.Reader, memory int64) (sides [2]*sortedSide, _ error) {
	var errs [2]error
	var both sync.WaitGroup
	for i, reader := range readers {
		sides[i] = &sortedSide{sorter: extsort.New(memory/2, reader.Size()), reader: reader}
		both.Go(func() {
			errs[i] = each(streams[i], func(key []byte, rec *recfile.Record) error { return sides[i].add(key, rec) })
			if errs[i] == nil {
				errs[i] = sides[i].sorter.Finish()
			}
		})
	}
	both.Wait()
	return sides, cmp.Or(errs[0], errs[1])
}

// watch tells progress, if set, how far the two sides are together.
func watch(sides [2]*sortedSide, progress func(done, total int64)) {
	var taken, total [2]int64
	for i := 0; i < len(sides) && progress != nil; i++ {
		sides[i].sorter.Progress = func(own, of int64) {
			taken[i], total[i] = own, of
			progress(taken[0]+taken[1], total[0]+total[1])
		}
	}
}

func (s *sortedSide) add(key []byte, rec *recfile.Record) error {
	s.payload = appendRecord(s.payload[:0], rec)
	return s.sorter.Add(key, s.payload)
}

func (s *sortedSide) Advance() (key []byte, err error) {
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
	_ = reader.Decode(rec, stored[n+m:], int64(number), int64(offset)) // it was decoded before it was stored
}
