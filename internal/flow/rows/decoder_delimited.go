package rows

import (
	"bytes"
	"errors"
	"strings"

	"amt/internal/base/remedy"
	"amt/internal/base/table"
)

func (d *Decoder) startDelimited(o DecodeOptions) error {
	text := d.reader.text
	text.hasNulls = true
	text.startKeeping()
	header, err := d.reader.Header()
	if err != nil {
		return err
	}
	if len(header) > 0 && o.HeaderLine == 0 && looksLikeNumber([]byte(header[0])) {
		text.warn(remedy.Errorf("taken as the header, though it starts with a number; add a header, or confirm this one with %s", HeaderLine.To(text.rowLine)))
	}
	if text.tabs && len(header) == 1 && strings.ContainsAny(header[0], ",;") {
		text.warn(errors.New("the header has no tab, so it names one column; is this CSV?"))
	}
	for _, name := range header {
		d.columns = append(d.columns, table.Column{Name: name, Kind: table.Text})
	}
	d.dialect = text.dialect()
	text.isKeeping = false
	text.keepsRows = o.KeepText
	d.addRows = func(batch *table.Batch) error {
		if d.reader.err == nil && text.addPlainRows(batch) {
			return nil
		}
		return d.addDelimitedRow(batch)
	}
	return nil
}

// dialect is called when the header has just been read.
func (d *delimitedReader) dialect() Dialect {
	head := d.keptText()
	dialect := Dialect{Format: CSV, separator: d.separator, escapes: d.escapes, spaced: d.spaced, noGuard: d.options.NoGuard}
	if d.tabs {
		dialect.Format = TSV
	}
	dialect.head = string(bytes.TrimRight(head, "\r\n"))
	dialect.lineEnd = string(head[len(dialect.head):])
	dialect.names = d.names
	return dialect
}

func (d *Decoder) addDelimitedRow(batch *table.Batch) error {
	row, err := d.reader.Next()
	if err != nil {
		return err
	}
	for _, cell := range row.Cells {
		batch.Add(table.Text, cell.Value)
	}
	if text := d.reader.text; text.keepsRows {
		batch.Add(table.Text, bytes.TrimRight(text.keptText(), "\r\n"))
		text.isKeeping = false
	}
	batch.EndRowAt(int64(row.Line))
	return nil
}

// addPlainRows is the fast way for the rows that need no care, which are nearly all. It stops before the first that
// does, or that the window does not hold whole, and reports whether it added any.
func (d *delimitedReader) addPlainRows(batch *table.Batch) bool {
	if d.spaced || len(d.names) != len(d.header) || len(d.names) == 0 || d.separator == 0 {
		return false
	}
	before := batch.Len()
	for !batch.Full() {
		length := bytes.IndexByte(d.window, '\n')
		if length < 0 {
			break
		}
		line := bytes.TrimSuffix(d.window[:length], []byte{'\r'})
		if !d.isPlain(line) {
			break
		}
		if !d.addShortCells(batch, line) && !d.addPlainCells(batch, line) {
			batch.DropRow()
			break
		}
		if d.keepsRows {
			batch.Add(table.Text, line)
		}
		batch.EndRowAt(int64(d.line))
		d.window = d.window[length+1:]
		d.line++
	}
	return batch.Len() > before
}

// isPlain reports whether a line is certainly one row that is neither empty nor the header again.
func (d *delimitedReader) isPlain(line []byte) bool {
	switch {
	case bytes.IndexByte(line, '\r') >= 0, d.escapes && bytes.IndexByte(line, '\\') >= 0:
		return false
	case !d.ofSecondHeader && len(line) >= len(d.names[0]) && string(line[:len(d.names[0])]) == d.names[0]:
		return false
	}
	for _, c := range line {
		if c > ' ' && c != d.separator {
			return true
		}
	}
	return false
}

// addShortCells is the fastest way, for a line of short cells without quotes. It adds all of them or none.
func (d *delimitedReader) addShortCells(batch *table.Batch, line []byte) bool {
	// After a line that did not suit, the next few probably do not either.
	const linesBetweenTries = 16
	if d.line < d.nextTry {
		return false
	}
	cells, ok := batch.AddTexts(line, d.separator)
	count := 0
	for ; ok && len(cells) > 0; count++ {
		var cell table.Cell
		cell, cells = cells.Next()
		text := cell.Data
		ok = len(text) == 0 || text[0] != '"' && text[0] != '\'' && !mayLookRounded(text)
	}
	if !ok || count != len(d.names) {
		batch.DropRow()
		d.nextTry = d.line + linesBetweenTries
		return false
	}
	return true
}

// addPlainCells adds the cells of a line, and reports whether they are as many as the header's and all plain.
func (d *delimitedReader) addPlainCells(batch *table.Batch, line []byte) bool {
	last := len(d.names) - 1
	for i := range d.names {
		cell, rest, ok := d.cutPlainCell(line)
		isLast := len(rest) == 0
		if !ok || isLast != (i == last) || len(cell) > 0 && cell[0] == '\'' {
			return false
		}
		if mayLookRounded(cell) && looksRounded(cell) && !d.ofRounding[d.names[i]] {
			return false
		}
		batch.Add(table.Text, cell)
		if !isLast {
			line = rest[1:]
		}
	}
	return true
}

// cutPlainCell returns the first cell of a line, and the rest from its separator on. It takes a cell in quotes only if
// that has no quote inside.
func (d *delimitedReader) cutPlainCell(line []byte) (cell, rest []byte, ok bool) {
	if len(line) == 0 || line[0] != '"' || d.escapes {
		end := bytes.IndexByte(line, d.separator)
		if end < 0 {
			return line, nil, true
		}
		return line[:end], line[end:], true
	}
	length := bytes.IndexByte(line[1:], '"')
	if length < 0 {
		return nil, nil, false
	}
	rest = line[length+2:]
	return line[1 : length+1], rest, len(rest) == 0 || rest[0] == d.separator
}
