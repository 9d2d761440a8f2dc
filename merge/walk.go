package merge

import (
	"bytes"
	"errors"
	"io"
	"slices"

	"amt/recfile"
)

// walk reports every record of two sides that are in key order.
func (c *comparison) walk(left, right side) error {
	c.sides = [2]side{left, right}
	c.group = newGroup(c)
	defer c.group.close()
	c.cursor = newCheckedCursor(left, right)
	lead, err := c.cursor.Next()
	for err == nil {
		lead, err = c.step(lead)
	}
	if !errors.Is(err, io.EOF) {
		return err
	}
	if c.taken != nil {
		return c.noteTakenUpTo(nil)
	}
	return nil
}

// newCheckedCursor returns a cursor for which a record that is out of order is an OrderError.
func newCheckedCursor(left, right side) *Cursor {
	cursor := NewCursor(left, right)
	cursor.OutOfOrder = func(lead Lead) error {
		rec := [2]side{left, right}[lead-Left].record()
		return &OrderError{File: rec.File(), Record: rec.Number}
	}
	return cursor
}

// step reports what lies under the cursor, moves past it, and returns who leads then.
func (c *comparison) step(lead Lead) (Lead, error) {
	if c.taken != nil {
		if err := c.noteTakenUpTo(c.cursor.leadingKey()); err != nil {
			return lead, err
		}
	}
	c.noteDuplicates()
	var err error
	switch lead {
	case Left:
		err = c.report(LeftOnly, c.sides[0].record(), nil, nil)
	case Right:
		err = c.report(RightOnly, nil, c.sides[1].record(), nil)
	case Both:
		return c.stepPair(c.sides[0].record(), c.sides[1].record())
	}
	if err != nil {
		return lead, err
	}
	return c.cursor.Next()
}

// stepPair is step for two records with the same key.
func (c *comparison) stepPair(left, right *recfile.Record) (Lead, error) {
	exact, err := c.differ.isExact(left, right)
	if err != nil {
		return Both, err
	}
	if !exact {
		// A later record with this key may be a better partner.
		return c.group.resolve(left, right)
	}
	if err := c.report(Equal, left, right, nil); err != nil {
		return Both, err
	}
	if c.lockstep != nil {
		c.skipIdentical()
	}
	return c.cursor.Next()
}

// noteDuplicates counts the key of the side that leads, if it repeats and has not been counted.
func (c *comparison) noteDuplicates() {
	if p := &c.cursor.left; p.repeated {
		c.noteDuplicate(p.key)
	}
	if p := &c.cursor.right; p.repeated {
		c.noteDuplicate(p.key)
	}
}

func (c *comparison) noteDuplicate(key []byte) {
	if !c.lastDuplicate.started || !bytes.Equal(key, c.lastDuplicate.key) {
		c.lastDuplicate.step(key)
		c.counts.DuplicateKeys++
	}
}

// reportPair reports two records as equal or changed.
func (c *comparison) reportPair(left, right *recfile.Record) error {
	changes, _, err := c.differ.diff(left, right)
	switch {
	case err != nil:
		return err
	case len(changes) == 0:
		return c.report(Equal, left, right, nil)
	}
	return c.report(Changed, left, right, changes)
}

func (c *comparison) report(status Status, left, right *recfile.Record, changes []Change) error {
	if left != nil {
		c.counts.Left++
	}
	if right != nil {
		c.counts.Right++
	}
	if c.auditor != nil {
		c.auditor.add(left, right)
	}
	switch status {
	case Equal:
		c.counts.Equal++
		if c.differ.differsInHiddenBranch(left, right) {
			c.hiddenChanges++
		}
		if !c.ReportEqual {
			return nil
		}
	case Changed:
		c.counts.Changed++
	case LeftOnly:
		c.counts.LeftOnly++
	case RightOnly:
		c.counts.RightOnly++
	}
	if c.Report == nil {
		return nil
	}
	c.outcome = Outcome{status, left, right, changes}
	return c.Report(&c.outcome)
}

func (d *differ) differsInHiddenBranch(left, right *recfile.Record) bool {
	if len(d.hidden) == 0 || left.SameAs(right) || !left.IsEncodedLike(right) {
		return false
	}
	return slices.ContainsFunc(d.hidden, func(columns *recfile.Field) bool { return !left.SameField(right, columns, 0) })
}
