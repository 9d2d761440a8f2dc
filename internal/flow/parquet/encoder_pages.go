package parquet

import (
	"fmt"

	"amt/internal/base/table"
)

// Value is a cell, or else a number that need not be spelled out and read again.
type Value struct {
	table.Cell
	// IsCoefficient says that the value is Coefficient, with the decimals of its column.
	IsCoefficient bool
	Coefficient   int64
}

// Pages collects rows column by column, for one goroutine. The values of a record go to a Writer fastest this way.
type Pages struct {
	pages []page
}

// NewPages returns Pages without rows. It may be called from any goroutine.
func (w *Writer) NewPages() *Pages {
	p := &Pages{pages: make([]page, len(w.columns))}
	for i := range p.pages {
		p.pages[i].column = &w.columns[i]
		p.pages[i].storage = storageOf(&w.columns[i])
	}
	p.reset()
	return p
}

// Add adds a row, which has a value for each column. After an error the pages must not be written.
func (p *Pages) Add(row []Value) (err error) {
	for i := range row {
		value, page := &row[i], &p.pages[i]
		if value.IsCoefficient {
			err = page.addCoefficient(value.Coefficient)
		} else {
			err = page.add(value.Cell)
		}
		if err != nil {
			return fmt.Errorf("column %s: %w", page.column.Name, err)
		}
	}
	return nil
}

func (p *Pages) addRow(row table.Row) error {
	for i := range p.pages {
		var cell table.Cell
		cell, row = row.Next()
		if err := p.pages[i].add(cell); err != nil {
			return fmt.Errorf("column %s: %w", p.pages[i].column.Name, err)
		}
	}
	return nil
}

// take moves the rows of other pages to the end of these.
func (p *Pages) take(other *Pages) {
	if p.rows() == 0 {
		p.pages, other.pages = other.pages, p.pages
		return
	}
	for i := range p.pages {
		p.pages[i].absorb(&other.pages[i])
	}
	other.reset()
}

func (p *Pages) rows() int {
	if len(p.pages) == 0 {
		return 0
	}
	return p.pages[0].rows
}

// size returns about how many bytes the rows take.
func (p *Pages) size() (size int) {
	for i := range p.pages {
		size += len(p.pages[i].values) + len(p.pages[i].nullRows)
	}
	return size
}

func (p *Pages) reset() {
	for i := range p.pages {
		p.pages[i].reset()
	}
}
