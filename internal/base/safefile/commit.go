package safefile

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// Finish puts the content on disk and closes the file, so that a commit has only the renaming left to do.
// Nothing more can be written.
func (f *File) Finish() error {
	if f.finished {
		return f.finishErr
	}
	f.finished = true
	if f.target != "" {
		f.finishErr = f.named(f.Sync())
	}
	f.finishErr = errors.Join(f.finishErr, f.named(f.Close()))
	return f.finishErr
}

// Commit puts the content on disk and then in place.
func (f *File) Commit() error { return CommitAll(f) }

// CommitAll puts all the files in place, or none. If one cannot be renamed, those before it get their old content
// back. A signal that is handled with Abandon cannot come between two of them, but a crash of the system can.
func CommitAll(files ...*File) error {
	var replacements []*File
	for _, f := range files {
		defer f.Discard()
		if f.target != "" {
			replacements = append(replacements, f)
		}
	}
	for _, f := range files {
		if err := f.Finish(); err != nil {
			return err
		}
	}
	pending.Lock()
	defer pending.Unlock()
	if err := renameAll(replacements); err != nil {
		return err
	}
	folders := map[string]bool{}
	for _, f := range replacements {
		f.done = true
		delete(pending.files, f)
		folders[filepath.Dir(f.target)] = true
	}
	var err error
	for folder := range folders {
		err = errors.Join(err, SyncDir(folder))
	}
	return err
}

// undo is how a path gets back what it had before a commit.
type undo struct {
	target string
	backup string // It is empty if the path named no file.
}

func renameAll(files []*File) error {
	var undos []undo
	for i, f := range files {
		if i < len(files)-1 { // Nothing can fail after the last one.
			saved, err := f.backUp()
			if err != nil {
				return errors.Join(err, rollBack(undos))
			}
			undos = append(undos, saved)
		}
		if err := Rename(f.Name(), f.target, f.InUse); err != nil {
			if i < len(files)-1 {
				undos[i].drop()
			}
			return errors.Join(f.named(err), rollBack(undos[:i]))
		}
	}
	for _, saved := range undos {
		saved.drop()
	}
	return nil
}

func (u undo) drop() {
	if u.backup != "" {
		_ = os.Remove(u.backup) // It only takes room.
	}
}

// backUp gives the old file a second name. Where the file system has no hard links, it copies the file.
func (f *File) backUp() (undo, error) {
	info, err := os.Lstat(f.target)
	if errors.Is(err, fs.ErrNotExist) {
		return undo{target: f.target}, nil
	}
	if err == nil && info.IsDir() {
		return undo{}, fmt.Errorf("%s is a folder, not a file", f.path)
	}
	saved := undo{target: f.target, backup: f.Name() + ".old"}
	if os.Link(saved.target, saved.backup) == nil {
		return saved, nil
	}
	return saved, f.named(copyFile(saved.target, saved.backup))
}

// copyFile makes a copy that is on disk, and has the original's mode, owner and time of modification.
func copyFile(from, to string) error {
	original, err := OpenFile(from, os.O_RDONLY, 0)
	if err != nil {
		return err
	}
	defer func() { _ = original.Close() }() // It was only read.
	info, err := original.Stat()
	if err != nil {
		return err
	}
	copied, err := OpenFile(to, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if err != nil {
		return err
	}
	keepOwner(copied, info)
	_ = copied.Chmod(info.Mode()) // Some file systems have no modes.
	_, err = io.Copy(copied, original)
	err = errors.Join(err, copied.Sync(), copied.Close())
	if err != nil {
		return errors.Join(err, os.Remove(to))
	}
	_ = os.Chtimes(to, info.ModTime(), info.ModTime()) // The content is what counts.
	return nil
}

func rollBack(undos []undo) (failure error) {
	for _, saved := range undos {
		if saved.backup == "" {
			if err := Remove(saved.target); !errors.Is(err, fs.ErrNotExist) {
				failure = errors.Join(failure, err)
			}
			continue
		}
		if err := Rename(saved.backup, saved.target, InUse{}); err != nil {
			failure = errors.Join(failure, fmt.Errorf("the old content of %s is in %s: %w", saved.target, saved.backup, err))
		}
	}
	return failure
}
