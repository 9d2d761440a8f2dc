package parquet

import (
	"fmt"
	"io"
	"runtime"
	"slices"

	"amt/internal/base/table"
)

// NewEncoder starts a Parquet file of those columns. Closing the encoder leaves w open.
func NewEncoder(w io.Writer, columns []table.Column) (table.Encoder, error) {
	if err := checkNames(columns); err != nil {
		return nil, err
	}
	if !HaveFixedTypes(columns) {
		return newMeasurer(w, columns)
	}
	return newWriter(w, columns), nil
}

// HaveFixedTypes reports whether the Parquet types of all columns are known before their values are.
func HaveFixedTypes(columns []table.Column) bool { return !slices.ContainsFunc(columns, isOpen) }

// NewWriter is NewEncoder for columns that have fixed types.
func NewWriter(w io.Writer, columns []table.Column) (*Writer, error) {
	if err := checkNames(columns); err != nil {
		return nil, err
	}
	return newWriter(w, columns), nil
}

func checkNames(columns []table.Column) error {
	seen := map[string]bool{}
	for _, column := range columns {
		if seen[column.Name] {
			return fmt.Errorf("a Parquet file cannot have two columns named %s", column.Name)
		}
		seen[column.Name] = true
	}
	return nil
}

// Writer writes columns that have fixed types. It takes its rows either all with Write or all with WritePages.
//
// It collects them in a part, and has a goroutine finish the pages of each full part while the next part fills.
// So a value that does not fit its column may be reported by a later call.
type Writer struct {
	file    *fileWriter
	columns []table.Column
	// rows counts those that Write has passed on.
	rows int64
	// parts is a ring. The one after filling is the oldest of those that are being finished.
	parts   []part
	filling int
	// partBytes is the size at which a part is full.
	partBytes int
}

// part is the rows that make one page of each column.
type part struct {
	*Pages
	// batch holds the rows that have yet to be added to the pages, and firstRow is the number of the first.
	batch    table.Batch
	firstRow int64
	// finished yields the outcome of finish, and is nil unless that has been started.
	finished chan error
}

func newWriter(out io.Writer, columns []table.Column) *Writer {
	// A part should stay in the processor's cache, but not at the price of tiny pages.
	const smallestPart, smallestPage, largestPart, mostParts = 128 << 10, 4 << 10, 4 << 20, 6
	w := &Writer{file: newFileWriter(out, columns), columns: columns}
	w.partBytes = min(max(len(columns)*smallestPage, smallestPart), largestPart)
	for range min(runtime.GOMAXPROCS(0)+2, mostParts) {
		w.parts = append(w.parts, part{Pages: w.NewPages()})
	}
	return w
}

// Write takes the rows of a batch.
func (w *Writer) Write(batch *table.Batch) error {
	p := &w.parts[w.filling]
	p.batch.AddRows(batch)
	if len(p.batch.Bytes())+p.batch.Len() < w.partBytes {
		return nil
	}
	return w.turn()
}

// WritePages takes the rows of pages, and leaves them empty.
func (w *Writer) WritePages(pages *Pages) error {
	p := &w.parts[w.filling]
	p.take(pages)
	if p.size() < w.partBytes {
		return nil
	}
	return w.turn()
}

// turn starts to finish the part that was being filled, and makes the oldest part free to be filled.
func (w *Writer) turn() error {
	if p := &w.parts[w.filling]; p.batch.Len()+p.rows() > 0 {
		p.firstRow = w.rows + 1
		w.rows += int64(p.batch.Len())
		finished := make(chan error, 1)
		p.finished = finished
		go func() { finished <- p.finish() }()
	}
	w.filling = (w.filling + 1) % len(w.parts)
	oldest := &w.parts[w.filling]
	if oldest.finished == nil {
		return nil
	}
	err := <-oldest.finished
	oldest.finished = nil
	if err == nil {
		err = w.file.add(oldest.pages)
	}
	oldest.batch.Reset()
	oldest.reset()
	return err
}

func (p *part) finish() error {
	for i := range p.batch.Len() {
		if err := p.addRow(p.batch.Row(i)); err != nil {
			return fmt.Errorf("row %d of the Parquet output, %w", p.firstRow+int64(i), err)
		}
	}
	for i := range p.pages {
		if err := p.pages[i].finish(); err != nil {
			return err
		}
	}
	return nil
}

// Close writes the last rows and the file's description. It leaves the io.Writer open.
func (w *Writer) Close() error {
	for range w.parts {
		if err := w.turn(); err != nil {
			return err
		}
	}
	return w.file.close()
}
