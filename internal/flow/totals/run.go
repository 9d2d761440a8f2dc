package totals

import (
	"bytes"
	"slices"

	"amt/internal/record/sum"
	"amt/recfile"
)

// group is the records of one run that share a key.
type group struct {
	count int64
	hash  uint32
	// The run's text holds the key from start to middle. From there to end it holds what the group's row shows in the
	// fields to group by, as appendByValue writes that.
	start, middle, end int
}

// extreme is the lowest or highest value so far. Its sort key is empty until there is one.
type extreme struct {
	recfile.Value
	sortKey []byte
}

func (e *extreme) isBeatenBy(sortKey []byte, function Function) bool {
	if len(sortKey) == 0 || len(e.sortKey) == 0 {
		return len(sortKey) > 0
	}
	order := bytes.Compare(sortKey, e.sortKey)
	return order < 0 && function == Min || order > 0 && function == Max
}

// run is the groups of one run of records. It keeps them close together, so that they stay in the processor's cache.
type run struct {
	groups []group
	text   []byte
	// sums and extremes have so many elements for each group.
	sums                         []sum.Sum
	extremes                     []extreme
	sumsInGroup, extremesInGroup int
	// slots is an open-addressed hash table. A slot is 0, or one more than an index in groups.
	slots []int32
	// finds counts the calls of find in this run. While blindRuns is above 0, find adds a group without a look.
	finds, blindRuns int
}

func (r *run) key(g *group) []byte { return r.text[g.start:g.middle] }

func (r *run) sumsOf(index int) []sum.Sum { return r.sums[index*r.sumsInGroup:][:r.sumsInGroup] }

func (r *run) extremesOf(index int) []extreme {
	return r.extremes[index*r.extremesInGroup:][:r.extremesInGroup]
}

// find returns the index of the group with a key, which it adds if need be.
func (r *run) find(hash uint32, key []byte) int {
	r.finds++
	if r.blindRuns > 0 {
		r.add(hash, key)
		return len(r.groups) - 1
	}
	const slotsPerGroup = 4
	if len(r.groups)*slotsPerGroup >= len(r.slots) {
		r.grow()
	}
	slot := r.slotOf(hash, key)
	if *slot == 0 {
		r.add(hash, key)
		*slot = int32(len(r.groups))
	}
	return int(*slot - 1)
}

func (r *run) slotOf(hash uint32, key []byte) *int32 {
	mask := uint32(len(r.slots) - 1)
	for at := hash & mask; ; at = (at + 1) & mask {
		slot := &r.slots[at]
		if *slot == 0 {
			return slot
		}
		if g := &r.groups[*slot-1]; g.hash == hash && bytes.Equal(r.key(g), key) {
			return slot
		}
	}
}

func (r *run) grow() {
	const fewestSlots = 256 // A few groups seldom collide in these.
	r.slots = make([]int32, max(2*len(r.slots), fewestSlots))
	for i := range r.groups {
		g := &r.groups[i]
		*r.slotOf(g.hash, r.key(g)) = int32(i + 1)
	}
}

func (r *run) add(hash uint32, key []byte) {
	start := len(r.text)
	r.text = append(r.text, key...)
	r.groups = append(r.groups, group{hash: hash, start: start, middle: len(r.text), end: len(r.text)})
	for range r.sumsInGroup {
		r.sums = append(r.sums, sum.Sum{})
	}
	for range r.extremesInGroup {
		// The memory of an earlier run's extreme is used again.
		r.extremes = slices.Grow(r.extremes, 1)[:len(r.extremes)+1]
		last := &r.extremes[len(r.extremes)-1]
		last.sortKey = last.sortKey[:0]
	}
}

// show gives the newest group the next value that its row will show. That value's part of the key begins at start.
func (r *run) show(value recfile.Value, start int) {
	g := &r.groups[len(r.groups)-1]
	r.text = appendByValue(r.text, value, r.key(g), start)
	g.end = len(r.text)
}

// zero makes a group count from nothing again. Its lowest and highest values can stay, as it does no harm to repeat them.
func (r *run) zero(index int) {
	r.groups[index].count = 0
	sums := r.sumsOf(index)
	for i := range sums {
		sums[i] = sum.Sum{}
	}
}

func (r *run) isWorthKeeping(mostGroups int) bool {
	const mostText = 256 << 10
	return r.blindRuns == 0 && len(r.groups) <= mostGroups && len(r.text) <= mostText
}

// reset starts the next run. If this one seldom met a key twice, the next few leave it to the table to add up such groups.
func (r *run) reset() {
	const blindRuns = 15
	switch {
	case r.blindRuns > 0:
		r.blindRuns--
	case len(r.groups) > r.finds/8*7:
		r.blindRuns = blindRuns
	}
	r.finds = 0
	r.groups = r.groups[:0]
	r.text = r.text[:0]
	r.sums = r.sums[:0]
	r.extremes = r.extremes[:0]
	clear(r.slots)
}
