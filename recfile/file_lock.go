package recfile

import (
	"context"
	"errors"
	"fmt"
	"os"

	"amt/recfile/internal/osfile"
)

// Lock locks a file for this program, until as many calls of Unlock. Others that use it through Files wait.
func (s *Files) Lock(path string) error {
	return s.with(path, func(kp *keeper) error {
		err := kp.lockWhole(everything)
		if err == nil {
			kp.owned++
		}
		return err
	})
}

// lockWhole is lock for a use that concerns every record, and so also waits until nobody else has locked one.
func (kp *keeper) lockWhole(wanted locks) error {
	return kp.await("a record of "+kp.name, func() (bool, error) {
		if _, err := kp.lock(wanted); err != nil || kp.owned > 0 || !kp.records.heldByOthers(kp) {
			return err == nil, err
		}
		kp.release() // or the holder could not go on
		return false, nil
	})
}

// Unlock undoes a Lock.
func (s *Files) Unlock(path string) error {
	return s.with(path, func(kp *keeper) error {
		kp.owned = max(kp.owned-1, 0)
		return nil
	})
}

// IsLocked reports whether this program or another has locked a whole file. A missing file is not locked.
func (s *Files) IsLocked(path string) (bool, error) {
	kp := s.keeper(path)
	defer kp.forget()
	if kp.owned > 0 {
		return true, nil
	}
	file, err := osfile.Open(kp.path, os.O_RDONLY)
	if err != nil {
		return false, unlessMissing(kp.named(err))
	}
	defer func() { _ = file.Close() }() // it was not even read
	return osfile.IsLocked(file, owning.byte(), 1)
}

// Await is Recover that also commits this program's changes to the file, and waits while another has it locked or,
// for one who means to write, has a change pending. It does nothing for what is no file on disk.
func (s *Files) Await(path string, toWrite bool) error {
	return s.with(path, func(kp *keeper) error { return kp.awaitTurn(toWrite) })
}

// awaitTurn leaves the writing lock taken for one who means to write.
func (kp *keeper) awaitTurn(toWrite bool) error {
	if info, err := os.Stat(kp.name); err != nil || !info.Mode().IsRegular() || kp.connect(false) != nil {
		return nil
	}
	_, err := kp.lock(reading)
	if kp.release(); err == nil && toWrite {
		if _, failed := kp.lock(writing); errors.Is(failed, ErrLocked) || errors.Is(failed, context.Canceled) {
			return failed // any other will show when the file is opened
		}
	}
	return unlessMissing(err)
}

// Append adds bytes, without journal or sync, to the file that a path names once no change to it is pending.
// It makes a file that is missing.
func (s *Files) Append(path string, data []byte) error {
	return s.with(path, func(kp *keeper) error {
		if err := kp.awaitTurn(true); err != nil {
			return err
		}
		file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o666)
		if err != nil {
			return err
		}
		_, err = file.Write(data)
		return errors.Join(err, file.Close())
	})
}

// recordLocks are locks on the bytes of a file beside the data, one for each record number. They do not lie on the
// data, which is replaced when a record changes its length. They are taken only under the writing lock, so that
// none comes between a change and its commit.
type recordLocks struct {
	file *os.File
	held map[int64]bool
}

// maxRecordNumber is the highest that can be locked.
const maxRecordNumber = 1 << 60

func (kp *keeper) recordLockPath() string { return kp.path + ".amt-locks" }

// RecordLockedError is why a record that another process has locked cannot be changed.
type RecordLockedError struct {
	File   string
	Record int64
}

func (e *RecordLockedError) Error() string { return fmt.Sprintf("%s %v", e.what(), ErrLocked) }

func (e *RecordLockedError) what() string { return fmt.Sprintf("record %d of %s", e.Record, e.File) }

// Unwrap returns ErrLocked.
func (e *RecordLockedError) Unwrap() error { return ErrLocked }

