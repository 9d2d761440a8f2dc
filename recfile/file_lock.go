package recfile

import (
	"errors"
	"fmt"
	"os"

	"amt/internal/base/safefile"
	"amt/recfile/internal/lock"
)

// ErrLocked is the cause of every error for a lock that someone else holds.
var ErrLocked = lock.ErrLocked

// Lock locks a file for this program, until as many calls of Unlock. Others that use it through Files wait.
func (s *Files) Lock(path string) error { return s.with(path, (*sharedFile).Own) }

// Unlock undoes a Lock.
func (s *Files) Unlock(path string) error {
	return s.with(path, func(shared *sharedFile) error {
		shared.Disown()
		return nil
	})
}

// LetGo closes a file that this program has locked in order to replace it by other means, for a system that cannot
// replace a file that is open. The lock is taken again when the file is next used.
func (s *Files) LetGo(path string) {
	shared := s.share(path)
	defer shared.forget()
	if !shared.HasChange() {
		shared.Drop()
	}
}

// IsLocked reports whether this program or another has locked a whole file. A missing file is not locked.
func (s *Files) IsLocked(path string) (bool, error) {
	shared := s.share(path)
	defer shared.forget()
	return shared.IsOwnedByAnyone()
}

// Await is Recover that also commits this program's changes to the file, and waits while another has it locked or,
// for one who means to write, has a change pending. It does nothing for what is no file on disk.
func (s *Files) Await(path string, toWrite bool) error {
	return s.with(path, func(shared *sharedFile) error { return shared.AwaitTurn(toWrite) })
}

// Append adds bytes, without journal or sync, to the file that a path names once no change to it is pending.
// It makes a file that is missing.
func (s *Files) Append(path string, data []byte) error {
	return s.with(path, func(shared *sharedFile) error {
		if err := shared.AwaitTurn(true); err != nil {
			return err
		}
		file, err := safefile.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o666)
		if err != nil {
			return err
		}
		_, err = file.Write(data)
		return errors.Join(err, file.Close())
	})
}

// RecordLockedError is why a record that another process has locked cannot be changed.
type RecordLockedError struct {
	File   string
	Record int64
}

func (e *RecordLockedError) Error() string {
	return fmt.Sprintf("record %d of %s %v", e.Record, e.File, ErrLocked)
}

// Unwrap returns ErrLocked.
func (e *RecordLockedError) Unwrap() error { return ErrLocked }

// LockRecord keeps other programs from changing or locking the record of that number. They can still read it.
func (s *Files) LockRecord(path string, number int64) error {
	shared := s.share(path)
	defer shared.forget()
	return shared.LockRecord(number)
}

// UnlockRecord commits the changes to the file, and undoes LockRecord. It reports whether the record was locked.
func (s *Files) UnlockRecord(path string, number int64) (was bool, err error) {
	err = s.with(path, func(shared *sharedFile) error {
		was = shared.UnlockRecord(number)
		return nil
	})
	return was, err
}

// UnlockRecords commits the changes to the file, and gives up the locks on all its records.
func (s *Files) UnlockRecords(path string) error {
	return s.with(path, func(shared *sharedFile) error {
		shared.UnlockRecords()
		return nil
	})
}

// checkUnlocked refuses the change of a record that someone else has locked.
func (f *File) checkUnlocked(number int64) error {
	locked, err := f.changes.recordLocks.IsLocked(f.shared.File, number)
	if locked {
		return &RecordLockedError{f.shared.Name, number}
	}
	return err
}
