package merge

import "amt/recfile"

// pairsSize keeps a run of pairs within the processor's cache.
const pairsSize = 256 << 10

// Pairs is a run of a Join's pairs that one goroutine can work on while the join goes on.
type Pairs struct {
	readers [2]*recfile.Reader
	data    []byte
	pairs   []pairBounds
	records [2]recfile.Record
}

// pairBounds has the left record's bytes from start to middle, and the right one's from there to end.
type pairBounds struct{ start, middle, end uint32 }

// Len returns the number of pairs.
func (p *Pairs) Len() int { return len(p.pairs) }

// Lead says which files have a record in pair i.
func (p *Pairs) Lead(i int) Lead {
	switch at := p.pairs[i]; at.middle {
	case at.end:
		return Left
	case at.start:
		return Right
	}
	return Both
}

// Load returns the records of pair i, of which one is nil if the other has no partner. They last until the next call.
func (p *Pairs) Load(i int) (left, right *recfile.Record) {
	at := p.pairs[i]
	return p.load(0, p.data[at.start:at.middle]), p.load(1, p.data[at.middle:at.end])
}

func (p *Pairs) load(side int, stored []byte) *recfile.Record {
	if len(stored) == 0 {
		return nil
	}
	loadRecord(&p.records[side], p.readers[side], stored)
	return &p.records[side]
}

func (p *Pairs) reset(readers [2]*recfile.Reader) {
	p.readers = readers
	p.data = p.data[:0]
	p.pairs = p.pairs[:0]
}

func (p *Pairs) isFull() bool { return len(p.data) >= pairsSize }

func (p *Pairs) add(left, right []byte) {
	start := len(p.data)
	p.data = append(p.data, left...)
	p.data = append(p.data, right...)
	p.pairs = append(p.pairs, pairBounds{uint32(start), uint32(start + len(left)), uint32(len(p.data))})
}
