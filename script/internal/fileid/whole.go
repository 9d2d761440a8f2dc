package fileid

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	"amt/recfile"
)

// Settle makes the file ready for a function that works on all of it by its name.
func (f *File) Settle() error { return errors.Join(f.CheckOnDisk(), f.set.Flush()) }

// CopyTo copies the file, and makes the folders that are missing.
func (f *File) CopyTo(path string) error {
	if err := f.set.undo.BeforeReplacing(f.destination(path)); err != nil {
		return err
	}
	return f.set.disk.Copy(f.path, path)
}

// destination returns the file that a copy or a move to a path makes. The path may name a folder.
func (f *File) destination(path string) string {
	info, err := os.Stat(path)
	if err == nil && info.IsDir() || path != "" && os.IsPathSeparator(path[len(path)-1]) {
		return filepath.Join(path, filepath.Base(f.path))
	}
	return path
}

func (s *Set) create(path string) error {
	if err := s.undo.BeforeReplacing(path); err != nil {
		return err
	}
	return s.disk.Create(path)
}

func (s *Set) delete(path string) error {
	if err := s.undo.BeforeReplacing(path); err != nil {
		return err
	}
	return s.disk.Delete(path)
}

// MoveTo closes the file and moves it with its indexes. The id keeps its path.
func (f *File) MoveTo(path string) error {
	if err := f.rewind(); err != nil {
		return err
	}
	if err := errors.Join(f.set.undo.BeforeReplacing(f.path), f.set.undo.BeforeReplacing(f.destination(path))); err != nil {
		return err
	}
	if err := f.set.disk.Move(f.path, path); err != nil {
		return err
	}
	return f.Close()
}

// Delete closes the file and deletes it with its indexes.
func (f *File) Delete() error {
	if err := errors.Join(f.CheckOnDisk(), f.rewind()); err != nil {
		return err
	}
	outcome := f.set.delete(f.path)
	if err := f.Close(); err != nil {
		return err
	}
	return outcome
}

// Remove is Delete for a file that need not be there. Standard input or output is left alone.
func (f *File) Remove() error {
	if !f.isOnDisk() {
		return nil
	}
	return unlessMissing(f.Delete())
}

// Exists reports whether the file is there.
func (f *File) Exists() bool {
	if f.path == StandardStream {
		return true
	}
	info, err := os.Stat(f.path)
	return err == nil && !info.IsDir()
}

// IsOpen reports whether the file has been opened, created, read or written, and not closed since.
func (f *File) IsOpen() bool {
	return f.holding.opened || f.input != nil || f.output != nil || f.records != nil && f.Exists()
}

// IsLocked reports whether this program or another has locked the whole file.
func (f *File) IsLocked() (bool, error) {
	if !f.isOnDisk() {
		return false, nil
	}
	return f.set.disk.IsLocked(f.path)
}

// Info describes the file, if there is one on disk.
func (f *File) Info() (info recfile.Info, exists bool, err error) {
	if !f.isOnDisk() {
		return info, false, nil
	}
	if err := f.set.Flush(); err != nil {
		return info, false, err
	}
	info, err = f.set.disk.Info(f.path)
	if errors.Is(err, fs.ErrNotExist) && !errors.Is(err, recfile.ErrNotChanged) {
		return info, false, nil
	}
	return info, err == nil, err
}
