package rows

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"amt/internal/base/safefile"
	"amt/internal/base/table"
)

const (
	maxJSONColumns = 50_000
	spoolBuffer    = 256 << 10
)

// jsonSurvey finds the columns of JSON, of which the last object may bring one more. It sets the rows aside meanwhile,
// so that the text is parsed only once and a pipe gives the same answer as a file.
type jsonSurvey struct {
	columns []surveyedColumn
	byName  map[string]int
	// recent holds the columns of the row before, which the next row most likely shares.
	recent   []int
	keepText bool

	// A row in the spool is its line, its length, its own text as a cell, and an index and a cell for each value.
	spool  safefile.Spool
	stored table.Row
	replay *bufio.Reader
	// cells is indexed like columns, and order lists the indexes of the table's columns.
	cells []table.Cell
	order []int
}

type surveyedColumn struct {
	name  string
	kinds table.KindsSeen
}

func (d *Decoder) startJSON(o DecodeOptions) error {
	s := &jsonSurvey{byName: map[string]int{}, keepText: o.KeepText}
	d.survey = s
	d.reader.json.namesPaths = true
	d.reader.json.keepsRows = o.KeepText
	d.dialect = Dialect{Format: JSONL}
	if d.reader.json.skipBlanks() == '[' {
		d.dialect.Format = JSON
	}
	if err := s.takeAll(d.reader, o.RowLimit); err != nil {
		return err
	}
	d.columns = s.settle()
	s.replay = bufio.NewReaderSize(io.NewSectionReader(&s.spool, 0, s.spool.Size()), spoolBuffer)
	d.addRows = s.addRow
	return nil
}

func (s *jsonSurvey) takeAll(reader *Reader, limit int64) error {
	out := bufio.NewWriterSize(&s.spool, spoolBuffer)
	for count := int64(0); count < limit || limit == 0; count++ {
		row, err := reader.Next()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return err
		}
		if err := s.take(row, reader.json.keptText()); err != nil {
			return &Error{File: reader.name, Line: row.Line, Err: err}
		}
		head := binary.AppendUvarint(out.AvailableBuffer(), uint64(row.Line))
		_, _ = out.Write(binary.AppendUvarint(head, uint64(len(s.stored)))) // The next write returns any error too.
		if _, err := out.Write(s.stored); err != nil {
			return spoolError(reader.name, err)
		}
	}
	return spoolError(reader.name, out.Flush())
}

func spoolError(name string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s: JSON needs scratch space until all its keys are known; set TMPDIR to a folder that has room: %w", name, err)
}

// take notes the kinds of a row's values, and makes its stored form.
func (s *jsonSurvey) take(row Row, text []byte) error {
	s.stored = s.stored[:0].Append(table.Text, text)
	for i, cell := range row.Cells {
		if i == len(s.recent) {
			s.recent = append(s.recent, s.indexOf(cell.Name))
		} else if s.columns[s.recent[i]].name != cell.Name {
			s.recent[i] = s.indexOf(cell.Name)
		}
		if len(s.columns) > maxJSONColumns {
			return fmt.Errorf("the objects have more than the limit of %d different keys", maxJSONColumns)
		}
		s.columns[s.recent[i]].kinds.Add(cell.Kind)
		s.stored = binary.AppendUvarint(s.stored, uint64(s.recent[i]))
		s.stored = s.stored.Append(cell.Kind, cell.Value)
	}
	return nil
}

func (s *jsonSurvey) indexOf(name string) int {
	index, known := s.byName[name]
	if !known {
		index = len(s.columns)
		s.byName[name] = index
		s.columns = append(s.columns, surveyedColumn{name: name})
	}
	return index
}

// settle returns the columns in the order of their first appearance, with those of one object or array together.
func (s *jsonSurvey) settle() []table.Column {
	containers := map[string]bool{}
	rank := map[string]int{}
	for i, c := range s.columns {
		for at, character := range c.name {
			if character == '.' || character == '[' {
				containers[c.name[:at]] = true
			}
		}
		if _, seen := rank[outermostKey(c.name)]; !seen {
			rank[outermostKey(c.name)] = i
		}
	}
	for i, c := range s.columns {
		// A null in the place of an object or array is no column of its own.
		if !c.kinds.OnlyNull() || !containers[c.name] {
			s.order = append(s.order, i)
		}
	}
	slices.SortStableFunc(s.order, func(a, b int) int {
		return rank[outermostKey(s.columns[a].name)] - rank[outermostKey(s.columns[b].name)]
	})
	s.cells = make([]table.Cell, len(s.columns))
	columns := make([]table.Column, len(s.order))
	for i, index := range s.order {
		columns[i] = table.Column{Name: s.columns[index].name, Kind: s.columns[index].kinds.Common()}
	}
	return columns
}

func outermostKey(name string) string {
	if end := strings.IndexAny(name, ".["); end >= 0 {
		return name[:end]
	}
	return name
}

// addRow takes the next row back from the spool.
func (s *jsonSurvey) addRow(batch *table.Batch) error {
	line, err := binary.ReadUvarint(s.replay)
	if err != nil {
		return err
	}
	length, err := binary.ReadUvarint(s.replay)
	if err != nil {
		return err
	}
	s.stored = slices.Grow(s.stored[:0], int(length))[:length]
	if _, err := io.ReadFull(s.replay, s.stored); err != nil {
		return err
	}
	clear(s.cells)
	text, rest := s.stored.Next()
	for len(rest) > 0 {
		index, size := binary.Uvarint(rest)
		s.cells[index], rest = rest[size:].Next()
	}
	for _, index := range s.order {
		batch.Add(s.cells[index].Kind, s.cells[index].Data)
	}
	if s.keepText {
		batch.Add(table.Text, text.Data)
	}
	batch.EndRowAt(int64(line))
	return nil
}
