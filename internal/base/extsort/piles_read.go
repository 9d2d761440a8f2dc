package extsort

import (
	"io"
	"slices"
)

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
	count  int64
	rest   []byte
	buffer []byte
}

// Read returns a reader that stands before the first item of a pile.
func (p *Piles) Read(number int) *PileReader {
	return &PileReader{piles: p, blocks: p.piles[number].allBlocks(), count: p.piles[number].count}
}

// Count returns the number of items in the pile.
func (r *PileReader) Count() int64 { return r.count }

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
