package changelog

import (
	"bufio"
	"bytes"
	"crypto/rand"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"amt/internal/base/safefile"
	"amt/recfile/internal/journal"
)

// lineStart is how every line of every version begins.
const lineStart = `{"version":`

// Log is an open log, on which the caller holds the lock.
type Log struct {
	file  *os.File
	steps journal.Steps
}

// New returns the Log of a file that is open for reading and appending. It refuses a file that holds anything else.
func New(file *os.File, steps journal.Steps) (*Log, error) {
	l := &Log{file: file, steps: steps}
	start := make([]byte, 64)
	n, err := file.ReadAt(start, 0)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	start = start[:n]
	if bytes.HasPrefix([]byte(startOf(changeKind)), start) || bytes.HasPrefix(start, []byte(startOf(changeKind))) {
		return l, nil
	}
	var found int
	_, _ = fmt.Sscanf(string(start), lineStart+`%d,`, &found) // It stays 0 for any other text.
	if found > version {
		return nil, l.newerVersion(found)
	}
	return nil, fmt.Errorf("%s is not a log of changes", file.Name())
}

// startOf returns how the lines of a kind begin.
func startOf(k kind) string { return fmt.Sprintf(`%s%d,"type":%q,`, lineStart, version, k) }

func (l *Log) newerVersion(found int) error {
	return fmt.Errorf("%s has version %d, which needs a newer amt", l.file.Name(), found)
}

// Records visits the records of a change in the order of their numbers. It is called more than once.
type Records func(visit func(*Record) error) error

// Append puts a change on disk, but not its outcome, and returns its ID. Describe fills in a record's Fields.
func (l *Log) Append(change Change, records Records, describe func(*Record)) (id string, err error) {
	sum := newDigest(&change)
	err = records(func(record *Record) error {
		sum.addRecord(record)
		return nil
	})
	if err != nil {
		return "", err
	}
	change.Records = sum.records
	change.Digest = sum.String()
	id = newID()
	err = l.write(func(out *json.Encoder) error {
		if err := out.Encode(changeLine{envelope{version, changeKind, id}, change}); err != nil {
			return err
		}
		return records(func(record *Record) error {
			describe(record)
			return out.Encode(recordLine{envelope{version, recordKind, id}, *record})
		})
	})
	if err != nil {
		return "", err
	}
	// The log itself may be new, and must not be lost with its folder's entry.
	folder := filepath.Dir(safefile.Resolve(l.file.Name()))
	return id, l.steps.Do(func() error { return safefile.SyncDir(folder) })
}

func newID() string {
	var random [8]byte
	_, _ = rand.Read(random[:]) // It never fails.
	return hex.EncodeToString(random[:])
}

// Settle puts the outcome of a change on disk.
func (l *Log) Settle(id string, outcome Outcome) error {
	return l.write(func(out *json.Encoder) error {
		return out.Encode(outcomeLine{envelope{version, outcomeKind, id}, outcome})
	})
}

// write appends lines and syncs them. If that fails, it takes them away again as far as it can.
func (l *Log) write(lines func(*json.Encoder) error) error {
	size, err := l.mendEnd()
	if err != nil {
		return err
	}
	out := bufio.NewWriterSize(l.steps.Writer(l.file), 256<<10)
	encoder := json.NewEncoder(out)
	encoder.SetEscapeHTML(false)
	err = lines(encoder)
	if err == nil {
		err = out.Flush()
	}
	if err == nil {
		err = l.steps.Do(l.file.Sync)
	}
	if err != nil {
		_ = l.truncate(size) // What stays is a change without an outcome, as after a crash.
	}
	return err
}

// truncate goes by the name, since Windows cannot shorten a file through a handle that only appends.
func (l *Log) truncate(size int64) error {
	return l.steps.Do(func() error { return os.Truncate(l.file.Name(), size) })
}

// mendEnd makes the log end with a whole line, and returns its size then. Half a line, which a crash leaves, is removed.
func (l *Log) mendEnd() (size int64, err error) {
	info, err := l.file.Stat()
	if err != nil {
		return 0, err
	}
	size = info.Size()
	rest, err := l.afterLastLineEnd(size)
	if err != nil || len(rest) == 0 {
		return size, err
	}
	if json.Valid(rest) {
		_, err := l.steps.Writer(l.file).Write([]byte("\n"))
		return size + 1, err
	}
	size -= int64(len(rest))
	return size, l.truncate(size)
}

func (l *Log) afterLastLineEnd(size int64) ([]byte, error) {
	for length := int64(512); ; length *= 4 {
		end := make([]byte, min(length, size))
		if _, err := l.file.ReadAt(end, size-int64(len(end))); err != nil {
			return nil, err
		}
		lineEnd := bytes.LastIndexByte(end, '\n')
		if lineEnd >= 0 || length >= size {
			return end[lineEnd+1:], nil
		}
		if length > longestLine {
			return nil, fmt.Errorf("%s is damaged: its last line is longer than any entry can be", l.file.Name())
		}
	}
}
