package osfile

import (
	"errors"
	"io/fs"
	"os"
	"syscall"
	"time"
	"unsafe"

	"golang.org/x/sys/windows"

	"amt/internal/base/safefile"
)

// OpenFilesHinder says that a file which is merely open can keep others from replacing it.
const OpenFilesHinder = true

// Open opens a file such that it can still be renamed, replaced and removed.
func Open(path string, flag int) (*os.File, error) { return safefile.OpenFile(path, flag, 0o666) }

// OpenToLock opens a file that may be written, for exclusive locks and for Write. The handle itself only reads,
// because many programs cannot open a file that another has open for writing.
func OpenToLock(path string) (*os.File, error) {
	probe, err := Open(path, os.O_RDWR)
	if err != nil {
		return nil, err
	}
	_ = probe.Close() // Nothing was written.
	return Open(path, os.O_RDONLY)
}

// Write hands write a handle that can change a file from OpenToLock, whose path is given.
func Write(f *os.File, path string, write func(*os.File) error) error {
	writable, err := Open(path, os.O_RDWR)
	if err != nil {
		return err
	}
	defer func() { _ = writable.Close() }() // The caller syncs what it writes.
	locked, err := StampOf(f)
	if err != nil {
		return err
	}
	opened, err := StampOf(writable)
	if err != nil {
		return err
	}
	if opened.ID != locked.ID {
		return errors.New("another program, which takes no locks, has replaced it meanwhile")
	}
	return write(writable)
}

func overlapped(start int64) *windows.Overlapped {
	return &windows.Overlapped{Offset: uint32(start), OffsetHigh: uint32(start >> 32)}
}

// TryLock locks some bytes, which need not exist, unless someone else's lock is in the way.
func TryLock(f *os.File, start, length int64, exclusive bool) (bool, error) {
	flags := uint32(windows.LOCKFILE_FAIL_IMMEDIATELY)
	if exclusive {
		flags |= windows.LOCKFILE_EXCLUSIVE_LOCK
	}
	err := windows.LockFileEx(windows.Handle(f.Fd()), flags, 0, uint32(length), uint32(length>>32), overlapped(start))
	if err == nil || errors.Is(err, windows.ERROR_LOCK_VIOLATION) {
		return err == nil, nil
	}
	return false, &fs.PathError{Op: "lock", Path: f.Name(), Err: err}
}

// Unlock undoes a TryLock of the same bytes.
func Unlock(f *os.File, start, length int64) {
	_ = windows.UnlockFileEx(windows.Handle(f.Fd()), 0, uint32(length), uint32(length>>32), overlapped(start)) // closing unlocks too
}

// IsLocked reports whether someone else has locked any of some bytes.
func IsLocked(f *os.File, start, length int64) (bool, error) {
	free, err := TryLock(f, start, length, false)
	if free {
		Unlock(f, start, length)
	}
	return !free && err == nil, err
}

// UnlockDatabase gives up the lock that bbolt takes on a file when it opens it.
func UnlockDatabase(f *os.File) { Unlock(f, -1, 1) }

// StampOf returns the stamp of an open file.
func StampOf(f *os.File) (Stamp, error) {
	var info windows.ByHandleFileInformation
	var basic struct { // FILE_BASIC_INFO, whose times count tenths of a microsecond
		created, accessed, modified, changed int64
		_                                    [2]uint32
	}
	handle := windows.Handle(f.Fd())
	err := windows.GetFileInformationByHandle(handle, &info)
	if err == nil {
		err = windows.GetFileInformationByHandleEx(handle, windows.FileBasicInfo, (*byte)(unsafe.Pointer(&basic)), uint32(unsafe.Sizeof(basic)))
	}
	if err != nil {
		return Stamp{}, &fs.PathError{Op: "stat", Path: f.Name(), Err: err}
	}
	changed := max(basic.changed, basic.modified) // FAT keeps no time of change
	return Stamp{
		ID:       uint64(info.FileIndexHigh)<<32 | uint64(info.FileIndexLow),
		Size:     int64(info.FileSizeHigh)<<32 | int64(info.FileSizeLow),
		Modified: info.LastWriteTime.Nanoseconds(),
		Changed:  (&windows.Filetime{LowDateTime: uint32(changed), HighDateTime: uint32(changed >> 32)}).Nanoseconds(),
	}, nil
}

// StampAt returns the stamp of the file that a path names.
func StampAt(path string) (Stamp, error) {
	const share = windows.FILE_SHARE_READ | windows.FILE_SHARE_WRITE | windows.FILE_SHARE_DELETE
	name, err := windows.UTF16PtrFromString(path)
	var handle windows.Handle
	if err == nil {
		handle, err = windows.CreateFile(name, windows.FILE_READ_ATTRIBUTES, share, nil, windows.OPEN_EXISTING, 0, 0)
	}
	if err != nil {
		return Stamp{}, &fs.PathError{Op: "stat", Path: path, Err: err}
	}
	f := os.NewFile(uintptr(handle), path)
	defer func() { _ = f.Close() }()
	return StampOf(f)
}

// Times returns when a file was made and last read.
func Times(path string) (created, accessed time.Time, err error) {
	info, err := os.Stat(path)
	if err != nil {
		return created, accessed, err
	}
	data := info.Sys().(*syscall.Win32FileAttributeData)
	return time.Unix(0, data.CreationTime.Nanoseconds()), time.Unix(0, data.LastAccessTime.Nanoseconds()), nil
}

// ShareLike does nothing: a file takes its rights from its folder.
func ShareLike(_, _ *os.File) {}
