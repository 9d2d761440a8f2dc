package merge

import (
	"errors"
	"io"
)

// Side is one of the two files under a Cursor.
type Side interface {
	// Advance moves to the next record and returns its key, which must last until the next call, or io.EOF.
	Advance() (key []byte, err error)
}

// Lead says whose record has the lower key.
type Lead uint8

// The leads. A file that is spent leaves the lead to the other.
const (
	Both Lead = iota
	Left
	Right
)

// Cursor walks two files that are in key order, as LION's COMPARE does: each step advances the side that led,
// or both after equal keys.
type Cursor struct {
	// OutOfOrder, if set, is called when a side's key is lower than the one before. An error ends the walk.
	OutOfOrder func(side Lead) error

	left, right position
	lead        Lead
}

// position is where one side stands.
type position struct {
	lastKey
	side     Side
	spent    bool
	repeated bool // the record before had the same key
}

// NewCursor returns a cursor that stands before the first records.
func NewCursor(left, right Side) *Cursor {
	return &Cursor{left: position{side: left}, right: position{side: right}}
}

// Next takes a step and returns who leads now, or io.EOF when both files are spent.
func (c *Cursor) Next() (Lead, error) {
	if c.lead != Right {
		if err := c.advance(&c.left, Left); err != nil {
			return c.lead, err
		}
	}
	if c.lead != Left {
		if err := c.advance(&c.right, Right); err != nil {
			return c.lead, err
		}
	}
	return c.findLead()
}

// Follow makes the next step advance that side, or both, whoever leads. A side that is spent cannot be followed.
func (c *Cursor) Follow(side Lead) {
	if !c.left.spent && !c.right.spent {
		c.lead = side
	}
}

// findLead works out which side leads, without taking a step.
func (c *Cursor) findLead() (Lead, error) {
	switch {
	case c.left.spent && c.right.spent:
		return c.lead, io.EOF
	case c.left.spent:
		c.lead = Right
	case c.right.spent:
		c.lead = Left
	default:
		c.lead = [...]Lead{Left, Both, Right}[c.left.compare(c.right.key, c.right.prefix)+1]
	}
	return c.lead, nil
}

func (c *Cursor) leadingKey() []byte {
	if c.lead == Right {
		return c.right.key
	}
	return c.left.key
}

func (c *Cursor) advance(p *position, side Lead) error {
	if p.spent {
		return nil
	}
	key, err := p.side.Advance()
	if err != nil {
		p.repeated = false
		p.spent = errors.Is(err, io.EOF)
		if p.spent {
			return nil
		}
		return err
	}
	order := p.step(key)
	p.repeated = order == 0
	if order < 0 && c.OutOfOrder != nil {
		return c.OutOfOrder(side)
	}
	return nil
}
