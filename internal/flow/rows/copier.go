package rows

import (
	"bytes"
	"cmp"
	"io"
	"slices"

	"amt/internal/base/table"
)

// Dialect is the way in which one input is written. One that has only a Format is the way in which a Writer does.
type Dialect struct {
	Format Format

	separator                byte
	escapes, spaced, noGuard bool
	// head is the header with the titles above it, and names has "" for a column that the header leaves without one.
	head, lineEnd string
	names         []string
	encoding      *textEncoding
}

// Shares reports whether the text of another input's rows can stand among that of this one's.
func (d Dialect) Shares(other Dialect) bool {
	if d.Format.Nested() || other.Format.Nested() {
		return d.Format == other.Format
	}
	return d.Format == other.Format && d.separator == other.separator && d.escapes == other.escapes && d.spaced == other.spaced &&
		slices.Equal(d.names, other.names)
}

// Copier is the table.Encoder that writes rows in the dialect of an input. A row that has its own text, from
// DecodeOptions.KeepText, is written as that text.
type Copier struct {
	out     io.Writer
	dialect Dialect
	columns []table.Column
	buf     []byte
	hasRows bool
	started bool
	// usesOwnText is false if the rows were read in another format.
	usesOwnText bool
}

// NewConverter returns a Copier that spells every row anew, for rows that were read in another format.
func NewConverter(out io.Writer, format Format, columns []table.Column) *Copier {
	c := NewCopier(out, Dialect{Format: format}, columns)
	c.usesOwnText = false
	return c
}

// NewCopier returns a Copier of rows that have those columns.
func NewCopier(out io.Writer, dialect Dialect, columns []table.Column) *Copier {
	c := &Copier{out: out, dialect: dialect, columns: columns, usesOwnText: true}
	c.dialect.lineEnd = cmp.Or(dialect.lineEnd, "\n")
	switch {
	case dialect.Format == JSON:
		c.buf = append(c.buf, '[')
	case dialect.Format == JSONL, len(columns) == 0:
	case dialect.head != "":
		c.buf = append(c.buf, dialect.head+c.dialect.lineEnd...)
	default:
		c.startPlainly()
	}
	return c
}

// startPlainly makes up the dialect and the header for rows that were no text of this format.
func (c *Copier) startPlainly() {
	c.dialect.escapes = c.dialect.Format == TSV
	c.dialect.separator = ','
	if c.dialect.escapes {
		c.dialect.separator = '\t'
	}
	var header table.Row
	for _, column := range c.columns {
		c.dialect.names = append(c.dialect.names, column.Name)
		header = header.Append(table.Text, []byte(column.Name))
	}
	c.addRow(header)
}

// Write writes the rows of a batch.
func (c *Copier) Write(batch *table.Batch) error {
	for i := range batch.Len() {
		c.addRow(batch.Row(i))
		c.hasRows = true
	}
	return c.flush()
}

// Close writes what the format still needs. It leaves the io.Writer open.
func (c *Copier) Close() error {
	if c.dialect.Format == JSON && c.hasRows {
		c.buf = append(c.buf, '\n')
	}
	if c.dialect.Format == JSON {
		c.buf = append(c.buf, "]\n"...)
	}
	return c.flush()
}

func (c *Copier) flush() error {
	encoded, err := c.dialect.encoding.encode(c.buf, !c.started)
	c.started = true
	c.buf = c.buf[:0]
	if err == nil && len(encoded) > 0 {
		_, err = c.out.Write(encoded)
	}
	return err
}

func (c *Copier) addRow(row table.Row) {
	if c.dialect.Format == JSON && c.hasRows {
		c.buf = append(c.buf, ',')
	}
	if c.dialect.Format == JSON {
		c.buf = append(c.buf, '\n')
	}
	rest := row
	for range c.columns {
		_, rest = rest.Next()
	}
	switch text, _ := rest.Next(); {
	case text.Kind == table.Text && c.usesOwnText:
		c.buf = append(c.buf, text.Data...)
	case c.dialect.Format.Nested():
		c.addObject(row)
	default:
		c.addCells(row)
	}
	if c.dialect.Format != JSON {
		c.buf = append(c.buf, c.dialect.lineEnd...)
	}
}

func (c *Copier) addObject(row table.Row) {
	c.buf = append(c.buf, '{')
	for i, column := range c.columns {
		if i > 0 {
			c.buf = append(c.buf, ',')
		}
		c.buf = append(AppendJSONString(c.buf, column.Name), ':')
		var cell table.Cell
		cell, row = row.Next()
		switch cell.Kind {
		case table.Null:
			c.buf = append(c.buf, "null"...)
		case table.Text:
			c.buf = AppendJSONString(c.buf, cell.Data)
		case table.Number, table.Bool:
			c.buf = append(c.buf, cell.Data...)
		}
	}
	c.buf = append(c.buf, '}')
}

func (c *Copier) addCells(row table.Row) {
	d := &c.dialect
	start := len(c.buf)
	for i, name := range d.names {
		if i > 0 {
			c.buf = append(c.buf, d.separator)
		}
		var cell table.Cell
		if name != "" {
			cell, row = row.Next()
		}
		if d.escapes {
			c.buf = appendTSVField(c.buf, cell.Data)
			continue
		}
		// Readers pass over a blank row unless it has quotes.
		isBlankRow := i == len(d.names)-1 && isBlankBut(c.buf[start:], d.separator) && isBlankBut(cell.Data, d.separator)
		quoted := isBlankRow || bytes.IndexByte(cell.Data, d.separator) >= 0 || d.spaced && bytes.HasPrefix(cell.Data, []byte{' '})
		guard := cell.Kind == table.Text && d.Format == CSV && !d.noGuard
		c.buf = appendCSVCell(c.buf, cell.Data, quoted || bytes.ContainsAny(cell.Data, "\"\r\n"), guard)
	}
}

func isBlankBut(text []byte, separator byte) bool {
	return !slices.ContainsFunc(text, func(c byte) bool { return c > ' ' && c != separator })
}
