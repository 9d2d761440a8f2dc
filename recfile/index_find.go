package recfile

import (
	"errors"
	"os"
	"path/filepath"
	"strings"

	"amt/recfile/internal/ordered"
	"amt/recfile/internal/osfile"
)

// storedIndex is a file beside the data that is an index, or was one.
type storedIndex struct {
	path       string
	store      *ordered.Store // nil if it cannot be used
	err        error          // why not
	stamp      osfile.Stamp
	definition definition
	state      state
}

func readIndex(path string) *storedIndex {
	s := &storedIndex{path: path}
	s.stamp, s.err = osfile.StampAt(path)
	if s.err == nil {
		s.store, s.err = ordered.Open(path)
	}
	if s.err == nil {
		s.err = readNote(s.store, definitionNote, &s.definition)
	}
	if s.err == nil {
		_ = readNote(s.store, stateNote, &s.state) // without it the index is just out of date
	}
	extension := strings.ToLower(filepath.Ext(path))
	if errors.Is(s.err, ordered.ErrForeign) && (strings.HasPrefix(extension, ".ix") || strings.HasPrefix(extension, ".idx")) {
		s.err = ordered.ErrDamaged
	}
	if s.err != nil {
		s.store.Close()
		s.store = nil
	}
	return s
}

// findIndexes returns the file's indexes, with those that can no longer be read. The caller closes their stores.
func (shared *sharedFile) findIndexes() (found []*storedIndex) {
	for _, path := range shared.Companions() {
		if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
			continue
		}
		// Nothing but its name can say that a file which cannot be read is ours.
		s := readIndex(path)
		if s.err == nil || strings.HasPrefix(strings.ToLower(filepath.Ext(path)), ".ix-") || errors.Is(s.err, ordered.ErrNewer) {
			found = append(found, s)
		}
	}
	return found
}

// find returns the index's file, which may not exist yet.
func (ix *Index) find() *storedIndex {
	shared := ix.file.shared
	if ix.extension != "" {
		return readIndex(shared.Path + "." + ix.extension)
	}
	best := readIndex(shared.Path + "." + ix.definition.extension(false))
	if best.err == nil && best.definition.sameKeys(ix.definition) {
		return best
	}
	best.store.Close()
	if best.err == nil {
		best = readIndex(shared.Path + "." + ix.definition.extension(true))
		best.store.Close()
	}
	best.store = nil
	if best.err == nil {
		best.err = os.ErrNotExist
	}
	for _, other := range shared.findIndexes() {
		if best.store == nil && other.err == nil && other.definition.sameKeys(ix.definition) {
			best = other
		} else {
			other.store.Close()
		}
	}
	return best
}
