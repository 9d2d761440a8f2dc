package recfile

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"time"

	"amt/internal/base/safefile"
	"amt/recfile/internal/journal"
	"amt/recfile/internal/lock"
	"amt/recfile/internal/osfile"
)

// Info is what the system knows of a file.
type Info struct {
	Size int64
	// Created is when the file was made or, where the file system does not keep that, when it was modified.
	Created, Modified, Accessed time.Time
}

// Info commits this program's changes to a file, and describes it.
func (s *Files) Info(path string) (info Info, err error) {
	if err := errors.Join(s.with(path, func(*sharedFile) error { return nil }), s.Recover(path)); err != nil {
		return info, err
	}
	stat, err := os.Stat(path)
	if err != nil {
		return info, err
	}
	info.Size = stat.Size()
	info.Modified = stat.ModTime()
	info.Created, info.Accessed, err = osfile.Times(path)
	if info.Created.IsZero() {
		info.Created = info.Modified
	}
	return info, err
}

// Replace makes what write writes the content of a file, all at once. The file's indexes stay, and are built anew.
func (s *Files) Replace(path string, write func(io.Writer) error) error {
	return s.with(path, func(shared *sharedFile) error {
		if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() {
			if err := shared.TakeWhole(lock.Writing | lock.Storing); lock.UnlessMissing(err) != nil {
				return err
			}
			shared.RemoveLeftovers()
		}
		return shared.Replace(write)
	})
}

// Create makes an empty file in place of any other of that name.
func (s *Files) Create(path string) error {
	return s.Replace(path, func(io.Writer) error { return nil })
}

// destination makes the folders for the copy of a file, and returns its path.
func destination(from, to string) (string, error) {
	if info, err := os.Stat(to); err == nil && info.IsDir() || to != "" && os.IsPathSeparator(to[len(to)-1]) {
		to = filepath.Join(to, filepath.Base(from))
	} else if to == "" {
		return "", errors.New("the destination has no name")
	}
	return to, os.MkdirAll(filepath.Dir(to), 0o777)
}

// Copy copies a file's content to another file, or into a folder. It makes the folders that are missing.
func (s *Files) Copy(from, to string) error {
	return s.with(from, func(shared *sharedFile) error {
		if _, err := shared.Take(lock.Reading); err != nil {
			return err
		}
		to, err := destination(from, to)
		if err != nil {
			return err
		}
		return s.copy(shared, to)
	})
}

func (s *Files) copy(from *sharedFile, to string) error {
	source, err := from.Handle().Stat()
	if err != nil {
		return err
	}
	old, err := os.Stat(to)
	exists := err == nil
	if exists && os.SameFile(source, old) {
		return nil
	}
	return s.Replace(to, func(w io.Writer) error {
		if out, ok := w.(*safefile.File); ok && !exists {
			_ = out.Chmod(source.Mode().Perm() | 0o200) // some file systems have no modes
		}
		_, err := io.Copy(struct{ io.Writer }{w}, io.NewSectionReader(from.Handle(), 0, source.Size()))
		return err
	})
}

// Move gives a file another name, or moves it into a folder, in place of any file that is there.
// Its indexes go with it. It makes the folders that are missing.
func (s *Files) Move(from, to string) error {
	return s.with(from, func(shared *sharedFile) error {
		if err := shared.TakeWhole(lock.Writing | lock.Storing); err != nil {
			return err
		}
		to, err := destination(from, to)
		if err != nil {
			return err
		}
		return s.with(to, func(target *sharedFile) error {
			if target == shared {
				return shared.respell(from, to)
			}
			return shared.moveTo(from, target)
		})
	})
}

// respell moves a file to a path that already leads to it. That can only change the letter case of its name.
func (shared *sharedFile) respell(from, to string) error {
	old, name := filepath.Base(from), filepath.Base(to)
	if old == name || safefile.Fold(old) != safefile.Fold(name) || isLink(from) || isLink(to) {
		return nil
	}
	return os.Rename(from, to)
}

func (shared *sharedFile) moveTo(from string, target *sharedFile) error {
	if info, err := os.Stat(target.Path); err == nil && !info.Mode().IsRegular() {
		return errors.New(target.Name + " is no file that could be replaced")
	}
	if stamp, err := osfile.StampAt(target.Path); err == nil && !shared.HasOpen(stamp.ID) {
		if err := target.TakeWhole(lock.Writing | lock.Storing); lock.UnlessMissing(err) != nil {
			return err
		}
	}
	indexes := shared.ownedFiles(from)
	if err := shared.moveContent(from, target); err != nil {
		return errors.Join(err, target.Retake())
	}
	shared.Drop()
	for _, path := range indexes {
		to := target.Path + strings.TrimPrefix(path, shared.Path)
		if os.Rename(path, to) != nil && shared.files.Move(path, to) != nil {
			shared.files.warn("the index %s could not be moved with its file", path)
		}
	}
	return errors.Join(safefile.SyncDir(filepath.Dir(target.Path)), safefile.SyncDir(filepath.Dir(from)), target.Retake())
}

// moveContent renames the file if it can, and else copies and removes it.
func (shared *sharedFile) moveContent(from string, target *sharedFile) error {
	if !isLink(from) {
		err := shared.rename(target)
		if err == nil || errors.Is(err, safefile.ErrInUse) {
			return err
		}
	}
	if err := shared.files.copy(shared, target.Name); err != nil {
		return err
	}
	return safefile.Remove(from)
}

// rename fails where the file must be copied, such as to another disk.
func (shared *sharedFile) rename(target *sharedFile) error {
	if err := shared.Write((*os.File).Sync); err != nil && shared.CheckWritable() == nil {
		return err
	}
	if err := safefile.Rename(shared.Path, target.Path, safefile.InUse{LetGo: target.Drop}); err != nil {
		return err
	}
	_ = os.Remove(journal.Path(target.Path)) // as a rule there is none
	return nil
}

func isLink(path string) bool {
	info, err := os.Lstat(path)
	return err == nil && info.Mode()&os.ModeSymlink != 0
}

// ownedFiles returns the indexes that go when the file of that name does: none, if it is only a link.
func (shared *sharedFile) ownedFiles(name string) (paths []string) {
	if isLink(name) {
		return nil
	}
	shared.RemoveLeftovers()
	for _, f := range shared.open {
		f.closeIndexes() // Windows cannot remove a file that is mapped into memory.
	}
	for _, found := range shared.findIndexes() {
		paths = append(paths, found.path)
		found.store.Close()
	}
	return paths
}

// Delete removes a file and its indexes.
func (s *Files) Delete(path string) error {
	return s.with(path, func(shared *sharedFile) error {
		if err := shared.TakeWhole(lock.Writing | lock.Storing); err != nil {
			return err
		}
		indexes := shared.ownedFiles(path)
		err := safefile.Remove(path)
		if err != nil {
			return err
		}
		for _, index := range indexes {
			err = errors.Join(err, safefile.Remove(index))
		}
		shared.Drop()
		return errors.Join(err, safefile.SyncDir(filepath.Dir(path)))
	})
}
