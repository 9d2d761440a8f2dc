package restart

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"
	"time"

	"amt/internal/base/safefile"
)

const (
	// tailSize is how much of a file's end is kept, to know the file again.
	tailSize = 64
	// trimmable is how much of that may be lost when records are added: a Ctrl-Z, or a line end after fixed records.
	trimmable = 8
)

// Extent is how long a file was.
type Extent struct {
	Path Text   `json:"path"`
	Size int64  `json:"size"`
	Tail []byte `json:"tail,omitempty"`
}

// Measure returns the extent that a file has now.
func Measure(path string) (*Extent, error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, err
	}
	e := &Extent{Path: Text(path), Size: info.Size()}
	e.Tail, err = readPart(path, max(e.Size-tailSize, 0), min(e.Size, tailSize))
	return e, err
}

// readPart returns some bytes of a file, or fewer if it ends before they do.
func readPart(path string, offset, size int64) ([]byte, error) {
	file, err := safefile.OpenFile(path, os.O_RDONLY, 0)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }() // It was only read.
	return io.ReadAll(io.NewSectionReader(file, offset, size))
}

func (e *Extent) tailOffset() int64 { return e.Size - int64(len(e.Tail)) }

// Check returns an error unless the file still starts with what it held.
func (e *Extent) Check() error { return e.check(0) }

func (e *Extent) check(mayLack int) error {
	wanted := e.Tail[:max(len(e.Tail)-mayLack, 0)]
	found, err := readPart(string(e.Path), e.tailOffset(), int64(len(wanted)))
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return fmt.Errorf("%s is missing, but held %d bytes at the restart point", e.Path, e.Size)
	case err != nil:
		return err
	case !bytes.Equal(found, wanted):
		return fmt.Errorf("%s no longer holds the %d bytes that it had at the restart point", e.Path, e.Size)
	}
	return nil
}

// CutBack gives the file the length that it had.
func (e *Extent) CutBack() error {
	info, err := os.Stat(string(e.Path))
	if err == nil && info.Size() == e.Size && e.Check() == nil {
		return nil
	}
	return rewrite(string(e.Path), func(file *os.File) error {
		if _, err := file.WriteAt(e.Tail, e.tailOffset()); err != nil {
			return err
		}
		return file.Truncate(e.Size)
	})
}

// rewrite changes a file in its place, and puts that on disk.
func rewrite(path string, change func(*os.File) error) error {
	file, err := safefile.OpenFile(path, os.O_RDWR, 0)
	if err != nil {
		return err
	}
	err = change(file)
	if err == nil {
		// An index knows by this time that its file has changed, and the file system's own clock may not have moved on.
		_ = os.Chtimes(path, time.Time{}, time.Now()) // Only the owner may, and then the clock has to do.
		err = file.Sync()
	}
	return errors.Join(err, file.Close())
}

// RefuseStream returns an error for a pipe or a device, which cannot be taken back to a restart point. The null device
// is harmless.
func RefuseStream(path string) error {
	info, err := os.Stat(path)
	isDevice := err == nil && !info.Mode().IsRegular() && !info.IsDir() && !safefile.IsNull(path)
	// These may lead to a file, but to another one in the next run.
	isInherited := strings.HasPrefix(path, "/dev/std") || strings.HasPrefix(path, "/dev/fd/")
	if isDevice || isInherited {
		return fmt.Errorf("%s is a pipe or device, which a report with SRN cannot take back to a restart point; use a file", path)
	}
	return nil
}
