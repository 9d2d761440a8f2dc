package lock

import (
	"fmt"
	"os"

	"amt/internal/base/safefile"
	"amt/recfile/internal/osfile"
)

// maxRecordNumber is the highest that can be locked.
const maxRecordNumber = 1 << 60

// recordLocks are locks on the bytes of a file beside the data, one byte for each record number. They do not lie on
// the data, which is replaced when a record changes its length. They are taken only under the Writing lock, so that
// none comes between a change and its commit.
type recordLocks struct {
	handle *os.File
	held   map[int64]bool
}

func (f *File) recordLockPath() string { return f.Path + ".amt-locks" }

// LockRecord waits until it can lock the record of that number.
func (f *File) LockRecord(number int64) error {
	if number < 1 || number > maxRecordNumber {
		return fmt.Errorf("there is no record %d: records count from 1", number)
	}
	defer f.Release()
	if f.records.held[number] {
		return nil
	}
	return f.await(fmt.Sprintf("record %d of %s", number, f.Name), func() (bool, error) {
		defer f.Release()
		if _, err := f.Take(Writing); err != nil {
			return false, err
		}
		if ok, err := f.tryRecord(number); ok || err != nil {
			return ok, err
		}
		return false, f.CommitChange() // or the holder of the record could not go on
	})
}

func (f *File) tryRecord(number int64) (bool, error) {
	if len(f.records.held) > 0 {
		ok, err := osfile.TryLock(f.records.handle, number, 1, true)
		if ok {
			f.records.held[number] = true
		}
		return ok, err
	}
	f.UnlockRecords()
	handle, err := osfile.Open(f.recordLockPath(), os.O_RDWR|os.O_CREATE)
	if err != nil {
		return false, err
	}
	f.records.handle = handle
	osfile.ShareLike(handle, f.handle)
	ok, err := osfile.TryLock(handle, number, 1, true)
	if !ok || !f.isLockFileInPlace() { // its last user may have removed it just now
		f.UnlockRecords()
		return false, err
	}
	f.records.held = map[int64]bool{number: true}
	return true, nil
}

// isLockFileInPlace reports whether the open file of record locks is still the one that others would open.
func (f *File) isLockFileInPlace() bool {
	own, _ := osfile.StampOf(f.records.handle) // no file has the zero stamp
	named, err := osfile.StampAt(f.recordLockPath())
	return err == nil && named.ID == own.ID
}

// othersHoldRecords reports whether someone else has locked a record. On the way it removes a file of locks whose
// last holder was killed.
func (f *File) othersHoldRecords() bool {
	if f.records.handle == nil {
		handle, err := osfile.Open(f.recordLockPath(), os.O_RDWR)
		if err != nil {
			return false
		}
		f.records.handle = handle
		defer f.UnlockRecords()
	}
	locked, _ := osfile.IsLocked(f.records.handle, 1, maxRecordNumber) // where there are no locks, nobody has one
	return locked
}

// UnlockRecord undoes LockRecord, and reports whether the record was locked.
func (f *File) UnlockRecord(number int64) bool {
	wasLocked := f.records.held[number]
	if wasLocked {
		osfile.Unlock(f.records.handle, number, 1)
		delete(f.records.held, number)
	}
	if len(f.records.held) == 0 {
		f.UnlockRecords()
	}
	return wasLocked
}

// UnlockRecords gives up all record locks, and removes their file if nobody else has one.
func (f *File) UnlockRecords() {
	handle := f.records.handle
	if handle == nil {
		return
	}
	for number := range f.records.held {
		osfile.Unlock(handle, number, 1)
	}
	isAlone, _ := osfile.TryLock(handle, 1, maxRecordNumber, true)
	if isAlone && f.isLockFileInPlace() {
		_ = safefile.Remove(f.recordLockPath()) // it does no harm if it stays
	}
	_ = handle.Close() // it has no content
	f.records = recordLocks{}
}

// RecordCheck tells one pending change which records others have locked. Nobody can lock a record while a change
// is pending, so it looks for the file of locks only once. The zero RecordCheck is ready for use.
type RecordCheck struct {
	handle *os.File
	looked bool
}

// IsLocked reports whether another program has locked a record of the file.
func (c *RecordCheck) IsLocked(f *File, number int64) (bool, error) {
	if !c.looked {
		handle, err := osfile.Open(f.recordLockPath(), os.O_RDONLY)
		if UnlessMissing(err) != nil {
			return false, err
		}
		c.handle = handle
		c.looked = true
	}
	if c.handle == nil || f.records.held[number] {
		return false, nil
	}
	return osfile.IsLocked(c.handle, number, 1)
}

// Close ends the check.
func (c *RecordCheck) Close() {
	if c.handle != nil {
		_ = c.handle.Close() // it was not even read
	}
}
