package sqltable

import (
	"bytes"
	"cmp"
	"slices"

	"amt/internal/base/table"
)

// A scan's chunks grow, so that a loop which ends early has not fetched much and a long one needs few statements.
const (
	firstChunk   = 64
	chunkGrowth  = 8
	longestChunk = 4096
)

// mostNoted bounds the changed rows that a scan remembers. Past it, the scan reads every row again.
const mostNoted = 1 << 16

// Scan passes over the rows that met a query's criteria when it began. Each comes with the values that the
// program last gave it, and is passed over if it has been deleted or no longer meets the criteria.
type Scan struct {
	criteria
	table *Table
	order []Key
	// from is where the next chunk starts, and chunk its size. A chunk of 0 is all that is left.
	from  bound
	chunk int

	rows       spool
	isComplete bool
	// aheadErr is the failure of a fetch in the background.
	aheadErr error
	// current is the identity of the row that was given last. It is only worked out when something is changed.
	row, current table.Row
	// changed leads from the identity with which a row was fetched to its present one, or to nil if it has been deleted.
	// It has only the rows that the program has changed since. Origins leads back for those whose identity has moved.
	changed map[string]table.Row
	origins map[string]string
	// isStale says that any of the fetched rows may have changed.
	isStale bool
	reread  table.Row
}

func (t *Table) openScan(s *Scan, c *criteria, from bound) error {
	s.Close()
	order, isIndexed, err := t.order(c)
	if err != nil {
		return err
	}
	s.copyFrom(c)
	s.table = t
	s.order = order
	s.from = bound{values: append(s.from.values[:0], from.values...), count: from.count, isAfter: from.isAfter}
	s.chunk = firstChunk
	// A locked row comes with the key that the last writer gave it, which is no place to go on from.
	if !isIndexed || c.locked {
		s.chunk = 0
	}
	t.scans = append(t.scans, s)
	return nil
}

// Close ends the scan. It may be closed already.
func (s *Scan) Close() {
	if s.table == nil {
		return
	}
	s.table.session.waitForFetch()
	s.table.scans = slices.DeleteFunc(s.table.scans, func(other *Scan) bool { return other == s })
	s.rows.clear()
	s.table = nil
	s.row = nil
	s.current = s.current[:0]
	s.changed = nil
	s.origins = nil
	s.isComplete = false
	s.aheadErr = nil
	s.isStale = false
}

// next returns a row that lasts until the next call, or nil at the end.
func (s *Scan) next() (table.Row, error) {
	for {
		if s.rows.needsRefill() {
			if err := s.refill(); err != nil || s.rows.needsRefill() {
				return nil, err
			}
		}
		s.row = s.rows.take()
		s.current = s.current[:0]
		if s.changed == nil && !s.isStale {
			return s.row, nil
		}
		if row, err := s.refresh(s.row); row != nil || err != nil {
			return row, err
		}
	}
}

// refill brings more rows to the head of the spool, if there are any. In a long scan it also starts to fetch the
// chunk after them, so that the database works while the program does.
func (s *Scan) refill() error {
	session := s.table.session
	session.waitForFetch()
	if s.rows.isEmpty() && !s.isComplete && s.aheadErr == nil {
		s.isStale = false
		fetch := s.fetchChunk
		if s.chunk == 0 {
			fetch = s.fetchRest
		}
		if err := fetch(); err != nil {
			return err
		}
	}
	if err := cmp.Or(s.aheadErr, s.rows.refill()); err != nil {
		return err
	}
	if s.chunk == longestChunk && s.filter == nil && !s.isComplete && s.rows.hasOnlyHead() {
		session.fetching.Go(func() { s.aheadErr = s.fetchChunk() })
	}
	return nil
}

