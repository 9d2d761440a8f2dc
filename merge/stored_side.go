package merge

import (
	"cmp"
	"encoding/binary"
	"errors"
	"io"
	"sync"

	"amt/internal/base/extsort"
	"amt/recfile"
)

// items gives keys with their payloads, one after another, and then io.EOF.
type items interface {
	Next() (key, payload []byte, err error)
	// Count returns how many there are in all.
	Count() int64
}

// storedSide is records that come back from a sort or a pile. They still know their number and offset.
type storedSide struct {
	items   items
	sorter  *extsort.Sorter // It is nil for a pile.
	reader  *recfile.Reader
	cancel  cancelCheck
	tally   *tally // It is nil if nobody asks for progress.
	payload []byte
	current recfile.Record
}

func (o Options) newStoredSide(reader *recfile.Reader, from items) *storedSide {
	return &storedSide{items: from, reader: reader, cancel: cancelCheck{ctx: o.context()}}
}

func (o Options) newSortedSide(reader *recfile.Reader, memory, expected int64) *storedSide {
	sorter := extsort.New(memory, expected)
	s := o.newStoredSide(reader, sorter)
	s.sorter = sorter
	return s
}

// newSortedSides returns empty sides for two whole files. The caller closes them.
func (o Options) newSortedSides(readers [2]*recfile.Reader) [2]*storedSide {
	// The readers, the output and the program itself need some of the memory too.
	memory := o.memory() * 3 / 8
	var sides [2]*storedSide
	for i, reader := range readers {
		expected := reader.Size()
		if reader.Layout().IsTable() {
			expected = 0 // The size of a table's file says little about that of its rows.
		}
		sides[i] = o.newSortedSide(reader, memory, expected)
	}
	return sides
}

func closeSides(sides [2]*storedSide) {
	sides[0].sorter.Close()
	sides[1].sorter.Close()
}

// filler adds the records of one side to its sorter.
type filler func(side int, sorter *extsort.Sorter) error

func fillFrom(streams [2]*stream) filler {
	return func(side int, sorter *extsort.Sorter) error { return streams[side].store(sorter.Add) }
}

// sortBoth fills and sorts both sides at once.
func sortBoth(streams [2]*stream, sides [2]*storedSide, fill filler) error {
	return onBothSides(streams, func(side int) error {
		sorter := sides[side].sorter
		sorter.ReadsAhead = true
		if err := fill(side, sorter); err != nil {
			return err
		}
		return sorter.Finish()
	})
}

// onBothSides does some work on two streams at once.
func onBothSides(streams [2]*stream, work func(side int) error) error {
	var rightErr error
	var right sync.WaitGroup
	right.Go(func() { rightErr = work(1) })
	leftErr := work(0)
	if leftErr != nil {
		// The left file's error always wins, so the rest of the right file no longer matters.
		streams[1].cancel()
	}
	right.Wait()
	return cmp.Or(leftErr, rightErr)
}

// store passes the rest of the stream to add, each record in the form that loadRecord reads, and closes the stream.
func (s *stream) store(add func(key, payload []byte) error) error {
	var payload []byte
	return s.eachHere(func(key []byte, rec *recfile.Record) error {
		payload = appendRecord(payload[:0], rec)
		return add(key, payload)
	})
}

func copyPile(to *extsort.Sorter, from *extsort.PileReader) error {
	for {
		key, payload, err := from.Next()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return err
		}
		if err := to.Add(key, payload); err != nil {
			return err
		}
	}
}

// tally counts the records that have come back from both sides, for a progress bar.
type tally struct {
	done, total int64
	tell        func(done, total int64)
}

// reportProgress tells progress, if set, how far the two sides are together. So many records are done already.
func reportProgress(sides [2]*storedSide, done int64, progress func(done, total int64)) {
	if progress == nil {
		return
	}
	shared := &tally{done: done, total: done + sides[0].items.Count() + sides[1].items.Count(), tell: progress}
	progress(shared.done, shared.total)
	sides[0].tally = shared
	sides[1].tally = shared
}

func (t *tally) add() {
	const step = 4096
	t.done++
	if t.done%step == 0 || t.done == t.total {
		t.tell(t.done, t.total)
	}
}

func (s *storedSide) add(key []byte, rec *recfile.Record) error {
	s.payload = appendRecord(s.payload[:0], rec)
	return s.sorter.Add(key, s.payload)
}

func (s *storedSide) Advance() (key []byte, err error) {
	if err := s.cancel.check(); err != nil {
		return nil, err
	}
	key, s.payload, err = s.items.Next()
	if s.tally != nil && err == nil {
		s.tally.add()
	}
	return key, err
}

func (s *storedSide) record() *recfile.Record {
	loadRecord(&s.current, s.reader, s.payload)
	return &s.current
}

func (s *storedSide) stored() []byte { return s.payload }

// appendRecord appends what loadRecord needs to bring a record back: its place, and then its bytes.
func appendRecord(dst []byte, rec *recfile.Record) []byte {
	return append(appendPlace(dst, rec), rec.Raw...)
}

func appendPlace(dst []byte, rec *recfile.Record) []byte {
	dst = binary.AppendUvarint(dst, uint64(rec.Number))
	return binary.AppendUvarint(dst, uint64(rec.Offset))
}

// rawOf returns the bytes of a stored record.
func rawOf(stored []byte) []byte {
	for range 2 {
		length := 1
		for stored[length-1] >= 0x80 {
			length++
		}
		stored = stored[length:]
	}
	return stored
}

func loadRecord(rec *recfile.Record, reader *recfile.Reader, stored []byte) {
	number, n := binary.Uvarint(stored)
	offset, m := binary.Uvarint(stored[n:])
	_ = reader.Decode(rec, stored[n+m:], int64(number), int64(offset)) // It was decoded before it was stored.
}
