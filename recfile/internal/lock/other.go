package lock

import (
	"os"

	"amt/recfile/internal/osfile"
)

// LockOther waits for the lock on another file that goes with this one, such as its log. A pending change to this file
// stays pending meanwhile. The lock lasts until UnlockOther, or until the handle is closed.
func (f *File) LockOther(handle *os.File) error {
	return f.await(handle.Name(), func() (bool, error) { return osfile.TryLock(handle, Writing.offset(), 1, true) })
}

// UnlockOther undoes LockOther.
func (f *File) UnlockOther(handle *os.File) { osfile.Unlock(handle, Writing.offset(), 1) }
