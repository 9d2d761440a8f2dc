// Package align pairs the items of two sequences in their order, and finds its place again after items that only one
// of them has. The lines of two reports and the children of two XML elements are both compared with it.
//
// While the sequences agree, [Walk] holds one item of each. At a difference it reads ahead, further and further up to
// a limit, until it sees enough anchors: items that occur once on each side, in the same order. What lies between two
// anchors is paired by likeness, so that a changed item meets its own partner and not the one that was added beside it.
//
// Every item is visited exactly once and in order, whatever the input. The limit on reading ahead can therefore make
// the list of differences longer than it need be, but it never hides one.
package align

const (
	firstWindow   = 256
	largestWindow = 1 << 18
	// itemOverhead is about what the window and the search for anchors take for each item, in bytes.
	itemOverhead = 200
)

// Print is all that the pairing knows of an item.
type Print struct {
	// Hash is the same for equal items.
	Hash uint64
	// Kind is the same for items that may be paired although they differ.
	Kind   uint64
	Sketch Sketch
}

// Sequences is two sequences of items. Side 0 is the left one.
type Sequences[T any] interface {
	// Next reads a side's next item, and reports whether there was one. It may reuse the memory of the old item.
	Next(side int, into *T) (bool, error)
	// Same is a quick test that may miss a pair of equal items, but never claims one.
	Same(left, right *T) bool
	// Describe returns the item's print, and the bytes that it takes.
	Describe(item *T) (Print, int)
	// Visit is lent each pair, equal or not, and each item without a partner, for which the other is nil.
	Visit(left, right *T) error
}

// Walk visits all items of both sequences. It reads ahead by no more than about so many bytes on each side, and reports
// whether that was too little to find its place again.
func Walk[T any](sequences Sequences[T], lookahead int64) (lostPlace bool, err error) {
	w := walk[T]{Sequences: sequences}
	for side := range w.queues {
		w.queues[side] = queue[T]{from: sequences, side: side, room: lookahead}
	}
	err = w.run()
	return w.lostPlace, err
}

type walk[T any] struct {
	Sequences[T]
	queues    [2]queue[T]
	lostPlace bool
}

func (w *walk[T]) run() error {
	for {
		left, err := w.queues[0].peek()
		if err != nil {
			return err
		}
		right, err := w.queues[1].peek()
		switch {
		case err != nil || left == nil && right == nil:
			return err
		case left == nil || right == nil || w.Same(left, right):
			err = w.take(left != nil, right != nil)
		default:
			err = w.realign()
		}
		if err != nil {
			return err
		}
	}
}

// take visits the first item of one queue or of both, and drops it.
func (w *walk[T]) take(left, right bool) error {
	var items [2]*T
	for side, isTaken := range [2]bool{left, right} {
		if isTaken {
			items[side] = w.queues[side].pop()
		}
	}
	return w.Visit(items[0], items[1])
}

// realign gets past the difference at the head of the queues.
func (w *walk[T]) realign() error {
	left, right := &w.queues[0], &w.queues[1]
	for size := firstWindow; ; size *= 4 {
		a, err := left.window(size)
		if err != nil {
			return err
		}
		b, err := right.window(size)
		if err != nil {
			return err
		}
		end := match{len(a), len(b)}
		if left.endsWithin(len(a)) && right.endsWithin(len(b)) {
			return w.follow(pairUp(a, b), end)
		}
		if anchors := anchorsOf(a, b); areEnough(anchors, a, b) {
			// The last anchors may be chance ones, whose true partners lie beyond the window.
			anchors = anchors[:len(anchors)-len(anchors)/4]
			end = anchors[len(anchors)-1].next()
			return w.follow(pairAround(anchors, a[:end.left], b[:end.right], 0), end)
		}
		if size >= largestWindow || len(a) < size && len(b) < size {
			return w.followFirstHalf(a, b)
		}
	}
}

// followFirstHalf goes on without anchors. It leaves the second half of the windows to be paired with what follows.
func (w *walk[T]) followFirstHalf(a, b []Print) error {
	matches := pairUp(a, b)
	matches = matches[:(len(matches)+1)/2]
	alike := 0
	for _, m := range matches {
		if areAlike(&a[m.left], &b[m.right]) {
			alike++
		}
	}
	w.lostPlace = w.lostPlace || alike*4 <= len(matches)
	if len(matches) == 0 {
		return w.follow(nil, match{(len(a) + 1) / 2, (len(b) + 1) / 2})
	}
	return w.follow(matches, matches[len(matches)-1].next())
}

// follow visits all items before the end.
func (w *walk[T]) follow(matches []match, end match) error {
	var at match
	for _, m := range matches {
		if err := w.takeUnpaired(at, m); err != nil {
			return err
		}
		if err := w.take(true, true); err != nil {
			return err
		}
		at = m.next()
	}
	return w.takeUnpaired(at, end)
}

func (w *walk[T]) takeUnpaired(from, to match) error {
	for side, count := range [2]int{to.left - from.left, to.right - from.right} {
		for range count {
			if err := w.take(side == 0, side == 1); err != nil {
				return err
			}
		}
	}
	return nil
}
