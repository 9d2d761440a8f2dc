package tools

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"strings"

	"amt/internal/base/charset"
	"amt/internal/base/phrase"
	"amt/recfile"
)

// keyList is the input of --keys-from.
type keyList struct {
	name    string
	keys    []recfile.Key
	scanner *bufio.Scanner
	line    int
	seen    bool // a line that is not empty
	bounds  []recfile.Bound

	// These hold the lines that have been read ahead.
	text    []byte
	pending []keyLine
}

type keyLine struct{ number, start, end int }

// printKeys prints the matches of each line of a file in turn, and counts the lines that have none.
func (l *locator) printKeys(s *session, path string, index *recfile.Index, keys []recfile.Key) error {
	in, err := s.open(path)
	if err != nil {
		return err
	}
	defer in.close()
	list := &keyList{name: in.name, keys: keys, scanner: bufio.NewScanner(charset.NewReader(in, nil))}
	list.scanner.Split(scanAnyLines)
	var missing int64
	firstMissing, searching, before := 0, 0, int64(0)
	next := func() (bool, error) {
		if searching > 0 && l.matches == before {
			if missing++; missing == 1 {
				firstMissing = searching
			}
		}
		if searching, before = 0, l.matches; len(list.pending) == 0 {
			return false, nil
		}
		line := list.pending[0]
		searching, list.pending = line.number, list.pending[1:]
		err := list.split(list.text[line.start:line.end])
		if err == nil {
			err = l.cursor.Select(index, list.bounds)
		}
		if err != nil {
			return false, fmt.Errorf("%s: line %d: %w", list.name, line.number, err)
		}
		return true, nil
	}
	for l.left > 0 && list.readAhead() {
		if _, err := next(); err != nil {
			return err
		}
		if err := l.print(next); err != nil {
			return err
		}
	}
	if err := list.scanner.Err(); errors.Is(err, bufio.ErrTooLong) {
		return fmt.Errorf("%s: line %d is longer than any key can be", list.name, list.line+1)
	} else if err != nil {
		return fmt.Errorf("%s: %w", list.name, err)
	}
	if missing > 0 {
		s.warn(fmt.Sprintf("%s: found nothing for %s; the first is on line %d", list.name, phrase.Count(missing, "key"), firstMissing))
	}
	return nil
}

// scanAnyLines is bufio.ScanLines that also ends a line at a lone carriage return, and drops a closing Ctrl-Z.
func scanAnyLines(data []byte, atEOF bool) (advance int, line []byte, err error) {
	switch end := bytes.IndexAny(data, "\r\n"); {
	case end < 0 && atEOF && len(data) > 0:
		return len(data), bytes.TrimSuffix(data, []byte{0x1A}), nil
	case end < 0 || data[end] == '\r' && end+1 == len(data) && !atEOF:
		return 0, nil, nil
	case bytes.HasPrefix(data[end:], []byte("\r\n")):
		return end + 2, data[:end], nil
	default:
		return end + 1, data[:end], nil
	}
}

// readAhead reads some lines, so that the record file is not held while a pipe is waited for. It passes over empty
// lines, and a first one that names the keys.
func (k *keyList) readAhead() bool {
	const lines = 2048
	for k.text, k.pending = k.text[:0], nil; len(k.pending) < lines && k.scanner.Scan(); {
		line := k.scanner.Bytes()
		if k.line++; len(bytes.TrimSpace(line)) == 0 {
			continue
		}
		if k.seen || !k.isHeader(line) {
			k.pending = append(k.pending, keyLine{k.line, len(k.text), len(k.text) + len(line)})
			k.text = append(k.text, line...)
		}
		k.seen = true
	}
	return len(k.pending) > 0
}

func (k *keyList) isHeader(line []byte) bool {
	if k.split(line) != nil {
		return false
	}
	for i, key := range k.keys {
		// A text key may well have its own name as a value, but hardly spelt just as in the layout.
		if value := string(k.bounds[i].Value); value != key.Name() && (!key.Field.IsNumber() || recfile.FoldName(value) != recfile.FoldName(key.Name())) {
			return false
		}
	}
	return true
}

// split makes the bounds of a line.
func (k *keyList) split(line []byte) error {
	k.bounds = k.bounds[:0]
	if len(k.keys) == 1 {
		k.bounds = append(k.bounds, recfile.Bound{Operator: "=", Value: bytes.TrimRight(line, "\t ")})
		return nil
	}
	for _, separator := range strings.Split("\t;,", "") {
		if bytes.Count(line, []byte(separator)) == len(k.keys)-1 {
			for value := range bytes.SplitSeq(line, []byte(separator)) {
				k.bounds = append(k.bounds, recfile.Bound{Operator: "=", Value: value})
			}
			return nil
		}
	}
	return fmt.Errorf("expected a value for each key (%s), with tabs between them", keyNames(k.keys))
}
