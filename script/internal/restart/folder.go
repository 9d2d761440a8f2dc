package restart

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"amt/internal/base/safefile"
	"amt/recfile"
)

const (
	folderSuffix = ".amt-restart"
	lockFile     = "lock"
	pointFile    = "point.json"
)

// Folder is where a report keeps what a restart needs. It lies in the working folder, and is locked while it is open.
type Folder struct {
	report string
	path   string
	locks  recfile.Files
}

// HasPoint reports whether the folder of a report holds a point.
func HasPoint(report string) bool {
	_, err := os.Stat(filepath.Join(report+folderSuffix, pointFile))
	return err == nil
}

// OpenFolder makes the folder of a report if it is missing, and locks it.
func OpenFolder(report string) (*Folder, error) {
	// A run that has just been killed may take a moment to lose its lock.
	const patience = 500 * time.Millisecond
	f := &Folder{report: report, path: report + folderSuffix, locks: recfile.Files{Wait: patience}}
	err := f.lock()
	if errors.Is(err, recfile.ErrLocked) || errors.Is(err, fs.ErrNotExist) {
		err = fmt.Errorf("the report %s is already running in this folder, and one with SRN can only run once at a time", report)
	} else if err != nil {
		err = fmt.Errorf("a report with SRN needs a folder for its restart point: %w", err)
	}
	if err != nil {
		f.locks.Close()
		return nil, err
	}
	return f, nil
}

func (f *Folder) lock() error {
	// It will hold copies of files that others may not be allowed to read.
	err := os.Mkdir(f.path, 0o700)
	if err != nil && !errors.Is(err, fs.ErrExist) {
		return err
	}
	file, err := safefile.OpenFile(f.File(lockFile), os.O_WRONLY|os.O_CREATE, 0o666)
	if err != nil {
		return err
	}
	return errors.Join(file.Close(), f.locks.Lock(f.File(lockFile)))
}

// File returns the path of a file in the folder.
func (f *Folder) File(name string) string { return filepath.Join(f.path, name) }

// Close unlocks the folder. If it has no point, it is removed.
func (f *Folder) Close() {
	if HasPoint(f.report) {
		f.locks.Close()
		return
	}
	_ = safefile.Remove(f.File(lockFile)) // A folder without a point does no harm.
	f.locks.Close()
	_ = os.Remove(f.path)
}

// load returns nil if there is no point.
func (f *Folder) load() (*Point, error) {
	data, err := os.ReadFile(f.File(pointFile))
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	if err != nil {
		return nil, err
	}
	return decode[Point](data, f.File(pointFile))
}

func (f *Folder) store(point *Point) error {
	return writeFile(f.File(pointFile), func(out io.Writer) error { return json.NewEncoder(out).Encode(point) })
}

// empty removes all but the lock. The point goes last if the run has ended, so that the run ends right after that.
// Otherwise it goes first, so that it is never there without what it needs.
func (f *Folder) empty(hasEnded bool) error {
	if !hasEnded {
		if err := f.removePoint(); err != nil {
			return err
		}
	}
	files, err := os.ReadDir(f.path)
	for _, file := range files {
		if name := file.Name(); name != lockFile && name != pointFile {
			err = errors.Join(err, safefile.RemoveAll(f.File(name)))
		}
	}
	if err != nil {
		return err
	}
	return f.removePoint()
}

func (f *Folder) removePoint() error {
	err := os.Remove(f.File(pointFile))
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	return err
}
