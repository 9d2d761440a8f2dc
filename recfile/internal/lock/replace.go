package lock

import (
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"os"
	"path/filepath"
	"strings"

	"amt/internal/base/safefile"
	"amt/recfile/internal/osfile"
)

// ErrUnsynced is why a replacement that has taken place is reported as a failure.
var ErrUnsynced = errors.New("is changed, but a power cut could still undo that")

// TempPrefix starts the names of the file's temporary files, which exist only while their maker holds a lock.
func (f *File) TempPrefix() string {
	return fmt.Sprintf(".amt-%08x-", crc32.ChecksumIEEE([]byte(filepath.Base(f.Path))))
}

// Replace gives the path a new file, which has the old one's locks before anyone can see it.
func (f *File) Replace(write func(io.Writer) error) error {
	out, err := safefile.CreateMarked(f.Name, f.TempPrefix())
	if err != nil {
		return err
	}
	defer out.Discard()
	steps := f.program.Steps()
	if err := write(steps.Writer(out)); err != nil {
		return err
	}
	next := New(f.program, f.Name, out.Name())
	if f.held != 0 {
		_, err = next.Take(f.held)
	}
	if err == nil {
		err = steps.Do(out.Commit)
	}
	if err != nil {
		next.Drop()
		now, _ := osfile.StampAt(f.Path) // no file has the zero stamp
		if now.ID == next.id && next.id != 0 {
			return fmt.Errorf("%s %w: %w", f.Name, ErrUnsynced, err)
		}
		return err
	}
	f.Drop()
	f.handle = next.handle
	f.id = next.id
	f.writable = next.writable
	f.held = next.held
	return nil
}

// Neighbours returns the paths in the file's folder whose names start with prefix.
func (f *File) Neighbours(prefix string) (paths []string) {
	folder, err := os.Open(filepath.Dir(f.Path))
	if err != nil {
		return nil
	}
	defer func() { _ = folder.Close() }() // it was only read
	for err == nil {
		var names []string
		names, err = folder.Readdirnames(1024)
		for _, name := range names {
			if strings.HasPrefix(name, prefix) {
				paths = append(paths, filepath.Join(folder.Name(), name))
			}
		}
	}
	return paths
}

// RemoveLeftovers removes the temporary files, and the file of record locks, of processes that were killed.
// Only the holder of Writing and Storing can be sure that none is in use, so for others it does nothing.
func (f *File) RemoveLeftovers() {
	if !f.writable || f.held&(Writing|Storing) != Writing|Storing {
		return
	}
	for _, path := range f.Neighbours(f.TempPrefix()) {
		_ = os.Remove(path) // it only takes room
	}
	f.othersHoldRecords()
}
