package list

import (
	"cmp"
	"encoding/binary"
	"slices"
)

// Order says how elements are sorted.
type Order[T any] struct {
	Compare func(a, b *T) int
	// Rank, which may be nil, spares most calls of Compare: an element of lower rank must compare below.
	Rank func(*T) uint64
}

// NumberRank is the rank of a whole number.
func NumberRank(n int64) uint64 { return uint64(n) ^ 1<<63 }

// TextRank is the rank of a text that compares byte by byte, as if it went on with pad.
func TextRank[Text string | []byte](text Text, pad byte) uint64 {
	start := [8]byte{pad, pad, pad, pad, pad, pad, pad, pad}
	copy(start[:], text)
	return binary.BigEndian.Uint64(start[:])
}

type ranked struct {
	rank  uint64
	index int
}

// Sorted returns the items in order. Equal ones keep their order, also when descending.
// The items stay as they are while Compare runs, which may be a program's own routine.
func (o Order[T]) Sorted(items []T, descending bool) []T {
	places := make([]ranked, len(items))
	for i := range places {
		places[i].index = i
		if o.Rank != nil {
			places[i].rank = o.Rank(&items[i])
		}
	}
	slices.SortFunc(places, func(a, b ranked) int {
		result := cmp.Compare(a.rank, b.rank)
		if result == 0 {
			result = o.Compare(&items[a.index], &items[b.index])
		}
		switch {
		case result == 0:
			return a.index - b.index
		case result < 0 == descending:
			return 1
		}
		return -1
	})
	sorted := make([]T, len(items))
	for i, place := range places {
		sorted[i] = items[place.index]
	}
	return sorted
}
