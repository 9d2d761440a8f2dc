package pipeline

import (
	"context"
	"errors"
	"io"
	"runtime"
	"sync"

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
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	defer context.AfterFunc(ctx, records.Stream.Interrupt)()

	s := &scan{reader: records.Reader, faults: faults, outcome: make(chan error, 1)}
	s.outcome <- nil
	var running sync.WaitGroup
	for _, w := range workers {
		running.Go(func() {
			s.work(ctx, w)
			// The outcome is settled, so a worker that waits for a pipe has nothing to wait for.
			cancel()
		})
	}
	running.Wait()

	err := <-s.outcome
	switch {
	case errors.Is(err, io.EOF), errors.Is(err, ErrEnough):
		return nil
	case errors.Is(err, source.ErrInterrupted):
		return context.Cause(ctx)
	}
	return err
}

// scan is what the workers share. They take turns to read, and deliver in the order of their turns.
type scan struct {
	reader  *recfile.Reader
	faults  *recfile.Faults
	reading sync.Mutex
	// outcome yields the first error of all turns so far, or nil, once the last of them has been delivered.
	outcome chan error
}

// turn is the batches that a worker has read at once.
type turn struct {
	batches []recfile.Batch
	err     error // what stopped the reading after them
	// earlier yields the outcome of all turns before this one, and outcome takes the outcome with this one.
	earlier, outcome chan error
}

func (s *scan) work(ctx context.Context, w Worker) {
	var room [batchesInTurn]recfile.Batch
	var rec recfile.Record
	admit := filter.Filter{Match: w.Match, Faults: s.faults, OnUnreadable: w.OnUnreadable}
	visit := func(_ int, rec *recfile.Record) error { return w.Visit(rec) }
	for {
		t := s.takeTurn(ctx, room[:])
		err := t.err
		for i := range t.batches {
			if failure := admit.Each(&t.batches[i], &rec, visit); failure != nil {
				err = failure
				break
			}
		}
		err = w.finishTurn(<-t.earlier, err)
		t.outcome <- err
		if err != nil {
			return
		}
	}
}

func (s *scan) takeTurn(ctx context.Context, room []recfile.Batch) turn {
	s.reading.Lock()
	defer s.reading.Unlock()
	t := turn{earlier: s.outcome, outcome: make(chan error, 1), err: context.Cause(ctx)}
	s.outcome = t.outcome
	if s.reader.Size() == 0 {
		room = room[:1] // What a pipe has given is worked on at once.
	}
	for i := 0; i < len(room) && t.err == nil; i++ {
		t.err = s.reader.ReadBatch(&room[i])
		if t.err == nil {
			t.batches = room[:i+1]
		}
	}
	return t
}

// finishTurn delivers the worker's results unless an earlier turn has failed, and returns the outcome so far.
func (w Worker) finishTurn(earlier, own error) error {
	if earlier != nil {
		return earlier
	}
	if w.Deliver != nil {
		if err := w.Deliver(); err != nil {
			return err
		}
	}
	return own
}
