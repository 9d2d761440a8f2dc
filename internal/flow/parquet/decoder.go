package parquet

import (
	"errors"
	"fmt"
	"io"

	pq "github.com/parquet-go/parquet-go"

	"amt/internal/base/table"
)

// Open reads the description at the end of a Parquet file. The errors of the decoder do not name the file.
func Open(file io.ReaderAt, size int64) (_ table.Decoder, err error) {
	defer recoverFromDamage(&err)
	opened, err := pq.OpenFile(file, size, pq.SkipPageIndex(true), pq.SkipBloomFilters(true))
	if err != nil {
		return nil, fmt.Errorf("this is not a whole Parquet file; it may have been cut off: %w", err)
	}
	d := &decoder{groups: opened.RowGroups()}
	if err := d.addLeaves(opened.Root(), nil); err != nil {
		return nil, err
	}
	if err := d.describe(); err != nil {
		return nil, err
	}
	var rows int64
	for _, group := range d.groups {
		rows += group.NumRows()
	}
	if rows != opened.NumRows() {
		return nil, fmt.Errorf("the Parquet file is damaged: it claims %d rows, but its row groups claim %d", opened.NumRows(), rows)
	}
	return d, nil
}

// recoverFromDamage turns a panic into an error, since the library trusts the sizes and indexes that a file states.
func recoverFromDamage(err *error) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("the Parquet file is damaged: %v", cause)
	}
}

type decoder struct {
	columns []table.Column
	leaves  []*leaf
	// groups are the row groups that have not been started, and left is the rows that remain of the one that has.
	groups []pq.RowGroup
	left   int64
	rows   int64
}

func (d *decoder) Columns() []table.Column { return d.columns }

func (d *decoder) Read(batch *table.Batch) (err error) {
	defer recoverFromDamage(&err)
	batch.Reset()
	for d.left <= 0 {
		if err := d.nextGroup(); err != nil {
			return err
		}
	}
	for ; d.left > 0 && !batch.Full(); d.left-- {
		d.rows++
		for _, l := range d.leaves {
			if err := l.addCells(batch); err != nil {
				return fmt.Errorf("row %d, column %s: %w", d.rows, l.name(nil), err)
			}
		}
		batch.EndRow()
	}
	return nil
}

func (d *decoder) nextGroup() error {
	for _, l := range d.leaves {
		_, err := l.values.peek()
		if !errors.Is(err, io.EOF) {
			return fmt.Errorf("the Parquet file is damaged: column %s does not end with its row group, after row %d", l.name(nil), d.rows)
		}
	}
	if len(d.groups) == 0 {
		return io.EOF
	}
	chunks := d.groups[0].ColumnChunks()
	for _, l := range d.leaves {
		l.values.start(chunks[l.index])
	}
	d.left = d.groups[0].NumRows()
	d.groups = d.groups[1:]
	return nil
}

func (d *decoder) Close() error {
	for _, l := range d.leaves {
		l.values.close()
	}
	return nil
}

// valueReader walks the values of one column in one row group. The zero valueReader has none.
type valueReader struct {
	chunk  pq.ColumnChunkValueReader
	room   []pq.Value
	unread []pq.Value
}

func (r *valueReader) start(chunk pq.ColumnChunk) {
	const valuesAtOnce = 256
	r.close()
	r.chunk = pq.NewColumnChunkValueReader(chunk)
	if r.room == nil {
		r.room = make([]pq.Value, valuesAtOnce)
	}
}

// peek returns the next value, or io.EOF. The value lasts until the peek that follows its skip.
func (r *valueReader) peek() (*pq.Value, error) {
	for len(r.unread) == 0 {
		if r.chunk == nil {
			return nil, io.EOF
		}
		n, err := r.chunk.ReadValues(r.room)
		if err != nil && (n == 0 || !errors.Is(err, io.EOF)) {
			return nil, err
		}
		r.unread = r.room[:n]
	}
	return &r.unread[0], nil
}

func (r *valueReader) skip() { r.unread = r.unread[1:] }

func (r *valueReader) close() {
	if r.chunk != nil {
		_ = r.chunk.Close() // It only returns buffers.
	}
	r.chunk = nil
	r.unread = nil
}
