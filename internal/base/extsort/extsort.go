// Package extsort is a stable sort of any number of items, each a key and a payload, in bounded memory.
//
// Items gather in a chunk, which another goroutine sorts into a run while the next fills. Runs stay in memory
// while they fit, and otherwise go to one scratch file. [Piles] keeps items in the same way, without sorting them.
package extsort

import (
	"errors"
	"io"
)

// DefaultMemory is the cap where the user gives none.
const DefaultMemory = 256 << 20

const (
	largestChunk = 4 << 20
	progressStep = 1 << 12
	// workingChunks is the memory, in chunks, that filling, sorting and spilling take together.
	workingChunks = 4
	// Runs on disk are read through buffers of a size between these.
	smallestBuffer, largestBuffer = 16 << 10, 128 << 10
)

// Sorter sorts items. Add them all, then take them with Next; Close in any case.
type Sorter struct {
	// Progress, if set, is told now and then how many of the items Next has returned.
	Progress     func(taken, total int64)
	taken, total int64
	// ReadsAhead lets another goroutine merge the runs, for a user who has work to do on each item.
	ReadsAhead bool

	memory    int64
	chunkSize int
	filling   *chunk
	sorting   *chunk
	sorted    chan error // carries the outcome of the chunk in the background; nil if there is none

	runs     []*run
	held     int64 // the bytes of runs in memory
	spilling bool
	scratch  scratchFile
	slab     []byte   // what is left for runs in memory
	spare    [][]byte // memory of runs that went to disk

	// shared is what all keys start with. Their prefixes are taken from past it.
	shared sharedStart
	merger *Merger[*run]
	ahead  *readAhead
}

// New returns a Sorter that keeps to about that many bytes of memory. Expected is the size of all items, if known.
func New(memory, expected int64) *Sorter {
	chunkSize := int(max(min(memory/(2*workingChunks), largestChunk), 1))
	return &Sorter{memory: memory, chunkSize: chunkSize, filling: new(chunk), sorting: new(chunk), spilling: expected > memory}
}

// Add copies an item in.
func (s *Sorter) Add(key, payload []byte) error {
	c := s.filling
	if size := c.size(); size+len(key)+len(payload) > s.chunkSize && size > 0 {
		if err := s.turnOver(); err != nil {
			return err
		}
		c = s.filling
	} else if size > s.chunkSize/16 && cap(c.data) < s.chunkSize {
		c.data = append(make([]byte, 0, s.chunkSize), c.data...)
	}
	c.add(key, payload)
	return nil
}

// turnOver hands the full chunk to a goroutine, and starts to fill the other one.
func (s *Sorter) turnOver() error {
	full := s.filling
	if s.sorted != nil && len(s.sorted) == 0 {
		full.order() // The chunk before is still being stored, so this core would otherwise wait.
	}
	if err := s.wait(); err != nil {
		return err
	}
	s.filling, s.sorting = s.sorting, full
	if cap(s.filling.data) == 0 {
		s.filling.data = make([]byte, 0, cap(full.data))
		s.filling.entries = make([]entry, 0, cap(full.entries))
	}
	done := make(chan error, 1)
	s.sorted = done
	go func() { done <- s.store(full) }()
	return nil
}

func (s *Sorter) wait() error {
	if s.sorted == nil {
		return nil
	}
	err := <-s.sorted
	s.sorted = nil
	return err
}

// store turns a chunk into a run.
func (s *Sorter) store(c *chunk) error {
	var data []byte
	if n := len(s.spare); n > 0 {
		data = s.spare[n-1][:0]
		s.spare = s.spare[:n-1]
	} else if s.spilling {
		data = make([]byte, 0, s.chunkSize)
	} else {
		data = s.allocate(len(c.data))
	}
	s.total += int64(len(c.entries))
	data = c.drain(data)
	s.shared.narrow(c.shared)
	s.runs = append(s.runs, &run{data: data})
	s.held += int64(cap(data))
	s.spilling = s.spilling || s.held+int64(workingChunks*s.chunkSize) > s.memory
	if !s.spilling {
		return nil
	}
	// The runs that fit stay in memory, unless so many follow that their buffers need the room.
	if s.scratch.size > s.memory && s.runs[0].file == nil {
		return s.spill(s.runs)
	}
	return s.spill(s.runs[len(s.runs)-1:])
}

// spill moves those of the runs that are in memory to disk.
func (s *Sorter) spill(runs []*run) error {
	for _, r := range runs {
		if r.file != nil {
			continue
		}
		offset := s.scratch.size
		if err := s.scratch.append(r.data); err != nil {
			return err
		}
		s.spare = append(s.spare, r.data)
		*r = run{file: s.scratch.file, offset: offset, left: s.scratch.size - offset}
	}
	return nil
}

