package pipeline

import (
	"cmp"
	"context"
	"errors"
	"io"
	"runtime"

	"amt/internal/flow/source"
	"amt/internal/record/filter"
	"amt/recfile"
)

// WorkerCount returns how many goroutines should share a file. More than a few only wait for the one that reads.
func WorkerCount() int { return min(runtime.GOMAXPROCS(0), 4) }

// Worker is one goroutine's part in a scan.
type Worker struct {
	// Match picks the records to visit. With nil all are.
	Match filter.Match
	// Visit takes in a record. If it fails with a DataError it must have left no trace, because the record may be skipped.
	Visit func(*recfile.Record) error
	// OnUnreadable, if set, is told of the records that cannot be read. The scan must then have no policy for them.
	OnUnreadable func(*recfile.Record, *recfile.DataError)
	// Deliver, if set, is called after each run of records: in file order, and by one worker at a time.
	Deliver func() error
}

// ErrEnough is what a Worker returns to end a scan early, without fault.
var ErrEnough = errors.New("enough records")

// batchesInTurn halves the times that a worker must be woken, which took a fifth of a total's time.
const batchesInTurn = 2

// Scan shares a file's batches among the workers. It returns the error that comes first in the file, once all records
// before it have been delivered and all workers have stopped.
func Scan(ctx context.Context, records *source.Records, faults *recfile.Faults, workers []Worker) error {
	takers := make([]turnTaker, len(workers))
	for i, w := range workers {
		s := &scanner{reader: records.Reader, admit: filter.Filter{Match: w.Match, Faults: faults, OnUnreadable: w.OnUnreadable}}
		s.visit = func(_ int, rec *recfile.Record) error { return w.Visit(rec) }
		takers[i] = turnTaker{read: s.read, work: s.work, deliver: w.Deliver}
	}
	err := takeTurns(ctx, takers, records.Stream.Interrupt)
	switch {
	case errors.Is(err, io.EOF), errors.Is(err, ErrEnough):
		return nil
	case errors.Is(err, source.ErrInterrupted):
		return cmp.Or(context.Cause(ctx), context.Canceled)
	}
	return err
}

// scanner is what one worker of a scan has read in its turn.
type scanner struct {
	reader  *recfile.Reader
	admit   filter.Filter
	visit   func(int, *recfile.Record) error
	room    [batchesInTurn]recfile.Batch
	batches []recfile.Batch
	rec     recfile.Record
}

func (s *scanner) read() error {
	room := s.room[:]
	if s.reader.Size() == 0 {
		room = room[:1] // What a pipe has given is worked on at once.
	}
	s.batches = nil
	for i := range room {
		if err := s.reader.ReadBatch(&room[i]); err != nil {
			return err
		}
		s.batches = room[:i+1]
	}
	return nil
}

func (s *scanner) work() error {
	for i := range s.batches {
		if err := s.admit.Each(&s.batches[i], &s.rec, s.visit); err != nil {
			return err
		}
	}
	return nil
}
