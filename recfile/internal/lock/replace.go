package lock

import (
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"os"
	"path/filepath"
	"slices"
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
	out.InUse.LetGo = f.Drop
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
		if f.handle == nil {
			_ = f.Retake() // The next Take tries again.
		}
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

// eachNeighbour visits the names in the file's folder.
func (f *File) eachNeighbour(visit func(name string)) {
	folder, err := os.Open(filepath.Dir(f.Path))
	if err != nil {
		return
	}
	defer func() { _ = folder.Close() }() // it was only read
	for err == nil {
		var names []string
		names, err = folder.Readdirnames(1024)
		for _, name := range names {
			visit(name)
		}
	}
}

// Companions returns, in order, the paths that are the file's own with one more extension. Where letter case counts,
// some of them may be missing: the names in the folder are compared without regard to it.
func (f *File) Companions() (paths []string) {
	own := safefile.Fold(filepath.Base(f.Path))
	f.eachNeighbour(func(name string) {
		extension := filepath.Ext(name)
		if extension != "" && safefile.Fold(strings.TrimSuffix(name, extension)) == own {
			paths = append(paths, f.Path+extension)
		}
	})
	slices.Sort(paths)
	return slices.Compact(paths)
}

// RemoveLeftovers removes the temporary files, and the file of record locks, of processes that were killed.
// Only the holder of Writing and Storing can be sure that none is in use, so for others it does nothing.
func (f *File) RemoveLeftovers() {
	if !f.writable || f.held&(Writing|Storing) != Writing|Storing {
		return
	}
	prefix := f.TempPrefix()
	f.eachNeighbour(func(name string) {
		if strings.HasPrefix(name, prefix) {
			_ = os.Remove(filepath.Join(filepath.Dir(f.Path), name)) // it only takes room
		}
	})
	f.othersHoldRecords()
}
