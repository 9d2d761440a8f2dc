package safefile

import (
	"io"
	"os"
)

// spoolMemory is how much a Spool keeps in memory.
const spoolMemory = 8 << 20

// Spool keeps bytes that must be read again: the first in memory, and the rest in a scratch file. The zero Spool is empty.
type Spool struct {
	start   []byte
	scratch *os.File // holds what follows start
	size    int64
}

// Size returns how many bytes have been written.
func (s *Spool) Size() int64 { return s.size }

func (s *Spool) Write(data []byte) (n int, err error) {
	if s.scratch == nil && len(s.start)+len(data) <= spoolMemory {
		s.start = append(s.start, data...)
		s.size += int64(len(data))
		return len(data), nil
	}
	if s.scratch == nil {
		s.scratch, err = Scratch()
		if err != nil {
			return 0, err
		}
	}
	n, err = s.scratch.WriteAt(data, s.size-int64(len(s.start)))
	s.size += int64(n)
	return n, err
}

// ReadAt reads what has been written.
func (s *Spool) ReadAt(p []byte, offset int64) (int, error) {
	held := int64(len(s.start))
	n := copy(p, s.start[min(offset, held):])
	switch {
	case n == len(p):
		return n, nil
	case s.scratch == nil:
		return n, io.EOF
	}
	more, err := s.scratch.ReadAt(p[n:], offset+int64(n)-held)
	return n + more, err
}

// Close gives back the scratch space.
func (s *Spool) Close() {
	if s.scratch != nil {
		_ = s.scratch.Close() // It has no name, and nothing reads it afterwards.
	}
}
