package pipeline

import (
	"errors"
	"io"

	"amt/internal/record/filter"
	"amt/recfile"
)

// Locate prints records that are found by number or through an index.
//
// It holds the file for the whole of a search. If it let go, a change to a key could move a record past the search,
// which would then miss it or print it twice. Give it a Backlog to print to, so that a slow reader of the output does
// not keep writers waiting.
type Locate struct {
	Target *Target
	Filter filter.Filter
	// Limit is the most records to print.
	Limit int64
	// Print adds a record to the output, and Flush hands over those that have been added.
	Print func(*recfile.Record) error
	Flush func() error

	// Found counts the records that have been printed.
	Found int64
}

// flushEvery is how many records are printed between two calls of Flush.
const flushEvery = 4096

// FromPosition prints the records from the one of that number on, or none if there is no such record.
func (l *Locate) FromPosition(number int64) error {
	return l.Target.Hold(func() error {
		cursor := l.Target.Cursor()
		if _, err := cursor.Position(number); err != nil {
			return err
		}
		err := l.printRest(cursor)
		return errors.Join(l.Flush(), err)
	})
}

// ByKeys prints the records whose keys meet the bounds, in index order.
func (l *Locate) ByKeys(index *recfile.Index, bounds []recfile.Bound) error {
	cursor := l.Target.Cursor()
	if err := cursor.Select(index, bounds); err != nil {
		return err
	}
	return l.Target.Hold(func() error {
		if err := index.Unreadable(l.Filter.UnlessSkipped); err != nil {
			return err
		}
		err := l.printRest(cursor)
		return errors.Join(l.Flush(), err)
	})
}

// printRest prints what a cursor has yet to read.
func (l *Locate) printRest(cursor *recfile.Cursor) error {
	for l.Found < l.Limit {
		rec, err := cursor.Next()
		if errors.Is(err, io.EOF) {
			return nil
		}
		admitted, err := l.Filter.Admits(rec, err)
		if admitted {
			err = l.print(rec)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (l *Locate) print(rec *recfile.Record) error {
	if err := l.Print(rec); err != nil {
		return l.Filter.UnlessSkipped(err)
	}
	l.Found++
	if l.Found%flushEvery == 0 {
		return l.Flush()
	}
	return nil
}
