package align

import (
	"bytes"
	"math/bits"
)

// Sketch sums up the parts of an item in sixteen slots of one byte. Items that share most of their parts agree in most
// of their slots.
type Sketch [2]uint64

const (
	slots    = 16
	highBits = 0x8080808080808080
)

// Mix continues a hash with more text. It is FNV-1a, which has no seed, so that the same files always pair in the same way.
func Mix[Text string | []byte](hash uint64, text Text) uint64 {
	hash ^= 0xCBF29CE484222325
	for i := range len(text) {
		hash = (hash ^ uint64(text[i])) * 0x100000001B3
	}
	return hash ^ hash>>29
}

// Add adds a part, given the hashes of what it is and of its value.
func (s *Sketch) Add(name, value uint64) {
	slot := name % slots
	var part Sketch
	part[slot/8] = (1 + value%255) << (slot % 8 * 8)
	s.Merge(part)
}

// AddWords adds the words of a line, wherever in it they stand.
func (s *Sketch) AddWords(line []byte) {
	for word := range bytes.FieldsSeq(line) {
		hash := Mix(0, word)
		s.Add(hash, hash>>8)
	}
}

// Merge adds all parts of another sketch.
func (s *Sketch) Merge(other Sketch) {
	for i, word := range other {
		s[i] = (s[i]&^highBits + word&^highBits) ^ (s[i]^word)&highBits // No slot carries into the next.
	}
}

func filledSlots(word uint64) int {
	return bits.OnesCount64((word&^highBits + ^uint64(highBits) | word) & highBits)
}

// likeness is 0 for sketches that agree in none of the slots that they use, and 16 for those that agree in all.
func likeness(a, b Sketch) int {
	used := filledSlots(a[0]|b[0]) + filledSlots(a[1]|b[1])
	differing := filledSlots(a[0]^b[0]) + filledSlots(a[1]^b[1])
	return slots * (used - differing) / max(used, 1)
}

func areAlike(a, b *Print) bool { return a.Hash == b.Hash || likeness(a.Sketch, b.Sketch) >= slots/4 }

// worth is what pairing two items adds to a pairing. An equal pair outweighs any two others.
func worth(a, b *Print) int32 {
	switch {
	case a.Hash == b.Hash:
		return 2*slots*slots + 3
	case a.Kind != b.Kind:
		return -1
	}
	like := int32(likeness(a.Sketch, b.Sketch))
	return 1 + like*like
}

// The search for the best pairing keeps to a band: no item strays further than the margin from where the lengths of the
// windows would put it. The band is narrowed if it would have more cells than this, each of which takes a byte.
const (
	margin    = 32
	mostCells = 24 << 20
)

func fitsBand(n, m int) bool { return min(n, m)*(max(n, m)-min(n, m)+2*margin+1) <= mostCells }

// move is the best step from a cell of the band.
type move uint8

const (
	pairBoth move = iota
	skipShort
	skipLong
)

// pairByLikeness returns the pairing with the greatest worth.
func pairByLikeness(a, b []Print) []match {
	switch {
	case len(a) == 0 || len(b) == 0:
		return nil
	case len(a) <= len(b):
		return newBand(a, b).best()
	}
	matches := newBand(b, a).best()
	for i, m := range matches {
		matches[i] = match{m.right, m.left}
	}
	return matches
}

// band has a row for each item of the short window. Cell k of row i stands for the item i+k-lead of the long one.
type band struct {
	short, long []Print
	lead, width int
	moves       []move
}

func newBand(short, long []Print) *band {
	b := &band{short: short, long: long, lead: min(margin, len(short)-1)}
	b.width = min(len(long)-len(short)+2*b.lead+1, max(mostCells/len(short), 2*margin+1))
	b.moves = make([]move, len(short)*b.width)
	// Each row holds the greatest worth of all that follows its cells. The extra cell lies outside the band.
	row, below := make([]int32, b.width+1), make([]int32, b.width+1)
	for i := len(short) - 1; i >= 0; i-- {
		b.fillRow(i, row, below)
		row, below = below, row
	}
	return b
}

func (b *band) fillRow(i int, row, below []int32) {
	clear(row)
	first := max(0, b.lead-i)
	last := min(b.width, len(b.long)-i+b.lead) - 1
	for k := last; k >= first; k-- {
		best, step := below[k]+worth(&b.short[i], &b.long[i+k-b.lead]), pairBoth
		if k > 0 && below[k-1] > best {
			best, step = below[k-1], skipShort
		}
		if row[k+1] > best {
			best, step = row[k+1], skipLong
		}
		row[k] = best
		b.moves[i*b.width+k] = step
	}
}

func (b *band) best() (matches []match) {
	for i, j := 0, 0; i < len(b.short) && j < len(b.long); {
		k := j - i + b.lead
		if k >= b.width {
			break
		}
		step := b.moves[i*b.width+k]
		if step == pairBoth && worth(&b.short[i], &b.long[j]) > 0 {
			matches = append(matches, match{i, j})
		}
		if step != skipLong {
			i++
		}
		if step != skipShort {
			j++
		}
	}
	return matches
}
