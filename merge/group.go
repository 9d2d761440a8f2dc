package merge

import (
	"encoding/binary"
	"errors"
	"io"

	"amt/internal/base/extsort"
	"amt/recfile"
)

// group pairs the records of one key, once its first two are not equal. However many they are, it takes bounded
// memory: each side is sorted by content, which brings equal records together, and then back into file order.
type group struct {
	c         *comparison
	byContent [2]*storedSide
	// byNumber holds the left records, each with its equal partner if it has one, and the right ones without.
	byNumber [2]*extsort.Sorter

	first        [2][]byte
	records      [2]recfile.Record
	key, payload []byte
}

func newGroup(c *comparison) *group {
	g := &group{c: c}
	for side, reader := range c.readers {
		memory := c.memory() / 32
		g.byContent[side] = c.newSortedSide(reader, memory, 0)
		g.byNumber[side] = extsort.New(memory, 0)
	}
	return g
}

func (g *group) close() {
	for side := range 2 {
		g.byContent[side].sorter.Close()
		g.byNumber[side].Close()
	}
}

// resolve reports the records under the cursor and all others with their key, and returns who leads after them.
func (g *group) resolve(left, right *recfile.Record) (Lead, error) {
	cursor := g.c.cursor
	g.first = [2][]byte{appendRecord(g.first[0][:0], left), appendRecord(g.first[1][:0], right)}
	if _, err := cursor.Next(); err != nil && !errors.Is(err, io.EOF) {
		return Both, err
	}
	var err error
	if cursor.left.repeated || cursor.right.repeated {
		g.c.noteDuplicates()
		err = g.pairAll()
	} else {
		err = g.c.reportPair(g.load(0, g.first[0]), g.load(1, g.first[1]))
	}
	if err != nil {
		return Both, err
	}
	return cursor.findLead()
}

func (g *group) load(side int, stored []byte) *recfile.Record {
	loadRecord(&g.records[side], g.c.readers[side], stored)
	return &g.records[side]
}

func (g *group) pairAll() error {
	defer g.close()
	for side, p := range [...]*position{&g.c.cursor.left, &g.c.cursor.right} {
		if err := g.gather(side, g.load(side, g.first[side])); err != nil {
			return err
		}
		for p.repeated {
			if err := g.gather(side, g.c.sides[side].record()); err != nil {
				return err
			}
			if err := g.c.cursor.advance(p, Left+Lead(side)); err != nil {
				return err
			}
		}
	}
	if err := g.pairEqual(); err != nil {
		return err
	}
	return g.pairRest()
}

func (g *group) gather(side int, rec *recfile.Record) error {
	var err error
	g.key, err = g.c.differ.appendContent(g.key[:0], side, rec, true)
	if err != nil && g.c.policy() != recfile.Null {
		return err
	}
	return g.byContent[side].add(g.key, rec)
}

// pairEqual walks both sides in the order of their content.
func (g *group) pairEqual() error {
	left, right := g.byContent[0], g.byContent[1]
	cursor := NewCursor(left, right)
	for {
		lead, err := cursor.Next()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err == nil && lead != Both && g.c.differ.isTolerant && !cursor.left.spent && !cursor.right.spent {
			var changes []Change
			changes, _, err = g.c.differ.diff(left.record(), right.record())
			if len(changes) == 0 {
				lead = Both
				cursor.Follow(Both)
			}
		}
		switch {
		case err != nil:
		case lead == Both:
			err = g.keep(0, left.payload, right.payload)
		case lead == Left:
			err = g.keep(0, left.payload, nil)
		default:
			err = g.keep(1, right.payload, nil)
		}
		if err != nil {
			return err
		}
	}
}

// keep sets a record aside, with its equal partner if it has one, to be reported in file order.
func (g *group) keep(side int, stored, partner []byte) error {
	number, _ := binary.Uvarint(stored)
	g.key = binary.BigEndian.AppendUint64(g.key[:0], number)
	g.payload = binary.AppendUvarint(g.payload[:0], uint64(len(stored)))
	g.payload = append(g.payload, stored...)
	g.payload = append(g.payload, partner...)
	return g.byNumber[side].Add(g.key, g.payload)
}

// next returns a side's next record in file order and its equal partner; nil after the last.
func (g *group) next(side int) (stored, partner []byte, err error) {
	_, payload, err := g.byNumber[side].Next()
	if err != nil {
		if errors.Is(err, io.EOF) {
			err = nil
		}
		return nil, nil, err
	}
	length, n := binary.Uvarint(payload)
	return payload[n : n+int(length)], payload[n+int(length):], nil
}

// pairRest reports the equal pairs, and pairs the other records in file order.
func (g *group) pairRest() error {
	for {
		left, right, err := g.next(0)
		equal := len(right) > 0
		if err == nil && !equal {
			right, _, err = g.next(1)
		}
		switch {
		case err != nil, left == nil && right == nil:
			return err
		case left == nil:
			err = g.c.report(RightOnly, nil, g.load(1, right), nil)
		case right == nil:
			err = g.c.report(LeftOnly, g.load(0, left), nil, nil)
		default:
			err = g.c.reportPair(g.load(0, left), g.load(1, right))
		}
		if err != nil {
			return err
		}
	}
}
