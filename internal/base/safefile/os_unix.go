//go:build unix

package safefile

import (
	"errors"
	"io/fs"
	"os"
	"syscall"
)

// Scratch returns a file in TMPDIR that has no name, and so vanishes however the process ends.
func Scratch() (*os.File, error) {
	pending.Lock()
	defer pending.Unlock()
	f, err := os.CreateTemp("", "amt-*")
	if err != nil {
		return nil, err
	}
	if err := os.Remove(f.Name()); err != nil {
		return nil, errors.Join(err, f.Close())
	}
	return f, nil
}

// SyncDir puts a folder's list of names on disk.
func SyncDir(path string) error {
	dir, err := os.Open(path)
	if errors.Is(err, fs.ErrPermission) {
		return nil // a drop folder can be written but not opened
	}
	if err != nil {
		return err
	}
	if err = dir.Sync(); errors.Is(err, syscall.EINVAL) || errors.Is(err, errors.ErrUnsupported) {
		err = nil
	}
	return errors.Join(err, dir.Close())
}

// keepOwner hands f to the old file's owner and group, as far as this user may.
func keepOwner(f *os.File, old fs.FileInfo) {
	if stat, ok := old.Sys().(*syscall.Stat_t); ok && f.Chown(int(stat.Uid), int(stat.Gid)) != nil {
		_ = f.Chown(-1, int(stat.Gid))
	}
}

// Reader is a file that is open for reading. It keeps its content when its path is replaced or removed.
type Reader = os.File

// Open opens a file for reading.
func Open(path string) (*Reader, error) { return os.Open(path) }

// OpenFile is os.OpenFile. The file can still be renamed and removed.
func OpenFile(path string, flag int, mode fs.FileMode) (*os.File, error) {
	return os.OpenFile(path, flag, mode)
}

// Rename gives a file another name, in place of any file that has it. That name is never missing meanwhile.
func Rename(from, to string, _ InUse) error { return os.Rename(from, to) }

// Remove removes a file. Its name is free at once, even if the file is open.
func Remove(path string) error { return os.Remove(path) }

// IsBeingReplaced reports whether some program waits for all others to close a file, which Unix never needs.
func IsBeingReplaced(string) bool { return false }

// IsNull reports whether a path names the device that drops what it gets.
func IsNull(path string) bool { return path == os.DevNull }

func spelledAsOnDisk(path string) string { return path }

// RemoveAll removes a folder with all that it holds.
func RemoveAll(path string) error { return os.RemoveAll(path) }
