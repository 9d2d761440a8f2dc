package changelog

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
)

// longestLine has room for the largest record, twice in hexadecimal and twice as text.
const longestLine = 512 << 20

// Entry is a change that the log has.
type Entry struct {
	ID string
	Change
	Outcome Outcome
	// IsWhole says that none of its records is missing. One that is not whole was cut short before it was stored.
	IsWhole bool
	// OpenUndos are the IDs of the undos of this change that have no outcome.
	OpenUndos []string

	log *Log
	at  place
}

// place is where a line starts.
type place struct {
	offset int64
	line   int
}

// summary is what is kept of every change while the log is read.
type summary struct {
	id, undoes    string
	at            place
	records, seen int64
	outcome       Outcome
}

// Last returns the last change that has neither failed nor been taken back, and is no undo itself. It returns nil if
// there is none.
func (l *Log) Last() (*Entry, error) {
	changes, damage, err := l.summarize()
	if err != nil {
		return nil, err
	}
	undone := map[string]bool{}
	openUndos := map[string][]string{}
	for i, c := range slices.Backward(changes) {
		isWhole := c.seen >= c.records
		switch {
		case damage > c.at.line:
			return nil, l.damaged(damage)
		case c.outcome == Failed || undone[c.id]:
		case c.undoes != "" && c.outcome == Stored:
			undone[c.undoes] = true
		case c.undoes != "":
			openUndos[c.undoes] = append(openUndos[c.undoes], c.id)
		case !isWhole && c.outcome == Stored:
			return nil, fmt.Errorf("%s is damaged: the change on line %d lacks some of its records", l.file.Name(), c.at.line)
		case isWhole || i == len(changes)-1:
			entry := &Entry{ID: c.id, Outcome: c.outcome, IsWhole: isWhole, OpenUndos: openUndos[c.id], log: l, at: c.at}
			return entry, entry.readChange()
		}
	}
	if damage > 0 {
		return nil, l.damaged(damage)
	}
	return nil, nil
}

func (l *Log) damaged(line int) error {
	return fmt.Errorf("%s is damaged: line %d is no entry", l.file.Name(), line)
}

// summarize reads the whole log. It also returns the number of the last line that makes no sense, or 0.
func (l *Log) summarize() (changes []*summary, damage int, err error) {
	byID := map[string]*summary{}
	recordStart := []byte(startOf(recordKind))
	err = l.eachLine(place{line: 1}, func(text []byte, at place) error {
		// Nearly all lines are records. Those of the change that is wanted are parsed later.
		if bytes.HasPrefix(text, recordStart) && len(changes) > 0 {
			changes[len(changes)-1].seen++
			return nil
		}
		var line struct {
			envelope
			Undoes  string  `json:"undoes"`
			Records int64   `json:"records"`
			Outcome Outcome `json:"outcome"`
		}
		isJSON := json.Unmarshal(text, &line) == nil
		switch {
		case line.Version > version:
			return l.newerVersion(line.Version)
		case isJSON && line.Kind == changeKind && line.ID != "":
			byID[line.ID] = &summary{id: line.ID, undoes: line.Undoes, at: at, records: line.Records}
			changes = append(changes, byID[line.ID])
		case isJSON && line.Kind == outcomeKind && byID[line.ID] != nil && (line.Outcome == Stored || line.Outcome == Failed):
			byID[line.ID].outcome = line.Outcome
		default:
			damage = at.line
		}
		return nil
	})
	return changes, damage, err
}

// errEnough ends eachLine without fault.
var errEnough = errors.New("enough lines")

// eachLine visits the lines from a place on. It passes over empty lines, and over half a line at the end.
func (l *Log) eachLine(at place, visit func(text []byte, at place) error) error {
	lines := bufio.NewScanner(io.NewSectionReader(l.file, at.offset, math.MaxInt64-at.offset))
	lines.Buffer(make([]byte, 64<<10), longestLine)
	lines.Split(scanLineWithEnd)
	for ; lines.Scan(); at.line++ {
		line := lines.Bytes()
		text := bytes.TrimSpace(line)
		isWhole := line[len(line)-1] == '\n' || json.Valid(text)
		if isWhole && len(text) > 0 {
			err := visit(text, at)
			if errors.Is(err, errEnough) {
				return nil
			}
			if err != nil {
				return err
			}
		}
		at.offset += int64(len(line))
	}
	if errors.Is(lines.Err(), bufio.ErrTooLong) {
		return l.damaged(at.line)
	}
	return lines.Err()
}

func scanLineWithEnd(data []byte, atEOF bool) (advance int, line []byte, err error) {
	if end := bytes.IndexByte(data, '\n'); end >= 0 {
		return end + 1, data[:end+1], nil
	}
	if atEOF && len(data) > 0 {
		return len(data), data, nil
	}
	return 0, nil, nil
}

func (e *Entry) readChange() error {
	return e.log.eachLine(e.at, func(text []byte, at place) error {
		if json.Unmarshal(text, &e.Change) != nil {
			return e.log.damaged(at.line)
		}
		return errEnough
	})
}

// EachRecord visits the records of a whole entry. Only at the end does it know that they were sound, so call Verify
// before acting on any.
func (e *Entry) EachRecord(visit func(*Record) error) error {
	sum := newDigest(&e.Change)
	err := e.log.eachLine(e.at, func(text []byte, at place) error {
		if at == e.at {
			return nil
		}
		if sum.records == e.Records {
			return errEnough
		}
		var line recordLine
		if json.Unmarshal(withoutFields(text), &line) != nil || line.Kind != recordKind || line.ID != e.ID || line.New == nil {
			return e.log.damaged(at.line)
		}
		sum.addRecord(&line.Record)
		return visit(&line.Record)
	})
	if err == nil && sum.String() != e.Digest {
		return fmt.Errorf("%s is damaged: the change on line %d does not match its checksum", e.log.file.Name(), e.at.line)
	}
	return err
}

// withoutFields cuts off the part of a record's line that is for people, and takes most of the time to parse.
func withoutFields(text []byte) []byte {
	before, _, found := bytes.Cut(text, []byte(`,"fields":`))
	if !found {
		return text
	}
	return append(before, '}')
}

// Verify returns an error unless the entry is as it was written.
func (e *Entry) Verify() error {
	return e.EachRecord(func(*Record) error { return nil })
}
