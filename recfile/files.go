package recfile

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"
	"time"

	"amt/internal/base/safefile"
	"amt/recfile/internal/journal"
	"amt/recfile/internal/lock"
)

// Files is one program's use of record files that others may be using too. Its locks keep other programs out,
// never itself. The zero Files is ready for use; it serves one goroutine. Close it when done.
//
// Before it waits for a lock it commits its changes to other files, so that two programs never wait for each
// other's changes.
type Files struct {
	// Context, if set, ends a wait.
	Context context.Context
	// Wait bounds each wait for a lock; zero is no bound.
	Wait time.Duration
	// DryRun lets a change to the records of a file that may only be read be tried. It cannot be committed.
	DryRun bool
	// Warn, if set, is told what is odd, and what is being waited for.
	Warn func(message string)
	// Advise, if set, is told in place of Warn about doubtful numbers. See Source.Advise.
	Advise func(warning error)
	// Track, if set, wraps the reading of a whole file for an index; done is called after it.
	Track func(r io.Reader, name string, size int64) (_ io.Reader, done func())
	// Progress, if set, is then told now and then how many entries of the index have been stored or checked.
	Progress func(done, total int64)
	// Log, if it has a path, records each change to records before that is stored.
	Log Log
	// BeforeStore, if set, is called before changes to records are stored, and stops that by an error. It must not use
	// the Files. Writes repeats the coming writes on w; it is nil if the whole file is about to be replaced.
	BeforeStore func(path string, writes func(w io.WriterAt) error) error

	inUse []*sharedFile
	steps journal.Steps
}

func (s *Files) warn(format string, args ...any) {
	if s.Warn != nil {
		s.Warn(fmt.Sprintf(format, args...))
	}
}

// lockProgram shows Files to the locks, without adding to its exported methods.
type lockProgram struct{ files *Files }

func (p lockProgram) WaitLimits() (context.Context, time.Duration) {
	return p.files.Context, p.files.Wait
}

func (p lockProgram) Warn(message string) { p.files.warn("%s", message) }

func (p lockProgram) Steps() journal.Steps { return p.files.steps }

func (p lockProgram) CommitOthers(except *lock.File) (err error) {
	for _, shared := range p.files.inUse {
		if shared.File != except {
			err = errors.Join(err, shared.CommitChange())
		}
	}
	return err
}

// sharedFile is what all of a program's uses of one path have in common, whatever their layouts: above all its locks.
type sharedFile struct {
	*lock.File
	files *Files
	users int
	open  []*File
	// wasAdvised says that the user has been warned of a guess about the file.
	wasAdvised bool
}

// share returns the one sharedFile of a file, by whatever path it is named. Call forget when done with it.
func (s *Files) share(name string) *sharedFile {
	path := safefile.Canonical(name)
	for _, shared := range s.inUse {
		if safefile.SameCanonical(shared.Path, path) {
			shared.users++
			return shared
		}
	}
	shared := &sharedFile{File: lock.New(lockProgram{s}, name, path), files: s, users: 1}
	s.inUse = append(s.inUse, shared)
	return shared
}

// forget closes a file that nothing needs any more.
func (shared *sharedFile) forget() {
	shared.users--
	if shared.users > 0 || shared.HasLastingLocks() {
		return
	}
	shared.Drop()
	shared.files.inUse = slices.DeleteFunc(shared.files.inUse, func(other *sharedFile) bool { return other == shared })
}

// with runs use on a file to which no change is pending.
func (s *Files) with(path string, use func(*sharedFile) error) error {
	shared := s.share(path)
	defer shared.forget()
	defer shared.Release()
	if err := shared.CommitChange(); err != nil {
		return err
	}
	return use(shared)
}

// Commit commits the changes to every file.
func (s *Files) Commit() error { return lockProgram{s}.CommitOthers(nil) }

// Close drops the changes that have not been committed, and gives up all locks.
func (s *Files) Close() {
	for _, shared := range s.inUse {
		for _, f := range shared.open {
			f.Rollback()
			f.closeIndexes()
		}
		shared.UnlockRecords()
		shared.Drop()
	}
	s.inUse = nil
}

// Recover makes sure that a file holds all or none of a change that is under way, or whose writer died. Call it
// before opening a record file by other means than Files. As a rule it costs one look at the folder.
func (s *Files) Recover(path string) error {
	if !journal.Exists(safefile.Resolve(path)) {
		return nil
	}
	return s.with(path, (*sharedFile).Recover)
}

func isMissing(err error) bool { return errors.Is(err, fs.ErrNotExist) }
