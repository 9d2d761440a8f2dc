package diff

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"

	"amt/internal/base/extsort"
)

// The children that have a key are paired by three sorts, so that any number of them fit in memory. The first is by key
// and digest, and cancels those that are equal. The second is by key and place, and pairs the rest in order.
// The third puts the pairs in document order, in which they are compared.

const (
	digestSize = 16
	startSize  = 8
)

// keyed is a sort for each side. The payload of an item is where its node starts, and how many nodes it holds.
type keyed struct {
	sorters [2]*extsort.Sorter
	item    []byte
}

func (k *keyed) open(memory int64) {
	k.sorters = [2]*extsort.Sorter{extsort.New(memory/8, 0), extsort.New(memory/8, 0)}
}

func (k *keyed) close() {
	for _, sorter := range k.sorters {
		if sorter != nil {
			sorter.Close()
		}
	}
}

func (k *keyed) add(side int, n *node, memory int64) error {
	if k.sorters[side] == nil {
		k.open(memory)
	}
	// XML cannot hold a NUL, so no key is the beginning of another.
	item := append(append(append(k.item[:0], n.name.local...), n.key...), 0)
	item = n.digest.appendTo(item)
	keySize := len(item)
	k.item = appendNumbers(item, n.start, n.count)
	return k.sorters[side].Add(k.item[:keySize], k.item[keySize:])
}

func appendNumbers(dst []byte, first, second int64) []byte {
	return binary.BigEndian.AppendUint64(binary.BigEndian.AppendUint64(dst, uint64(first)), uint64(second))
}

func numbersOf(data []byte) [2]int64 {
	return [2]int64{int64(binary.BigEndian.Uint64(data)), int64(binary.BigEndian.Uint64(data[8:]))}
}

// merge visits the items of both sorts in order, together where their keys are equal but for so many bytes at the end.
// The payload is nil for a side that has no such item.
func (k *keyed) merge(unheeded int, visit func(key []byte, payloads [2][]byte) error) error {
	var keys, payloads [2][]byte
	for isTaken := [2]bool{true, true}; ; {
		for side, sorter := range k.sorters {
			if !isTaken[side] {
				continue
			}
			var err error
			keys[side], payloads[side], err = sorter.Next()
			if err != nil && !errors.Is(err, io.EOF) {
				return err
			}
			if err == nil {
				keys[side] = keys[side][:len(keys[side])-unheeded]
			}
		}
		order := bytes.Compare(keys[0], keys[1])
		isTaken[0] = keys[0] != nil && (order <= 0 || keys[1] == nil)
		isTaken[1] = keys[1] != nil && (order >= 0 || keys[0] == nil)
		var key []byte
		var taken [2][]byte
		for side := range taken {
			if isTaken[side] {
				key = keys[side]
				taken[side] = payloads[side]
			}
		}
		if key == nil {
			return nil
		}
		if err := visit(key, taken); err != nil {
			return err
		}
	}
}

// absent stands for the start of a node that a side lacks. As a key it sorts last.
const absent = -1

func (c *comparison) compareKeyed(all *keyed, parents [2]*node) error {
	if all.sorters[0] == nil {
		return nil
	}
	pairs := extsort.New(c.Memory/8, 0)
	defer pairs.Close()
	if err := c.pairByKey(all, pairs); err != nil {
		return err
	}
	var loaded [2]node
	for {
		starts, _, err := pairs.Next()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return err
		}
		var nodes [2]*node
		for side, start := range numbersOf(starts) {
			if start == absent {
				continue
			}
			nodes[side] = &loaded[side]
			if err := c.outlines[side].load(start, nodes[side]); err != nil {
				return err
			}
		}
		if err := c.compareNodes(nodes, parents); err != nil {
			return err
		}
	}
}

// pairByKey counts the equal children, and adds the starts of the others to pairs.
func (c *comparison) pairByKey(all *keyed, pairs *extsort.Sorter) error {
	var unequal keyed
	unequal.open(c.Memory)
	defer unequal.close()
	if err := c.cancelEqual(all, &unequal); err != nil {
		return err
	}
	all.close()
	var pair []byte
	return unequal.merge(startSize, func(_ []byte, payloads [2][]byte) error {
		starts := [2]int64{absent, absent}
		for side, payload := range payloads {
			if payload != nil {
				starts[side] = numbersOf(payload)[0]
			}
		}
		pair = appendNumbers(pair[:0], starts[0], starts[1])
		return pairs.Add(pair, nil)
	})
}

// cancelEqual counts the equal children and the repeated keys, and passes on the other children.
func (c *comparison) cancelEqual(all, unequal *keyed) error {
	var last, item []byte
	var seen [2]int
	return all.merge(0, func(key []byte, payloads [2][]byte) error {
		key = key[:len(key)-digestSize]
		if !bytes.Equal(key, last) {
			last = append(last[:0], key...)
			seen = [2]int{}
		}
		wasRepeated := max(seen[0], seen[1]) > 1
		side := 0
		for i, payload := range payloads {
			if payload != nil {
				seen[i]++
				side = i
			}
		}
		if !wasRepeated && max(seen[0], seen[1]) > 1 {
			c.counts.DuplicateKeys++
		}
		if payloads[0] != nil && payloads[1] != nil {
			c.counts.Equal += numbersOf(payloads[0])[1]
			return nil
		}
		item = append(append(item[:0], key...), payloads[side][:startSize]...)
		return unequal.sorters[side].Add(item, payloads[side])
	})
}
