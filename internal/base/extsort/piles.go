package extsort

// Piles keeps several sequences of items, each in the order of their arrival. They stay in memory while they fit, and
// the rest goes to one scratch file. One goroutine adds all items; after that, several may read.
type Piles struct {
	piles     []pile
	blockSize int
	// room is how many more bytes may be taken for slabs, and held how many have been.
	room, held int64
	slab       []byte
	scratch    scratchFile
	// unwritten is the blocks that will be the next in the scratch file.
	unwritten []byte
}

// pile is its full blocks followed by the one that is being filled.
type pile struct {
	filling []byte
	blocks  []pileBlock
	size    int64
	count   int64
}

// pileBlock is whole items. They lie in data or, if that is nil, in the scratch file.
type pileBlock struct {
	data   []byte
	offset int64
	size   int
}

const (
	// PileBlock is the most memory that a pile takes for the block that it is filling. Those blocks are used again and
	// again, so that they stay in the processor's cache: scattering items over fresh memory took twice as long.
	PileBlock   = 8 << 10
	largestSlab = 8 << 20
	writeSize   = 256 << 10
)

// NewPiles returns so many empty piles, which keep to about that many bytes of memory. Close them in any case.
func NewPiles(count int, memory int64) *Piles {
	blockSize := int(max(min(memory/int64(2*count), PileBlock), 1))
	return &Piles{piles: make([]pile, count), blockSize: blockSize, room: memory - int64(count*blockSize)}
}

// Count returns the number of piles.
func (p *Piles) Count() int { return len(p.piles) }

// Size returns the bytes that the items of a pile take.
func (p *Piles) Size(number int) int64 {
	return p.piles[number].size + int64(len(p.piles[number].filling))
}

// Add copies an item to the end of a pile. Its payload is head followed by body.
func (p *Piles) Add(number int, key, head, body []byte) error {
	const longestLengths = 8
	to := &p.piles[number]
	if len(to.filling)+longestLengths+len(key)+len(head)+len(body) > cap(to.filling) {
		if err := p.empty(to); err != nil {
			return err
		}
	}
	data := appendLengths(to.filling, len(key), len(head)+len(body))
	data = append(data, key...)
	data = append(data, head...)
	to.filling = append(data, body...)
	to.count++
	return nil
}

// empty puts away the block that a pile has filled.
func (p *Piles) empty(from *pile) error {
	full := from.filling
	from.filling = full[:0]
	// A block that one long item has made large is not kept for the next.
	if cap(full) != p.blockSize {
		from.filling = make([]byte, 0, p.blockSize)
	}
	if len(full) == 0 {
		return nil
	}
	from.size += int64(len(full))
	if kept := p.keep(full); kept != nil {
		from.blocks = append(from.blocks, pileBlock{data: kept, size: len(kept)})
		return nil
	}
	if len(p.unwritten) >= min(writeSize, len(p.piles)*p.blockSize) {
		if err := p.scratch.append(p.unwritten); err != nil {
			return err
		}
		p.unwritten = p.unwritten[:0]
	}
	from.blocks = append(from.blocks, pileBlock{offset: p.scratch.size + int64(len(p.unwritten)), size: len(full)})
	p.unwritten = append(p.unwritten, full...)
	return nil
}

// keep returns a copy of a block that stays in memory, or nil if there is no more room.
func (p *Piles) keep(block []byte) []byte {
	if len(p.slab) < len(block) {
		size := min(max(p.held/2, int64(len(block))), largestSlab, p.room)
		if size < int64(len(block)) {
			return nil
		}
		p.room -= size
		p.held += size
		p.slab = make([]byte, size)
		if size == largestSlab {
			prepare(p.slab)
		}
	}
	kept := p.slab[:copy(p.slab, block)]
	p.slab = p.slab[len(kept):]
	return kept
}

// Close gives up the items and the scratch file.
func (p *Piles) Close() {
	p.scratch.close()
	*p = Piles{}
}
