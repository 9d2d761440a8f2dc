package tree

import "amt/internal/base/memory"

const (
	firstSlab   = 16
	largestSlab = 1 << 16
)

// slabs hands out values from blocks that grow in size, and can hand them all out anew.
type slabs[T any] struct {
	blocks [][]T
	next   int // the first block not in use
	free   []T
}

// take returns n values that may hold leftovers.
func (s *slabs[T]) take(n int) []T {
	for len(s.free) < n {
		if s.next == len(s.blocks) {
			size := min(firstSlab<<min(s.next, 16), largestSlab)
			s.blocks = append(s.blocks, make([]T, max(size, n)))
			memory.PreferHugePages(s.blocks[s.next])
		}
		s.free = s.blocks[s.next]
		s.next++
	}
	taken := s.free[:n:n]
	s.free = s.free[n:]
	return taken
}

func (s *slabs[T]) recycle() {
	s.next = 0
	s.free = nil
}
