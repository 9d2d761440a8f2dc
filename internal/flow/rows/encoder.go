package rows

import (
	"bytes"
	"fmt"
	"slices"
	"strconv"

	"amt/internal/base/table"
)

const batchSize = 128 << 10

type syntax uint8

const (
	csvSyntax syntax = iota
	tsvSyntax
	tableSyntax
	cellSyntax
	jsonSyntax
	xmlSyntax
)

// Encoder collects a batch of rows. Each goroutine needs its own.
//
// A row is one call for each column, in order, of Text, Number, Bool, Null or Skip, and then EndRow.
// BeginArray, BeginObject and End may stand between them; flat formats ignore those, so one walk over
// a record serves every format.
type Encoder struct {
	// MapText, if set, is applied to each character of a text, as by bytes.Map.
	MapText func(rune) rune

	writer    *Writer
	syntax    syntax
	separator byte
	guard     bool

	// In flat formats and JSON, every value in buf is followed by the separator.
	buf, scratch         []byte
	rowStart, valueStart int
	column               int
	open                 []container
	arrayKeys            map[string]key
	err                  error

	// cells takes the place of buf for a typed output.
	cells table.Batch
}

// NewEncoder returns an empty batch. It may be called from any goroutine.
func (w *Writer) NewEncoder() *Encoder {
	e := &Encoder{writer: w, separator: ',', guard: !w.options.NoGuard}
	switch w.format {
	case CSV:
		e.syntax = csvSyntax
	case TSV:
		e.syntax = tsvSyntax
		e.separator = '\t'
	case Table:
		e.syntax = tableSyntax
		e.separator = '\t'
	case JSON, JSONL:
		e.syntax = jsonSyntax
	case XML:
		e.syntax = xmlSyntax
	case typedFormat:
		e.syntax = cellSyntax
	}
	return e
}

// Full reports whether the batch is worth a Write.
func (e *Encoder) Full() bool { return e.rowStart >= batchSize || e.cells.Full() }

// Text adds UTF-8 text.
func (e *Encoder) Text(text []byte) { e.CloseText(append(e.OpenText(), text...)) }

// Number adds a number that is spelt as JSON would: -19.00.
func (e *Encoder) Number(digits []byte) { e.CloseNumber(append(e.OpenNumber(), digits...)) }

// Bool adds true or false.
func (e *Encoder) Bool(value bool) { e.CloseNumber(strconv.AppendBool(e.OpenNumber(), value)) }

// Null adds a value that is unknown: null in JSON, else empty.
func (e *Encoder) Null() {
	buf := e.OpenNumber()
	if e.syntax == jsonSyntax {
		buf = append(buf, "null"...)
	}
	e.CloseNumber(buf)
}

// Skip passes a column that this row lacks: an empty cell, and nothing at all in JSON and XML.
func (e *Encoder) Skip() {
	switch {
	case e.syntax == cellSyntax:
		e.cells.Add(table.Null, nil)
	case e.syntax < jsonSyntax:
		e.buf = append(e.buf, e.separator)
	}
	e.column++
}

// OpenText saves Text's copy: append the text to the result and give that to CloseText.
// A value that is never closed leaves no trace, so Null may follow instead.
func (e *Encoder) OpenText() []byte {
	if e.syntax >= jsonSyntax {
		return e.openKeyed(true)
	}
	return e.buf
}

// OpenNumber is OpenText for a number and CloseNumber.
func (e *Encoder) OpenNumber() []byte {
	if e.syntax >= jsonSyntax {
		return e.openKeyed(false)
	}
	return e.buf
}

// CloseText adds the text that was appended to OpenText's result, quoting it if need be.
func (e *Encoder) CloseText(buf []byte) {
	if e.MapText != nil {
		buf = e.mapped(buf)
	}
	start := len(e.buf)
	switch e.syntax {
	case csvSyntax:
		if text := buf[start:]; len(text) > 0 && (mayStartFormula(text[0]) || holds(text, '"', ',', 0)) {
			buf = AppendCSVField(buf[:start], e.copyOf(text), e.guard)
		}
	case tsvSyntax:
		if text := buf[start:]; holds(text, '\\', '\\', 0) {
			buf = appendTSVField(buf[:start], e.copyOf(text))
		}
	case tableSyntax:
		buf = AppendVisible(buf[:start], e.copyOf(buf[start:]))
	case cellSyntax:
		e.addCell(table.Text, buf)
		return
	case jsonSyntax:
		if text := buf[e.valueStart:]; holds(text, '"', '\\', highBits) {
			buf = appendJSONText(buf[:e.valueStart], e.copyOf(text))
		}
		buf = append(buf, '"')
	case xmlSyntax:
		var err error
		if buf, err = AppendXMLText(buf[:e.valueStart], e.copyOf(buf[e.valueStart:])); err != nil && e.err == nil {
			e.err = fmt.Errorf("%s: %w", e.writer.columns[e.column].Name, err)
		}
	}
	e.CloseNumber(buf)
}

func (e *Encoder) mapped(buf []byte) []byte {
	start := len(e.buf)
	if e.syntax >= jsonSyntax {
		start = e.valueStart
	}
	text := buf[start:]
	if !bytes.ContainsFunc(text, func(c rune) bool { return e.MapText(c) != c }) {
		return buf
	}
	return append(buf[:start], bytes.Map(e.MapText, text)...)
}

// CloseNumber adds the number that was appended to OpenNumber's result.
func (e *Encoder) CloseNumber(buf []byte) {
	switch e.syntax {
	case cellSyntax:
		e.addCell(kindOfUnquoted(buf), buf)
		return
	case xmlSyntax:
		e.buf = append(buf, e.valueKey().end...)
	default:
		e.buf = append(buf, e.separator)
	}
	e.column++
}

func (e *Encoder) copyOf(text []byte) []byte {
	e.scratch = append(e.scratch[:0], text...)
	return e.scratch
}

// EndRow finishes the row; columns that were not given are skipped. It fails, and drops the row,
// only when XML cannot hold one of its characters.
func (e *Encoder) EndRow() error {
	if err := e.err; err != nil {
		e.DropRow()
		return err
	}
	switch {
	case e.syntax >= jsonSyntax:
		e.endNestedRow()
	case e.syntax == cellSyntax:
		e.cells.EndRow()
	default:
		e.endFlatRow()
	}
	e.rowStart = len(e.buf)
	e.column = 0
	return nil
}

func (e *Encoder) endFlatRow() {
	for e.column < max(len(e.writer.columns), 1) {
		e.Skip()
	}
	if row := e.buf[e.rowStart:]; row[0] <= ',' && e.syntax == csvSyntax && len(bytes.TrimLeft(row, ", \t")) == 0 {
		// Readers pass over a blank row unless it has quotes, and this one is a record.
		e.buf = slices.Insert(e.buf, e.rowStart+bytes.IndexByte(row, ','), '"')
		e.buf = slices.Insert(e.buf, e.rowStart, '"')
	}
	e.buf[len(e.buf)-1] = '\n'
}

// DropRow forgets the values since the last EndRow.
func (e *Encoder) DropRow() {
	e.buf = e.buf[:e.rowStart]
	e.cells.DropRow()
	e.column = 0
	e.open = e.open[:0]
	e.err = nil
}
