package recfile

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"testing"

	"pgregory.net/rapid"

	"amt/internal/base/decimal"
	"amt/internal/testenv"
)

// part is a record of the files that these tests change. The zero part is a deleted one.
type part struct {
	nr   int64
	name string
}

// partsFile is a file of parts, with a unique index on nr and another on name and nr, descending.
type partsFile struct {
	*File
	files        Files
	path         string
	layout       *Layout
	byNr, byName *Index
}

func try(err error) { testenv.Must(0, err) }

func openParts(path, layout string, format Format) *partsFile {
	p := &partsFile{path: path, layout: testenv.Must(ParseInline(layout))}
	p.File = testenv.Must(p.files.Open(path, p.layout, format))
	nr, name := p.layout.Root.Children[0], p.layout.Root.Children[1]
	p.byNr = testenv.Must(p.Index(IndexSpec{Keys: []Key{{Field: nr}}, Unique: true}))
	p.byName = testenv.Must(p.Index(IndexSpec{Keys: []Key{{Field: name}, {Field: nr, Descending: true}}}))
	return p
}

func (p *partsFile) record(value part) *Record {
	rec := NewRecord(p.layout, "")
	try(rec.SetValue(p.layout.Root.Children[0], 0, decimal.FromInt(value.nr)))
	try(rec.SetText(p.layout.Root.Children[1], 0, []byte(value.name)))
	return rec
}

func (p *partsFile) add(value part) error { return p.Add(p.record(value), p.layout) }

func partOf(rec *Record, layout *Layout) part {
	nr, _ := testenv.Must(rec.Value(layout.Root.Children[0], 0)).Int64()
	return part{nr, string(testenv.Must(rec.AppendText(nil, layout.Root.Children[1], 0)))}
}

// readPlainly returns the parts up to the last that is not deleted, as a Reader finds them.
func readPlainly(path string, layout *Layout, format Format) (parts []part) {
	file := testenv.Must(os.Open(path))
	defer func() { _ = file.Close() }()
	r := testenv.Must(NewReader(Source{Reader: file, Name: path, Size: testenv.Must(file.Stat()).Size()}, layout, format))
	for {
		rec, err := r.Next()
		if errors.Is(err, io.EOF) {
			return parts
		}
		try(err)
		parts = append(append(parts, make([]part, int(rec.Number)-1-len(parts))...), partOf(rec, layout))
	}
}

func withoutDeletedEnd(parts []part) []part {
	for len(parts) > 0 && parts[len(parts)-1] == (part{}) {
		parts = parts[:len(parts)-1]
	}
	return parts
}

func indexesAreTrue(path string) error {
	var files Files
	defer files.Close()
	for _, info := range testenv.Must(files.CheckIndexes(path)) {
		if info.Status != IndexCurrent && info.Status != IndexRebuilt {
			return fmt.Errorf("%s is %s", info.Path, info.Status)
		}
	}
	return nil
}

const (
	textParts   = "nr:s5,name:a8"
	packedParts = "nr:p5,name:a8"
)

type fileKind struct {
	name, layout string
	format       Format
	content      string
	parts        []part
}

func fileKinds() []fileKind {
	two := []part{{1, "a"}, {2, "ab"}}
	return []fileKind{
		{name: "new", layout: textParts},
		{"short lines", textParts, Format{}, "00001a\n\n00002ab", []part{{1, "a"}, {}, {2, "ab"}}},
		{"crlf and ctrl-z", textParts, Format{}, "00001a       \r\n00002ab      \r\n\x1A", two},
		{"cr", textParts, Format{}, "00001a       \r00002ab      \r", two},
		{"bom", textParts, Format{}, "\uFEFF00001a       \n00002ab      \n", two},
		{"cp1252", textParts, Format{Encoding: "cp1252"}, "00001\xE9       \n", []part{{1, "é"}}},
		{"bytes as columns", textParts, Format{Width: Bytes}, "", nil},
		{"fixed", textParts, Format{Framing: Fixed, Width: Chars}, "00001a       00002ab      \n", two},
		{"utf-16", textParts, Format{Encoding: "utf-16be"}, "", nil},
		{"fixed utf-16", textParts, Format{Encoding: "utf-16", Framing: Fixed}, "", nil},
		{"ebcdic", packedParts, Format{Encoding: "cp037", Framing: Fixed}, "", nil},
		{"packed lines", packedParts, Format{Encoding: "latin1", Framing: LF}, "\x00\x00\x1Ca       ", two[:1]},
		{"rdw", textParts, Format{Framing: RDW, Width: Chars}, "\x00\x0A\x00\x0000001a\x00\x0B\x00\x0000002ab", two},
		{"bdw", packedParts, Format{Encoding: "cp037", Framing: BDW}, "", nil},
	}
}

