//go:build linux || darwin

package osfile

import (
	"errors"
	"io/fs"
	"os"

	"golang.org/x/sys/unix"
)

// OpenFilesHinder says that a file which is merely open can keep others from replacing it.
const OpenFilesHinder = false

// Open opens a file such that it can still be renamed, replaced and removed.
func Open(path string, flag int) (*os.File, error) {
	return os.OpenFile(path, flag|unix.O_NONBLOCK, 0o666) // a named pipe must not keep it waiting
}

// OpenToLock opens a file that may be written, for exclusive locks and for Write.
func OpenToLock(path string) (*os.File, error) { return Open(path, os.O_RDWR) }

// Write hands write a handle that can change a file from OpenToLock, whose path is given.
func Write(f *os.File, _ string, write func(*os.File) error) error { return write(f) }

// TryLock locks some bytes, which need not exist, unless someone else's lock is in the way.
func TryLock(f *os.File, start, length int64, exclusive bool) (bool, error) {
	lock := unix.Flock_t{Type: unix.F_RDLCK, Start: start, Len: length}
	if exclusive {
		lock.Type = unix.F_WRLCK
	}
	err := unix.FcntlFlock(f.Fd(), setLock, &lock)
	if err == nil || errors.Is(err, unix.EAGAIN) || errors.Is(err, unix.EACCES) || errors.Is(err, unix.EINTR) {
		return err == nil, nil
	}
	return false, &fs.PathError{Op: "lock", Path: f.Name(), Err: err}
}

// Unlock undoes a TryLock of the same bytes.
func Unlock(f *os.File, start, length int64) {
	_ = unix.FcntlFlock(f.Fd(), setLock, &unix.Flock_t{Type: unix.F_UNLCK, Start: start, Len: length}) // closing unlocks too
}

// IsLocked reports whether someone else has locked any of some bytes.
func IsLocked(f *os.File, start, length int64) (bool, error) {
	lock := unix.Flock_t{Type: unix.F_WRLCK, Start: start, Len: length}
	if err := unix.FcntlFlock(f.Fd(), getLock, &lock); err != nil {
		return false, &fs.PathError{Op: "lock", Path: f.Name(), Err: err}
	}
	return lock.Type != unix.F_UNLCK, nil
}

// UnlockDatabase gives up the lock that bbolt takes on a file when it opens it.
func UnlockDatabase(f *os.File) { _ = unix.Flock(int(f.Fd()), unix.LOCK_UN) }

// StampOf returns the stamp of an open file.
func StampOf(f *os.File) (Stamp, error) {
	var stat unix.Stat_t
	err := unix.Fstat(int(f.Fd()), &stat)
	return stampFrom(&stat, f.Name(), err)
}

// StampAt returns the stamp of the file that a path names.
func StampAt(path string) (Stamp, error) {
	var stat unix.Stat_t
	err := unix.Stat(path, &stat)
	return stampFrom(&stat, path, err)
}

func stampFrom(stat *unix.Stat_t, path string, err error) (Stamp, error) {
	if err != nil {
		return Stamp{}, &fs.PathError{Op: "stat", Path: path, Err: err}
	}
	return Stamp{ID: stat.Ino, Size: stat.Size, Modified: stat.Mtim.Nano(), Changed: stat.Ctim.Nano()}, nil
}

// ShareLike lets those who can read or write model do the same with f, as far as this user may arrange it.
func ShareLike(f, model *os.File) {
	var stat unix.Stat_t
	if unix.Fstat(int(model.Fd()), &stat) != nil {
		return
	}
	if f.Chown(int(stat.Uid), int(stat.Gid)) != nil {
		_ = f.Chown(-1, int(stat.Gid))
	}
	_ = f.Chmod(fs.FileMode(stat.Mode)&0o666 | 0o600) // some file systems have no modes
}
