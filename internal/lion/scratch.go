package lion

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"

	"amt/internal/base/safefile"
)

// These limits catch a program that lies in a folder, such as a home folder, which was not meant to be copied.
const (
	mostCopiedFiles = 20_000
	mostCopiedBytes = 2 << 30
)

// inScratchCopy calls run with a copy of a folder as the working folder of the process, and then removes the copy.
func inScratchCopy(folder string, run func()) (err error) {
	home, err := os.Getwd()
	if err != nil {
		return err
	}
	scratch, err := os.MkdirTemp("", "amt-test-*")
	if err != nil {
		return err
	}
	scratch, err = filepath.Abs(scratch)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.Chdir(home), safefile.RemoveAll(scratch)) }()
	own, err := os.Stat(scratch)
	if err != nil {
		return err
	}
	// The copy lies one level down, so that even a path that starts with .. stays in the scratch folder.
	work := filepath.Join(scratch, "work")
	c := copier{top: folder, avoided: []os.FileInfo{own}}
	if err := c.copy(folder, work); err != nil {
		return err
	}
	if err := os.Chdir(work); err != nil {
		return err
	}
	run()
	return nil
}

// copier copies what links lead to, so that no test can change an original through one.
type copier struct {
	top string
	// avoided holds the scratch folder, and the folders that are being copied, to which a link might lead back.
	avoided      []os.FileInfo
	files, bytes int64
}

func (c *copier) copy(from, to string) error {
	info, err := os.Stat(from)
	switch {
	case errors.Is(err, os.ErrNotExist):
		return nil // This is a link that leads nowhere.
	case err != nil:
		return err
	}
	c.files++
	c.bytes += info.Size()
	switch {
	case c.files > mostCopiedFiles || c.bytes > mostCopiedBytes:
		return fmt.Errorf("each test gets a copy of its folder, but %s holds more than 20,000 files or 2 GB: give the tests a folder of their own", c.top)
	case info.Mode().IsRegular():
		return copyFile(from, to)
	case !info.IsDir() || slices.ContainsFunc(c.avoided, func(other os.FileInfo) bool { return os.SameFile(info, other) }):
		return nil
	}
	c.avoided = append(c.avoided, info)
	err = c.copyFolder(from, to)
	c.avoided = c.avoided[:len(c.avoided)-1]
	return err
}

func (c *copier) copyFolder(from, to string) error {
	entries, err := os.ReadDir(from)
	if err != nil {
		return err
	}
	if err := os.Mkdir(to, 0o700); err != nil {
		return err
	}
	for _, entry := range entries {
		if isHidden(entry.Name()) {
			continue
		}
		if err := c.copy(filepath.Join(from, entry.Name()), filepath.Join(to, entry.Name())); err != nil {
			return err
		}
	}
	return nil
}

func copyFile(from, to string) error {
	original, err := os.Open(from)
	if err != nil {
		return err
	}
	defer func() { _ = original.Close() }() // It was only read.
	copied, err := os.Create(to)
	if err != nil {
		return err
	}
	_, err = io.Copy(copied, original)
	return errors.Join(err, copied.Close())
}
