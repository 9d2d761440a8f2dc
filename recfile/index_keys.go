package recfile

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"strings"

	"amt/recfile/internal/ordered"
)

// errIndexMismatch is why an index that does not agree with its file is built anew.
var errIndexMismatch = fmt.Errorf("%w: it does not agree with its file", ordered.ErrDamaged)

// appendEntry appends the entry of a record that was decoded with that outcome. It also returns why the key cannot
// be read, if so.
func (ix *Index) appendEntry(dst []byte, rec *Record, at location, err error) ([]byte, error) {
	if err == nil && rec.columnCount() < ix.extent {
		wide := *ix.file.probe.decoder.Load() // the index was made with a longer layout
		wide.size = ix.extent
		wide.codec = rec.codec
		ix.widened.Number = rec.Number
		ix.widened.Offset = rec.Offset
		err = wide.load(&ix.widened, rec.Raw)
		rec = &ix.widened
	}
	start, lengths := len(dst), ix.lengths[:0]
	dst = append(dst, readable)
	for i := 0; i < len(ix.keys) && err == nil; i++ {
		before := len(dst)
		dst, err = ix.encoder.AppendPart(dst, rec, &ix.keys[i])
		lengths = binary.AppendUvarint(lengths, uint64(len(dst)-before))
	}
	ix.lengths = lengths
	if err != nil {
		dst = append(dst[:start], unreadable)
		lengths = nil
	}
	return finishEntry(dst, at, lengths), err
}

// entryOf returns, in the room of dst, the entry of the record with those bytes: none if it is absent or deleted.
func (ix *Index) entryOf(dst []byte, rec *Record, raw []byte, at location) []byte {
	if raw == nil || isDeleted(raw) {
		return dst[:0]
	}
	entry, _ := ix.appendEntry(dst[:0], rec, at, ix.file.decode(rec, raw, at))
	return entry
}

func (ix *Index) isKeyOf(key []byte, rec *Record, raw []byte, at location) bool {
	ix.scratch = ix.entryOf(ix.scratch, rec, raw, at)
	return len(ix.scratch) > 0 && bytes.Equal(keyOf(ix.scratch), key)
}

// ErrDuplicate is why a change is refused that would give a unique index a key twice.
var ErrDuplicate = errors.New("duplicate key")

// prepareEntries works out what each index must do when a record goes from old to fresh bytes, and whether it may.
func (f *File) prepareEntries(at location, old, fresh []byte) error {
	rec := &f.changes.next
	for _, ix := range f.indexes {
		if err := ix.open(); err != nil {
			return err
		}
		if err := ix.findSkippedKeys(); err != nil {
			return err
		}
		ix.oldEntry = ix.entryOf(ix.oldEntry, rec, old, at)
		ix.newEntry = ix.entryOf(ix.newEntry, rec, fresh, at)
		if !ix.unique || len(ix.newEntry) == 0 || ix.newEntry[0] == unreadable || bytes.Equal(ix.oldEntry, ix.newEntry) {
			continue
		}
		key := keyOf(ix.newEntry)
		if holder, ok := ix.skippedKeys[string(key)]; ok {
			return fmt.Errorf("%w: record %d of %s, which is skipped, already has %s", ErrDuplicate, holder, f.shared.Name, ix.describeKey(rec))
		}
		other, err := ix.ceiling(key)
		if err != nil {
			return err
		}
		if bytes.HasPrefix(other, key) {
			_, holder := splitEntry(other)
			return fmt.Errorf("%w: record %d of %s already has %s", ErrDuplicate, holder.number, f.shared.Name, ix.describeKey(rec))
		}
	}
	return nil
}

// ceiling returns the first entry that is not below from, or nil.
func (ix *Index) ceiling(from []byte) (entry []byte, err error) {
	err = ix.use(func() error {
		entry, err = ix.set.Ceiling(from)
		return err
	})
	return entry, err
}

func (f *File) applyEntries() {
	for _, ix := range f.indexes {
		ix.apply()
	}
}

func (ix *Index) apply() {
	if bytes.Equal(ix.oldEntry, ix.newEntry) {
		return
	}
	if len(ix.oldEntry) > 0 {
		ix.set.Remove(ix.oldEntry)
		ix.entries--
	}
	if len(ix.newEntry) > 0 {
		ix.set.Add(ix.newEntry)
		ix.entries++
	}
}

// describeKey returns a record's key as "nr = 10, name = 'pump'".
func (ix *Index) describeKey(rec *Record) string {
	if rec.columnCount() < ix.extent {
		rec = &ix.widened
	}
	var parts []string
	for _, key := range ix.keys {
		text, kind, _ := rec.AppendValue(nil, key.Field, 0)
		if kind == TextValue {
			text = fmt.Appendf(nil, "'%s'", text)
		}
		parts = append(parts, fmt.Sprintf("%s = %s", key.Field.Name, text))
	}
	return strings.Join(parts, ", ")
}

// Unreadable visits, in file order, the error of each record whose key cannot be read, and which the index therefore
// never finds. It stops at the first error that visit returns.
func (ix *Index) Unreadable(visit func(error) error) error {
	f := ix.file
	return f.Hold(func() error {
		var rec Record
		for from := []byte{unreadable}; ; {
			entry, err := ix.ceiling(from)
			if err != nil || entry == nil || entry[0] != unreadable {
				return err
			}
			_, at := splitEntry(entry)
			raw, err := f.raw(at)
			if err == nil {
				undecodable := f.decode(&rec, raw, at)
				_, fault := ix.appendEntry(nil, &rec, at, undecodable)
				if fault != nil && (undecodable != nil || !rec.lacksAny(ix.layoutKeys)) {
					err = visit(fault)
				}
			}
			if err != nil {
				return err
			}
			from = appendNumber(from[:1], at.number+1)
		}
	})
}
