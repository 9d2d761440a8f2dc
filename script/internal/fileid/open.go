package fileid

import (
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"slices"
	"time"

	"amt/internal/base/safefile"
)

// holding is how an id holds its file from OPEN, CREATE or APPEND until CLOSE.
type holding struct {
	opened    bool
	exclusive bool
	records   map[int64]bool // those that LOCKREC has locked
	// finalPath is the id's own path, while the id stands for the file that CREATE (TEMP) made.
	finalPath string
}

func (f *File) lock() error {
	if f.holding.exclusive {
		return nil
	}
	err := f.set.disk.Lock(f.path)
	f.holding.exclusive = err == nil
	return err
}

// release gives up the id's locks, and deletes the file that CREATE (TEMP) made.
func (f *File) release() error {
	held, disk := f.holding, &f.set.disk
	var all error
	if held.finalPath != "" {
		all = unlessMissing(f.set.delete(f.path))
	}
	if len(held.records) > 0 {
		all = errors.Join(all, disk.UnlockRecords(f.path))
	}
	if held.exclusive {
		all = errors.Join(all, disk.Unlock(f.path))
	}
	if held.finalPath != "" {
		f.path = held.finalPath
		f.appends = false
	}
	f.holding = holding{}
	return all
}

func unlessMissing(err error) error {
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	return err
}

// OpenOptions is how OPEN opens a file.
type OpenOptions struct {
	Exclusive bool
	// Sleep pauses the program between two looks for a missing file. Without it, Open waits for no file and no lock.
	Sleep func(time.Duration)
}

// Open opens the file at its first record. It returns an OpenError if the file is missing or locked.
func (f *File) Open(options OpenOptions) error {
	if f.path == StandardStream {
		f.holding.opened = true
		return nil
	}
	if err := errors.Join(f.CheckOnDisk(), f.rewind(), f.set.Flush()); err != nil {
		return err
	}
	var err error
	if options.Sleep == nil {
		err = f.openAtOnce(options.Exclusive)
	} else {
		err = f.openWhenThere(options)
	}
	f.holding.opened = err == nil
	f.eof = err != nil
	if err != nil {
		return OpenError{err}
	}
	return nil
}

func (f *File) openAtOnce(exclusive bool) error {
	const enoughForACommit = 200 * time.Millisecond
	disk := &f.set.disk
	disk.Wait = enoughForACommit
	defer func() { disk.Wait = f.set.host.Wait }()
	return f.tryOpen(exclusive)
}

func (f *File) openWhenThere(options OpenOptions) error {
	const interval = 50 * time.Millisecond
	start, bound := time.Now(), f.set.host.Wait
	for tries := 1; ; tries++ {
		err := f.tryOpen(options.Exclusive)
		if !errors.Is(err, fs.ErrNotExist) {
			return err
		}
		if bound > 0 && time.Since(start) >= bound {
			return fmt.Errorf("%s does not exist (waited %v)", f.path, bound.Round(time.Millisecond))
		}
		if tries == 1 {
			f.set.warn("%s does not exist yet; waiting for it", f.path)
		}
		options.Sleep(interval)
	}
}

func (f *File) tryOpen(exclusive bool) error {
	info, err := os.Stat(f.path)
	switch {
	case err != nil:
		return err
	case info.IsDir():
		return errFolder(f.path)
	case exclusive:
		return f.lock()
	}
	return f.set.disk.Await(f.path, false)
}

func errFolder(path string) error { return fmt.Errorf("%s is a folder, not a file", path) }

// Create makes an empty file in place of any other, and locks it if exclusive is set.
func (f *File) Create(exclusive bool) error {
	if err := f.Close(); err != nil {
		return err
	}
	if err := f.set.create(f.path); err != nil {
		return err
	}
	f.markCreated()
	if exclusive {
		return f.lock()
	}
	return nil
}

// CreateTemp makes the id stand for a new, locked file beside its own, until Save gives that the id's name.
func (f *File) CreateTemp() error {
	if err := f.Close(); err != nil {
		return err
	}
	path := fmt.Sprintf("%s.%012d", f.path, rand.Int64N(1e12))
	if err := f.set.create(path); err != nil {
		return err
	}
	if old, err := os.Stat(f.path); err == nil {
		_ = os.Chmod(path, old.Mode()|0o200) // Some file systems have no modes.
	}
	f.holding.finalPath = f.path
	f.path = path
	f.markCreated()
	return f.lock()
}

func (f *File) markCreated() {
	f.holding.opened = true
	f.appends = false
	f.clearsOnRead = false
	f.number = 0
}

// Append makes the first write add to the file. With exclusive, it makes a missing file and locks it until Close.
func (f *File) Append(exclusive bool) error {
	f.appends = true
	f.clearsOnRead = false
	if !exclusive || f.path == StandardStream {
		return nil
	}
	if err := f.CheckOnDisk(); err != nil {
		return err
	}
	if !f.Exists() {
		if err := f.set.undo.BeforeAdding(f.path); err != nil {
			return err
		}
		file, err := safefile.OpenFile(f.path, os.O_WRONLY|os.O_CREATE, 0o666)
		if err != nil {
			return err
		}
		_ = file.Close() // Nothing was written.
	}
	f.holding.opened = true
	return f.lock()
}

// Save closes the file, and gives one that CreateTemp made the id's own name.
func (f *File) Save() error {
	if f.holding.finalPath == "" {
		return f.Close()
	}
	return f.MoveTo(f.holding.finalPath)
}

// CloseLocked closes the file, with its content on disk, and keeps it locked until the run ends.
func (f *File) CloseLocked() error {
	var err error
	if out := f.output; out != nil && out.file != nil {
		err = errors.Join(out.writer.Flush(), out.file.Sync())
	}
	if f.holding.finalPath != "" {
		err = errors.Join(err, f.Save())
	}
	err = errors.Join(err, f.rewind())
	if err == nil {
		err = f.set.lockToEnd(f.path)
	}
	return errors.Join(err, f.Close())
}

func (s *Set) lockToEnd(path string) error {
	err := s.disk.Lock(path)
	if err == nil && !slices.Contains(s.lockedToEnd, path) {
		s.lockedToEnd = append(s.lockedToEnd, path)
	}
	return err
}
