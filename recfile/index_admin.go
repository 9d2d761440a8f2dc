package recfile

import (
	"bytes"
	"errors"
	"io"
	"path/filepath"

	"amt/internal/base/safefile"
	"amt/recfile/internal/lock"
	"amt/recfile/internal/ordered"
	"amt/recfile/internal/osfile"
)

// IndexStatus is the condition of an index.
type IndexStatus string

// The conditions. Indexes gives the first three; CheckIndexes gives IndexStale only where it may not write.
const (
	IndexCurrent    IndexStatus = "ok"
	IndexStale      IndexStatus = "stale"      // its file has changed, so it will be built anew when it is next used
	IndexDamaged    IndexStatus = "damaged"    // not even its keys are known
	IndexRebuilt    IndexStatus = "rebuilt"    // it was stale
	IndexRepaired   IndexStatus = "repaired"   // it passed for current, but was wrong
	IndexDuplicates IndexStatus = "duplicates" // it is unique, but another program has given the file a key twice
)

// IndexInfo describes an index that lies beside a file.
type IndexInfo struct {
	Path string
	// Keys are the names of its keys, as a comma list.
	Keys    string
	Unique  bool
	Entries int64
	Status  IndexStatus
	// Fault is what is wrong, for IndexDamaged and IndexDuplicates.
	Fault error
}

// eachIndex visits a file's indexes under some locks.
func (s *Files) eachIndex(path string, wanted lock.Set, visit func(*sharedFile, *storedIndex, *IndexInfo) error) (infos []IndexInfo, err error) {
	err = s.with(path, func(shared *sharedFile) error {
		stamp, err := shared.Take(wanted)
		if err != nil {
			return err
		}
		shared.RemoveLeftovers()
		for _, found := range shared.findIndexes() {
			d := found.definition
			info := IndexInfo{shared.beside(found.path), d.names(), d.Unique, found.state.Entries, IndexCurrent, found.err}
			if found.err != nil {
				info.Status = IndexDamaged
			} else if found.state.Stamp != stamp {
				info.Status = IndexStale
			}
			if err == nil {
				err = visit(shared, found, &info)
			}
			found.store.Close()
			infos = append(infos, info)
		}
		return err
	})
	return infos, err
}

// Indexes lists a file's indexes.
func (s *Files) Indexes(path string) ([]IndexInfo, error) {
	return s.eachIndex(path, lock.Reading, func(*sharedFile, *storedIndex, *IndexInfo) error { return nil })
}

// DropIndexes removes those of a file's indexes that are chosen, and returns how many.
func (s *Files) DropIndexes(path string, chosen func(IndexInfo) bool) (count int, err error) {
	_, err = s.eachIndex(path, lock.Writing|lock.Storing, func(_ *sharedFile, found *storedIndex, info *IndexInfo) error {
		if !chosen(*info) {
			return nil
		}
		count++
		found.store.Close() // Windows cannot remove a file that is mapped into memory.
		found.store = nil
		return errors.Join(safefile.Remove(found.path), safefile.SyncDir(filepath.Dir(found.path)))
	})
	return count, err
}

// CheckIndexes compares every entry of a file's indexes with its records, and builds anew those that differ.
func (s *Files) CheckIndexes(path string) ([]IndexInfo, error) {
	return s.eachIndex(path, lock.Reading, func(shared *sharedFile, found *storedIndex, info *IndexInfo) error {
		if found.err != nil {
			return nil
		}
		ix, err := shared.indexBySource(found)
		if errors.Is(err, ordered.ErrDamaged) {
			info.Status = IndexDamaged
			info.Fault = err
			return nil
		}
		if err != nil {
			return err
		}
		defer ix.close()
		current, err := ix.isCurrent(found.state)
		if err != nil {
			return err
		}
		ix.set = ordered.NewSet(found.store, 0)
		found.store = nil // the set has taken it over
		agrees, duplicate, err := ix.compare()
		switch {
		case err != nil:
			return err
		case !current:
			info.Status = IndexRebuilt
			err = ix.buildBeside(false)
		case !agrees:
			info.Status = IndexRepaired
			err = ix.buildBeside(false)
		}
		if !current && osfile.IsReadOnly(err) {
			info.Status = IndexStale
			ix.entries = info.Entries
			err = nil
		}
		info.Entries = ix.entries
		if duplicate != nil {
			info.Status = IndexDuplicates
			info.Fault = duplicate
		}
		return err
	})
}

// indexBySource returns an index, not yet open, of the file as the index's maker read it.
func (shared *sharedFile) indexBySource(found *storedIndex) (*Index, error) {
	var made indexSource
	if err := readNote(found.store, sourceNote, &made); err != nil {
		return nil, err
	}
	layout, err := made.layout()
	if err != nil {
		return nil, err
	}
	f := &File{shared: shared, layout: layout, given: made.Format}
	stamp, err := osfile.StampOf(shared.Handle())
	if err != nil {
		return nil, err
	}
	if err := f.catchUp(stamp); err != nil {
		return nil, err
	}
	ix, err := f.newIndex(found.definition, "")
	if err == nil {
		ix.path = found.path
		ix.unique = found.definition.Unique
	}
	return ix, err
}

// compare reports whether the index has just the entries that it should, and tells of a key that it must not have twice.
func (ix *Index) compare() (agrees bool, duplicate, err error) {
	count := ix.file.numbering.count
	entries, err := ix.sortEntries()
	if err != nil {
		return false, nil, err
	}
	defer entries.sorter.Close()
	agrees = count == ix.file.numbering.count && entries.count == ix.entries
	for from := []byte(nil); err == nil; {
		var want []byte
		want, err = entries.next()
		if agrees {
			have, failed := ix.set.Ceiling(from)
			agrees = failed == nil && bytes.Equal(have, want)
			from = append(append(from[:0], want...), 0)
		}
	}
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return agrees, entries.duplicate, err
}
