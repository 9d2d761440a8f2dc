package extsort

import (
	"bytes"
	"encoding/binary"
	"slices"

	"amt/internal/base/sortkey"
)

// An item is stored as the lengths of its key and payload, as varints, and then their bytes.
func appendItem(dst, key, payload []byte) []byte {
	dst = appendLengths(dst, len(key), len(payload))
	dst = append(dst, key...)
	return append(dst, payload...)
}

func appendLengths(dst []byte, key, payload int) []byte {
	dst = binary.AppendUvarint(dst, uint64(key))
	return binary.AppendUvarint(dst, uint64(payload))
}

// itemAt returns where the key and payload of the item that data starts with begin, and where it ends.
// The end lies past the data if that does not hold it whole.
func itemAt(data []byte) (key, payload, end int) {
	if len(data) >= 2 && data[0]|data[1] < 0x80 {
		return 2, 2 + int(data[0]), 2 + int(data[0]) + int(data[1])
	}
	keyLength, n := binary.Uvarint(data)
	payloadLength, m := binary.Uvarint(data[n:])
	if n == 0 || m == 0 {
		return 0, 0, len(data) + 1
	}
	key = n + m
	return key, key + int(keyLength), key + int(keyLength) + int(payloadLength)
}

// chunk is items in the order of their arrival, few enough to be sorted within the processor's cache.
type chunk struct {
	data           []byte
	entries, spare []entry
	// isOrdered says that the entries are in key order. All their keys then start with shared.
	isOrdered bool
	shared    []byte
}

type entry struct {
	prefix     uint64
	start, end uint32
}

const entrySize, prefixSize = 16, 8

func (c *chunk) add(key, payload []byte) {
	start := len(c.data)
	c.data = appendItem(c.data, key, payload)
	c.entries = append(c.entries, entry{sortkey.Prefix(key), uint32(start), uint32(len(c.data))})
}

func (c *chunk) size() int { return len(c.data) + 2*entrySize*len(c.entries) }

func (c *chunk) key(e entry) []byte {
	key, payload, _ := itemAt(c.data[e.start:])
	return c.data[int(e.start)+key : int(e.start)+payload]
}

// sharedStart is the bytes with which some keys all start, such as the zeros of numbers in text.
type sharedStart struct {
	bytes   []byte
	started bool
}

func (s *sharedStart) narrow(key []byte) {
	if !s.started {
		*s = sharedStart{bytes: bytes.Clone(key), started: true}
	}
	for !bytes.HasPrefix(key, s.bytes) {
		s.bytes = s.bytes[:min(len(s.bytes)-1, len(key))]
	}
}

// sharedStart returns what the keys start with, or nothing where they seem to fit in their prefixes anyway.
func (c *chunk) sharedStart() []byte {
	if len(c.key(c.entries[0])) <= prefixSize {
		return nil
	}
	var shared sharedStart
	for _, e := range c.entries {
		shared.narrow(c.key(e))
		if len(shared.bytes) == 0 {
			break
		}
	}
	return shared.bytes
}

// order puts the entries in key order, unless they are already.
func (c *chunk) order() {
	if c.isOrdered {
		return
	}
	c.isOrdered = true
	c.shared = c.sharedStart()
	c.spare = slices.Grow(c.spare[:0], len(c.entries))
	if len(c.shared) > 0 {
		c.sortTies(c.entries, len(c.shared))
	} else {
		c.sort(c.entries, 0)
	}
}

func (c *chunk) reset() {
	c.data = c.data[:0]
	c.entries = c.entries[:0]
	c.isOrdered = false
}

// drain appends the items in key order, and empties the chunk.
func (c *chunk) drain(dst []byte) []byte {
	c.order()
	dst = slices.Grow(dst, len(c.data))
	for _, e := range c.entries {
		dst = append(dst, c.data[e.start:e.end]...)
	}
	c.reset()
	return dst
}

// sort orders entries whose keys agree up to depth, and whose prefixes hold the eight bytes from there.
func (c *chunk) sort(entries []entry, depth int) {
	const fewEntries, deepest = 32, 256
	if len(entries) <= fewEntries || depth > deepest {
		c.sortByComparing(entries)
		return
	}
	c.sortByPrefix(entries)
	for len(entries) > 1 {
		n := 1
		for n < len(entries) && entries[n].prefix == entries[0].prefix {
			n++
		}
		if n > 1 {
			c.sortTies(entries[:n], depth+prefixSize)
		}
		entries = entries[n:]
	}
}

func (c *chunk) sortTies(entries []entry, depth int) {
	shortest := len(c.data)
	longest := 0
	for i, e := range entries {
		key := c.key(e)
		shortest = min(shortest, len(key))
		longest = max(longest, len(key))
		entries[i].prefix = sortkey.Prefix(key[min(depth, len(key)):])
	}
	if longest > depth {
		c.sort(entries, depth)
	} else if shortest < longest {
		c.sortByComparing(entries)
	}
}

func (c *chunk) sortByComparing(entries []entry) {
	slices.SortStableFunc(entries, func(a, b entry) int {
		if a.prefix < b.prefix {
			return -1
		} else if a.prefix > b.prefix {
			return 1
		}
		return bytes.Compare(c.key(a), c.key(b))
	})
}

// sortByPrefix is a radix sort over the bytes in which the prefixes differ.
func (c *chunk) sortByPrefix(entries []entry) {
	var differing uint64
	sorted := true
	for i, e := range entries[1:] {
		differing |= e.prefix ^ entries[0].prefix
		sorted = sorted && e.prefix >= entries[i].prefix
	}
	from := entries
	to := c.spare[:len(entries)]
	for shift := 0; shift < 64 && !sorted; shift += 8 {
		if byte(differing>>shift) == 0 {
			continue
		}
		var starts [256]uint32
		for _, e := range from {
			starts[byte(e.prefix>>shift)]++
		}
		total := uint32(0)
		for b, count := range starts {
			starts[b] = total
			total += count
		}
		for _, e := range from {
			b := byte(e.prefix >> shift)
			to[starts[b]] = e
			starts[b]++
		}
		from, to = to, from
	}
	copy(entries, from)
}
