package align

// queue holds the items of one side that have been read and not yet visited.
type queue[T any] struct {
	from  Sequences[T]
	side  int
	ended bool

	items []*T
	// Only items that have been in a window have a print and a size. They are the first ones.
	prints []Print
	sizes  []int64
	// room is how many more bytes the items may take.
	room int64
	// spare is the item that was visited last, whose memory the next one gets.
	spare *T
}

func (q *queue[T]) read() error {
	item := q.spare
	if item == nil {
		item = new(T)
	}
	q.spare = nil
	found, err := q.from.Next(q.side, item)
	if found {
		q.items = append(q.items, item)
	}
	q.ended = !found
	return err
}

// peek returns the first item, or nil at the end.
func (q *queue[T]) peek() (*T, error) {
	if len(q.items) == 0 && !q.ended {
		if err := q.read(); err != nil {
			return nil, err
		}
	}
	if len(q.items) == 0 {
		return nil, nil
	}
	return q.items[0], nil
}

// pop removes the first item, which lasts until the next one is read.
func (q *queue[T]) pop() *T {
	q.spare = q.items[0]
	q.items[0] = nil
	if len(q.items) == 1 {
		q.items = q.items[:0] // This keeps the slot, so that sequences which agree cost no allocation.
	} else {
		q.items = q.items[1:]
	}
	if len(q.prints) > 0 {
		q.room += q.sizes[0]
		q.prints = q.prints[1:]
		q.sizes = q.sizes[1:]
	}
	return q.spare
}

// window returns the prints of the first items: so many of them, or as many as there are and as have room.
func (q *queue[T]) window(size int) ([]Print, error) {
	for len(q.prints) < size && (q.room > 0 || len(q.prints) == 0) {
		if len(q.prints) == len(q.items) && !q.ended {
			if err := q.read(); err != nil {
				return nil, err
			}
		}
		if len(q.prints) == len(q.items) {
			break
		}
		described, bytes := q.from.Describe(q.items[len(q.prints)])
		q.prints = append(q.prints, described)
		q.sizes = append(q.sizes, int64(bytes+itemOverhead))
		q.room -= int64(bytes + itemOverhead)
	}
	return q.prints[:min(size, len(q.prints))], nil
}

// endsWithin reports whether the sequence is known to have no more than so many items left.
func (q *queue[T]) endsWithin(count int) bool { return q.ended && len(q.items) <= count }
