package extsort

import (
	"io"
	"slices"
)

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
	PileBlock = 8 << 10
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

// Loaded holds all items of one pile. Its memory serves again for the next.
type Loaded struct {
	data   []byte
	starts []uint32
	// warmth keeps the compiler from dropping the reads of Warm.
	warmth byte
}

// LargestLoad is the size of the largest pile that can be loaded.
const LargestLoad = 1 << 30

// Load makes a whole pile available at once, and shows each key to visit as it passes through the processor's cache.
func (p *Piles) Load(number int, into *Loaded, visit func(key []byte)) error {
	into.data = slices.Grow(into.data[:0], int(p.Size(number)))
	into.starts = append(into.starts[:0], 0)
	for _, block := range p.piles[number].allBlocks() {
		start := len(into.data)
		into.data = into.data[:start+block.size]
		if err := p.read(block, into.data[start:]); err != nil {
			return err
		}
		for start < len(into.data) {
			item := into.data[start:]
			key, payload, end := itemAt(item)
			visit(item[key:payload])
			start += end
			into.starts = append(into.starts, uint32(start))
		}
	}
	return nil
}

// Item returns an item, which lasts until the next Load.
func (l *Loaded) Item(i int) (key, payload []byte) {
	item := l.data[l.starts[i]:]
	keyStart, payloadStart, end := itemAt(item)
	return item[keyStart:payloadStart], item[payloadStart:end]
}

// Warm asks an item into the cache. The processor fetches many that are asked for in a row at once.
func (l *Loaded) Warm(i int) {
	start, end := l.starts[i], l.starts[i+1]
	l.warmth += l.data[start] + l.data[start+(end-start)/2] + l.data[end-1]
}

func (p *pile) allBlocks() []pileBlock {
	if len(p.filling) == 0 {
		return p.blocks
	}
	return append(slices.Clip(p.blocks), pileBlock{data: p.filling, size: len(p.filling)})
}

// read copies a block to a buffer of its size.
func (p *Piles) read(block pileBlock, buffer []byte) error {
	switch {
	case block.data != nil:
		copy(buffer, block.data)
	case block.offset >= p.scratch.size:
		copy(buffer, p.unwritten[block.offset-p.scratch.size:])
	default:
		return readScratch(p.scratch.file, buffer, block.offset)
	}
	return nil
}

// PileReader goes through one pile, in little memory.
type PileReader struct {
	piles  *Piles
	blocks []pileBlock
	rest   []byte
	buffer []byte
}

// Read returns a reader that stands before the first item of a pile.
func (p *Piles) Read(number int) *PileReader {
	return &PileReader{piles: p, blocks: p.piles[number].allBlocks()}
}

// Next returns the next item, which lasts until the call after, or io.EOF.
func (r *PileReader) Next() (key, payload []byte, err error) {
	if len(r.rest) == 0 {
		if err := r.nextBlock(); err != nil {
			return nil, nil, err
		}
	}
	data := r.rest
	keyStart, payloadStart, end := itemAt(data)
	r.rest = data[end:]
	return data[keyStart:payloadStart], data[payloadStart:end], nil
}

func (r *PileReader) nextBlock() error {
	if len(r.blocks) == 0 {
		return io.EOF
	}
	block := r.blocks[0]
	r.buffer = slices.Grow(r.buffer[:0], block.size)[:block.size]
	if err := r.piles.read(block, r.buffer); err != nil {
		return err
	}
	r.blocks = r.blocks[1:]
	r.rest = r.buffer
	return nil
}
