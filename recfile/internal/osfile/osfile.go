// Package osfile holds what each operating system does its own way: locks on single bytes, and what is known of a
// file besides its content.
//
// A lock belongs to the open file that took it, and vanishes when that is closed or its process dies.
package osfile

import (
	"errors"
	"os"
	"syscall"
	"time"
)

// Stamp tells one state of a file from another. A program can set Modified back, but not Changed.
type Stamp struct {
	ID       uint64 `json:"id"` // the inode
	Size     int64  `json:"size"`
	Modified int64  `json:"modified"`
	Changed  int64  `json:"changed"`
}

// AwaitTick returns once the file system's clock has left the tick in which a stamp was made, so that any further
// edit changes the stamp. It reads that clock by writing a zero at the start of probe, a file in the same folder.
func AwaitTick(stamp Stamp, probe *os.File) error {
	const coarsestTick = 2 * time.Second // FAT's
	for pause, start := 50*time.Microsecond, time.Now(); time.Since(start) <= coarsestTick; pause = min(2*pause, 20*time.Millisecond) {
		if _, err := probe.WriteAt([]byte{0}, 0); err != nil {
			return err
		}
		now, err := StampOf(probe)
		if ahead := time.Duration(stamp.Changed - now.Changed); err != nil || ahead < 0 || ahead > coarsestTick {
			return err
		}
		time.Sleep(pause)
	}
	return nil
}

// IsReadOnly reports whether an error says that this user, or anyone, may not write there.
func IsReadOnly(err error) bool {
	return errors.Is(err, os.ErrPermission) || errors.Is(err, syscall.EROFS)
}
