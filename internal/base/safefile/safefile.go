// Package safefile opens, names, replaces and removes files such that every system gives the same result.
//
// A [File] replaces a path all at once, and [Scratch] makes a file that cannot be left behind. Use [Open], [OpenFile],
// [Rename] and [Remove] in place of those of package os for a user's files: on Windows, a file that package os has
// opened can be neither replaced nor removed. Compare paths with [SamePath] or [Keys], since Windows and macOS
// ignore letter case.
package safefile

import (
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"time"
)

// File is the coming content of a path. The path keeps its old content until Commit.
type File struct {
	*os.File
	// InUse says what to do if the old file cannot be replaced while it is open.
	InUse InUse

	path   string // as the user gave it
	target string // with links resolved; empty for a device or pipe, which is written directly
	done   bool

	finished  bool
	finishErr error
}

// InUse says how to replace a file that is open, where the system refuses that. Windows does so on FAT, on ReFS and
// on many network shares.
type InUse struct {
	// LetGo, if set, closes the caller's own handles on the file. Their locks are no longer needed by then, because
	// IsBeingReplaced is true until the file has been replaced.
	LetGo func()
	// Patience is how long other programs get to close the file. Zero stands for ten seconds.
	Patience time.Duration
}

// ErrInUse is why a file that stays open could not be replaced.
var ErrInUse = errors.New("it is open in another program; close it there and try again")

// temporaryMark starts the names of temporary files.
const temporaryMark = ".amt-"

func temporaryName(folder, mark string) string {
	return filepath.Join(folder, fmt.Sprintf("%s%016x.tmp", mark, rand.Uint64()))
}

// pending holds the uncommitted files, so that a signal can remove them.
var pending struct {
	sync.Mutex
	files map[*File]struct{}
}

// Create starts the replacement of path, keeping its mode, its owner and any symbolic link to it.
// Defer Discard, and call Commit when the content is complete.
func Create(path string) (*File, error) { return CreateMarked(path, temporaryMark) }

// CreateMarked is Create with a temporary file whose name starts with mark, so that one which a killed process
// has left behind can be told from others.
func CreateMarked(path, mark string) (*File, error) {
	info, err := os.Stat(path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	if err == nil && (!info.Mode().IsRegular() || strings.HasPrefix(path, "/dev/std") || strings.HasPrefix(path, "/dev/fd/")) {
		direct, err := OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
		if err != nil {
			return nil, err
		}
		return &File{File: direct, path: path}, nil
	}
	if err == nil {
		// A rename would get round a file's write protection.
		probe, err := OpenFile(path, os.O_WRONLY, 0)
		if err != nil {
			return nil, err
		}
		_ = probe.Close()
	}
	f := &File{path: path, target: spelledAsOnDisk(Resolve(path))}
	if err := f.openTemporary(mark, info); err != nil {
		return nil, f.named(err)
	}
	return f, nil
}

func (f *File) openTemporary(mark string, old fs.FileInfo) (err error) {
	mode := fs.FileMode(0o666)
	if old != nil {
		mode = 0o600
	}
	pending.Lock()
	defer pending.Unlock()
	name := temporaryName(filepath.Dir(f.target), mark)
	if f.File, err = OpenFile(name, os.O_RDWR|os.O_CREATE|os.O_EXCL, mode); err != nil {
		return err
	}
	if old != nil {
		keepOwner(f.File, old)
		_ = f.Chmod(old.Mode()) // some file systems have no modes
	}
	if pending.files == nil {
		pending.files = map[*File]struct{}{}
	}
	pending.files[f] = struct{}{}
	return nil
}

// Write adds to the coming content. Its errors name the path, not the temporary file.
func (f *File) Write(p []byte) (int, error) {
	n, err := f.File.Write(p)
	if f.target != "" && n >= writeBehindSize {
		startWriteback(f.File)
	}
	return n, f.named(err)
}

// writeBehindSize is the size of write that marks bulk output, which is sent to disk as it comes so that
// Commit has little left to wait for.
const writeBehindSize = 128 << 10

func (f *File) named(err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return &fs.PathError{Op: "write", Path: f.path, Err: pathErr.Err}
	}
	if linkErr, ok := errors.AsType[*os.LinkError](err); ok {
		return &fs.PathError{Op: "replace", Path: f.path, Err: linkErr.Err}
	}
	return err
}

// Discard drops the coming content. It does nothing after Commit.
func (f *File) Discard() {
	pending.Lock()
	defer pending.Unlock()
	f.discard()
}

func (f *File) discard() {
	if f.done {
		return
	}
	f.done = true
	_ = f.Close()
	if f.target != "" {
		_ = os.Remove(f.Name())
		delete(pending.files, f)
	}
}

// Abandon discards every uncommitted file and blocks all further ones. Call it just before the process exits.
func Abandon() {
	pending.Lock()
	for f := range pending.files {
		f.discard()
	}
}
