package fileid

import (
	"errors"
	"fmt"
	"os"
	"strings"

	"amt/internal/base/safefile"
)

// NoteWrites tells, before the run, that the program puts something in the file.
func (f *File) NoteWrites() { f.written = true }

// NoteReads tells, before the run, that the program reads the file, or passes it on.
func (f *File) NoteReads() { f.read = true }

// needPath makes an empty temporary file for an id that has no path. It refuses an id that the program only reads
// or only writes: that lacks a path by mistake, and its records would be missed or lost without a word.
func (f *File) needPath() error {
	if f.path != "" {
		return nil
	}
	if !f.written || !f.read {
		return fmt.Errorf("the file id %s has no file name; give it one in its definition, with NAMEFILE or with --file", f.ID)
	}
	folder, err := f.set.temporaryFolder()
	if err != nil {
		return fmt.Errorf("the file id %s has no file name, and no temporary file can be made for it: %w", f.ID, err)
	}
	file, err := os.CreateTemp(folder, strings.ToLower(f.ID)+"-*")
	if err != nil {
		return err
	}
	f.path = file.Name()
	return errors.Join(file.Close(), f.set.undo.BeforeReplacing(f.path))
}

// temporaryFolder returns the folder of the run's temporary files, which it makes on first use.
func (s *Set) temporaryFolder() (string, error) {
	if s.temporary != "" {
		return s.temporary, nil
	}
	folder, err := os.MkdirTemp("", "amt-lion-")
	if err == nil {
		s.temporary = folder
	}
	return folder, err
}

func (s *Set) removeTemporaryFiles() error {
	// With restart points they lie in the restart folder, and go with that.
	if s.temporary == "" || s.undo != nil {
		return nil
	}
	return safefile.RemoveAll(s.temporary)
}
