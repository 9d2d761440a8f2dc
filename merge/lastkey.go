package merge

import (
	"bytes"
	"encoding/binary"

	"amt/internal/base/sortkey"
)

const prefixSize = 8

// lastKey follows a sequence of keys. The first eight bytes, kept as a number, settle most comparisons.
type lastKey struct {
	key     []byte
	prefix  uint64
	started bool
}

// step returns how a key orders against the one before it. The first is higher.
func (l *lastKey) step(key []byte) int {
	prefix := sortkey.Prefix(key)
	order := 1
	if l.started {
		order = -l.compare(key, prefix)
	}
	l.prefix = prefix
	l.started = true
	if len(key) <= prefixSize {
		l.key = binary.BigEndian.AppendUint64(l.key[:0], prefix)[:len(key)]
	} else {
		l.key = append(l.key[:0], key...)
	}
	return order
}

// compare returns how the last key orders against another, which has that prefix.
func (l *lastKey) compare(key []byte, prefix uint64) int {
	switch {
	case l.prefix < prefix:
		return -1
	case l.prefix > prefix:
		return 1
	case len(key) == len(l.key) && len(key) <= prefixSize:
		return 0
	}
	return bytes.Compare(l.key, key)
}
