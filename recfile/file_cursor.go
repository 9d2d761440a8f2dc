package recfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"time"

	"amt/recfile/internal/osfile"
)

// Cursor is a position in a File, from which records are read in the order of the file or of an index.
// A new one stands before the first record.
type Cursor struct {
	file *File

	index  *Index  // nil for the order of the file
	filter *search // if set, only its matches are read
	from   []byte  // the next entry is the first that is not below this
	number int64   // without an index, of the next record
	atEnd  bool

	// current is the record that was located or read last; its number is 0 if there is none.
	current    location
	key        []byte // its key, if it was found through an index
	generation int
	seenAt     osfile.Stamp // of the file in which it had the bytes raw
	located    bool         // it is the next record too
	// These say when a read in the order of the file last looked at the disk.
	lookedAt time.Time
	lockings int

	search search
	raw    []byte
	record Record
}

// ErrNoRecord is the cause of an error for a change to the current record when there is none.
var ErrNoRecord = errors.New("there is no current record")

// Cursor returns a new cursor.
func (f *File) Cursor() *Cursor { return &Cursor{file: f} }

// Number returns the number of the current record, or 0 if there is none.
func (c *Cursor) Number() int64 { return c.current.number }

func (c *Cursor) restart(ix *Index) {
	c.index, c.filter, c.from, c.number, c.atEnd, c.current = ix, nil, c.from[:0], 0, true, location{}
	c.located = false
}

// Position makes the record of that number the current one, and the next to be read. If there is no such record, or
// it is deleted, the cursor stands at the end.
func (c *Cursor) Position(number int64) (found bool, err error) {
	f := c.file
	if err := f.enter(); err != nil {
		return false, err
	}
	defer f.leave()
	c.restart(nil)
	at, raw, err := f.live(number)
	if found = at.number > 0; found {
		c.number, c.atEnd = number, false
		c.take(at, raw)
	}
	return found, err
}

// take makes a record the current one.
func (c *Cursor) take(at location, raw []byte) {
	c.current, c.raw, c.generation, c.seenAt = at, append(c.raw[:0], raw...), c.file.generation, c.file.stamp
}

// live returns the place and the bytes of a record. The number is 0 if there is none or it is deleted.
func (f *File) live(number int64) (location, []byte, error) {
	at, err := f.locationFrom(number)
	if err != nil || at.number != number || number == 0 {
		return location{}, nil, err
	}
	raw, err := f.raw(at)
	if err != nil || isDeleted(raw) {
		return location{}, nil, err
	}
	return at, raw, nil
}

// Locate finds the first record in index order whose keys each meet their bound or, if the last inequality is < or
// <=, the last. That is then the current record, and the next to be read; reading goes on in index order.
// If there is none, the cursor stands at the end.
func (c *Cursor) Locate(ix *Index, bounds []Bound) (found bool, err error) {
	if err := c.file.enter(); err != nil {
		return false, err
	}
	defer c.file.leave()
	c.restart(ix)
	if err := c.search.prepare(ix, bounds); err != nil {
		return false, err
	}
	err = c.land(func() ([]byte, error) {
		if c.search.wantsLast {
			return c.search.last()
		}
		return c.search.first(nil)
	})
	if c.atEnd = c.current.number == 0; !c.atEnd {
		c.from = appendNumber(append(c.from, c.key...), c.current.number)
		c.located = c.file.changes == nil
	}
	return !c.atEnd, err
}

// Select makes the cursor read just the records whose first keys meet those bounds, in index order.
func (c *Cursor) Select(ix *Index, bounds []Bound) error {
	c.restart(ix)
	if err := c.search.prepare(ix, bounds); err != nil {
		return err
	}
	c.filter, c.atEnd = &c.search, false
	return nil
}

