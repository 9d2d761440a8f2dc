package align

import (
	"slices"
	"sort"
)

// match is a pair of items, by their places in two windows.
type match struct{ left, right int }

func (m match) next() match { return match{m.left + 1, m.right + 1} }

// deepestSearch is how often the search for anchors is repeated in the gaps between those found before.
const deepestSearch = 4

// pairUp pairs the items of two windows, in order.
func pairUp(a, b []Print) []match { return pairGap(a, b, 0) }

func pairGap(a, b []Print, depth int) []match {
	const few = 16
	if min(len(a), len(b)) <= few || depth == deepestSearch {
		return pairByLikeness(a, b)
	}
	anchors := anchorsOf(a, b)
	if !areEnough(anchors, a, b) && fitsBand(len(a), len(b)) || len(anchors) == 0 {
		// One item that has moved must not outweigh many repeated ones that have not.
		return pairByLikeness(a, b)
	}
	return pairAround(anchors, a, b, depth)
}

// pairAround returns the anchors together with the pairs in the gaps that they leave.
func pairAround(anchors []match, a, b []Print, depth int) []match {
	matches := make([]match, 0, min(len(a), len(b)))
	var from match
	fillGap := func(to match) {
		for _, m := range pairGap(a[from.left:to.left], b[from.right:to.right], depth+1) {
			matches = append(matches, match{from.left + m.left, from.right + m.right})
		}
	}
	for _, anchor := range anchors {
		fillGap(anchor)
		matches = append(matches, anchor)
		from = anchor.next()
	}
	fillGap(match{len(a), len(b)})
	return matches
}

// areEnough reports whether there are too many anchors for them to be chance.
func areEnough(anchors []match, a, b []Print) bool { return len(anchors) > min(len(a), len(b))/8 }

// anchorsOf returns the longest series of items that occur once in each window, and in the same order in both.
func anchorsOf(a, b []Print) []match {
	const absent, repeated = -1, -2
	places := make(map[uint64]match, len(a))
	for i := range a {
		place := match{i, absent}
		if _, isRepeated := places[a[i].Hash]; isRepeated {
			place.right = repeated
		}
		places[a[i].Hash] = place
	}
	for j := range b {
		place, isShared := places[b[j].Hash]
		switch {
		case !isShared:
		case place.right == absent:
			places[b[j].Hash] = match{place.left, j}
		default:
			places[b[j].Hash] = match{place.left, repeated}
		}
	}
	var unique []match
	for i := range a {
		if place := places[a[i].Hash]; place.right >= 0 {
			unique = append(unique, place)
		}
	}
	return longestInOrder(unique)
}

// longestInOrder returns the longest subsequence in which the right places rise.
func longestInOrder(matches []match) []match {
	if len(matches) == 0 {
		return nil
	}
	var ends []int // for each length, the match that ends a series of that length at the lowest place
	before := make([]int, len(matches))
	for i, m := range matches {
		length := sort.Search(len(ends), func(k int) bool { return matches[ends[k]].right > m.right })
		before[i] = -1
		if length > 0 {
			before[i] = ends[length-1]
		}
		if length == len(ends) {
			ends = append(ends, i)
		}
		ends[length] = i
	}
	series := make([]match, 0, len(ends))
	for i := ends[len(ends)-1]; i >= 0; i = before[i] {
		series = append(series, matches[i])
	}
	slices.Reverse(series)
	return series
}
