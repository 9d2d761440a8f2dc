package diff

import (
	"encoding/binary"
	"slices"
	"strings"

	"amt/internal/base/align"
)

// Outline is a document reduced to what counts in a comparison.
//
// Its nodes are stored in document order. Each has a byte of flags; if it has children, its summary and the place where
// they end; the length of its body; and the body: name, position, key, value and attributes. The summary of a node
// without children is worked out when it is read, which keeps the scratch file small.
type Outline struct {
	store
	summariser
	names    []*name
	interned map[nameKey]*name
	// Encoding is the name of the encoding that the document had.
	Encoding string
}

type nameKey struct {
	kind       kind
	uri, local string
}

const (
	flagChildren = 1 << iota
	flagRepeated
)

const (
	summarySize = 6 * 8
	longestHead = 1 + summarySize + binary.MaxVarintLen64
)

// Close gives up the scratch file.
func (o *Outline) Close() { o.close() }

func (o *Outline) nameOf(kind kind, uri, prefix, local string) *name {
	if known := o.interned[nameKey{kind, uri, local}]; known != nil {
		return known
	}
	// The copies keep the scanner's windows from staying in memory.
	n := &name{kind: kind, uri: strings.Clone(uri), local: strings.Clone(local), prefix: strings.Clone(prefix), id: len(o.names)}
	n.localHash = align.Mix(uint64(kind), local)
	n.hash = o.sum(append(appendField([]byte{byte(kind)}, []byte(uri)), local...))
	o.names = append(o.names, n)
	o.interned[nameKey{kind, n.uri, n.local}] = n
	return n
}

func (o *Outline) textName() *name { return o.nameOf(text, "", "", "text()") }

// write adds a node and notes its start. One that has children needs a call of finish after them.
func (o *Outline) write(n *node, hasChildren bool) {
	body := binary.AppendUvarint(n.buffer[:0], uint64(n.name.id))
	body = binary.AppendUvarint(body, uint64(n.position))
	body = appendField(appendField(body, n.key), n.value)
	for _, a := range n.attributes {
		body = appendField(binary.AppendUvarint(body, uint64(a.name.id)), a.value)
	}
	n.buffer = body

	var room [longestHead]byte
	head := room[:1]
	if hasChildren {
		head = room[:1+summarySize]
	}
	head[0] = flagsOf(hasChildren, n.position > 1)
	n.start = o.size()
	o.append(binary.AppendUvarint(head, uint64(len(body))))
	o.append(body)
}

func flagsOf(hasChildren, isRepeated bool) (flags byte) {
	if hasChildren {
		flags |= flagChildren
	}
	if isRepeated {
		flags |= flagRepeated
	}
	return flags
}

// finish stores the summary of the node whose last child has just been written.
func (o *Outline) finish(start int64, s summary) {
	var room [summarySize]byte
	b := s.digest.appendTo(room[:0])
	for _, number := range [...]uint64{s.sketch[0], s.sketch[1], uint64(s.count), uint64(o.size())} {
		b = binary.BigEndian.AppendUint64(b, number)
	}
	o.correct(start+1, b)
}

// load reads the node that is stored at a place.
func (o *Outline) load(start int64, n *node) error {
	head := o.read(n.buffer[:0], start, longestHead)
	if o.err != nil {
		return o.err
	}
	hasChildren := head[0]&flagChildren != 0
	n.start = start
	n.isRepeated = head[0]&flagRepeated != 0
	headSize := 1
	if hasChildren {
		word := func(i int) uint64 { return binary.BigEndian.Uint64(head[1+8*i:]) }
		n.summary = summary{digest{word(0), word(1)}, align.Sketch{word(2), word(3)}, int64(word(4))}
		n.end = int64(word(5))
		headSize += summarySize
	}
	bodySize, digits := binary.Uvarint(head[headSize:])
	bodyStart := start + int64(headSize+digits)
	n.firstChild = bodyStart + int64(bodySize)
	n.buffer = o.read(slices.Grow(head[:0], int(bodySize)), bodyStart, int64(bodySize))
	if o.err != nil {
		return o.err
	}
	o.decode(n)
	if !hasChildren {
		n.end = n.firstChild
		n.summary = o.summarise(n)
	}
	return nil
}

func (o *Outline) decode(n *node) {
	rest := fields(n.buffer)
	n.name = o.names[rest.number()]
	n.position = rest.number()
	n.key = rest.field()
	n.value = rest.field()
	n.attributes = n.attributes[:0]
	for len(rest) > 0 {
		name := o.names[rest.number()]
		n.attributes = append(n.attributes, namedValue{name, rest.field()})
	}
}

// fields is the unread part of a body.
type fields []byte

func (f *fields) number() int64 {
	value, digits := binary.Uvarint(*f)
	*f = (*f)[digits:]
	return int64(value)
}

func (f *fields) field() []byte {
	size := f.number()
	field := (*f)[:size]
	*f = (*f)[size:]
	return field
}
