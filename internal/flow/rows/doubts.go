package rows

import (
	"bytes"
	"errors"
	"fmt"
	"strconv"

	"amt/internal/base/table"
)

// doubts warns of rows that can be read, but are probably not what their author meant. Each warning is given once.
type doubts struct {
	warn                       func(warning error)
	ofEmptyRow, ofSecondHeader bool
	// hasNulls says that the rows are those of a table, in which any value may be null.
	hasNulls   bool
	ofRounding map[string]bool // by column
}

// doubtEmptyRow is called for a row that is passed over. In TSV as a Writer makes it, that may be a record of nulls.
func (d *delimitedReader) doubtEmptyRow() {
	if d.escapes && len(d.ends) == len(d.names) && len(d.values) == 0 && !d.ofEmptyRow {
		d.ofEmptyRow = true
		d.warn(errEmptyRow)
	}
}

var errEmptyRow = errors.New("passed over, like any other row whose cells are all empty")

// doubtRowOfNulls is called when data follows such a row on that line, or 0. A spreadsheet pads only the end of a
// sheet with empty rows, but a database exports a row of nulls in the same way.
func (d *delimitedReader) doubtRowOfNulls(line int) {
	if line > 0 && d.hasNulls && !d.ofEmptyRow {
		d.ofEmptyRow = true
		d.warnAt(line, errEmptyRow)
	}
}

func (d *delimitedReader) warnAt(line int, warning error) {
	current := d.rowLine
	d.rowLine = line
	d.warn(warning)
	d.rowLine = current
}

// footer is the label of the latest row, if that is one under which a sheet adds up the rows above.
type footer struct {
	label string
	line  int
}

// footerOf looks at the first cell that the last row of a batch has filled.
func footerOf(batch *table.Batch) footer {
	last := batch.Len() - 1
	var cell table.Cell
	for row := batch.Row(last); len(row) > 0 && len(bytes.TrimSpace(cell.Data)) == 0; {
		cell, row = row.Next()
	}
	label := bytes.Trim(cell.Data, " :")
	for _, word := range [...]string{"total", "totals", "grand total"} {
		if bytes.EqualFold(label, []byte(word)) {
			return footer{label: string(label), line: int(batch.Line(last))}
		}
	}
	return footer{}
}

func (d *delimitedReader) doubtFooter(last footer) {
	if last.label != "" {
		d.warnAt(last.line, fmt.Errorf("the last row says %q, and is read as data; remove it if it adds up the others", last.label))
	}
}

func (d *delimitedReader) doubtCells() {
	if len(d.cells) > 1 && string(d.cells[0].Value) == d.cells[0].Name && !d.ofSecondHeader && repeatsHeader(d.cells) {
		d.ofSecondHeader = true
		d.warn(errors.New("this row repeats the header, and is read as data; were several files joined into one?"))
	}
	for i := range d.cells {
		cell := &d.cells[i]
		if looksRounded(cell.Value) && !d.ofRounding[cell.Name] {
			if d.ofRounding == nil {
				d.ofRounding = map[string]bool{}
			}
			d.ofRounding[cell.Name] = true
			d.warn(fmt.Errorf("%s is %s: a spreadsheet has probably rounded a long number; export that column as text", cell.Name, cell.Value))
		}
	}
}

func repeatsHeader(cells []Cell) bool {
	for _, cell := range cells {
		if string(cell.Value) != cell.Name {
			return false
		}
	}
	return true
}

// looksRounded reports whether a cell is spelt as a spreadsheet shows a number that is too long for its column, such as
// 1.23457E+11, with fewer digits than the number has.
func looksRounded(cell []byte) bool {
	mark := len(cell) - len("E+11")
	return mark > 0 && cell[mark] == 'E' && cell[mark+1] == '+' && showsFewerDigits(cell[:mark], cell[mark+2:])
}

// mayLookRounded is the part of looksRounded that is cheap enough to be inlined.
func mayLookRounded(cell []byte) bool { return len(cell) > len("E+11") && cell[len(cell)-3] == '+' }

func showsFewerDigits(mantissa, exponent []byte) bool {
	mantissa = bytes.TrimLeft(mantissa, " -")
	power, err := strconv.Atoi(string(exponent))
	if err != nil || !table.IsDigits(mantissa[:min(len(mantissa), 1)]) {
		return false
	}
	decimals := bytes.TrimLeft(mantissa[1:], ".,")
	return (len(decimals) == 0 || table.IsDigits(decimals)) && len(decimals) < power
}
