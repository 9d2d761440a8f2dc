package recfile

import (
	"bytes"
	"fmt"
)

// Update replaces the current record by rec, which has that layout. After an error nothing has changed.
func (c *Cursor) Update(rec *Record, layout *Layout) error {
	if err := c.claim(); err != nil {
		return err
	}
	if err := c.file.rewrite(c.current, rec, layout); err != nil {
		return err
	}
	raw, err := c.file.raw(c.current)
	c.take(c.current, raw)
	if c.index == nil {
		return err
	}
	c.key = c.index.entryOf(c.key, &c.file.changes.next, raw, c.current)
	if len(c.key) > 0 {
		c.key = keyOf(c.key)
	}
	return err
}

// Delete fills the current record with 0xFF. It keeps its number, and nothing finds or reads it any more.
func (c *Cursor) Delete() error {
	err := c.claim()
	if err == nil {
		err = c.file.rewrite(c.current, nil, nil)
	}
	if err == nil {
		c.current = location{}
	}
	return err
}

// claim begins a change, and makes sure that the current record is still the one that was found.
func (c *Cursor) claim() error {
	f, number := c.file, c.current.number
	c.located = false
	if number == 0 {
		return ErrNoRecord
	}
	if err := f.Begin(false); err != nil {
		return err
	}
	at := c.current
	var raw []byte
	var err error
	if c.generation != f.generation {
		at, raw, err = f.live(number)
	} else {
		raw, err = f.raw(at)
	}
	if err != nil {
		return err
	}
	if at.number == 0 || isDeleted(raw) || c.generation != f.generation && !c.recognises(raw, at) {
		c.current = location{}
		return fmt.Errorf("%w: record %d of %s has been deleted or replaced since it was found", ErrNoRecord, number, f.shared.Name)
	}
	c.current = at
	c.generation = f.generation
	return nil
}

// recognises reports whether the record that now has the current one's number is that record still. Others may have
// changed its fields, but a file that was replaced or cut short, as by a sort, may have any other in its place.
func (c *Cursor) recognises(raw []byte, at location) bool {
	f := c.file
	if c.index != nil && !c.index.isKeyOf(c.key, &f.changes.old, raw, at) {
		return false
	}
	keptNumbers := f.stamp.ID == c.seenAt.ID && f.stamp.Size >= c.seenAt.Size
	return keptNumbers || c.index != nil && c.index.unique || bytes.Equal(raw, c.raw)
}
