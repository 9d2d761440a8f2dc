package diff

import (
	"fmt"
	"os"

	"amt/internal/base/safefile"
)

const (
	// heldInMemory is how much of its end a store keeps in memory. A small document never needs the scratch file.
	heldInMemory = 4 << 20
	pageSize     = 8 << 10
	cachedPages  = 256
)

// store is bytes that are written from first to last, with some corrections, and then read in any order.
type store struct {
	scratch *os.File
	// flushed is how many bytes are in the scratch file, and tail is those that follow.
	flushed int64
	tail    []byte
	pages   [cachedPages]page
	// err is the first fault of the scratch file. What is read after it means nothing.
	err error
}

type page struct {
	start int64
	data  []byte
}

func (s *store) size() int64 { return s.flushed + int64(len(s.tail)) }

// append keeps data in one piece, so that a correction never lies across the end of the scratch file.
func (s *store) append(data []byte) {
	if len(s.tail)+len(data) > heldInMemory {
		s.writeFile(s.tail, s.flushed)
		s.flushed += int64(len(s.tail))
		s.tail = s.tail[:0]
	}
	s.tail = append(s.tail, data...)
}

func (s *store) correct(at int64, data []byte) {
	if at >= s.flushed {
		copy(s.tail[at-s.flushed:], data)
		return
	}
	s.writeFile(append([]byte(nil), data...), at) // The copy lets the caller's data stay on its stack.
}

func (s *store) writeFile(data []byte, at int64) {
	if s.err != nil {
		return
	}
	var err error
	if s.scratch == nil {
		s.scratch, err = safefile.Scratch()
	}
	if err == nil {
		_, err = s.scratch.WriteAt(data, at)
	}
	s.fail(err)
}

func (s *store) fail(err error) {
	if err != nil && s.err == nil {
		s.err = fmt.Errorf("comparing large documents needs scratch space of about twice their size in %s (set TMPDIR): %w", os.TempDir(), err)
	}
}

// read appends so many bytes to dst, or as many as there are.
func (s *store) read(dst []byte, at, count int64) []byte {
	for end := min(at+count, s.size()); at < end; {
		piece := s.from(at)
		piece = piece[:min(int64(len(piece)), end-at)]
		dst = append(dst, piece...)
		at += int64(len(piece))
	}
	return dst
}

// from returns some of the bytes that start at a place.
func (s *store) from(at int64) []byte {
	if at >= s.flushed {
		return s.tail[at-s.flushed:]
	}
	start := at - at%pageSize
	p := &s.pages[start/pageSize%cachedPages]
	if p.data == nil || p.start != start {
		if p.data == nil {
			p.data = make([]byte, pageSize)
		}
		p.start = start
		p.data = p.data[:min(pageSize, s.flushed-start)]
		_, err := s.scratch.ReadAt(p.data, start)
		s.fail(err)
	}
	return p.data[at-start:]
}

func (s *store) close() {
	if s.scratch != nil {
		_ = s.scratch.Close() // It has no name, and nothing reads it afterwards.
	}
}
