// Package list is LION's list, for programs and for amt list alike: its functions, which count from 1,
// and its JSON and XML forms.
package list

import (
	"fmt"
	"slices"
)

// Check returns an error unless a list of count elements has that index.
func Check(index int64, count int) error {
	switch {
	case index >= 1 && index <= int64(count):
		return nil
	case count == 0:
		return fmt.Errorf("there is no element %d: the list is empty", index)
	}
	return fmt.Errorf("there is no element %d: the list runs from 1 to %d", index, count)
}

// Insert puts item at index, which may be one past the end.
func Insert[T any](items []T, index int64, item T) ([]T, error) {
	if index < 1 || index > int64(len(items))+1 {
		return items, fmt.Errorf("cannot insert at %d: the places run from 1 to %d", index, len(items)+1)
	}
	return slices.Insert(items, int(index-1), item), nil
}

// Room keeps free places before the first element of one list, so that inserting near its start is not slow.
type Room[T any] struct{ whole []T }

// Insert is the function Insert, but moves the shorter side.
func (r *Room[T]) Insert(items []T, index int64, item T) ([]T, error) {
	if index < 1 || index > int64(len(items)/2) {
		return Insert(items, index, item)
	}
	free := len(r.whole) - cap(items)
	if free <= 0 || &r.whole[free] != &items[0] { // The room is used up, or the list has moved since.
		free = len(items)
		r.whole = make([]T, free+cap(items))
		copy(r.whole[free:], items)
	}
	items = r.whole[free-1 : free+len(items)]
	copy(items, items[1:index])
	items[index-1] = item
	return items, nil
}

// Delete removes the element at index. It moves the shorter side, so a list can serve as a queue.
func Delete[T any](items []T, index int64) ([]T, error) {
	if err := Check(index, len(items)); err != nil {
		return items, err
	}
	i := int(index - 1)
	if i >= len(items)/2 {
		return slices.Delete(items, i, i+1), nil
	}
	copy(items[1:], items[:i])
	clear(items[:1])
	return items[1:], nil
}

// IndexOf returns the index of the first match from start on, or 0. A start below 1 counts as 1.
func IndexOf[T any](items []T, start int64, matches func(*T) bool) int64 {
	for index := max(start, 1); index <= int64(len(items)); index++ {
		if matches(&items[index-1]) {
			return index
		}
	}
	return 0
}
