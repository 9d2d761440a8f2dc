// Package ordered keeps a set of byte strings in order: on disk in a bbolt file, with the changes that are not yet
// stored in memory. An entry starts with a byte below 0xFF. docs/formats.md describes the format.
package ordered

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"runtime/debug"
	"time"

	"go.etcd.io/bbolt"

	"amt/recfile/internal/osfile"
)

const (
	version      = "1"
	aboutBucket  = "amt-index"
	blocksBucket = "blocks"
	versionKey   = "version"
)

// Why a file cannot be used.
var (
	ErrForeign = errors.New("it is no index")
	ErrDamaged = errors.New("the index is damaged")
	ErrNewer   = errors.New("the index was made by a newer amt")
)

// Notes are what a store's user keeps with it, by name.
type Notes map[string][]byte

// Store is an open file of entries. It holds no lock: its user must know that nobody is changing the file.
type Store struct {
	db     *bbolt.DB
	tx     *bbolt.Tx
	cursor *bbolt.Cursor
	block  block // the one that was used last
}

// shield turns what bbolt does with a damaged file, a panic or a fault in mapped memory, into ErrDamaged.
func shield(run func() error) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		if recover() != nil {
			err = ErrDamaged
		}
	}()
	return run()
}

// openDatabase takes over the file.
func openDatabase(file *os.File, options bbolt.Options) (db *bbolt.DB, err error) {
	options.OpenFile = func(string, int, os.FileMode) (*os.File, error) { return file, nil }
	options.Timeout = time.Second
	options.NoStatistics = true
	err = shield(func() (err error) {
		db, err = bbolt.Open(file.Name(), 0, &options)
		return err
	})
	if err != nil {
		_ = file.Close()
		return nil, err
	}
	return db, nil
}

// Open opens a store for reading.
func Open(path string) (*Store, error) {
	const magicOffset, magic = 16, 0xED0CDAED
	file, err := osfile.Open(path, os.O_RDONLY)
	if err != nil {
		return nil, err
	}
	var start [magicOffset + 4]byte
	if _, err := file.ReadAt(start[:], 0); err != nil || binary.NativeEndian.Uint32(start[magicOffset:]) != magic {
		_ = file.Close()
		return nil, ErrForeign
	}
	db, err := openDatabase(file, bbolt.Options{ReadOnly: true})
	if _, isSystems := errors.AsType[*fs.PathError](err); isSystems {
		return nil, err
	} else if err != nil {
		return nil, ErrDamaged
	}
	return begin(db, file)
}

// begin makes a database ready for reading, and gives up bbolt's lock on it.
func begin(db *bbolt.DB, file *os.File) (*Store, error) {
	osfile.UnlockDatabase(file)
	s := &Store{db: db}
	err := shield(func() (err error) {
		if s.tx, err = db.Begin(false); err != nil {
			return err
		}
		if info, err := file.Stat(); err != nil || info.Size() < s.tx.Size() {
			return ErrDamaged
		}
		if s.tx.Bucket([]byte(aboutBucket)) == nil {
			return ErrForeign
		}
		found, err := s.Note(versionKey)
		if err != nil {
			return err
		} else if string(found) != version {
			return fmt.Errorf("%w (version %s)", ErrNewer, found)
		}
		s.cursor = s.tx.Bucket([]byte(blocksBucket)).Cursor()
		return nil
	})
	if err != nil {
		s.Close()
		return nil, err
	}
	return s, nil
}

// Note returns one of the notes.
func (s *Store) Note(name string) (note []byte, err error) {
	err = shield(func() (err error) {
		note, err = unsealed([]byte(name), s.tx.Bucket([]byte(aboutBucket)).Get([]byte(name)))
		note = bytes.Clone(note)
		return err
	})
	return note, err
}

// Close closes the store, which may be nil.
func (s *Store) Close() {
	if s == nil {
		return
	}
	if s.tx != nil {
		_ = s.tx.Rollback()
	}
	_ = s.db.Close() // Nothing is left to write, and Windows complains that the lock is gone.
}

// load makes s.block the one in which the key belongs.
func (s *Store) load(key []byte) error {
	if s.block.covers(key) {
		return nil
	}
	return shield(func() error { return s.block.read(s.cursor, key) })
}

// ceiling returns the first entry that is not below the key, or nil. It lasts until the next call.
func (s *Store) ceiling(key []byte) ([]byte, error) {
	for {
		if err := s.load(key); err != nil {
			return nil, err
		}
		b := &s.block
		if i := b.search(key); i < len(b.entries) {
			return b.entries[i], nil
		} else if b.isLast() {
			return nil, nil
		}
		key = justAfter(b.high)
	}
}

// below returns the last entry that is below the key, or nil. It lasts until the next call.
func (s *Store) below(key []byte) ([]byte, error) {
	for within := key; ; within = bytes.Clone(s.block.low) {
		if err := s.load(within); err != nil {
			return nil, err
		}
		if i := s.block.search(key); i > 0 {
			return s.block.entries[i-1], nil
		} else if len(s.block.low) == 0 {
			return nil, nil
		}
	}
}

func justAfter(key []byte) []byte { return append(key[:len(key):len(key)], 0) }