// LockRecord keeps other programs from changing or locking the record of that number. They can still read it.
func (s *Files) LockRecord(path string, number int64) error {
	if number < 1 || number > maxRecordNumber {
		return fmt.Errorf("there is no record %d: records count from 1", number)
	}
	kp := s.keeper(path)
	defer kp.forget()
	defer kp.release()
	if kp.records.held[number] {
		return nil
	}
	return kp.await((&RecordLockedError{kp.name, number}).what(), func() (ok bool, err error) {
		if _, err = kp.lock(writing); err == nil {
			ok, err = kp.records.try(kp, number)
		}
		if !ok && err == nil {
			err = kp.commit() // or the holder could not go on
		}
		kp.release()
		return ok, err
	})
}

func (r *recordLocks) try(kp *keeper, number int64) (ok bool, err error) {
	if len(r.held) == 0 {
		r.close(kp)
		if r.file, err = osfile.Open(kp.recordLockPath(), os.O_RDWR|os.O_CREATE); err != nil {
			return false, err
		}
		osfile.ShareLike(r.file, kp.file)
	}
	ok, err = osfile.TryLock(r.file, number, 1, true)
	if ok && len(r.held) == 0 {
		own, _ := osfile.StampOf(r.file)
		named, _ := osfile.StampAt(kp.recordLockPath())
		ok, r.held = own.ID == named.ID, map[int64]bool{} // the last holder may have removed it just now
	}
	if ok {
		r.held[number] = true
	} else if len(r.held) == 0 {
		r.close(kp)
	}
	return ok, err
}

// heldByOthers reports whether someone else has locked a record. On the way it removes a file of locks whose last
// holder was killed.
func (r *recordLocks) heldByOthers(kp *keeper) bool {
	if r.file == nil {
		var err error
		if r.file, err = osfile.Open(kp.recordLockPath(), os.O_RDWR); err != nil {
			return false
		}
		defer r.close(kp)
	}
	locked, _ := osfile.IsLocked(r.file, 1, maxRecordNumber) // where there are no locks, nobody has one
	return locked
}

// UnlockRecord commits the changes to the file, and undoes LockRecord. It reports whether the record was locked.
func (s *Files) UnlockRecord(path string, number int64) (was bool, err error) {
	err = s.with(path, func(kp *keeper) error {
		r := &kp.records
		if was = r.held[number]; was {
			osfile.Unlock(r.file, number, 1)
		}
		if delete(r.held, number); len(r.held) == 0 {
			r.close(kp)
		}
		return nil
	})
	return was, err
}

// UnlockRecords commits the changes to the file, and gives up the locks on all its records.
func (s *Files) UnlockRecords(path string) error {
	return s.with(path, func(kp *keeper) error {
		kp.records.close(kp)
		return nil
	})
}

// close gives up all record locks, and removes their file if nobody else has one.
func (r *recordLocks) close(kp *keeper) {
	if r.file == nil {
		return
	}
	for number := range r.held {
		osfile.Unlock(r.file, number, 1)
	}
	if alone, _ := osfile.TryLock(r.file, 1, maxRecordNumber, true); alone {
		own, _ := osfile.StampOf(r.file)
		if named, err := osfile.StampAt(kp.recordLockPath()); err == nil && named.ID == own.ID {
			_ = os.Remove(kp.recordLockPath()) // it does no harm if it stays
		}
	}
	_ = r.file.Close()
	*r = recordLocks{}
}

// checkUnlocked refuses the change of a record that someone else has locked.
func (c *changes) checkUnlocked(kp *keeper, number int64) (err error) {
	if !c.lookedForLocks {
		if c.recordLocks, err = osfile.Open(kp.recordLockPath(), os.O_RDONLY); unlessMissing(err) != nil {
			return err
		}
		c.lookedForLocks = true
	}
	if c.recordLocks == nil || kp.records.held[number] {
		return nil
	}
	locked, err := osfile.IsLocked(c.recordLocks, number, 1)
	if locked {
		return &RecordLockedError{kp.name, number}
	}
	return err
}
