package recfile

import (
	"encoding/binary"
	"math/bits"
)

// location is where a record lies. One that has been added lies where it will be once it is committed.
type location struct {
	number, offset int64
	length         int
}

// An entry is a class, the parts of the key, the record's number such that it sorts, its offset and length,
// the length of each part, and one byte that counts what follows the key.
const (
	unreadable = 0 // the key cannot be read, and the entry has no parts
	readable   = 1
)

// The limits of a key keep an entry within what bbolt and that last byte can hold.
const (
	maxKeyParts   = 64
	maxKeyColumns = 2000
)

func appendNumber(dst []byte, number int64) []byte {
	length := (bits.Len64(uint64(number)) + 7) / 8
	return binary.BigEndian.AppendUint64(append(dst, byte(length)), uint64(number)<<((64-8*length)&63))[:len(dst)+1+length]
}

func keyOf(entry []byte) []byte { return entry[:len(entry)-1-int(entry[len(entry)-1])] }

func splitEntry(entry []byte) (key []byte, at location) {
	key = keyOf(entry)
	at, _ = cutLocation(entry[len(key):])
	return key, at
}

func cutLocation(data []byte) (at location, rest []byte) {
	for _, b := range data[1 : 1+data[0]] {
		at.number = at.number<<8 | int64(b)
	}
	data = data[1+data[0]:]
	offset, n := binary.Uvarint(data)
	length, m := binary.Uvarint(data[n:])
	at.offset = int64(offset)
	at.length = int(length)
	return at, data[n+m:]
}

// finishEntry appends what follows the key.
func finishEntry(key []byte, at location, lengths []byte) []byte {
	entry := binary.AppendUvarint(binary.AppendUvarint(appendNumber(key, at.number), uint64(at.offset)), uint64(at.length))
	entry = append(entry, lengths...)
	return append(entry, byte(len(entry)-len(key)))
}
