package rows

import (
	"bytes"
	"fmt"

	"amt/internal/base/table"
)

// delimitedReader names the cells of CSV or TSV by its header row.
type delimitedReader struct {
	splitter
	options ReadOptions
	tabs    bool // the input is TSV
	started bool
	// names has "" for a column without a header; header leaves those out.
	names, header []string
	cells         []Cell
	// nextTry is the line from which addShortCells is tried again.
	nextTry int
	doubts
}

func (d *delimitedReader) next() (Row, error) {
	if !d.started {
		if err := d.readHeader(); err != nil {
			return Row{Line: d.rowLine}, err
		}
	}
	err := d.split()
	firstOfNulls := 0
	for err == nil && d.isEmpty() {
		d.doubtEmptyRow()
		if firstOfNulls == 0 && len(d.ends) == len(d.names) {
			firstOfNulls = d.rowLine
		}
		err = d.split()
	}
	if err == nil {
		d.doubtRowOfNulls(firstOfNulls)
		err = d.nameCells()
	}
	if err == nil {
		d.doubtCells()
	}
	return Row{Line: d.rowLine, Cells: d.cells}, err
}

func (d *delimitedReader) nameCells() error {
	d.cells = d.cells[:0]
	for i := range d.ends {
		switch value := d.cell(i); {
		case i < len(d.names) && d.names[i] != "":
			d.cells = append(d.cells, Cell{Name: d.names[i], Kind: table.Text, Value: d.unguarded(value)})
		case i >= len(d.names) && d.separator == ',':
			return fmt.Errorf("%w; a value with a comma in it needs quotes", d.countError())
		case i >= len(d.names):
			return d.countError()
		case len(bytes.TrimSpace(value)) > 0:
			return fmt.Errorf("cell %d holds %q, but its column has no name in the header", i+1, value)
		}
	}
	if len(d.cells) < len(d.header) {
		return d.countError()
	}
	return nil
}

func (d *delimitedReader) countError() error {
	if len(d.ends) == 1 {
		return fmt.Errorf("the row has 1 cell, but the header has %d", len(d.names))
	}
	return fmt.Errorf("the row has %d cells, but the header has %d", len(d.ends), len(d.names))
}

func (d *delimitedReader) unguarded(value []byte) []byte {
	if len(value) > 1 && value[0] == '\'' && !d.tabs && !d.options.NoGuard && needsGuard(value[1:]) {
		return value[1:]
	}
	return value
}

func (d *delimitedReader) headerName(cell []byte) string {
	return string(bytes.TrimSpace(d.unguarded(cell)))
}
