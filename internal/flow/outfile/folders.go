package outfile

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"amt/internal/base/safefile"
)

// MakeFolders makes a folder for outputs, and those above it, where they are missing. They go again unless the set
// is committed.
func (s *Set) MakeFolders(path string) error {
	_, err := os.Stat(path)
	parent := filepath.Dir(path)
	if !errors.Is(err, fs.ErrNotExist) || parent == path {
		return err
	}
	if err := s.MakeFolders(parent); err != nil {
		return err
	}
	err = os.Mkdir(path, 0o777)
	if errors.Is(err, fs.ErrExist) {
		return nil // Another process has just made it.
	}
	if err != nil {
		return err
	}
	s.folders = append(s.folders, path)
	return safefile.SyncDir(parent)
}

func (s *Set) removeFolders() {
	for _, path := range slices.Backward(s.folders) {
		_ = os.Remove(path) // One that has content by now stays.
	}
	s.folders = nil
}
