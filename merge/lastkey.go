package merge

import (
	"bytes"
	"encoding/binary"

	"amt/internal/base/sortkey"
)

const prefixSize = 8

// lastKey follows a sequence of keys. Most are told apart, or held whole, by their prefix.
type lastKey struct {
	key     []byte
	prefix  uint64
	started bool
}

// step returns how a key orders against the one before it. The first is higher.
func (l *lastKey) step(key []byte) int {
	prefix, order := sortkey.Prefix(key), 1
	if l.started {
		order = -l.compare(key, prefix)
	}
	if l.prefix, l.started = prefix, true; len(key) <= prefixSize {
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
