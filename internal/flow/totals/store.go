package totals

import (
	"bytes"
	"encoding/binary"
	"slices"

	"amt/internal/base/memory"
)

// store is a hash table from the keys of groups to their states. It holds no pointers, so that the garbage collector
// need not look at it, and a group takes only a few bytes more than its key and state.
type store struct {
	// slots is open-addressed, and its length is a power of two.
	slots  []slot
	groups int
	// blocks hold the entries. An entry is a byte that says whether it is in use, a key, and room for its state.
	blocks [][]byte
	// filling is the index of the block to which entries are added.
	filling   int
	blockSize int
	// size is the bytes of the blocks up to filling, and limit bounds these together with the slots.
	size, limit int64
	// warmth keeps the compiler from dropping the reads of warmUp.
	warmth uint32
}

// slot is empty if its place is 0.
type slot struct {
	hash uint32
	// place is one more than the index of an entry's block, followed by blockBits bits for its start in that block.
	place uint32
}

const (
	slotSize    = 8
	fewestSlots = 16
	firstBlock  = 4 << 10
	blockBits   = 22
	// largestStore leaves a place enough bits for the index of a block.
	largestStore = 1 << 30

	entryInUse, entryMoved = 1, 0
)

func newStore(limit int64) store {
	const fewestBlocks = 16
	limit = min(limit, largestStore)
	return store{slots: make([]slot, fewestSlots), limit: limit, blockSize: int(min(limit/fewestBlocks, 1<<blockBits))}
}

func (s *store) entryAt(place uint32) []byte {
	return s.blocks[place>>blockBits-1][place&(1<<blockBits-1):]
}

// splitEntry returns the parts of the entry with which data starts, and what follows it.
func splitEntry(data []byte) (key, room, rest []byte) {
	r := stateReader{data: data, at: 1}
	key = r.bytes()
	room = r.bytes()
	return key, room, data[r.at:]
}

// warmGroups is how many groups warmUp should be given at a time.
const warmGroups = 128

// warmUp reads the memory at which find will look for these groups. The processor makes such reads side by side,
// whereas find would wait for one after the other.
func (s *store) warmUp(groups []group) {
	mask := uint32(len(s.slots) - 1)
	warmth := s.warmth
	for i := range groups {
		warmth += s.slots[groups[i].hash&mask].hash
	}
	var places [warmGroups]uint32
	found := places[:0]
	for i := range groups {
		at := groups[i].hash & mask
		for s.slots[at].place != 0 && s.slots[at].hash != groups[i].hash {
			at = (at + 1) & mask
		}
		if s.slots[at].place != 0 {
			found = append(found, s.slots[at].place)
		}
	}
	for _, place := range found {
		const cacheLine = 64
		entry := s.entryAt(place)
		warmth += uint32(entry[0]) + uint32(entry[min(cacheLine/2, len(entry)-1)])
	}
	s.warmth = warmth
}

// find returns the slot for a key, and the room that holds its state. The room is nil if the key is new.
func (s *store) find(hash uint32, key []byte) (*slot, []byte) {
	mask := uint32(len(s.slots) - 1)
	for at := hash & mask; ; at = (at + 1) & mask {
		candidate := &s.slots[at]
		if candidate.place == 0 {
			return candidate, nil
		}
		if candidate.hash != hash {
			continue
		}
		if stored, room, _ := splitEntry(s.entryAt(candidate.place)); bytes.Equal(stored, key) {
			return candidate, room
		}
	}
}

// put makes a new entry for the slot that find has returned. The entry has room for its state to grow a little.
func (s *store) put(at *slot, hash uint32, key, state []byte) {
	if at.place == 0 {
		s.groups++
	} else {
		s.entryAt(at.place)[0] = entryMoved
	}
	room := len(state) + len(state)/8 + 1
	block := s.blockWithRoom(1 + 2*binary.MaxVarintLen32 + len(key) + room)
	*at = slot{hash: hash, place: uint32(s.filling+1)<<blockBits | uint32(len(block))}
	block = appendBytes(append(block, entryInUse), key)
	block = binary.AppendUvarint(block, uint64(room))
	s.blocks[s.filling] = append(block, state...)[:len(block)+room]
	if s.isCrowded() && !s.isFull() {
		s.grow()
	}
}

// blockWithRoom returns the block to fill. Blocks double in size up to blockSize, and a larger entry gets one of its own.
func (s *store) blockWithRoom(size int) []byte {
	if s.size > 0 {
		if block := s.blocks[s.filling]; len(block)+size <= min(cap(block), s.blockSize) {
			return block
		}
		s.filling++
	}
	if s.filling == len(s.blocks) {
		s.blocks = append(s.blocks, nil)
	}
	size = max(size, min(max(int(s.size), firstBlock), s.blockSize))
	s.size += int64(size)
	if cap(s.blocks[s.filling]) != size {
		s.blocks[s.filling] = make([]byte, 0, size)
		memory.PreferHugePages(s.blocks[s.filling][:size])
	}
	return s.blocks[s.filling]
}

func (s *store) isCrowded() bool { return 2*s.groups >= len(s.slots) }

// isFull reports whether the store must be drained before the next put.
func (s *store) isFull() bool {
	slots := int64(len(s.slots))
	if s.isCrowded() {
		slots *= 3 // The new slots are made while the old ones are in use.
	}
	return s.size+slots*slotSize > s.limit
}

func (s *store) grow() {
	old := s.slots
	s.slots = make([]slot, 2*len(old))
	memory.PreferHugePages(s.slots)
	mask := uint32(len(s.slots) - 1)
	for _, moving := range old {
		if moving.place == 0 {
			continue
		}
		at := moving.hash & mask
		for s.slots[at].place != 0 {
			at = (at + 1) & mask
		}
		s.slots[at] = moving
	}
}

// drain hands over every group, and empties the store.
func (s *store) drain(take func(key, state []byte) error) error {
	for i, block := range s.blocks {
		for len(block) > 0 {
			key, state, rest := splitEntry(block)
			if block[0] == entryInUse {
				if err := take(key, state); err != nil {
					return err
				}
			}
			block = rest
		}
		s.blocks[i] = s.blocks[i][:0]
	}
	s.blocks = slices.DeleteFunc(s.blocks, func(block []byte) bool { return cap(block) > s.blockSize })
	clear(s.slots)
	s.groups = 0
	s.filling = 0
	s.size = 0
	return nil
}
