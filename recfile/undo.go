package recfile

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"amt/internal/base/safefile"
	"amt/recfile/internal/changelog"
)

// ErrNothingToUndo is the cause of the error for a log that has no change which could be taken back.
var ErrNothingToUndo = errors.New("there is nothing to take back")

// Undone describes a change that has been taken back.
type Undone struct {
	File    string
	Time    time.Time
	User    string
	Command []string
	Records int64
	// Deleted counts the added records that could only be deleted, not removed, because others follow them by now.
	Deleted int64
}

// Undo takes back the last change in the Log that still stands, and records that it did. It changes nothing if any of
// the change's records has other bytes by now. Path is the record file, or empty for the one that the log names.
// Under DryRun it only finds out whether the change can be taken back.
func (s *Files) Undo(path string) (Undone, error) {
	handle, err := s.openLog(nil)
	if err != nil {
		return Undone{}, err
	}
	defer func() { _ = handle.Close() }() // It is only read.
	entry, err := s.lastEntry(handle)
	if err != nil {
		return Undone{}, err
	}
	if path == "" {
		path = fileOf(entry, safefile.Canonical(s.Log.Path))
	}
	done := Undone{File: path, Time: entry.Time, User: entry.User, Command: entry.Command, Records: entry.Records}
	if !entry.IsWhole {
		return done, s.neverStored(entry)
	}
	f, err := s.openAsLogged(path, entry)
	if err != nil {
		return done, err
	}
	defer func() {
		f.Rollback()
		_ = f.Close() // No change is pending.
	}()
	done.Deleted, err = f.takeBackUnlocked(entry)
	if err != nil || s.DryRun {
		return done, err
	}
	return done, f.Commit()
}

// lastEntry holds the log's lock while it reads, so an entry without an outcome is one whose writer is gone.
func (s *Files) lastEntry(handle *os.File) (*changelog.Entry, error) {
	waiter := s.share(s.Log.Path)
	defer waiter.forget()
	defer waiter.UnlockOther(handle)
	log, err := waiter.lockLog(handle)
	if err != nil {
		return nil, err
	}
	entry, err := log.Last()
	if err == nil && entry == nil {
		return nil, fmt.Errorf("%s: %w", s.Log.Path, ErrNothingToUndo)
	}
	return entry, err
}

// fileOf returns the path of an entry's file. A log that was moved or copied together with the file goes with that copy.
func fileOf(entry *changelog.Entry, log string) string {
	fromLog, err := filepath.Rel(filepath.Dir(entry.Log), entry.File)
	if err != nil {
		return entry.File
	}
	beside := filepath.Join(filepath.Dir(log), fromLog)
	if _, err := os.Stat(beside); err != nil {
		return entry.File
	}
	return beside
}

func (s *Files) openAsLogged(path string, entry *changelog.Entry) (*File, error) {
	if err := entry.Verify(); err != nil {
		return nil, err
	}
	var reading indexSource
	if err := json.Unmarshal(entry.Reading, &reading); err != nil {
		return nil, fmt.Errorf("%s is damaged: %w", s.Log.Path, err)
	}
	layout, err := reading.layout()
	if err != nil {
		return nil, fmt.Errorf("%s is damaged: %w", s.Log.Path, err)
	}
	return s.Open(path, layout, reading.Format)
}

// takeBackUnlocked waits for each record that another program has locked, and then starts again.
func (f *File) takeBackUnlocked(entry *changelog.Entry) (deleted int64, err error) {
	for {
		deleted, err := f.takeBack(entry)
		locked, isLocked := errors.AsType[*RecordLockedError](err)
		if !isLocked {
			return deleted, err
		}
		f.Rollback()
		if err := f.shared.LockRecord(locked.Record); err != nil {
			return 0, err
		}
	}
}

// takeBack makes the undo the pending change, if the file still has the entry's change.
func (f *File) takeBack(entry *changelog.Entry) (deleted int64, err error) {
	s := f.shared.files
	if err := f.Begin(false); err != nil {
		return 0, err
	}
	found, err := f.compareWith(entry)
	switch {
	case err != nil:
		return 0, err
	case found.areAllOld && len(entry.OpenUndos) > 0:
		f.Rollback()
		err := s.settle(changelog.Stored, entry.OpenUndos[0])
		return 0, errors.Join(err, fmt.Errorf("%s: %w: an undo that was cut short had done its work", f.shared.Name, ErrNothingToUndo))
	case found.areAllOld && entry.Outcome == "":
		f.Rollback()
		return 0, s.neverStored(entry)
	case found.changed > 0:
		return 0, fmt.Errorf("%s %w: %s", f.shared.Name, ErrNotChanged, found.describeChanged())
	}
	f.changes.undoes = entry.ID
	deleted, err = f.restoreAll(entry, found)
	if errors.Is(err, ErrDuplicate) {
		return 0, fmt.Errorf("%s %w: %w", f.shared.Name, ErrNotChanged, err)
	}
	if err != nil {
		return 0, err
	}
	if entry.Outcome == "" {
		err = s.settleWhileChanging(f.shared, changelog.Stored, entry.ID)
	}
	return deleted, errors.Join(err, s.settleWhileChanging(f.shared, changelog.Failed, entry.OpenUndos...))
}

// neverStored notes that an entry's change was cut short. The undo stops there, since its user may mean that change and
// not the one before.
func (s *Files) neverStored(entry *changelog.Entry) error {
	if err := s.settle(changelog.Failed, entry.ID); err != nil {
		return err
	}
	return fmt.Errorf("%s: %w: the last change was cut short before it was stored", s.Log.Path, ErrNothingToUndo)
}

// settle records the outcome of changes whose writers could not.
func (s *Files) settle(outcome changelog.Outcome, ids ...string) error {
	waiter := s.share(s.Log.Path)
	defer waiter.forget()
	return s.settleWhileChanging(waiter, outcome, ids...)
}

// settleWhileChanging is settle for a program with a change pending to a file, which a wait must not commit.
func (s *Files) settleWhileChanging(changing *sharedFile, outcome changelog.Outcome, ids ...string) error {
	if s.DryRun || len(ids) == 0 {
		return nil
	}
	handle, err := s.openLog(nil)
	if err != nil {
		return err
	}
	defer func() { _ = handle.Close() }() // Every write has been synced.
	log, err := changing.lockLog(handle)
	for i := 0; i < len(ids) && err == nil; i++ {
		err = log.Settle(ids[i], outcome)
	}
	return err
}
