package ordered

import (
	"bytes"
	"errors"
	"io"
	"os"
	"slices"

	"go.etcd.io/bbolt"

	"amt/recfile/internal/osfile"
)

// buildStep is the bytes of blocks that a build keeps in memory.
const buildStep = 1 << 20

// Build fills an empty file, which it takes over, with the entries that next returns in order until io.EOF.
// It does not sync.
func Build(file *os.File, next func() ([]byte, error), notes Notes) (*Store, error) {
	// The file counts only once the caller has synced all of it, so it need not be synced as it grows.
	db, err := openDatabase(file, bbolt.Options{NoSync: true, NoGrowSync: true})
	if err != nil {
		return nil, err
	}
	p, room := &packer{limit: blockSize}, make([]byte, 0, buildStep+4*bbolt.MaxKeySize)
	p.start(nil)
	for done := false; !done && err == nil; {
		err = db.Update(func(tx *bbolt.Tx) (err error) {
			if p.bucket, err = tx.CreateBucketIfNotExists([]byte(blocksBucket)); err != nil {
				return err
			}
			p.bucket.FillPercent = 1
			p.written = room
			for len(p.written) < buildStep && err == nil {
				var entry []byte
				if entry, err = next(); err == nil {
					err = p.add(entry)
				}
			}
			done = errors.Is(err, io.EOF)
			if done {
				return errors.Join(p.end([]byte(highest)), putNotes(tx, Notes{versionKey: []byte(version)}), putNotes(tx, notes))
			}
			return err
		})
	}
	if err != nil {
		_ = db.Close()
		return nil, err
	}
	return begin(db, file)
}

func putNotes(tx *bbolt.Tx, notes Notes) error {
	about, err := tx.CreateBucketIfNotExists([]byte(aboutBucket))
	for name, note := range notes {
		if err == nil {
			err = about.Put([]byte(name), appendSealed(nil, []byte(name), note))
		}
	}
	return err
}

// Save stores the set's changes and some notes, all or nothing, in the file that its store was opened on.
// It takes over the file and closes the set.
func (s *Set) Save(file *os.File, notes Notes) error {
	err := shield(func() error { return s.checkPages(file) })
	s.store.Close()
	defer func() { *s = Set{} }()
	if err != nil {
		return errors.Join(err, file.Close())
	}
	db, err := openDatabase(file, bbolt.Options{})
	if err != nil {
		return err
	}
	err = shield(func() error {
		return db.Update(func(tx *bbolt.Tx) error {
			if s.absorbed {
				return errors.Join(s.replaceBlocks(tx), putNotes(tx, notes))
			}
			return errors.Join(s.mergeBlocks(tx.Bucket([]byte(blocksBucket))), putNotes(tx, notes))
		})
	})
	if errors.Is(err, ErrDamaged) {
		osfile.UnlockDatabase(file)           // The mapping that stays would keep the lock alive.
		return errors.Join(err, file.Close()) // after a panic bbolt may never get its own locks again
	}
	return errors.Join(err, db.Close())
}

func (s *Set) replaceBlocks(tx *bbolt.Tx) (err error) {
	p := &packer{limit: blockSize}
	if err = tx.DeleteBucket([]byte(blocksBucket)); err == nil {
		p.bucket, err = tx.CreateBucket([]byte(blocksBucket))
	}
	p.start(nil)
	for added := (walk{tree: &s.added}); err == nil && added.entry() != nil; added.advance() {
		err = p.add(added.entry())
	}
	if err != nil {
		return err
	}
	return p.end([]byte(highest))
}

// mergeBlocks rewrites each block that has a change.
func (s *Set) mergeBlocks(bucket *bbolt.Bucket) error {
	added, removed := &walk{tree: &s.added}, &walk{tree: &s.removed}
	p := &packer{bucket: bucket, limit: 2 * blockSize}
	var b block
	for key := lower(added.entry(), removed.entry()); key != nil; key = lower(added.entry(), removed.entry()) {
		for first := true; first || p.last == nil && !b.isLast(); first = false {
			if err := b.read(bucket.Cursor(), key); err != nil {
				return err
			}
			if first {
				p.start(b.low)
			}
			if err := b.merge(p, added, removed); err != nil {
				return err
			}
			// A block that is left empty gives its range to the next.
			key = justAfter(b.high)
			if p.last == nil && !b.isLast() {
				if err := bucket.Delete(b.high); err != nil {
					return err
				}
			}
		}
		if err := p.end(bytes.Clone(b.high)); err != nil {
			return err
		}
	}
	return nil
}

// merge gives p the block's entries as the changes leave them.
func (b *block) merge(p *packer, added, removed *walk) error {
	for _, entry := range slices.Concat(b.entries, [][]byte{nil}) {
		for ; added.entry() != nil && bytes.Compare(added.entry(), lower(entry, b.high)) <= 0; added.advance() {
			if err := p.add(added.entry()); err != nil {
				return err
			}
		}
		gone := removed.entry()
		switch {
		case entry == nil && gone != nil && b.covers(gone):
			return ErrDamaged // it lacks an entry that it should have
		case entry == nil:
		case bytes.Equal(entry, gone):
			removed.advance()
		default:
			if err := p.add(entry); err != nil {
				return err
			}
		}
	}
	return nil
}

// lower returns the first of two entries, either of which may be nil for none.
func lower(a, b []byte) []byte {
	if a == nil || b != nil && bytes.Compare(b, a) < 0 {
		return b
	}
	return a
}
