package tree

import "math/bits"

// Renumber leaves gaps, so that a program that adds and selects by turns seldom needs it again.
const (
	orderGap  = 1 << (bits.UintSize / 2)
	orderStep = 1 << 10
)

// Order returns a number that rises in document order. After a change it is right once Renumber has been called.
func Order(n *Node) int { return n.LineNumber }

// Changed notes that the numbers of the nodes cannot be trusted.
func (d *Document) Changed() { d.unordered = true }

// Added numbers a node that has just become the last child of its parent.
func (d *Document) Added(n *Node) {
	if d.unordered {
		return
	}
	before := Order(n.Parent)
	if n.PrevSibling != nil {
		before = Order(LastDescendant(n.PrevSibling))
	}
	step := orderStep
	if next := After(n, nil); next != nil {
		step = min(step, (Order(next)-before)/2)
	}
	n.LineNumber = before + step
	d.unordered = step <= 0
}

// Renumber brings the numbers of the nodes up to date, if they are not.
func (d *Document) Renumber() {
	if !d.unordered {
		return
	}
	d.unordered = false
	for n, order := d.Top, 0; n != nil; n, order = Next(n, d.Top), order+orderGap {
		n.LineNumber = order
	}
}

// LastDescendant returns the last node in document order that lies within n, which may be n itself.
func LastDescendant(n *Node) *Node {
	for n.LastChild != nil {
		n = n.LastChild
	}
	return n
}
