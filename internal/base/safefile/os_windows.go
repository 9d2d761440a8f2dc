package safefile

import (
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"

	"golang.org/x/sys/windows"
)

// Scratch returns a temporary file that the system deletes however the process ends.
func Scratch() (*os.File, error) {
	name := filepath.Join(os.TempDir(), fmt.Sprintf("amt-%016x", rand.Uint64()))
	return os.OpenFile(name, os.O_RDWR|os.O_CREATE|os.O_EXCL|windows.O_FILE_FLAG_DELETE_ON_CLOSE, 0o600)
}

// SyncDir does nothing: Windows has no call that syncs a folder.
func SyncDir(string) error { return nil }

func keepOwner(*os.File, fs.FileInfo) {}

// replace goes through os.Root, whose rename can replace a file that is open.
func replace(temporary, target string) error {
	if folder, err := os.OpenRoot(filepath.Dir(target)); err == nil {
		defer func() { _ = folder.Close() }()
		return folder.Rename(filepath.Base(temporary), filepath.Base(target))
	}
	return os.Rename(temporary, target)
}
