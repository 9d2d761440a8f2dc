package osfile

import (
	"io/fs"
	"time"

	"golang.org/x/sys/unix"
)

// F_OFD_SETLK and F_OFD_GETLK of <sys/fcntl.h>, which package unix lacks.
const setLock, getLock = 90, 92

// Times returns when a file was made and last read.
func Times(path string) (created, accessed time.Time, err error) {
	var stat unix.Stat_t
	if err := unix.Stat(path, &stat); err != nil {
		return created, accessed, &fs.PathError{Op: "stat", Path: path, Err: err}
	}
	return time.Unix(stat.Btim.Unix()), time.Unix(stat.Atim.Unix()), nil
}
