package rows

import (
	"bytes"
	"io"
	"unicode"

	"golang.org/x/text/width"

	"amt/internal/base/charset"
)

const (
	measuredRows = 1000
	columnGap    = 2
)

// grid aligns rows that come as lines of tab-separated, visible text.
type grid struct {
	out      io.Writer
	columns  []Column
	names    [][]byte
	maxWidth int

	held     []byte
	heldRows int
	// widths is nil until the held rows are measured.
	widths []int
	// nameWidth is set when rows are shown as one line a column.
	nameWidth int
	shown     bool
	buf       []byte
}

func newGrid(out io.Writer, columns []Column, maxWidth int) *grid {
	t := &grid{out: out, columns: columns, maxWidth: maxWidth}
	for _, column := range columns {
		t.names = append(t.names, AppendVisible(nil, []byte(column.Name)))
	}
	return t
}

func (t *grid) add(batch []byte) error {
	t.held = append(t.held, batch...)
	t.heldRows += bytes.Count(batch, []byte("\n"))
	if t.heldRows < measuredRows {
		return nil
	}
	return t.flush()
}

func (t *grid) flush() error {
	if len(t.columns) == 0 {
		return nil
	}
	t.buf = t.buf[:0]
	if t.widths == nil {
		t.measure()
		if t.nameWidth == 0 {
			t.appendAcross(bytes.Join(t.names, []byte("\t")))
		}
	}
	for line := range bytes.Lines(t.held) {
		line = line[:len(line)-1]
		if t.nameWidth > 0 {
			t.appendDown(line)
		} else {
			t.appendAcross(line)
		}
	}
	t.held = t.held[:0]
	_, err := t.out.Write(t.buf)
	return err
}

func (t *grid) measure() {
	longestName := 1
	for _, name := range t.names {
		t.widths = append(t.widths, DisplayWidth(name))
		longestName = max(longestName, DisplayWidth(name))
	}
	rest := t.held
	for range min(t.heldRows, measuredRows) {
		var line, cell []byte
		line, rest, _ = bytes.Cut(rest, []byte("\n"))
		for i := range t.widths {
			cell, line, _ = bytes.Cut(line, []byte("\t"))
			t.widths[i] = max(t.widths[i], DisplayWidth(cell))
		}
	}
	total := -columnGap
	for _, w := range t.widths {
		total += w + columnGap
	}
	if t.maxWidth > 0 && total > t.maxWidth && t.heldRows > 0 && len(t.columns) > 1 {
		t.nameWidth = longestName
	}
}

// appendAcross never cuts a value: one that is wider than its column pushes the rest along.
func (t *grid) appendAcross(line []byte) {
	owed := 0
	for i, column := range t.columns {
		var cell []byte
		cell, line, _ = bytes.Cut(line, []byte("\t"))
		padding := max(t.widths[i]-DisplayWidth(cell), 0)
		if column.Number {
			owed += padding
			padding = 0
		}
		if len(cell) > 0 {
			t.appendAfterBlanks(owed, cell)
			owed = 0
		}
		owed += padding + columnGap
	}
	t.buf = append(t.buf, '\n')
}

func (t *grid) appendDown(line []byte) {
	if t.shown {
		t.buf = append(t.buf, '\n')
	}
	t.shown = true
	for _, name := range t.names {
		var cell []byte
		cell, line, _ = bytes.Cut(line, []byte("\t"))
		t.buf = append(t.buf, name...)
		if len(cell) > 0 {
			t.appendAfterBlanks(t.nameWidth-DisplayWidth(name)+columnGap, cell)
		}
		t.buf = append(t.buf, '\n')
	}
}

func (t *grid) appendAfterBlanks(blanks int, cell []byte) {
	for range blanks {
		t.buf = append(t.buf, ' ')
	}
	t.buf = append(t.buf, cell...)
}

// DisplayWidth returns how many cells of a terminal the text takes.
func DisplayWidth(text []byte) int {
	if charset.IsASCII(text) {
		return len(text)
	}
	cells := 0
	for _, r := range string(text) {
		switch kind := width.LookupRune(r).Kind(); {
		case unicode.In(r, unicode.Mn, unicode.Me, unicode.Cf):
		case kind == width.EastAsianWide || kind == width.EastAsianFullwidth:
			cells += 2
		default:
			cells++
		}
	}
	return cells
}
