package sqltable

import (
	"encoding/binary"
	"fmt"
	"os"
	"slices"

	"golang.org/x/sys/cpu"

	"amt/internal/base/safefile"
	"amt/internal/base/table"
)

// spoolBlock is how many bytes of rows a spool keeps in memory at each of its ends.
const spoolBlock = 256 << 10

// lengthSize is the bytes of the length before each row and each block.
const lengthSize = 4

// spool is a queue of rows. What lies between its ends goes to a scratch file. One goroutine may add rows while
// another takes those of the head.
type spool struct {
	// head is the block that is being read, and next is where its next row starts.
	head []byte
	next int
	// This keeps the goroutines at the two ends from taking one line of the processor's cache from each other.
	_ cpu.CacheLinePad
	// tail is the block that is being filled, and latest is where the row that was added last starts in it.
	tail   []byte
	latest int

	file          *os.File
	read, written int64
	_             cpu.CacheLinePad
}

func (s *spool) add(row table.Row) error {
	if len(s.tail) >= spoolBlock {
		if err := s.writeTail(); err != nil {
			return fmt.Errorf("the rows of the query do not fit in the folder for temporary files: %w", err)
		}
	}
	s.tail = binary.LittleEndian.AppendUint32(s.tail, uint32(len(row)))
	s.latest = len(s.tail)
	s.tail = append(s.tail, row...)
	return nil
}

// last returns the row that has just been added.
func (s *spool) last() table.Row { return s.tail[s.latest:] }

func (s *spool) writeTail() (err error) {
	if s.file == nil {
		if s.file, err = safefile.Scratch(); err != nil {
			return err
		}
	}
	for _, part := range [...][]byte{binary.LittleEndian.AppendUint32(nil, uint32(len(s.tail))), s.tail} {
		if _, err := s.file.WriteAt(part, s.written); err != nil {
			return err
		}
		s.written += int64(len(part))
	}
	s.tail = s.tail[:0]
	return nil
}

// take returns the next row of the head, which lasts until the next refill.
func (s *spool) take() table.Row {
	start := s.next + lengthSize
	s.next = start + int(binary.LittleEndian.Uint32(s.head[s.next:]))
	return s.head[start:s.next:s.next]
}

func (s *spool) needsRefill() bool { return s.next == len(s.head) }

func (s *spool) hasOnlyHead() bool { return s.read == s.written && len(s.tail) == 0 }

func (s *spool) isEmpty() bool { return s.needsRefill() && s.hasOnlyHead() }

// refill replaces a head that has been read by the next block.
func (s *spool) refill() error {
	s.next = 0
	if s.read == s.written {
		s.head, s.tail = s.tail, s.head[:0]
		s.read = 0
		s.written = 0
		return nil
	}
	var length [lengthSize]byte
	if _, err := s.file.ReadAt(length[:], s.read); err != nil {
		return err
	}
	size := int(binary.LittleEndian.Uint32(length[:]))
	s.head = slices.Grow(s.head[:0], size)[:size]
	_, err := s.file.ReadAt(s.head, s.read+lengthSize)
	s.read += int64(lengthSize + size)
	return err
}

// clear drops the rows, and keeps the memory.
func (s *spool) clear() {
	if s.file != nil {
		_ = s.file.Close() // It has no name, and nothing reads it afterwards.
	}
	*s = spool{head: s.head[:0], tail: s.tail[:0]}
}
