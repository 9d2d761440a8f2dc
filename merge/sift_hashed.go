package merge

import (
	"cmp"
	"encoding/binary"
	"hash/maphash"
	"math/bits"
	"runtime"
	"sync"
	"sync/atomic"

	"amt/internal/base/extsort"
	"amt/recfile"
)

const (
	// A pile of this size stays within the processor's cache while it is sifted.
	idealPile = 1 << 20
	// Files of more than so many times the memory are sorted instead. The list of the piles' blocks would outgrow the
	// memory, and at fifteen times the sort is just as fast.
	mostTimesMemory = 4
	// With more piles than usualPiles, filling them slows down.
	usualPiles  = 192
	mostSifters = 4
)

// hashSift deals the records of both files onto piles by the hash of their keys, so that partners land on piles with
// the same number. It then takes the equal pairs out of each two piles, and passes the rest to the sorters.
// The hash only says where to look: keys and records are always compared in full.
type hashSift struct {
	c     *comparison
	seed  maphash.Seed
	piles [2]*extsort.Piles
	// largest is the most bytes of two piles that a goroutine may hold at once.
	largest  int64
	nextPile atomic.Int64

	sortersLock sync.Mutex
	sorted      [2]*storedSide
}

// siftByHash compares files that are not in key order. Half of the memory holds the piles, a quarter those that are
// being sifted, and a quarter the rest.
func (c *comparison) siftByHash(inputs [2]Input, streams [2]*stream) error {
	sifters := make([]*sifter, min(runtime.GOMAXPROCS(0), mostSifters))
	s := &hashSift{c: c, seed: maphash.MakeSeed(), largest: min(c.memory()/8/int64(len(sifters)), extsort.LargestLoad)}
	count, fits := s.pileCount()
	if !fits {
		return c.sortWhole(streams)
	}
	for i := range sifters {
		sifters[i] = c.newSifter(inputs)
	}
	for side, reader := range c.readers {
		s.piles[side] = extsort.NewPiles(count, c.memory()/4)
		s.sorted[side] = c.newSortedSide(reader, c.memory()/8, 0)
	}
	defer s.closePiles()
	defer closeSides(s.sorted)
	if err := onBothSides(streams, func(side int) error { return s.deal(side, streams[side]) }); err != nil {
		return err
	}
	if err := s.siftAll(sifters); err != nil {
		return err
	}
	// The system takes a while to free a large scratch file, and the walk leaves a core idle.
	var closing sync.WaitGroup
	defer closing.Wait()
	closing.Go(s.closePiles)
	return c.sortAndWalk(streams, s.sorted, func(int, *extsort.Sorter) error { return nil })
}

func (s *hashSift) closePiles() {
	s.piles[0].Close()
	s.piles[1].Close()
}

// siftAll gives each sifter a goroutine, and adds up their counts.
func (s *hashSift) siftAll(sifters []*sifter) error {
	errs := make([]error, len(sifters))
	var running sync.WaitGroup
	for i, sifter := range sifters {
		running.Go(func() { errs[i] = s.siftPiles(sifter) })
	}
	running.Wait()
	for _, sifter := range sifters {
		s.c.absorb(sifter)
	}
	return cmp.Or(errs...)
}

// pileCount returns the number of piles for each side, and whether the files are known to be small enough to sift.
func (s *hashSift) pileCount() (count int, fits bool) {
	left, right := s.c.readers[0].Size(), s.c.readers[1].Size()
	if left == 0 || right == 0 || (left+right)/mostTimesMemory > s.c.memory() {
		return 0, false
	}
	wanted := min(max(left, right)/idealPile+1, usualPiles)
	// Keys and record numbers come on top of the files' own bytes.
	needed := 2 * (left + right) / max(s.largest, 1)
	possible := max(s.c.memory()/8/extsort.PileBlock, 1)
	return int(min(max(wanted, needed), possible)), needed <= possible
}

func (s *hashSift) deal(side int, from *stream) error {
	piles := s.piles[side]
	count := uint64(piles.Count())
	var place [2 * binary.MaxVarintLen64]byte
	return from.eachHere(func(key []byte, rec *recfile.Record) error {
		number, _ := bits.Mul64(maphash.Bytes(s.seed, key), count)
		return piles.Add(int(number), key, appendPlace(place[:0], rec), rec.Raw)
	})
}

// siftPiles sifts one pair of piles after another, until none is left.
func (s *hashSift) siftPiles(sifter *sifter) error {
	pair := new(pilePair)
	for {
		number := int(s.nextPile.Add(1) - 1)
		if number >= s.piles[0].Count() {
			return nil
		}
		err := s.c.context().Err()
		switch {
		case err != nil:
		case s.piles[0].Size(number)+s.piles[1].Size(number) > s.largest:
			err = s.passWhole(number)
		default:
			err = s.sift(number, pair, sifter)
		}
		if err != nil {
			return err
		}
	}
}

// passWhole passes on two piles that are too large to sift, as those of a very common key are.
func (s *hashSift) passWhole(number int) error {
	s.sortersLock.Lock()
	defer s.sortersLock.Unlock()
	for side, piles := range s.piles {
		if err := copyPile(s.sorted[side].sorter, piles.Read(number)); err != nil {
			return err
		}
	}
	return nil
}

func (s *hashSift) sift(number int, pair *pilePair, sifter *sifter) error {
	for side, piles := range s.piles {
		if err := pair.sides[side].load(piles, number, s.seed); err != nil {
			return err
		}
	}
	pair.match()
	pair.takeEqual(sifter, s.c.readers)
	s.sortersLock.Lock()
	defer s.sortersLock.Unlock()
	for side := range pair.sides {
		if err := pair.sides[side].passRest(s.sorted[side].sorter); err != nil {
			return err
		}
	}
	return nil
}
