package diff

import (
	"encoding/binary"
	"hash/maphash"

	"amt/internal/base/align"
)

// kind says what a node is.
type kind uint8

const (
	element kind = iota
	// text is only that which stands beside elements. The text of an element without children is its value.
	text
	instruction
	attribute
)

// name is a name by its meaning. The prefix is the first that the document used for it, and is only shown.
type name struct {
	kind               kind
	uri, local, prefix string

	id int
	// localHash covers the kind and the local name, and hash the namespace too.
	localHash uint64
	hash      digest
}

// digest stands for a node and all that is in it. Its 128 bits come from seeds that no document can know, so two nodes
// with one digest are equal.
type digest [2]uint64

// hasher makes digests. Both documents of a comparison need the same one.
type hasher [2]maphash.Seed

func (h hasher) sum(data []byte) digest {
	return digest{maphash.Bytes(h[0], data), maphash.Bytes(h[1], data)}
}

func (d digest) appendTo(dst []byte) []byte {
	return binary.BigEndian.AppendUint64(binary.BigEndian.AppendUint64(dst, d[0]), d[1])
}

// summary is what is known of a node and all that is in it without reading that.
type summary struct {
	digest digest
	sketch align.Sketch
	// count is the number of nodes, attributes included.
	count int64
}

// node is one node of an outline. Its bytes are lent from its own buffer.
type node struct {
	name *name
	// position counts the node among the siblings of its name, from 1. isRepeated says that there are several.
	position   int64
	isRepeated bool
	// key is empty, or the predicates by which an XPath finds the node, such as [@id='7'].
	key, value []byte
	// attributes are in the order of their names.
	attributes []namedValue
	summary

	// The node is stored at start. Its children lie from firstChild to end.
	start, firstChild, end int64
	buffer                 []byte
}

type namedValue struct {
	name  *name
	value []byte
}

func (n *node) hasChildren() bool { return n.firstChild < n.end }

// summariser works out the summary of a node without its children. It holds only reusable memory.
type summariser struct {
	hasher
	buffer []byte
}

func (s *summariser) summarise(n *node) summary {
	own := summary{count: 1 + int64(len(n.attributes))}
	b := appendField(n.name.hash.appendTo(s.buffer[:0]), n.key)
	b = appendField(b, n.value)
	if len(n.value) > 0 {
		own.sketch.Add(n.name.localHash, align.Mix(0, n.value))
	}
	for _, a := range n.attributes {
		b = appendField(a.name.hash.appendTo(b), a.value)
		own.sketch.Add(a.name.localHash, align.Mix(0, a.value))
	}
	own.digest = s.sum(b)
	s.buffer = b
	return own
}

// join returns a digest of two digests in their order.
func (s *summariser) join(first, second digest) digest {
	s.buffer = second.appendTo(first.appendTo(s.buffer[:0]))
	return s.sum(s.buffer)
}

func appendField(dst, field []byte) []byte {
	return append(binary.AppendUvarint(dst, uint64(len(field))), field...)
}
