package fileid

import (
	"fmt"

	"amt/recfile"
)

// FileOrder stands for the index of a query that reads records in the order of the file.
const FileOrder = -1

// Query reads the file of an id as if it were a table. It has its own position, and leaves that of the id alone.
type Query struct {
	File *File

	records *recordFile
	cursor  *recfile.Cursor // nil before the first read
	index   int
	bounds  []recfile.Bound
	number  int64
}

// Reset makes the query as it was when it was defined.
func (q *Query) Reset() {
	q.UseIndex(FileOrder)
	q.number = 0
}

// UseIndex makes the query read in the order of the file's index of that number, and forgets its bounds.
func (q *Query) UseIndex(index int) {
	q.index = index
	q.Limit(nil)
}

// Index returns what UseIndex was given.
func (q *Query) Index() int { return q.index }

// Limit makes the query read only the records whose first keys are within the bounds.
func (q *Query) Limit(bounds []recfile.Bound) {
	q.bounds = append(q.bounds[:0], bounds...)
	q.Rewind()
}

// Rewind makes the next read start at the first record.
func (q *Query) Rewind() { q.cursor = nil }

// Number returns the number in the file of the record that was read last.
func (q *Query) Number() int64 { return q.number }

// Next puts the next record in b, or returns io.EOF.
func (q *Query) Next(b *Buffer) error {
	if q.cursor == nil {
		if err := q.start(); err != nil {
			return err
		}
	}
	if err := q.records.catchUp(); err != nil {
		return err
	}
	record, err := q.cursor.Next()
	if err != nil {
		return err
	}
	q.number = record.Number
	return b.Load(record)
}

func (q *Query) start() error {
	q.number = 0
	if err := q.open(); err != nil {
		return err
	}
	if q.index == FileOrder {
		q.cursor = q.records.file.Cursor()
		return nil
	}
	if err := q.records.catchUp(); err != nil {
		return err
	}
	index, err := q.records.index(q.index)
	if err != nil {
		return err
	}
	if err := q.records.cursor.Select(index, q.bounds); err != nil {
		return fmt.Errorf("EQUAL: %w", err)
	}
	q.cursor = q.records.cursor
	return nil
}

// open opens the file that the id names now, unless the query has it open already.
func (q *Query) open() (err error) {
	if old := q.records; old != nil {
		if old.path == q.File.path && len(old.indexes) == len(q.File.Indexes) {
			return nil
		}
		q.records = nil
		if err := old.file.Close(); err != nil {
			return err
		}
	}
	q.records, err = q.File.openRecords()
	return err
}
