package lock

import (
	"errors"
	"fmt"
	"io/fs"
	"os"

	"amt/recfile/internal/osfile"
)

// File holds one program's locks on one path. It serves one goroutine.
type File struct {
	// Name is the path as the user wrote it, for messages.
	Name string
	// Path is absolute and has no links in it.
	Path string

	program Program
	handle  *os.File
	id      uint64 // of the file that handle has open
	// writable says that handle was opened for writing. If that was tried in vain, denied is the reason.
	writable bool
	denied   error
	created  bool // the file was missing, and nothing has been committed to it yet

	held      Set
	takes     int
	recovered osfile.Stamp // the file's stamp when its journal was last looked for

	owned   int          // how many calls of Own have not been undone
	commit  func() error // stores the pending change; nil if there is none
	records recordLocks
}

// New returns the File of a path, without touching the disk.
func New(program Program, name, path string) *File {
	return &File{Name: name, Path: path, program: program}
}

// Handle returns the open file, which is the one that the path named at the last Take. It is for reading only,
// and may be closed once no lock is held.
func (f *File) Handle() *os.File { return f.handle }

// Write hands write a handle that can change the open file.
func (f *File) Write(write func(*os.File) error) error {
	if err := f.CheckWritable(); err != nil {
		return err
	}
	return f.Named(osfile.Write(f.handle, f.Path, write))
}

// HasOpen reports whether the handle is that of the file with this ID.
func (f *File) HasOpen(id uint64) bool { return f.handle != nil && f.id == id }

// CheckWritable returns why the file could not be opened for writing, or nil if it was.
func (f *File) CheckWritable() error {
	if f.writable {
		return nil
	}
	return f.Named(f.denied)
}

// IsNew reports whether the file was made for the pending change.
func (f *File) IsNew() bool { return f.created }

// IsOwned reports whether this program has locked the whole file.
func (f *File) IsOwned() bool { return f.owned > 0 }

// HasLastingLocks reports whether the program has locked the whole file or any of its records.
func (f *File) HasLastingLocks() bool { return f.owned > 0 || len(f.records.held) > 0 }

// Takes counts the calls of Take. While it stands still, the program has done nothing new with the file.
func (f *File) Takes() int { return f.takes }

// BeginChange keeps the Writing lock, which must have been taken, until EndChange. Commit stores the change when
// another use of the file, or a wait, needs that. It must call EndChange.
func (f *File) BeginChange(commit func() error) {
	f.commit = commit
	f.Release()
}

// EndChange gives up the locks of a change that has been stored or dropped.
func (f *File) EndChange() {
	f.commit = nil
	f.created = false
	f.Release()
}

// HasChange reports whether this program has a change pending.
func (f *File) HasChange() bool { return f.commit != nil }

// CommitChange stores the pending change, if there is one.
func (f *File) CommitChange() error {
	if f.commit == nil {
		return nil
	}
	return f.commit()
}

// Named makes an error speak of the file by the name that the user gave it.
func (f *File) Named(err error) error {
	if failed, ok := errors.AsType[*fs.PathError](err); ok && failed.Path == f.Path {
		failed.Path = f.Name
	}
	return err
}

// open opens the file, for writing too if that is wanted and allowed.
func (f *File) open(write bool) error {
	if f.handle != nil && (!write || f.writable || f.denied != nil) {
		return nil
	}
	f.Drop()
	if write {
		f.handle, f.denied = osfile.OpenToLock(f.Path)
		f.writable = f.denied == nil
	}
	if !f.writable {
		handle, err := osfile.Open(f.Path, os.O_RDONLY)
		if err != nil {
			return f.Named(err)
		}
		f.handle = handle
	}
	err := f.identify()
	if err != nil {
		f.Drop()
	}
	return err
}

// identify notes which file has been opened, and refuses what is no regular file.
func (f *File) identify() error {
	info, err := f.handle.Stat()
	switch {
	case err != nil:
		return err
	case info.IsDir():
		return fmt.Errorf("%s is a folder, not a file", f.Name)
	case !info.Mode().IsRegular():
		return fmt.Errorf("%s is a pipe or device; this needs a file on disk", f.Name)
	}
	stamp, err := osfile.StampOf(f.handle)
	f.id = stamp.ID
	return err
}

// create makes the file if it is missing.
func (f *File) create() error {
	handle, err := osfile.Open(f.Path, os.O_RDWR|os.O_CREATE|os.O_EXCL)
	if errors.Is(err, fs.ErrExist) {
		return nil
	}
	if err != nil {
		return f.Named(err)
	}
	f.created = true
	return handle.Close()
}

// Drop closes the file, which gives up the locks that lie on it. The locks on records stay.
func (f *File) Drop() {
	if f.handle != nil {
		_ = f.handle.Close() // what was written has been synced
	}
	f.handle = nil
	f.writable = false
	f.denied = nil
	f.held = 0
}

func isMissing(err error) bool { return errors.Is(err, fs.ErrNotExist) }

// UnlessMissing returns nil for the error of a missing file, and any other as it is.
func UnlessMissing(err error) error {
	if isMissing(err) {
		return nil
	}
	return err
}
