package ordered

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"slices"

	"go.etcd.io/bbolt"
)

// blockSize lets four blocks share a page. With a bbolt key for each entry, a build would take several times as long.
const blockSize = 940

// highest is the high of the last block.
const highest = "\xFF"

// block holds the entries above low, up to and including high. It is stored under high, as low and the entries,
// each after its length. Since the ranges join up, a search can tell that a damaged tree has led it astray.
type block struct {
	low, high []byte
	entries   [][]byte
	memory    []byte
}

func (b *block) covers(key []byte) bool {
	return len(b.high) > 0 && (len(b.low) == 0 || bytes.Compare(key, b.low) > 0) && bytes.Compare(key, b.high) <= 0
}

func (b *block) isLast() bool { return string(b.high) == highest }

func (b *block) search(key []byte) int {
	i, _ := slices.BinarySearchFunc(b.entries, key, bytes.Compare)
	return i
}

// read makes b a copy of the block in which the key belongs.
func (b *block) read(cursor *bbolt.Cursor, key []byte) error {
	b.high = nil
	high, value := cursor.Seek(key)
	if len(high) > bbolt.MaxKeySize || len(value) > 4*bbolt.MaxKeySize {
		return ErrDamaged
	}
	value, err := unsealed(high, value)
	if err != nil {
		return err
	}
	b.memory = append(append(b.memory[:0], high...), value...)
	b.high, value = b.memory[:len(high)], b.memory[len(high):]
	b.low, value = cutItem(value)
	for b.entries = b.entries[:0]; len(value) > 0; {
		var entry []byte
		entry, value = cutItem(value)
		b.entries = append(b.entries, entry)
	}
	if !b.covers(key) {
		return ErrDamaged
	}
	return nil
}

func appendItem(dst, item []byte) []byte {
	return append(binary.AppendUvarint(dst, uint64(len(item))), item...)
}

func cutItem(data []byte) (item, rest []byte) {
	length, n := uint64(data[0]), 1
	if length >= 0x80 {
		length, n = binary.Uvarint(data)
	}
	end := n + int(length)
	return data[n:end:end], data[end:]
}

func checksum(key, value []byte) uint32 {
	return crc32.Update(crc32.ChecksumIEEE(key), crc32.IEEETable, value)
}

// appendSealed appends a value and its checksum, which bbolt does not keep.
func appendSealed(dst, key, value []byte) []byte {
	return binary.BigEndian.AppendUint32(append(dst, value...), checksum(key, value))
}

func unsealed(key, value []byte) ([]byte, error) {
	end := len(value) - crc32.Size
	if end < 0 || binary.BigEndian.Uint32(value[end:]) != checksum(key, value[:end]) {
		return nil, ErrDamaged
	}
	return value[:end], nil
}

// packer stores entries, which come in order, as blocks.
type packer struct {
	bucket      *bbolt.Bucket
	limit       int
	value, last []byte // last is nil while the block is empty
	// written holds the values that were put, which bbolt borrows until its transaction ends.
	written []byte
}

func (p *packer) start(low []byte) { p.value, p.last = appendItem(p.value[:0], low), nil }

func (p *packer) add(entry []byte) error {
	if p.last != nil && len(p.value)+len(entry) > p.limit {
		high := bytes.Clone(p.last)
		if err := p.end(high); err != nil {
			return err
		}
		p.start(high)
	}
	p.value = appendItem(p.value, entry)
	p.last = p.value[len(p.value)-len(entry):]
	return nil
}

func (p *packer) end(high []byte) error {
	if need := len(p.value) + crc32.Size; cap(p.written)-len(p.written) < need {
		p.written = make([]byte, 0, max(need, 64<<10))
	}
	start := len(p.written)
	p.written = appendSealed(p.written, high, p.value)
	return p.bucket.Put(high, p.written[start:])
}
