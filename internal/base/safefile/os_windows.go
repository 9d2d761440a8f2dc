package safefile

import (
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"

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

// IsNull reports whether a path names the device that drops what it gets.
func IsNull(path string) bool {
	return strings.EqualFold(strings.TrimSuffix(strings.TrimPrefix(path, `\\.\`), ":"), os.DevNull)
}

// spelledAsOnDisk gives a file that exists its own letter case, and its long name in place of one like ACCOUN~1.DAT.
func spelledAsOnDisk(path string) string {
	spelled, err := filepath.EvalSymlinks(path)
	if err != nil {
		return path
	}
	return spelled
}

// OpenFile is os.OpenFile, but the file can still be renamed and removed, and O_APPEND holds together with O_TRUNC.
func OpenFile(path string, flag int, mode fs.FileMode) (*os.File, error) {
	info, err := os.Stat(path)
	existed := err == nil
	if existed && !info.Mode().IsRegular() {
		return os.OpenFile(path, flag&^os.O_TRUNC, mode) // A device or pipe has nothing to cut, and may refuse to.
	}
	file, err := createFile(path, accessFor(flag), shareAll, dispositionFor(flag), windows.FILE_ATTRIBUTE_NORMAL)
	if err != nil || flag&os.O_TRUNC == 0 || !existed {
		return file, err
	}
	// A handle that only appends cannot shorten its file.
	if err := os.Truncate(path, 0); err != nil {
		_ = file.Close() // Nothing was written.
		return nil, err
	}
	return file, nil
}

const shareAll = windows.FILE_SHARE_READ | windows.FILE_SHARE_WRITE | windows.FILE_SHARE_DELETE

func accessFor(flag int) (access uint32) {
	if flag&os.O_WRONLY == 0 {
		access = windows.GENERIC_READ
	}
	switch {
	case flag&(os.O_WRONLY|os.O_RDWR) == 0:
		return access
	case flag&os.O_APPEND != 0:
		// Windows sends every write to the end only if the handle has no right to write elsewhere.
		return access | windows.FILE_READ_ATTRIBUTES | windows.FILE_GENERIC_WRITE&^windows.FILE_WRITE_DATA
	}
	return access | windows.GENERIC_WRITE
}

func dispositionFor(flag int) uint32 {
	switch {
	case flag&os.O_CREATE == 0:
		return windows.OPEN_EXISTING
	case flag&os.O_EXCL != 0:
		return windows.CREATE_NEW
	}
	return windows.OPEN_ALWAYS
}

func createFile(path string, access, share, disposition, attributes uint32) (*os.File, error) {
	name, err := windows.UTF16PtrFromString(path)
	var handle windows.Handle
	if err == nil {
		handle, err = windows.CreateFile(name, access, share, nil, disposition, attributes, 0)
	}
	if err != nil {
		return nil, &fs.PathError{Op: "open", Path: path, Err: err}
	}
	return os.NewFile(uintptr(handle), path), nil
}
