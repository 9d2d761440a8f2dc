package reconcile

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"amt/internal/flow/rows"
	"amt/recfile"
)

// Entry is a row of the file of accepted differences, as it was written there.
type Entry struct {
	Line   int    `json:"line"`
	Pair   string `json:"pair"`
	Key    string `json:"key"`
	Field  string `json:"field"`
	Left   string `json:"left"`
	Right  string `json:"right"`
	Reason string `json:"reason"`
}

// entryHeader names the columns of that file.
const entryHeader = "pair,key,field,left,right,reason"

func (e *Entry) cells() []*string {
	return []*string{&e.Pair, &e.Key, &e.Field, &e.Left, &e.Right, &e.Reason}
}

func (e *Entry) isFor(pair string) bool { return e.Pair == anything || e.Pair == pair }

// These have a meaning of their own in an entry. In a key or a value, a backslash before one takes that away.
const (
	anything     = "*"
	keySeparator = '|'
)

// unpairedFields stand in an entry's field for a record that only one side has.
var unpairedFields = [2]string{"(left only)", "(right only)"}

// ReadEntries reads a file of accepted differences. Further columns, such as a ticket's number, are passed over.
func ReadEntries(r io.Reader, name string) ([]*Entry, error) {
	columns := strings.Split(entryHeader, ",")
	columnOf := func(header string) int { return slices.Index(columns, strings.ToLower(header)) }
	reader := rows.NewReader(r, name, rows.CSV, rows.ReadOptions{Known: func(header string) bool { return columnOf(header) >= 0 }})
	header, err := reader.Header()
	if err != nil {
		return nil, err
	}
	for i, column := range columns {
		if len(header) > 0 && !slices.ContainsFunc(header, func(name string) bool { return columnOf(name) == i }) {
			return nil, fmt.Errorf("%s: line 1: the column %s is missing; the header is %s", name, column, entryHeader)
		}
	}
	var entries []*Entry
	for {
		row, err := reader.Next()
		if errors.Is(err, io.EOF) {
			return entries, nil
		}
		if err != nil {
			return nil, err
		}
		entry := &Entry{Line: row.Line}
		for _, cell := range row.Cells {
			if i := columnOf(cell.Name); i >= 0 {
				*entry.cells()[i] = string(cell.Value)
			}
		}
		entry.Pair = strings.TrimSpace(entry.Pair)
		entry.Field = strings.TrimSpace(entry.Field)
		entries = append(entries, entry)
	}
}

// Draft writes a file of accepted differences, for somebody to add the reasons to.
type Draft struct{ buffered }

// NewDraft starts a draft with its header.
func NewDraft(w io.Writer) *Draft {
	return &Draft{buffered{w: w, buffer: []byte(entryHeader + "\n")}}
}

func (d *Draft) add(entry *Entry) error {
	b := d.buffer
	for _, cell := range entry.cells() {
		b = rows.AppendCSVField(b, []byte(*cell), true)
		b = append(b, ',')
	}
	b[len(b)-1] = '\n'
	return d.keep(b)
}

// Finish adds the entries of the present file that are to stay, and writes what is left.
func (d *Draft) Finish(kept []*Entry) error {
	for _, entry := range kept {
		if err := d.add(entry); err != nil {
			return err
		}
	}
	return d.flush(d.buffer)
}

// spellValue returns the cell that stands for just that value.
func spellValue(value recfile.Value) string {
	text := strings.ReplaceAll(string(value.Text), `\`, `\\`)
	if text == anything {
		return `\*`
	}
	return text
}

func spellKey(key []recfile.Value) string {
	parts := make([]string, len(key))
	for i, value := range key {
		parts[i] = strings.ReplaceAll(spellValue(value), string(keySeparator), `\`+string(keySeparator))
	}
	return strings.Join(parts, string(keySeparator))
}

// parseCell undoes spellValue, or with isKey spellKey. A backslash before any other character stands for itself.
func parseCell(cell string, isKey bool) (parts []wanted) {
	var text []byte
	start := 0
	for i := 0; i <= len(cell); i++ {
		switch {
		case i == len(cell), isKey && cell[i] == keySeparator:
			parts = append(parts, wanted{isAny: cell[start:i] == anything, text: text})
			text = nil
			start = i + 1
		case cell[i] == '\\' && i+1 < len(cell) && strings.IndexByte(`\*|`, cell[i+1]) >= 0:
			i++
			text = append(text, cell[i])
		default:
			text = append(text, cell[i])
		}
	}
	return parts
}
