package recfile

import (
	"errors"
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
	lookedAt   time.Time
	locksTaken int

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
	c.index = ix
	c.filter = nil
	c.from = c.from[:0]
	c.number = 0
	c.atEnd = true
	c.current = location{}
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
	found = at.number > 0
	if found {
		c.number = number
		c.atEnd = false
		c.take(at, raw)
	}
	return found, err
}

// take makes a record the current one.
func (c *Cursor) take(at location, raw []byte) {
	c.current = at
	c.raw = append(c.raw[:0], raw...)
	c.generation = c.file.generation
	c.seenAt = c.file.stamp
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
	err = c.moveToEntry(func() ([]byte, error) {
		if c.search.wantsLast {
			return c.search.last()
		}
		return c.search.first(nil)
	})
	c.atEnd = c.current.number == 0
	if !c.atEnd {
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
	c.filter = &c.search
	c.atEnd = false
	return nil
}

// moveToEntry makes the record of the entry that find returns the current one. An entry is believed only if the record
// has its key.
func (c *Cursor) moveToEntry(find func() ([]byte, error)) error {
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
		c.take(at, raw)
		if !ix.isKeyOf(c.key, &c.record, c.raw, at) {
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
		c.located = false
		c.from = appendNumber(c.from[:len(c.key)], c.current.number+1)
		return &c.record, f.decode(&c.record, c.raw, c.current)
	}
	c.located = false
	if c.nextInWindow() {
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
		err = c.moveToEntry(c.nextEntry)
		if err == nil && c.current.number > 0 {
			c.from = appendNumber(append(c.from[:0], c.key...), c.current.number+1)
		}
	default:
		err = c.nextInFile()
		c.lookedAt = time.Now()
		c.locksTaken = f.shared.Takes()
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
	if c.index != nil || c.atEnd || c.locksTaken != f.shared.Takes() || f.shared.HasChange() || f.probe == nil || time.Since(c.lookedAt) > moment {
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
	c.current = location{}
	for {
		at, err := f.locationFrom(c.number)
		if err != nil || at.number == 0 {
			return err
		}
		raw, err := f.raw(at)
		if err != nil {
			return err
		}
		c.number = at.number + 1
		if !isDeleted(raw) {
			c.take(at, raw)
			return nil
		}
	}
}