// model is a File beside the plain slices that say what it must do.
type model struct {
	kind             fileKind
	file             *partsFile
	cursor           *Cursor
	parts, committed []part
	current          int64
}

func drawPart(t *rapid.T) part {
	return part{rapid.Int64Range(-40, 400).Draw(t, "nr"), rapid.SampledFrom([]string{"a", "ab", "b", "b c", "é", "éé", "zzzzzzzz"}).Draw(t, "name")}
}

// expectChange checks that a change was refused just if another record than that number has its key.
func (m *model) expectChange(t *rapid.T, err error, value part, number int64) bool {
	holder := int64(slices.IndexFunc(m.parts, func(p part) bool { return p != part{} && p.nr == value.nr })) + 1
	if refuse := holder > 0 && holder != number; refuse != errors.Is(err, ErrDuplicate) || !refuse && err != nil {
		t.Fatalf("storing %v gave %v", value, err)
	}
	return err == nil
}

func (m *model) add(t *rapid.T, value part) {
	if m.expectChange(t, m.file.add(value), value, 0) {
		m.parts = append(m.parts, value)
	}
}

func (m *model) addMany(t *rapid.T) {
	first := drawPart(t)
	for i := range rapid.Int64Range(1, 300).Draw(t, "count") {
		m.add(t, part{first.nr + i, first.name})
	}
}

func (m *model) update(t *rapid.T) {
	value := drawPart(t)
	err := m.cursor.Update(m.file.record(value), m.file.layout)
	if m.current == 0 && !errors.Is(err, ErrNoRecord) {
		t.Fatalf("an update of nothing gave %v", err)
	} else if m.current > 0 && m.expectChange(t, err, value, m.current) {
		m.parts[m.current-1] = value
	}
}

func (m *model) delete(t *rapid.T) {
	if err := m.cursor.Delete(); (err == nil) != (m.current > 0) {
		t.Fatalf("deleting record %d gave %v", m.current, err)
	} else if err == nil {
		m.parts[m.current-1], m.current = part{}, 0
	}
}

// drain deletes from the front of an index, as from a queue.
func (m *model) drain(t *rapid.T) {
	for range rapid.IntRange(1, 200).Draw(t, "count") {
		if !testenv.Must(m.cursor.Locate(m.file.byNr, []Bound{{">=", []byte("-99")}})) {
			break
		}
		m.current = m.cursor.Number()
		m.delete(t)
	}
	m.current = 0
}

// expectReads checks the current record, and then reads some of those that should follow.
func (m *model) expectReads(t *rapid.T, numbers []int64) {
	m.current = append(numbers, 0)[0]
	for i := range rapid.IntRange(0, 60).Draw(t, "reads") {
		if m.cursor.Number() != m.current {
			t.Fatalf("the current record is %d, want %d", m.cursor.Number(), m.current)
		}
		rec, err := m.cursor.Next()
		m.current = 0
		if i >= len(numbers) && errors.Is(err, io.EOF) {
			return
		} else if err != nil || i >= len(numbers) || rec.Number != numbers[i] || partOf(rec, m.file.layout) != m.parts[numbers[i]-1] {
			t.Fatalf("read %d gave record %d and %v, want %v", i, m.cursor.Number(), err, numbers)
		}
		m.current = numbers[i]
	}
}

func (m *model) live() (numbers []int64) {
	for i, p := range m.parts {
		if p != (part{}) {
			numbers = append(numbers, int64(i)+1)
		}
	}
	return numbers
}

func (m *model) position(t *rapid.T) {
	number, numbers := rapid.Int64Range(0, int64(len(m.parts))+1).Draw(t, "number"), m.live()
	at := slices.Index(numbers, number)
	if testenv.Must(m.cursor.Position(number)) != (at >= 0) {
		t.Fatalf("record %d: want found %t", number, at >= 0)
	} else if at < 0 {
		at = len(numbers)
	}
	m.expectReads(t, numbers[at:])
}

func meets(op Operator, order int) bool {
	return order < 0 && op[0] == '<' || order > 0 && op[0] == '>' || order == 0 && op[len(op)-1] == '='
}

