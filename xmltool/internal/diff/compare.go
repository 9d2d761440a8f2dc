package diff

import (
	"bytes"
	"context"

	"amt/internal/base/align"
)

// Counts counts the nodes of a comparison: elements, attributes, instructions, and texts that stand beside elements.
// An element that only one document has counts once, whatever is in it.
type Counts struct {
	Equal, Changed, LeftOnly, RightOnly int64
	// DuplicateKeys counts the keys that occur more than once among the children of an element.
	DuplicateKeys int64
}

// Options say how a comparison runs.
type Options struct {
	Context context.Context
	// Memory is about how many bytes the pairing of one element's children may take.
	Memory int64
	// Report is lent each difference.
	Report func(*Difference) error
	// OnLostPlace is told of an element whose children could not be paired within the memory.
	OnLostPlace func(path string)
}

// comparison is one run of Compare.
type comparison struct {
	Options
	outlines [2]*Outline
	counts   Counts
	// paths lead to the elements whose children are being compared.
	paths      [2][]byte
	isMoved    bool
	difference Difference
}

// Compare reports how two outlines differ.
func Compare(outlines [2]*Outline, options Options) (Counts, error) {
	c := &comparison{Options: options, outlines: outlines}
	var documents [2]*node
	for side, outline := range outlines {
		documents[side] = &node{name: new(name), end: outline.size()}
	}
	err := c.compareChildren(documents)
	return c.counts, err
}

// compareNodes compares two nodes that were paired, or reports one that has no partner.
func (c *comparison) compareNodes(nodes, parents [2]*node) error {
	left, right := nodes[0], nodes[1]
	if left != nil && right != nil && left.digest == right.digest {
		c.counts.Equal += left.count
		return nil
	}
	if err := c.Context.Err(); err != nil {
		return err
	}
	outer, wasMoved := c.paths, c.isMoved
	defer func() {
		c.paths = [2][]byte{c.paths[0][:len(outer[0])], c.paths[1][:len(outer[1])]}
		c.isMoved = wasMoved
	}()
	for side, n := range nodes {
		if n != nil {
			c.paths[side] = appendStep(c.paths[side], n)
		}
	}
	switch {
	case right == nil:
		return c.reportUnpaired(0, left)
	case left == nil:
		return c.reportUnpaired(1, right)
	}
	c.isMoved = c.isMoved || len(left.key) == 0 && left.position != right.position
	if err := c.compareOwnValues(nodes, parents); err != nil {
		return err
	}
	if err := c.compareAttributes(left.attributes, right.attributes); err != nil {
		return err
	}
	if !left.hasChildren() && !right.hasChildren() {
		return nil
	}
	return c.compareChildren(nodes)
}

func (c *comparison) compareOwnValues(nodes, parents [2]*node) error {
	left, right := nodes[0], nodes[1]
	var changes []Change
	// A namespace that differs is reported where it begins, and not again for all that is inside.
	isInherited := left.name.uri == parents[0].name.uri && right.name.uri == parents[1].name.uri
	if left.name.uri != right.name.uri && !isInherited {
		changes = append(changes, Change{"namespace-uri()", []byte(left.name.uri), []byte(right.name.uri)})
	}
	// Against an element with children, a value is compared as one of those.
	if !left.hasChildren() && !right.hasChildren() && !bytes.Equal(left.value, right.value) {
		changes = append(changes, Change{left.name.field(), left.value, right.value})
	}
	return c.reportChanges(changes...)
}

func (c *comparison) compareAttributes(left, right []namedValue) error {
	for len(left) > 0 || len(right) > 0 {
		order := len(right) - len(left) // This is right once one side has no more.
		if len(left) > 0 && len(right) > 0 {
			order = byName(left[0], right[0])
		}
		var pair [2]*node
		if order <= 0 {
			pair[0] = &node{name: left[0].name, value: left[0].value}
			left = left[1:]
		}
		if order >= 0 {
			pair[1] = &node{name: right[0].name, value: right[0].value}
			right = right[1:]
		}
		for side, n := range pair {
			if n != nil {
				n.summary = c.outlines[side].summarise(n)
			}
		}
		if err := c.compareNodes(pair, pair); err != nil {
			return err
		}
	}
	return nil
}

// compareChildren compares the children without a key in their order, and then those that have one.
func (c *comparison) compareChildren(parents [2]*node) error {
	children := &children{comparison: c, parents: parents, next: [2]int64{parents[0].firstChild, parents[1].firstChild}}
	defer children.keyed.close()
	lostPlace, err := align.Walk[node](children, c.Memory/8)
	if err != nil {
		return err
	}
	if lostPlace {
		c.OnLostPlace(string(c.paths[0]))
	}
	return c.compareKeyed(&children.keyed, parents)
}

// children gives package align the children of two elements, and sets aside those that have a key.
type children struct {
	*comparison
	parents [2]*node
	next    [2]int64
	keyed   keyed
	// gaveValue says that the value of the element without children, if there is one, has been given as a text.
	gaveValue bool
}

func (c *children) Next(side int, into *node) (bool, error) {
	if value := c.parents[side].value; len(value) > 0 && !c.gaveValue {
		c.gaveValue = true
		*into = node{name: c.outlines[side].textName(), value: value}
		into.summary = c.outlines[side].summarise(into)
		return true, nil
	}
	for c.next[side] < c.parents[side].end {
		if err := c.outlines[side].load(c.next[side], into); err != nil {
			return false, err
		}
		c.next[side] = into.end
		if len(into.key) == 0 {
			return true, nil
		}
		if err := c.keyed.add(side, into, c.Memory); err != nil {
			return false, err
		}
	}
	return false, nil
}

func (c *children) Same(left, right *node) bool { return left.digest == right.digest }

func (c *children) Describe(n *node) (align.Print, int) {
	const nodeSize = 200
	return align.Print{Hash: n.digest[0], Kind: n.name.localHash, Sketch: n.sketch}, nodeSize + cap(n.buffer)
}

func (c *children) Visit(left, right *node) error {
	return c.compareNodes([2]*node{left, right}, c.parents)
}
