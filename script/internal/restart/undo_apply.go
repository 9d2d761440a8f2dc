package restart

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"amt/internal/base/safefile"
	"amt/recfile"
)

// storedEntry is an entry that an earlier run has left.
type storedEntry struct {
	entry
	file string
	// start is where the bytes after its header start.
	start int64
}

// entryFiles returns the files of all entries, in the order in which those of one point were made.
func (u *Undo) entryFiles() ([]string, error) {
	found, err := os.ReadDir(u.folder)
	var names []string
	for _, file := range found {
		if strings.HasSuffix(file.Name(), entrySuffix) {
			names = append(names, file.Name())
		}
	}
	return names, err
}

// entries returns those that were made since the point.
func (u *Undo) entries() ([]storedEntry, error) {
	names, err := u.entryFiles()
	if err != nil {
		return nil, err
	}
	var entries []storedEntry
	for _, name := range names {
		if !strings.HasPrefix(name, entryPrefix(u.point)) {
			continue
		}
		e, err := readEntry(filepath.Join(u.folder, name))
		if err != nil {
			return nil, err
		}
		entries = append(entries, e)
	}
	return entries, nil
}

func readEntry(path string) (storedEntry, error) {
	file, err := os.Open(path)
	if err != nil {
		return storedEntry{}, err
	}
	defer func() { _ = file.Close() }() // It was only read.
	line, err := bufio.NewReader(file).ReadBytes('\n')
	if err != nil && !errors.Is(err, io.EOF) {
		return storedEntry{}, err
	}
	header, err := decode[entry](line, path)
	if err != nil {
		return storedEntry{}, err
	}
	return storedEntry{entry: *header, file: path, start: int64(len(line))}, nil
}

// clear removes all entries.
func (u *Undo) clear() error {
	names, err := u.entryFiles()
	for _, name := range names {
		err = errors.Join(err, os.Remove(filepath.Join(u.folder, name)))
	}
	return err
}

// undo takes back the entries, the last first. Each is removed once its work is on disk, and does no harm if it is
// undone twice, so this may be cut short at any moment.
func undo(entries []storedEntry, disk *recfile.Files) error {
	for _, e := range slices.Backward(entries) {
		if err := e.undo(disk); err != nil {
			return err
		}
		if err := errors.Join(safefile.Remove(e.file), safefile.SyncDir(filepath.Dir(e.file))); err != nil {
			return err
		}
	}
	return nil
}

func (e storedEntry) undo(disk *recfile.Files) (err error) {
	path := string(e.Path)
	info, err := os.Stat(path)
	isMissing := errors.Is(err, fs.ErrNotExist)
	switch {
	case err != nil && !isMissing:
		return err
	case e.Kind == wasReplaced:
		return e.restoreCopy(disk)
	case e.Kind == wasMissing && !isMissing, e.Kind == wasCreated && !isMissing && info.Size() == 0:
		return disk.Delete(path)
	case e.Kind == wasMissing:
		return removeLeftovers(path, disk)
	case e.Kind == wasCreated:
		return nil
	case isMissing:
		return e.Check()
	}
	// Taking the lock also settles a change that was cut short.
	if err := disk.Lock(path); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, disk.Unlock(path)) }()
	switch e.Kind {
	case wasEdited:
		return rewrite(path, e.restoreEdits)
	case wasExtended:
		if err := e.check(trimmable); err != nil {
			return err
		}
		return e.CutBack()
	default:
		return e.errDamaged()
	}
}

// removeLeftovers removes the temporary file of a run that was killed while it made a file. That goes with the file
// itself, which is therefore made first.
func removeLeftovers(path string, disk *recfile.Files) error {
	if err := os.WriteFile(path, nil, 0o666); err != nil {
		return nil //nolint:nilerr // The run cannot have made anything there either.
	}
	return disk.Delete(path)
}

func (e storedEntry) errDamaged() error { return fmt.Errorf("%s is damaged", e.file) }

// readBody hands read what follows the header.
func (e storedEntry) readBody(read func(io.Reader) error) error {
	file, err := os.Open(e.file)
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }() // It was only read.
	if _, err := file.Seek(e.start, io.SeekStart); err != nil {
		return err
	}
	return read(file)
}

func (e storedEntry) restoreCopy(disk *recfile.Files) error {
	return disk.Replace(string(e.Path), func(out io.Writer) error {
		if file, ok := out.(*safefile.File); ok {
			_ = file.Chmod(e.Mode) // Some file systems have no modes.
		}
		return e.readBody(func(in io.Reader) error {
			_, err := io.CopyN(out, in, e.Size)
			if errors.Is(err, io.EOF) {
				return e.errDamaged()
			}
			return err
		})
	})
}

func (e storedEntry) eachEdit(visit func(edit) error) error {
	return e.readBody(func(in io.Reader) error {
		for decoder := json.NewDecoder(in); decoder.More(); {
			var one edit
			if decoder.Decode(&one) != nil || len(one.Old) > len(one.New) {
				return e.errDamaged()
			}
			if err := visit(one); err != nil {
				return err
			}
		}
		return nil
	})
}

func (e storedEntry) restoreEdits(file *os.File) error {
	newSize, err := e.checkEdits(file)
	if err != nil {
		return err
	}
	err = e.eachEdit(func(one edit) error {
		_, err := file.WriteAt(one.Old, one.Offset)
		return err
	})
	if err != nil || newSize == e.Size {
		return err
	}
	return file.Truncate(e.Size)
}

// checkEdits makes sure that no work of others would be lost with the edits. It returns the size that these gave the file.
func (e storedEntry) checkEdits(file *os.File) (newSize int64, _ error) {
	info, err := file.Stat()
	if err != nil {
		return 0, err
	}
	newSize = e.Size
	isOurs := info.Size() >= e.Size
	err = e.eachEdit(func(one edit) error {
		newSize = max(newSize, one.Offset+int64(len(one.New)))
		now, err := io.ReadAll(io.NewSectionReader(file, one.Offset, int64(len(one.New))))
		isOurs = isOurs && one.explains(now)
		return err
	})
	hasGrown := newSize > e.Size && info.Size() > newSize && !e.Grows
	if err == nil && (hasGrown || !isOurs) {
		err = fmt.Errorf("another program has changed %s since, and its work would be lost with the changes of this report", e.Path)
	}
	return newSize, err
}

// explains reports whether each byte is the old or the new one.
func (one edit) explains(now []byte) bool {
	for i, b := range now {
		isOld := i < len(one.Old) && b == one.Old[i]
		if !isOld && b != one.New[i] {
			return false
		}
	}
	return true
}