func (s *Scan) fetchChunk() (err error) {
	s.isComplete, err = s.table.fetch(selection{criteria: &s.criteria, order: s.order, from: s.from, limit: s.chunk}, s.rows.add)
	if err != nil || s.isComplete {
		return err
	}
	s.from = after(s.rows.last(), s.order, &s.criteria, s.from.values)
	if s.chunk < longestChunk {
		s.chunk *= chunkGrowth
	} else if s.filter != nil {
		s.chunk = 0 // A database may sort the whole table to find each chunk of a filtered scan.
	}
	return nil
}

func (s *Scan) fetchRest() error {
	s.table.session.waitForFetch()
	if s.isComplete || s.aheadErr != nil {
		return s.aheadErr
	}
	s.isComplete = true
	_, err := s.table.fetch(selection{criteria: &s.criteria, order: s.order, from: s.from}, s.rows.add)
	return err
}

// refresh returns a row as it is now, or nil if it is no longer to be met.
func (s *Scan) refresh(row table.Row) (table.Row, error) {
	t := s.table
	identity := s.identity()
	moved, isChanged := s.changed[string(identity)]
	if !isChanged && !s.isStale || t.identity == nil {
		return row, nil
	}
	if isChanged {
		delete(s.changed, string(identity))
		delete(s.origins, string(moved))
		if moved == nil {
			return nil, nil
		}
		identity = moved
	}
	var err error
	s.reread, err = t.readRow(s.reread, &s.criteria, s.order, identity)
	if err == nil && len(s.reread) == 0 && t.isAddressed && !isChanged {
		err = t.errLostRow()
	}
	if err != nil || len(s.reread) == 0 {
		return nil, err
	}
	s.row = s.reread
	s.current = s.current[:0]
	return s.reread, nil
}

// identity returns that of the row that was given last.
func (s *Scan) identity() table.Row {
	if len(s.current) == 0 && s.row != nil {
		s.current = s.table.appendIdentity(s.current, s.row)
	}
	return s.current
}

// readRow reads one row into dst, which stays empty if that row does not meet the criteria.
func (t *Table) readRow(dst table.Row, c *criteria, order []Key, identity table.Row) (table.Row, error) {
	t.session.waitForFetch()
	dst = dst[:0]
	_, err := t.run(&selection{criteria: c, order: order, identity: identity}, func(row table.Row) error {
		dst = append(dst[:0], row...)
		return nil
	})
	return dst, err
}

func (t *Table) errLostRow() error {
	return t.errorf("has no %s and no unique index, so a row that has changed since it was read cannot be found again; define a unique index", RecordNumber)
}

// prepareForChange is called before a row is changed in some fields, or deleted. A nil identity stands for a new row.
func (s *Scan) prepareForChange(identity table.Row, isChanged func(field int) bool) error {
	staysInPlace := !slices.ContainsFunc(s.order, func(key Key) bool { return isChanged(key.Field) })
	if identity != nil && staysInPlace && bytes.Equal(identity, s.identity()) {
		return nil
	}
	return s.fetchRest()
}

// noteChange is called after a row has been changed. Its new identity is nil if it has been deleted.
func (s *Scan) noteChange(old, identity table.Row) {
	if bytes.Equal(old, s.identity()) {
		s.current = append(s.current[:0], identity...)
		s.row = nil
		return
	}
	origin, hasMoved := s.origins[string(old)]
	isInPlace := !hasMoved && (identity == nil || bytes.Equal(old, identity))
	if isInPlace && len(s.changed) >= mostNoted && !s.table.isAddressed {
		s.isStale = true
		return
	}
	if s.changed == nil {
		s.changed = map[string]table.Row{}
		s.origins = map[string]string{}
	}
	if !hasMoved {
		origin = string(old)
		if _, isVacated := s.changed[origin]; isVacated && !bytes.Equal(s.changed[origin], old) {
			return // This is a new row, which has taken the key of one that has moved or gone.
		}
	}
	delete(s.origins, string(old))
	s.changed[origin] = slices.Clone(identity)
	if identity != nil && origin != string(identity) {
		s.origins[string(identity)] = origin
	}
}
