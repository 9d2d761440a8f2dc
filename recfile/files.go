package recfile

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"amt/internal/base/safefile"
	"amt/recfile/internal/journal"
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
	// Track, if set, wraps the reading of a whole file for an index; done is called after it.
	Track func(r io.Reader, name string, size int64) (_ io.Reader, done func())
	// Progress, if set, is then told now and then how many entries of the index have been stored or checked.
	Progress func(done, total int64)

	keepers []*keeper
	steps   journal.Steps
}

func (s *Files) warn(format string, args ...any) {
	if s.Warn != nil {
		s.Warn(fmt.Sprintf(format, args...))
	}
}

// keeper returns the one keeper of a file, by whatever path it is named. Call forget when done with it.
func (s *Files) keeper(name string) *keeper {
	path := safefile.Canonical(name)
	i := slices.IndexFunc(s.keepers, func(kp *keeper) bool { return kp.path == path })
	if i < 0 {
		i, s.keepers = len(s.keepers), append(s.keepers, &keeper{files: s, name: name, path: path})
	}
	s.keepers[i].users++
	return s.keepers[i]
}

// forget closes a keeper that nothing needs any more.
func (kp *keeper) forget() {
	if kp.users--; kp.users == 0 && kp.owned == 0 && len(kp.records.held) == 0 {
		kp.drop()
		kp.files.keepers = slices.DeleteFunc(kp.files.keepers, func(other *keeper) bool { return other == kp })
	}
}

// with runs use on a file to which no change is pending.
func (s *Files) with(path string, use func(*keeper) error) error {
	kp := s.keeper(path)
	defer kp.forget()
	defer kp.release()
	if err := kp.commit(); err != nil {
		return err
	}
	return use(kp)
}

// Commit commits the changes to every file.
func (s *Files) Commit() error { return s.commitOthers(nil) }

func (s *Files) commitOthers(own *keeper) (err error) {
	for _, kp := range s.keepers {
		if kp != own {
			err = errors.Join(err, kp.commit())
		}
	}
	return err
}

// Close drops the changes that have not been committed, and gives up all locks.
func (s *Files) Close() {
	for _, kp := range s.keepers {
		for _, f := range kp.open {
			f.Rollback()
			f.closeIndexes()
		}
		kp.records.close(kp)
		kp.drop()
	}
	s.keepers = nil
}

// ErrLocked is the cause of every error for a lock that someone else holds.
var ErrLocked = errors.New("is locked by another process")

// await calls try until it succeeds. What names the thing that is locked.
func (kp *keeper) await(what string, try func() (bool, error)) error {
	if ok, err := try(); ok || err != nil {
		return err
	}
	const patience, longestPause = time.Second, 20 * time.Millisecond
	s, ctx, bound := kp.files, kp.files.Context, kp.files.Wait
	if kp.writer != nil { // only readers are in a commit's way, and to give up would lose the change
		if ctx = nil; bound > 0 {
			bound = max(bound, 5*patience)
		}
	} else if err := s.commitOthers(kp); err != nil {
		return err
	}
	start, told := time.Now(), false
	for pause := 100 * time.Microsecond; ; pause = min(pause+pause/2, longestPause) {
		time.Sleep(pause)
		ok, err := try()
		switch waited := time.Since(start); {
		case ok || err != nil:
			return err
		case ctx != nil && ctx.Err() != nil:
			return ctx.Err()
		case bound > 0 && waited >= bound:
			return fmt.Errorf("%s %w (waited %v)", what, ErrLocked, bound.Round(time.Millisecond))
		case waited > patience && !told:
			told = true
			s.warn("%s %v; waiting", what, ErrLocked)
		}
	}
}

// Recover makes sure that a file holds all or none of a change that is under way, or whose writer died. Call it
// before opening a record file by other means than Files. As a rule it costs one look at the folder.
func (s *Files) Recover(path string) error {
	if !journal.Exists(safefile.Resolve(path)) {
		return nil
	}
	return s.with(path, func(kp *keeper) error {
		return kp.await(kp.name, func() (bool, error) {
			if !journal.Exists(kp.path) {
				return true, nil
			}
			ok, err := kp.tryRecover()
			return ok || isMissing(err), unlessMissing(err)
		})
	})
}
