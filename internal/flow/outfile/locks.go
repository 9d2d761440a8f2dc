package outfile

import (
	"os"
	"strings"

	"amt/recfile"
)

// LockedVariable names the environment variable in which a process tells its children which files it has locked,
// one path to a line.
const LockedVariable = "AMT_LOCKED"

// IsLockedForUs reports whether a parent process holds a lock on the file until this process ends.
// To wait for that lock would be to wait for ever.
func IsLockedForUs(path string) bool {
	for held := range strings.Lines(os.Getenv(LockedVariable)) {
		if sameFile(strings.TrimSuffix(held, "\n"), path) {
			return true
		}
	}
	return false
}

func sameFile(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(infoA, infoB)
}

// unlock gives back the lock of a commit. If the program had locked the path before, its lock lies on the file that
// has just been replaced, and taking it once more moves it to the new one.
func unlock(locks *recfile.Files, path string) {
	_ = locks.Unlock(path) // No change is pending, so this cannot fail.
	if locked, _ := locks.IsLocked(path); locked && locks.Lock(path) == nil {
		_ = locks.Unlock(path)
	}
}
