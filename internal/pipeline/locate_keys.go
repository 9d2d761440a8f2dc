package pipeline

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"

	"amt/internal/base/charset"
	"amt/recfile"
)

// KeyList is a text with the values of an index's keys, one record's on a line.
type KeyList struct {
	Content io.Reader
	Name    string // for messages
	Keys    []recfile.Key
}

// Lookups is what became of the lines of a KeyList.
type Lookups struct {
	// List is the list's name.
	List string
	// Missed counts the lines for which nothing was printed, and FirstMissed is the number of the first.
	Missed      int64
	FirstMissed int
	// FileChanged says that some lines were looked up before a change to the file, and others after it.
	FileChanged bool
}

// ByKeyList prints the matches of each line in turn. It holds the file while it looks up some thousands of lines, but
// not while it reads them, since they may come from a pipe.
func (l *Locate) ByKeyList(index *recfile.Index, list KeyList) (Lookups, error) {
	done := Lookups{List: list.Name}
	if err := index.Unreadable(l.Filter.UnlessSkipped); err != nil {
		return done, err
	}
	lines := newKeyReader(list)
	var before fs.FileInfo
	for l.Found < l.Limit && lines.readSome() {
		err := l.Target.Hold(func() error {
			now, err := os.Stat(l.Target.Path)
			if err != nil {
				return err
			}
			done.FileChanged = done.FileChanged || before != nil && !isSameContent(before, now)
			before = now
			return l.lookUp(index, lines, &done)
		})
		if err := errors.Join(l.Flush(), err); err != nil {
			return done, err
		}
	}
	return done, lines.failure()
}

func isSameContent(before, now fs.FileInfo) bool {
	return os.SameFile(before, now) && before.Size() == now.Size() && before.ModTime().Equal(now.ModTime())
}

// lookUp prints the matches of the lines that have just been read.
func (l *Locate) lookUp(index *recfile.Index, lines *keyReader, done *Lookups) error {
	cursor := l.Target.Cursor()
	for _, line := range lines.pending {
		if l.Found >= l.Limit {
			break
		}
		err := lines.split(lines.text[line.start:line.end])
		if err == nil {
			err = cursor.Select(index, lines.bounds)
		}
		if err != nil {
			return fmt.Errorf("%s: line %d: %w", lines.Name, line.number, err)
		}
		foundBefore := l.Found
		if err := l.printRest(cursor); err != nil {
			return err
		}
		if l.Found > foundBefore {
			continue
		}
		if done.Missed == 0 {
			done.FirstMissed = line.number
		}
		done.Missed++
	}
	return nil
}

// keyReader reads a KeyList.
type keyReader struct {
	KeyList
	scanner *bufio.Scanner
	line    int
	started bool // a line that is not empty has been read
	bounds  []recfile.Bound

	// These hold the lines of the last readSome.
	text    []byte
	pending []keyLine
}

type keyLine struct{ number, start, end int }

func newKeyReader(list KeyList) *keyReader {
	scanner := bufio.NewScanner(charset.NewReader(list.Content, nil))
	scanner.Split(scanAnyLines)
	return &keyReader{KeyList: list, scanner: scanner}
}

// scanAnyLines is bufio.ScanLines that also ends a line at a lone carriage return, and drops a closing Ctrl-Z.
func scanAnyLines(data []byte, atEOF bool) (advance int, line []byte, err error) {
	end := bytes.IndexAny(data, "\r\n")
	switch {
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

// readSome reads more lines, and reports whether there were any. It passes over empty lines, and over a first line
// that names the keys.
func (k *keyReader) readSome() bool {
	const linesAtOnce = 2048
	k.text = k.text[:0]
	k.pending = k.pending[:0]
	for len(k.pending) < linesAtOnce && k.scanner.Scan() {
		k.line++
		line := k.scanner.Bytes()
		if len(bytes.TrimSpace(line)) == 0 {
			continue
		}
		if k.started || !k.isHeader(line) {
			k.pending = append(k.pending, keyLine{k.line, len(k.text), len(k.text) + len(line)})
			k.text = append(k.text, line...)
		}
		k.started = true
	}
	return len(k.pending) > 0
}

// failure returns what stopped the reading before the end of the list, if anything did.
func (k *keyReader) failure() error {
	err := k.scanner.Err()
	if errors.Is(err, bufio.ErrTooLong) {
		return fmt.Errorf("%s: line %d is longer than any key can be", k.Name, k.line+1)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", k.Name, err)
	}
	return nil
}

func (k *keyReader) isHeader(line []byte) bool {
	if k.split(line) != nil {
		return false
	}
	for i, key := range k.Keys {
		// A text key may well have its own name as a value, but hardly spelt just as in the layout.
		value := string(k.bounds[i].Value)
		isName := value == key.Name() || key.Field.IsNumber() && recfile.FoldName(value) == recfile.FoldName(key.Name())
		if !isName {
			return false
		}
	}
	return true
}

// split makes the bounds of a line.
func (k *keyReader) split(line []byte) error {
	k.bounds = k.bounds[:0]
	if len(k.Keys) == 1 {
		k.bounds = append(k.bounds, recfile.Bound{Operator: "=", Value: bytes.TrimRight(line, "\t ")})
		return nil
	}
	for _, separator := range []string{"\t", ";", ","} {
		if bytes.Count(line, []byte(separator)) != len(k.Keys)-1 {
			continue
		}
		for value := range bytes.SplitSeq(line, []byte(separator)) {
			k.bounds = append(k.bounds, recfile.Bound{Operator: "=", Value: value})
		}
		return nil
	}
	return fmt.Errorf("expected a value for each key (%s), with tabs between them", KeyNames(k.Keys))
}

// KeyNames lists keys for a message.
func KeyNames(keys []recfile.Key) string {
	names := make([]string, len(keys))
	for i, key := range keys {
		names[i] = key.Name()
	}
	return strings.Join(names, ", ")
}