// allocate returns room for a run that stays in memory. Large runs are cut from slabs of huge pages, as faulting
// in small pages took half of a sort's time.
func (s *Sorter) allocate(size int) []byte {
	const large, largestSlab = 1 << 20, 32 << 20
	if size < large {
		return make([]byte, 0, size)
	}
	if len(s.slab) < size {
		free := s.memory - s.held - int64(workingChunks*s.chunkSize)
		runs := int(max(min(s.held/2, free, largestSlab)/int64(size), 1))
		s.slab = make([]byte, runs*size+size/16) // The runs to come may be a little longer.
		prepare(s.slab)
	}
	room := s.slab[:0:size]
	s.slab = s.slab[size:]
	return room
}

// Finish ends the adding and does the work that must come before the first item. Next calls it if need be.
func (s *Sorter) Finish() error {
	if s.merger != nil {
		return nil
	}
	err := s.wait()
	if err == nil && len(s.filling.entries) > 0 {
		err = s.store(s.filling)
	}
	if s.spilling || len(s.runs) > 1 {
		s.spare = append(s.spare, s.filling.data, s.sorting.data)
		s.filling = new(chunk)
		s.sorting = new(chunk)
	}
	most := max(int(s.memory/2/smallestBuffer), 2)
	for err == nil && s.spilling && len(s.runs) > most {
		err = s.mergeRound(most)
	}
	s.merger = s.open(s.runs)
	if s.ReadsAhead && err == nil && len(s.runs) > 2 && s.chunkSize == largestChunk {
		s.ahead = newReadAhead(s.merger)
	}
	return err
}

// open lends the runs on disk their buffers.
func (s *Sorter) open(runs []*run) *Merger[*run] {
	size := int(min(max(s.memory/2/int64(max(len(runs), 1)), smallestBuffer), largestBuffer))
	block := 0
	free := []byte(nil)
	for _, r := range runs {
		if r.file == nil {
			continue
		}
		for ; cap(free) < size; block++ {
			if block == len(s.spare) {
				s.spare = append(s.spare, make([]byte, size))
			}
			free = s.spare[block][:cap(s.spare[block])]
		}
		r.data = free[:0:size]
		free = free[size:]
	}
	merger := NewMerger(runs)
	merger.skip = len(s.shared.bytes)
	return merger
}

// mergeRound joins the runs, so many at a time, into a new scratch file.
func (s *Sorter) mergeRound(most int) error {
	runs := s.runs
	old := s.scratch
	defer old.close()
	s.runs = nil
	s.scratch = scratchFile{}
	out := make([]byte, 0, 2*largestBuffer)
	for ; len(runs) > 0; runs = runs[min(most, len(runs)):] {
		merger := s.open(runs[:min(most, len(runs))])
		offset := s.scratch.size
		for spent := false; !spent; {
			r, key, err := merger.Next()
			spent = errors.Is(err, io.EOF)
			if err == nil {
				out = appendItem(out, key, r.payload)
			} else if !spent {
				return err
			}
			if spent || len(out) >= largestBuffer {
				if err := s.scratch.append(out); err != nil {
					return err
				}
				out = out[:0]
			}
		}
		s.runs = append(s.runs, &run{file: s.scratch.file, offset: offset, left: s.scratch.size - offset})
	}
	return nil
}

// Count returns the number of items, once the adding is finished.
func (s *Sorter) Count() int64 { return s.total }

// Next returns the next item in key order, which lasts until the call after, or io.EOF.
func (s *Sorter) Next() (key, payload []byte, err error) {
	if s.merger == nil {
		if err := s.Finish(); err != nil {
			return nil, nil, err
		}
	}
	var r *run
	if s.ahead != nil {
		r, key, err = s.ahead.next()
	} else {
		r, key, err = s.merger.Next()
	}
	if s.Progress != nil && (s.taken%progressStep == 0 || err != nil) {
		s.Progress(s.taken, s.total)
	}
	if err != nil {
		return nil, nil, err
	}
	s.taken++
	return key, r.payload, nil
}

// Close gives up the items and the scratch file. The Sorter is then empty, and can be used again.
func (s *Sorter) Close() {
	_ = s.wait() // Nobody will read what it wrote.
	if s.ahead != nil {
		s.ahead.close()
	}
	s.scratch.close()
	s.filling.reset()
	*s = Sorter{memory: s.memory, chunkSize: s.chunkSize, filling: s.filling, sorting: s.sorting}
}
