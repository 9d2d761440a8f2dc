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
	if err := errors.Join(s.with(path, func(*keeper) error { return nil }), s.Recover(path)); err != nil {
		return info, err
	}
	stat, err := os.Stat(path)
	if err != nil {
		return info, err
	}
	info.Size, info.Modified = stat.Size(), stat.ModTime()
	if info.Created, info.Accessed, err = osfile.Times(path); info.Created.IsZero() {
		info.Created = info.Modified
	}
	return info, err
}

// Replace makes what write writes the content of a file, all at once. The file's indexes stay, and are built anew.
func (s *Files) Replace(path string, write func(io.Writer) error) error {
	return s.with(path, func(kp *keeper) error {
		if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() {
			if err := kp.lockWhole(writing | changing); unlessMissing(err) != nil {
				return err
			}
			kp.sweep()
		}
		return kp.replace(write)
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
	return s.with(from, func(kp *keeper) error {
		if _, err := kp.lock(reading); err != nil {
			return err
		}
		to, err := destination(from, to)
		if err != nil {
			return err
		}
		return s.copy(kp, to)
	})
}

func (s *Files) copy(from *keeper, to string) error {
	source, err := from.file.Stat()
	if err != nil {
		return err
	}
	old, missing := os.Stat(to)
	if missing == nil && os.SameFile(source, old) {
		return nil
	}
	return s.Replace(to, func(w io.Writer) error {
		if out, ok := w.(*safefile.File); ok && missing != nil {
			_ = out.Chmod(source.Mode().Perm() | 0o200) // some file systems have no modes
		}
		_, err := io.Copy(struct{ io.Writer }{w}, io.NewSectionReader(from.file, 0, source.Size()))
		return err
	})
}

// Move gives a file another name, or moves it into a folder, in place of any file that is there.
// Its indexes go with it. It makes the folders that are missing.
func (s *Files) Move(from, to string) error {
	return s.with(from, func(kp *keeper) error {
		if err := kp.lockWhole(writing | changing); err != nil {
			return err
		}
		to, err := destination(from, to)
		if err != nil {
			return err
		}
		return s.with(to, func(target *keeper) error {
			if target == kp {
				return nil
			}
			return kp.moveTo(from, target)
		})
	})
}

func (kp *keeper) moveTo(from string, target *keeper) error {
	if info, err := os.Stat(target.path); err == nil && !info.Mode().IsRegular() {
		return errors.New(target.name + " is no file that could be replaced")
	} else if stamp, _ := osfile.StampAt(target.path); err == nil && stamp.ID != kp.id {
		if err := target.lockWhole(writing | changing); unlessMissing(err) != nil {
			return err
		}
	}
	indexes := kp.ownedFiles(from)
	if isLink(from) || kp.rename(target) != nil {
		if err := kp.files.copy(kp, target.name); err != nil {
			return err
		}
		if err := os.Remove(from); err != nil {
			return err
		}
	}
	kp.drop()
	for _, path := range indexes {
		if to := target.path + strings.TrimPrefix(path, kp.path); os.Rename(path, to) != nil && kp.files.Move(path, to) != nil {
			kp.files.warn("the index %s could not be moved with its file", path)
		}
	}
	return errors.Join(safefile.SyncDir(filepath.Dir(target.path)), safefile.SyncDir(filepath.Dir(from)), target.relock())
}

// rename fails where the file must be copied, such as to another disk.
func (kp *keeper) rename(target *keeper) error {
	if err := kp.file.Sync(); err != nil && kp.writable {
		return err
	}
	if err := os.Rename(kp.path, target.path); err != nil {
		return err
	}
	_ = os.Remove(journal.Path(target.path)) // as a rule there is none
	return nil
}

// relock keeps a path locked for the program after it has got another file.
func (kp *keeper) relock() (err error) {
	if kp.owned > 0 {
		_, err = kp.lock(everything)
	}
	return err
}

func isLink(path string) bool {
	info, err := os.Lstat(path)
	return err == nil && info.Mode()&os.ModeSymlink != 0
}

// ownedFiles returns the indexes that go when the file of that name does: none, if it is only a link.
func (kp *keeper) ownedFiles(name string) (paths []string) {
	if isLink(name) {
		return nil
	}
	kp.sweep()
	for _, found := range kp.findIndexes() {
		paths = append(paths, found.path)
		found.store.Close()
	}
	return paths
}

// Delete removes a file and its indexes.
func (s *Files) Delete(path string) error {
	return s.with(path, func(kp *keeper) error {
		if err := kp.lockWhole(writing | changing); err != nil {
			return err
		}
		indexes := kp.ownedFiles(path)
		err := os.Remove(path)
		if err != nil {
			return err
		}
		for _, index := range indexes {
			err = errors.Join(err, os.Remove(index))
		}
		kp.drop()
		return errors.Join(err, safefile.SyncDir(filepath.Dir(path)))
	})
}

// neighbours returns the paths in the file's folder whose names start with prefix.
func (kp *keeper) neighbours(prefix string) (paths []string) {
	folder, err := os.Open(filepath.Dir(kp.path))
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

// sweep removes the temporary files and the file of locks of processes that were killed. Only the holder of
// writing and changing can be sure that none is in use.
func (kp *keeper) sweep() {
	if kp.writable && kp.held&(writing|changing) == writing|changing {
		for _, path := range kp.neighbours(kp.mark()) {
			_ = os.Remove(path) // it only takes room
		}
		kp.records.heldByOthers(kp)
	}
}
