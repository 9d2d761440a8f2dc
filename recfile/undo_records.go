package recfile

import (
	"bytes"
	"fmt"

	"amt/internal/base/phrase"
	"amt/recfile/internal/changelog"
)

// findings say how the records of a file compare with an entry of a log.
type findings struct {
	// changed counts the records that lack the entry's new bytes, and firstChanged is the number of the first.
	changed, firstChanged int64
	areAllOld             bool
	// firstAdded has the number 0 if the entry added no record.
	firstAdded location
}

func (found findings) describeChanged() string {
	if found.changed == 1 {
		return fmt.Sprintf("record %d has changed since", found.firstChanged)
	}
	return fmt.Sprintf("record %d and %s have changed since", found.firstChanged, phrase.Count(found.changed-1, "other"))
}

// recordAt returns the place and the bytes of a record, which may be a deleted one. The number is 0 if there is none.
func (f *File) recordAt(number int64) (location, []byte, error) {
	at, err := f.locationFrom(number)
	if err != nil || at.number != number || number == 0 {
		return location{}, nil, err
	}
	raw, err := f.raw(at)
	return at, raw, err
}

func (f *File) compareWith(entry *changelog.Entry) (findings, error) {
	found := findings{areAllOld: true}
	err := entry.EachRecord(func(record *changelog.Record) error {
		at, raw, err := f.recordAt(record.Number)
		if err != nil {
			return err
		}
		exists := at.number > 0
		if !exists || !bytes.Equal(raw, *record.New) {
			if found.changed == 0 {
				found.firstChanged = record.Number
			}
			found.changed++
		}
		if record.Old != nil {
			found.areAllOld = found.areAllOld && exists && bytes.Equal(raw, *record.Old)
			return nil
		}
		found.areAllOld = found.areAllOld && (!exists || isDeleted(raw) && !isDeleted(*record.New))
		if found.firstAdded.number == 0 {
			found.firstAdded = at
		}
		return nil
	})
	return found, err
}

// restoreAll gives the records of an entry their old bytes. Those that it added are removed if they still end the file.
// Otherwise they are deleted, so that the records after them keep their numbers.
func (f *File) restoreAll(entry *changelog.Entry, found findings) (deleted int64, err error) {
	c := f.changes
	oldEnd := found.firstAdded.offset - entry.End.Lead
	removesAdded := found.firstAdded.number > 0 && oldEnd >= 0 && oldEnd+entry.End.Size == f.stamp.Size
	// All keys leave the indexes before any comes back, since one record's old key may be the new key of another.
	if err := entry.EachRecord(f.dropKeys); err != nil {
		return 0, err
	}
	err = entry.EachRecord(func(record *changelog.Record) error {
		at, raw, err := f.recordAt(record.Number)
		switch {
		case err != nil:
			return err
		case record.Old != nil:
			return f.replaceBytes(at, nil, *record.Old)
		case removesAdded:
			c.removed = append(c.removed, at)
			return nil
		}
		deleted++
		raw, err = f.deletedBytes(at, raw)
		if err != nil {
			return err
		}
		return f.replaceBytes(at, nil, raw)
	})
	if err != nil || !removesAdded {
		return deleted, err
	}
	c.end = oldEnd
	c.oldEnd = entry.End.Old
	return 0, nil
}

func (f *File) dropKeys(record *changelog.Record) error {
	if err := f.checkUnlocked(record.Number); err != nil {
		return err
	}
	at, _, err := f.recordAt(record.Number)
	if err != nil {
		return err
	}
	if err := f.prepareEntries(at, *record.New, nil); err != nil {
		return err
	}
	f.applyEntries()
	return nil
}
