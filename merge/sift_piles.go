package merge

import (
	"bytes"
	"hash/maphash"
	"math/bits"
	"slices"

	"amt/internal/base/extsort"
	"amt/recfile"
)

// pilePair is a pile of each side, in memory.
type pilePair struct {
	sides [2]loadedPile
	// slots is an open-addressed table of the left items. Like partners it counts items from 1.
	slots []int32
	// partners has, for each left item, the right one with its hash, or else noPartner or severalPartners.
	partners []int32
}

const (
	noPartner       = 0
	severalPartners = -1
)

type loadedPile struct {
	extsort.Loaded
	hashes  []uint64
	isTaken []bool
	record  recfile.Record
}

func (p *loadedPile) load(from *extsort.Piles, number int, seed maphash.Seed) error {
	p.hashes = p.hashes[:0]
	err := from.Load(number, &p.Loaded, func(key []byte) { p.hashes = append(p.hashes, maphash.Bytes(seed, key)) })
	p.isTaken = zeroed(p.isTaken, len(p.hashes))
	return err
}

// passRest adds the items that were not taken to a sorter.
func (p *loadedPile) passRest(to *extsort.Sorter) error {
	for i, isTaken := range p.isTaken {
		if isTaken {
			continue
		}
		if err := to.Add(p.Item(i)); err != nil {
			return err
		}
	}
	return nil
}

// match finds the hashes that occur exactly once on each side. Records that share a key are thus left to the walk.
func (p *pilePair) match() {
	left := p.sides[0].hashes
	p.slots = zeroed(p.slots, 4<<bits.Len(uint(len(left))))
	p.partners = zeroed(p.partners, len(left))
	for i, hash := range left {
		slot := p.slotOf(hash)
		if *slot == 0 {
			*slot = int32(i + 1)
		} else {
			p.partners[*slot-1] = severalPartners
		}
	}
	for j, hash := range p.sides[1].hashes {
		i := *p.slotOf(hash) - 1
		switch {
		case i < 0:
		case p.partners[i] == noPartner:
			p.partners[i] = int32(j + 1)
		default:
			p.partners[i] = severalPartners
		}
	}
}

// slotOf returns the slot that holds a hash, or else the empty one where it belongs.
func (p *pilePair) slotOf(hash uint64) *int32 {
	mask := uint64(len(p.slots) - 1)
	for at := hash; ; at++ {
		slot := &p.slots[at&mask]
		if *slot == 0 || p.sides[0].hashes[*slot-1] == hash {
			return slot
		}
	}
}

// takeEqual offers the matched pairs to a sifter.
func (p *pilePair) takeEqual(sifter *sifter, readers [2]*recfile.Reader) {
	const atOnce = 64
	left, right := &p.sides[0], &p.sides[1]
	trustsBytes := sifter.takesSameBytes && haveSameFormat(readers)
	for i, partner := range p.partners {
		if i%atOnce == 0 {
			p.warmPartners(p.partners[i:min(i+atOnce, len(p.partners))])
		}
		if partner <= noPartner {
			continue
		}
		leftKey, leftPayload := left.Item(i)
		rightKey, rightPayload := right.Item(int(partner - 1))
		if !bytes.Equal(leftKey, rightKey) {
			continue
		}
		isTaken := trustsBytes && bytes.Equal(rawOf(leftPayload), rawOf(rightPayload))
		if isTaken {
			sifter.equal++
		} else {
			loadRecord(&left.record, readers[0], leftPayload)
			loadRecord(&right.record, readers[1], rightPayload)
			isTaken = sifter.takes(&left.record, &right.record)
		}
		left.isTaken[i] = isTaken
		right.isTaken[partner-1] = isTaken
	}
}

// haveSameFormat reports whether the same bytes mean the same in two files that have been read to their ends.
func haveSameFormat(readers [2]*recfile.Reader) bool {
	left, right := readers[0].Format(), readers[1].Format()
	if left.Table() == nil || right.Table() == nil {
		return left == right
	}
	return slices.Equal(left.Table().Nulls, right.Table().Nulls) && left.Table().NullIsZero == right.Table().NullIsZero
}

func (p *pilePair) warmPartners(partners []int32) {
	for _, partner := range partners {
		if partner > noPartner {
			p.sides[1].Warm(int(partner - 1))
		}
	}
}

func zeroed[T int32 | bool](values []T, count int) []T {
	values = slices.Grow(values[:0], count)[:count]
	clear(values)
	return values
}