func (m *model) locate(t *rapid.T) {
	value, numbers := drawPart(t), m.live()
	onName, onNr := rapid.SampledFrom(Operators()).Draw(t, "name's"), rapid.SampledFrom(Operators()).Draw(t, "nr's")
	index, bounds := m.file.byName, []Bound{{onName, []byte(value.name)}, {onNr, strconv.AppendInt(nil, value.nr, 10)}}
	order := func(a, b part) int { return cmp.Or(cmp.Compare(a.name, b.name), cmp.Compare(b.nr, a.nr)) }
	wantsLast := onNr[0] == '>' || onNr == "=" && onName[0] == '<'
	if rapid.Bool().Draw(t, "by nr") {
		index, bounds, onName, wantsLast = m.file.byNr, bounds[1:], "", onNr[0] == '<'
		order = func(a, b part) int { return cmp.Compare(a.nr, b.nr) }
	}
	slices.SortStableFunc(numbers, func(a, b int64) int { return order(m.parts[a-1], m.parts[b-1]) })
	matches := slices.DeleteFunc(slices.Clone(numbers), func(n int64) bool {
		p := m.parts[n-1]
		return !meets(onNr, cmp.Compare(p.nr, value.nr)) || onName != "" && !meets(onName, cmp.Compare(p.name, value.name))
	})
	if rapid.Bool().Draw(t, "all matches") {
		try(m.cursor.Select(index, bounds))
		var found []int64
		for _, err := m.cursor.Next(); !errors.Is(err, io.EOF); _, err = m.cursor.Next() {
			found = append(found, testenv.Must(m.cursor.Number(), err))
		}
		m.current = 0
		if !slices.Equal(found, matches) {
			t.Fatalf("found %v, want %v", found, matches)
		}
		return
	}
	if testenv.Must(m.cursor.Locate(index, bounds)) != (len(matches) > 0) {
		t.Fatalf("want one of %v", matches)
	}
	if wantsLast {
		slices.Reverse(matches)
	}
	if len(matches) == 0 {
		m.expectReads(t, nil)
	} else {
		m.expectReads(t, numbers[slices.Index(numbers, matches[0]):])
	}
}

func (m *model) commit(t *rapid.T) {
	try(m.file.Commit())
	m.committed = slices.Clone(m.parts)
	if found := readPlainly(m.file.path, m.file.layout, m.kind.format); !slices.Equal(found, withoutDeletedEnd(m.parts)) {
		t.Fatalf("the file holds %v, want %v", found, m.parts)
	}
	for _, info := range testenv.Must(m.file.files.CheckIndexes(m.file.path)) {
		if info.Status != IndexCurrent {
			t.Fatalf("%s is %s", info.Path, info.Status)
		}
	}
}

func (m *model) reopen(t *rapid.T) {
	m.file.files.Close()
	m.file = openParts(m.file.path, m.kind.layout, m.kind.format)
	m.file.files.Warn = func(message string) { t.Fatal(message) }
	m.parts, m.cursor, m.current = slices.Clone(m.committed), m.file.Cursor(), 0
}

func (m *model) rollback(*rapid.T) {
	m.file.Rollback()
	m.parts, m.cursor, m.current = slices.Clone(m.committed), m.file.Cursor(), 0
}

// addFromOutside is another program's change.
func (m *model) addFromOutside(t *rapid.T) {
	m.commit(t)
	other, value := openParts(m.file.path, m.kind.layout, m.kind.format), drawPart(t)
	defer other.files.Close()
	if m.expectChange(t, other.add(value), value, 0) {
		m.parts = append(m.parts, value)
	}
	try(other.Commit())
	m.committed = slices.Clone(m.parts)
}

// quickFolder returns a folder in which syncing costs little, if there is one.
func quickFolder(t *testing.T) string {
	dir, err := os.MkdirTemp("/dev/shm", "amt-test")
	if err != nil {
		return t.TempDir()
	}
	t.Cleanup(func() { _ = os.RemoveAll(dir) })
	return dir
}

func TestFileAgreesWithASlice(t *testing.T) {
	root := quickFolder(t)
	rapid.Check(t, func(t *rapid.T) {
		kind, dir := rapid.SampledFrom(fileKinds()).Draw(t, "kind"), testenv.Must(os.MkdirTemp(root, ""))
		defer func() { _ = os.RemoveAll(dir) }()
		m := &model{kind: kind, file: &partsFile{path: filepath.Join(dir, "parts.dat")}, committed: kind.parts}
		try(os.WriteFile(m.file.path, []byte(kind.content), 0o666))
		m.reopen(t)
		defer func() { m.file.files.Close() }()
		t.Repeat(map[string]func(*rapid.T){
			"add": func(t *rapid.T) { m.add(t, drawPart(t)) }, "add many": m.addMany, "add from outside": m.addFromOutside,
			"position": m.position, "locate": m.locate, "update": m.update, "delete": m.delete, "drain": m.drain,
			"locate and update":   func(t *rapid.T) { m.locate(t); m.update(t) },
			"position and update": func(t *rapid.T) { m.position(t); m.update(t) },
			"commit":              m.commit, "rollback": m.rollback, "reopen": m.reopen,
		})
		m.commit(t)
	})
}
