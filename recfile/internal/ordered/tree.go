package ordered

import (
	"bytes"
	"slices"
	"sort"
)

// leafSize keeps both the moves within a leaf and those in the list of leaves short.
const leafSize = 256

// tree is entries in memory, in order. It has two levels and no pointer for each entry, which would keep the
// garbage collector busy.
type tree struct{ leaves []*leaf } // none is empty

type leaf struct {
	data   []byte   // items, in the order of their arrival
	starts []uint32 // in the order of the entries
}

func (l *leaf) entry(i int) []byte {
	entry, _ := cutItem(l.data[l.starts[i]:])
	return entry
}

func (l *leaf) insert(i int, entry []byte) {
	l.starts = slices.Insert(l.starts, i, uint32(len(l.data)))
	l.data = appendItem(l.data, entry)
}

// part returns a leaf of some of the entries, without the bytes of removed ones.
func (l *leaf) part(from, to int) *leaf {
	size := 0
	for i := from; i < to; i++ {
		size += len(l.entry(i)) + 2
	}
	part := &leaf{data: make([]byte, 0, size), starts: make([]uint32, 0, to-from)}
	for i := from; i < to; i++ {
		part.insert(i-from, l.entry(i))
	}
	return part
}

// find returns the place of the first entry that is not below the key. After the last entry that is in the last leaf.
func (t *tree) find(key []byte) (at, i int) {
	last := t.leaves[len(t.leaves)-1]
	if bytes.Compare(last.entry(len(last.starts)-1), key) < 0 {
		return len(t.leaves) - 1, len(last.starts)
	}
	at = sort.Search(len(t.leaves)-1, func(at int) bool {
		l := t.leaves[at]
		return bytes.Compare(l.entry(len(l.starts)-1), key) >= 0
	})
	l := t.leaves[at]
	return at, sort.Search(len(l.starts), func(i int) bool { return bytes.Compare(l.entry(i), key) >= 0 })
}

func (t *tree) ceiling(key []byte) []byte {
	if len(t.leaves) == 0 {
		return nil
	}
	if at, i := t.find(key); i < len(t.leaves[at].starts) {
		return t.leaves[at].entry(i)
	}
	return nil
}

func (t *tree) below(key []byte) []byte {
	if len(t.leaves) == 0 {
		return nil
	}
	switch at, i := t.find(key); {
	case i > 0:
		return t.leaves[at].entry(i - 1)
	case at > 0:
		return t.leaves[at-1].entry(len(t.leaves[at-1].starts) - 1)
	}
	return nil
}

func (t *tree) insert(entry []byte) {
	at, i := 0, 0
	if len(t.leaves) == 0 {
		t.leaves = []*leaf{{}}
	} else {
		at, i = t.find(entry)
	}
	l := t.leaves[at]
	l.insert(i, entry)
	if n := len(l.starts); n > leafSize {
		t.leaves = slices.Replace(t.leaves, at, at+1, l.part(0, n/2), l.part(n/2, n))
	}
}

// remove reports whether the tree had the entry.
func (t *tree) remove(entry []byte) bool {
	if len(t.leaves) == 0 {
		return false
	}
	at, i := t.find(entry)
	l := t.leaves[at]
	if i == len(l.starts) || !bytes.Equal(l.entry(i), entry) {
		return false
	}
	l.starts = slices.Delete(l.starts, i, i+1)
	switch {
	case len(l.starts) == 0:
		t.leaves = slices.Delete(t.leaves, at, at+1)
	case len(l.data) > 4*leafSize*len(entry):
		t.leaves[at] = l.part(0, len(l.starts))
	}
	return true
}

// walk goes through a tree that does not change.
type walk struct {
	tree  *tree
	at, i int
}

// entry returns nil after the last.
func (w *walk) entry() []byte {
	if w.at == len(w.tree.leaves) {
		return nil
	}
	return w.tree.leaves[w.at].entry(w.i)
}

func (w *walk) advance() {
	w.i++
	if w.i == len(w.tree.leaves[w.at].starts) {
		w.at = w.at + 1
		w.i = 0
	}
}
