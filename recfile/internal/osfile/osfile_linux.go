package osfile

import (
	"io/fs"
	"os"
	"time"

	"golang.org/x/sys/unix"
)

const setLock, getLock = unix.F_OFD_SETLK, unix.F_OFD_GETLK

// Times returns when a file was made and last read. The first is zero where the file system does not keep it.
func Times(path string) (created, accessed time.Time, err error) {
	var stat unix.Stat_t
	if err := unix.Stat(path, &stat); err != nil {
		return created, accessed, &fs.PathError{Op: "stat", Path: path, Err: err}
	}
	var more unix.Statx_t
	if unix.Statx(unix.AT_FDCWD, path, 0, unix.STATX_BTIME, &more) == nil && more.Mask&unix.STATX_BTIME != 0 && more.Btime.Sec != 0 {
		created = time.Unix(more.Btime.Sec, int64(more.Btime.Nsec))
	}
	return created, time.Unix(stat.Atim.Unix()), nil
}

// InMemory returns an empty file that needs no folder.
func InMemory() (*os.File, error) {
	fd, err := unix.MemfdCreate("amt", unix.MFD_CLOEXEC)
	if err != nil {
		return nil, err
	}
	return os.NewFile(uintptr(fd), "memory"), nil
}
