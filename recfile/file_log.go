package recfile

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"maps"
	"os"
	"os/user"
	"slices"
	"strconv"
	"time"

	"amt/internal/base/safefile"
	"amt/recfile/internal/changelog"
	"amt/recfile/internal/journal"
	"amt/recfile/internal/lock"
	"amt/recfile/internal/osfile"
)

// Log is a file in which changes are recorded: who made them and when, and each record's old and new bytes.
// Several programs, and changes to several files, can share one.
type Log struct {
	Path string
	// Command is recorded with each change, to say what made it.
	Command []string
}

// Changed returns how many records the pending change adds or gives other bytes.
func (f *File) Changed() (count int64, err error) {
	if f.changes == nil {
		return 0, nil
	}
	err = f.eachChanged(func(*changelog.Record) error {
		count++
		return nil
	})
	return count, err
}

// eachChanged visits the records of the pending change in the order of the file.
func (f *File) eachChanged(visit func(*changelog.Record) error) error {
	c := f.changes
	var old changelog.Bytes
	for _, offset := range slices.Sorted(maps.Keys(c.edits)) {
		if len(c.added) > 0 && offset >= c.end {
			break
		}
		at := c.edits[offset].location
		stored, err := f.stored(at)
		if err != nil {
			return err
		}
		old = append(old[:0], stored...)
		now, err := f.raw(at)
		if err == nil && !bytes.Equal(old, now) {
			err = visit(&changelog.Record{Number: at.number, Old: &old, New: (*changelog.Bytes)(&now)})
		}
		if err != nil {
			return err
		}
	}
	for _, at := range c.removed {
		stored, err := f.stored(at)
		if err == nil {
			err = visit(&changelog.Record{Number: at.number, Old: (*changelog.Bytes)(&stored)})
		}
		if err != nil {
			return err
		}
	}
	return f.eachAdded(visit)
}

func (f *File) eachAdded(visit func(*changelog.Record) error) error {
	c := f.changes
	if len(c.added) == 0 {
		return nil
	}
	// Adding looks only at the end of the file, so the records before it may not have been counted yet.
	if _, err := f.locationFrom(maxRecordNumber); err != nil {
		return err
	}
	for i, added := range c.added {
		at := location{f.numbering.count + int64(i) + 1, added.offset, added.length}
		now, err := f.raw(at)
		if err == nil {
			err = visit(&changelog.Record{Number: at.number, New: (*changelog.Bytes)(&now)})
		}
		if err != nil {
			return err
		}
	}
	return nil
}

const maxRecordNumber = 1 << 62

// storeWithEntry is store that first records the change in the program's log, if it has one.
func (f *File) storeWithEntry() (known osfile.Stamp, err error) {
	shared := f.shared
	if shared.files.Log.Path == "" || f.changes.isEmpty() {
		return f.store()
	}
	// The log's lock comes last, so that whoever holds it waits for nothing else.
	if _, err := shared.Take(lock.Storing); err != nil {
		return known, err
	}
	handle, err := shared.files.openLog(shared)
	if err != nil {
		return known, err
	}
	defer func() { _ = handle.Close() }() // Every write has been synced.
	log, err := shared.lockLog(handle)
	if err != nil {
		return known, err
	}
	id, err := f.appendEntry(log)
	if err != nil {
		return known, fmt.Errorf("the change cannot be logged: %w", err)
	}
	known, err = f.store()
	outcome := changelog.Stored
	if err != nil {
		outcome = changelog.Failed
	}
	isOpen := err != nil && (errors.Is(err, lock.ErrUnsynced) || journal.Exists(shared.Path))
	if isOpen {
		return known, err
	}
	if failed := log.Settle(id, outcome); failed != nil && err == nil {
		shared.files.warn("%s is changed, and the log has the change but not its outcome: %v", shared.Name, failed)
	}
	return known, err
}

// openLog opens the log. Given a record file that is open, it makes a missing log, which no more people may read than
// may read that file.
func (s *Files) openLog(records *sharedFile) (*os.File, error) {
	const flags = os.O_RDWR | os.O_APPEND
	path := s.Log.Path
	info, err := os.Stat(path)
	switch {
	case isMissing(err) && records != nil:
		return createLog(path, flags, records.Handle())
	case err != nil:
		return nil, err
	case !info.Mode().IsRegular():
		return nil, fmt.Errorf("%s is no file on disk, as a log must be", path)
	case records != nil && isFile(records.Handle(), info):
		return nil, fmt.Errorf("%s cannot be its own log", path)
	}
	return osfile.Open(path, flags)
}

func isFile(handle *os.File, info os.FileInfo) bool {
	open, err := handle.Stat()
	return err == nil && os.SameFile(open, info)
}

func createLog(path string, flags int, model *os.File) (*os.File, error) {
	handle, err := osfile.Open(path, flags|os.O_CREATE)
	if err == nil {
		osfile.ShareLike(handle, model)
	}
	return handle, err
}

// lockLog waits until no other program uses a log. The lock lasts until the handle is closed.
func (shared *sharedFile) lockLog(handle *os.File) (*changelog.Log, error) {
	if err := shared.LockOther(handle); err != nil {
		return nil, err
	}
	return changelog.New(handle, shared.files.steps)
}

func (f *File) appendEntry(log *changelog.Log) (id string, err error) {
	settings := f.shared.files.Log
	host, _ := os.Hostname() // A host may have no name.
	change := changelog.Change{
		Time: time.Now().UTC().Truncate(time.Second), User: userName(), SudoUser: os.Getenv("SUDO_USER"), Host: host,
		Command: settings.Command, File: f.shared.Path, Log: safefile.Canonical(settings.Path),
		Undoes: f.changes.undoes, Reading: toJSON(newSource(f.layout, f.formatToUndo())),
	}
	change.End, err = f.changedEnd()
	if err != nil {
		return "", err
	}
	return log.Append(change, f.eachChanged, f.fieldDescriber())
}

func userName() string {
	if current, err := user.Current(); err == nil {
		return current.Username
	}
	return cmp.Or(os.Getenv("USER"), "uid "+strconv.Itoa(os.Getuid()))
}

// formatToUndo returns the given format with what the file has shown of itself, since the change may remove the very
// records that showed it.
func (f *File) formatToUndo() Format {
	format, found := f.given, f.probe.format
	if !f.probe.isUnsettled() && !f.layout.hasRaw {
		format.Encoding = found.Encoding
		format.Width = found.Width
	}
	if !found.Framing.isLines() {
		format.Framing = found.Framing
	}
	return format
}

// changedEnd describes what the added records do to the end of the file.
func (f *File) changedEnd() (changelog.End, error) {
	c := f.changes
	if len(c.added) == 0 {
		return changelog.End{}, nil
	}
	end := changelog.End{Old: make([]byte, f.stamp.Size-c.end), Size: c.tail.size(), Lead: c.added[0].offset - c.end}
	for _, e := range c.edits {
		if e.offset >= c.end {
			end.Size += int64(e.size - e.length) // A record was added, and then given another length.
		}
	}
	_, err := f.shared.Handle().ReadAt(end.Old, c.end)
	return end, err
}
