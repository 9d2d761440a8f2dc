package safefile

import (
	"cmp"
	"errors"
	"os"
	"path/filepath"
	"time"

	"golang.org/x/sys/windows"
)

const (
	usualPatience = 10 * time.Second
	// briefPatience outlasts a virus scanner's look at a file.
	briefPatience = time.Second
)

// Rename gives a file another name, in place of any file that has it. That name is never missing meanwhile.
//
// Only NTFS can replace a file that is open. Elsewhere everyone must close it first, which ends the caller's locks.
// So Rename puts up a sign that keeps the other users of locks away, and then has this process close the file.
func Rename(from, to string, inUse InUse) error {
	err := renameOnce(from, to)
	if !isRefusal(err) {
		return err
	}
	var sign *os.File
	err = retry(cmp.Or(inUse.Patience, usualPatience), func() (err error) {
		if sign == nil {
			sign, err = makeWay(to, inUse)
		}
		if err != nil {
			return err
		}
		return renameOnce(from, to)
	})
	if sign != nil {
		_ = sign.Close() // It is empty.
	}
	if isRefusal(err) && (isOpen(to) || isOpen(from)) {
		return &os.LinkError{Op: "rename", Old: from, New: to, Err: ErrInUse}
	}
	return err
}

// renameOnce goes through os.Root if it can, whose rename replaces a file that is open where the disk allows that.
func renameOnce(from, to string) error {
	if filepath.Dir(from) != filepath.Dir(to) {
		return os.Rename(from, to)
	}
	folder, err := os.OpenRoot(filepath.Dir(to))
	if err != nil {
		return os.Rename(from, to)
	}
	defer func() { _ = folder.Close() }() // It was only read.
	return folder.Rename(filepath.Base(from), filepath.Base(to))
}

func signPath(path string) string { return path + ".amt-replacing" }

// makeWay puts up the sign, and closes this process's handles on a file. The system removes the sign once that is
// closed, even if the process is killed.
func makeWay(path string, inUse InUse) (sign *os.File, err error) {
	sign, err = createFile(signPath(path), windows.GENERIC_WRITE|windows.DELETE, 0, windows.OPEN_ALWAYS, windows.FILE_FLAG_DELETE_ON_CLOSE)
	if err != nil {
		return nil, err
	}
	if inUse.LetGo != nil {
		inUse.LetGo()
	}
	return sign, detachReaders(path)
}

// IsBeingReplaced reports whether some program waits for all others to close a file, so that it can replace it.
// Whoever has taken a lock on a file must ask this next, and if so close the file and wait.
func IsBeingReplaced(path string) bool {
	// A sign that can be opened was left by a power cut, and means nothing.
	sign, err := createFile(signPath(path), windows.GENERIC_READ, shareAll, windows.OPEN_EXISTING, 0)
	if err == nil {
		_ = sign.Close() // It was not even read.
	}
	return errors.Is(err, windows.ERROR_SHARING_VIOLATION)
}

// Remove removes a file. Its name is free at once, even if the file is open: outside NTFS a removed file keeps its
// name until it is closed, so it first gets another one.
func Remove(path string) error {
	info, err := os.Lstat(path)
	if err != nil || !info.Mode().IsRegular() {
		return os.Remove(path)
	}
	aside := temporaryName(filepath.Dir(path), temporaryMark)
	err = retry(briefPatience, func() error { return os.Rename(path, aside) })
	if err != nil {
		return os.Remove(path)
	}
	err = retry(briefPatience, func() error { return os.Remove(aside) })
	if err != nil {
		return errors.Join(&os.PathError{Op: "remove", Path: path, Err: errors.Unwrap(err)}, os.Rename(aside, path))
	}
	return nil
}

// RemoveAll removes a folder with all that it holds. Where the system lacks the call that os.RemoveAll uses, as
// wine 8 does, it removes the files one by one.
func RemoveAll(path string) error {
	if os.RemoveAll(path) == nil {
		return nil
	}
	if info, err := os.Lstat(path); err == nil && info.Mode().Type() == os.ModeDir {
		entries, _ := os.ReadDir(path) // What stays makes the last step fail.
		for _, entry := range entries {
			_ = RemoveAll(filepath.Join(path, entry.Name()))
		}
	}
	return os.Remove(path)
}

// retry repeats a step for as long as it may have failed because a file is open.
func retry(patience time.Duration, step func() error) error {
	const longestPause = 50 * time.Millisecond
	deadline := time.Now().Add(patience)
	for pause := time.Millisecond; ; pause = min(2*pause, longestPause) {
		err := step()
		if !isRefusal(err) || time.Now().After(deadline) {
			return err
		}
		time.Sleep(pause)
	}
}

// isRefusal reports whether an error is one that Windows gives for a file that is open.
func isRefusal(err error) bool {
	return errors.Is(err, windows.ERROR_ACCESS_DENIED) || errors.Is(err, windows.ERROR_SHARING_VIOLATION)
}

// isOpen tells a file that somebody has open from one for which this user lacks the rights.
func isOpen(path string) bool {
	file, err := createFile(path, windows.GENERIC_READ, 0, windows.OPEN_EXISTING, 0)
	if err == nil {
		_ = file.Close() // It was not even read.
	}
	return errors.Is(err, windows.ERROR_SHARING_VIOLATION)
}
