package ordered

import "bytes"

// Set is a store's entries with the changes made since. An entry that it returns lasts until the next call.
type Set struct {
	store          *Store
	size           int64 // about how many entries the store has
	added, removed tree
	skipped        int64
	absorbed       bool // added has all entries, and the store is not looked at
}

// NewSet returns the set of a store with about so many entries, and takes it over.
func NewSet(store *Store, size int64) *Set { return &Set{store: store, size: size} }

// Close closes the set, which may be nil, and forgets its changes.
func (s *Set) Close() {
	if s != nil {
		s.store.Close()
		*s = Set{}
	}
}

// Add adds an entry that the set lacks.
func (s *Set) Add(entry []byte) {
	if !s.removed.remove(entry) {
		s.added.insert(entry)
	}
}

// Remove removes an entry that the set has.
func (s *Set) Remove(entry []byte) {
	if !s.added.remove(entry) && !s.absorbed {
		s.removed.insert(entry)
	}
}

// Ceiling returns the first entry that is not below the key, or nil.
func (s *Set) Ceiling(key []byte) ([]byte, error) {
	stored, err := s.stored(key, true)
	return lower(stored, s.added.ceiling(key)), err
}

// Below returns the last entry that is below the key, or nil.
func (s *Set) Below(key []byte) ([]byte, error) {
	stored, err := s.stored(key, false)
	if added := s.added.below(key); bytes.Compare(added, stored) > 0 {
		return added, err
	}
	return stored, err
}

// stored returns the store's nearest entry that has not been removed.
func (s *Set) stored(key []byte, upward bool) (entry []byte, err error) {
	// Searches that pass the same removed entries again and again would cost more than reading them all once.
	if !s.absorbed && s.skipped > s.size {
		err = s.absorb()
	}
	for ; !s.absorbed && err == nil; s.skipped++ {
		if upward {
			entry, err = s.store.ceiling(key)
		} else {
			entry, err = s.store.below(key)
		}
		if entry == nil || !bytes.Equal(s.removed.ceiling(entry), entry) {
			return entry, err
		}
		key = justAfter(entry)
		if !upward {
			key = key[:len(entry)]
		}
	}
	return nil, err
}

func (s *Set) absorb() error {
	for key := []byte(nil); ; {
		entry, err := s.store.ceiling(key)
		if entry == nil {
			s.absorbed = err == nil
			return err
		}
		if !s.removed.remove(entry) {
			s.added.insert(entry)
		}
		key = append(append(key[:0], entry...), 0)
	}
}