// land makes the record of the entry that find returns the current one. An entry is believed only if the record
// has its key.
func (c *Cursor) land(find func() ([]byte, error)) error {
	f, ix := c.file, c.index
	c.current = location{}
	return ix.use(func() error {
		entry, err := find()
		if err != nil || entry == nil {
			return err
		}
		key, at := splitEntry(entry)
		c.key = append(c.key[:0], key...)
		raw, err := f.raw(at)
		if err != nil {
			return errors.Join(err, errIndexMismatch)
		}
		if c.take(at, raw); !ix.isKeyOf(c.key, &c.record, c.raw, at) {
			c.current = location{}
			return errIndexMismatch
		}
		return nil
	})
}

// Next reads the next record that is not deleted, and makes it the current one. It lasts until the next use of the
// cursor. At the end it returns io.EOF, and there is no current record. After a DataError, reading can go on.
func (c *Cursor) Next() (*Record, error) {
	f := c.file
	if c.isFresh() {
		c.located, c.from = false, appendNumber(c.from[:len(c.key)], c.current.number+1)
		return &c.record, f.decode(&c.record, c.raw, c.current)
	}
	if c.located = false; c.nextInWindow() {
		return &c.record, f.decode(&c.record, c.raw, c.current)
	}
	if err := f.enter(); err != nil {
		return nil, err
	}
	defer f.leave()
	var err error
	switch {
	case c.atEnd:
		c.current = location{}
	case c.index != nil:
		if err = c.land(c.nextEntry); err == nil && c.current.number > 0 {
			c.from = appendNumber(append(c.from[:0], c.key...), c.current.number+1)
		}
	default:
		err = c.nextInFile()
		c.lookedAt, c.lockings = time.Now(), f.shared.Takes()
	}
	if err == nil && c.current.number == 0 {
		err = io.EOF
	}
	if err != nil {
		return nil, err
	}
	return &c.record, f.decode(&c.record, c.raw, c.current)
}

// isFresh reports whether the record that Locate has fetched can still be taken as it is, which saves locking.
func (c *Cursor) isFresh() bool {
	f := c.file
	if !c.located || f.shared.HasChange() || f.probe == nil || f.stamp != c.seenAt {
		return false
	}
	now, err := osfile.StampAt(f.shared.Path)
	return err == nil && now == f.stamp
}

// nextInWindow takes the next record from those that were read together a moment ago. It spares a loop the locking,
// as long as the program has done nothing else with the file, such as lock a record.
func (c *Cursor) nextInWindow() bool {
	const moment = time.Millisecond
	f, w := c.file, &c.file.numbering.window
	if c.index != nil || c.atEnd || c.lockings != f.shared.Takes() || f.shared.HasChange() || f.probe == nil || time.Since(c.lookedAt) > moment {
		return false
	}
	at, ok := w.find(c.number)
	if !ok || isDeleted(w.bytes(at)) || f.needsSettling(w.bytes(at)) {
		return false
	}
	c.take(at, w.bytes(at))
	c.number = at.number + 1
	return true
}

func (c *Cursor) nextEntry() ([]byte, error) {
	if c.filter != nil {
		return c.filter.first(c.from)
	}
	return c.index.set.Ceiling(c.from)
}

func (c *Cursor) nextInFile() error {
	f := c.file
	for c.current = (location{}); ; {
		at, err := f.locationFrom(c.number)
		if err != nil || at.number == 0 {
			return err
		}
		raw, err := f.raw(at)
		if err != nil {
			return err
		}
		if c.number = at.number + 1; !isDeleted(raw) {
			c.take(at, raw)
			return nil
		}
	}
}

// Update replaces the current record by rec, which has that layout. After an error nothing has changed.
func (c *Cursor) Update(rec *Record, layout *Layout) error {
	if err := c.claim(); err != nil {
		return err
	}
	if err := c.file.rewrite(c.current, rec, layout); err != nil {
		return err
	}
	raw, err := c.file.raw(c.current)
	if c.take(c.current, raw); c.index == nil {
		return err
	}
	if c.key = c.index.entryOf(c.key, &c.file.changes.next, raw, c.current); len(c.key) > 0 {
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
	if c.located = false; number == 0 {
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
	c.current, c.generation = at, f.generation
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
