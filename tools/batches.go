package tools

import (
	"errors"
	"io"
	"runtime"
	"sync"

	"amt/recfile"
)

// workerCount returns how many goroutines share a file. More than a few only wait for the one that reads.
func workerCount() int { return min(runtime.GOMAXPROCS(0), 4) }

// worker is one goroutine's part in a scan.
type worker struct {
	wanted matcher
	visit  func(*recfile.Record) error
	// deliver, if set, is called after each batch: in file order, and by one worker at a time.
	deliver func() error
}

// errEnough ends a scan early, without fault.
var errEnough = errors.New("enough records")

// scan shares a file's batches among the workers. It returns the error that comes first in the file, once all
// before it has been delivered.
func scan(reader *recfile.Reader, faults *recfile.Faults, workers []worker) error {
	var reading sync.Mutex
	turn := make(chan error, 1) // carries the outcome of all batches so far
	turn <- nil
	outcome := make(chan error, len(workers))
	for _, w := range workers {
		go func() {
			var batches [batchesInTurn]recfile.Batch
			var rec recfile.Record
			for {
				reading.Lock()
				filled, err := readTurn(reader, batches[:])
				mine, next := turn, make(chan error, 1)
				turn = next
				reading.Unlock()
				for i := range filled {
					if failed := w.work(&batches[i], &rec, faults); failed != nil {
						err = failed
						break
					}
				}
				if earlier := <-mine; earlier != nil {
					err = earlier
				} else if w.deliver != nil {
					if failed := w.deliver(); failed != nil {
						err = failed
					}
				}
				if next <- err; err != nil {
					outcome <- err
					return
				}
			}
		}()
	}
	if err := <-outcome; !errors.Is(err, io.EOF) {
		return err
	}
	return nil
}

// batchesInTurn halves the times that a worker must be woken, which took a fifth of a total's time.
const batchesInTurn = 2

// readTurn returns how many batches it filled, and what stopped it. It waits for a pipe only once.
func readTurn(reader *recfile.Reader, batches []recfile.Batch) (int, error) {
	if reader.Size() == 0 {
		batches = batches[:1]
	}
	for i := range batches {
		if err := reader.ReadBatch(&batches[i]); err != nil {
			return i, err
		}
	}
	return len(batches), nil
}

func (w worker) work(batch *recfile.Batch, rec *recfile.Record, faults *recfile.Faults) error {
	for i := range batch.Len() {
		wanted, err := true, batch.Load(i, rec)
		if err == nil && w.wanted != nil {
			wanted, err = w.wanted(rec)
		}
		if err == nil && wanted {
			err = w.visit(rec)
		}
		if err != nil && !faults.SkipsRecord(err) {
			return err
		}
	}
	return nil
}
