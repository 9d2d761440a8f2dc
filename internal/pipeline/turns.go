package pipeline

import (
	"context"
	"sync"
)

// turnTaker is one goroutine's part in a job whose input is read, and whose results are delivered, in one order.
type turnTaker struct {
	// read takes the next share of the input. Whatever it has got is worked on, even if it also returns an error.
	read func() error
	// work is the only step that several goroutines take at once.
	work func() error
	// deliver, if set, hands over the results of a share.
	deliver func() error
}

// turns is what the goroutines share. They take turns to read, and deliver in the order of their turns.
type turns struct {
	reading sync.Mutex
	// outcome yields the first error of all turns so far, or nil, once the last of them has been delivered.
	outcome chan error
}

// takeTurns runs until a step fails, as reading does at the end of the input. It returns the error that comes first in
// the input, once all before it has been delivered and all goroutines have stopped. Interrupt must end a read that waits.
func takeTurns(ctx context.Context, takers []turnTaker, interrupt func()) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	defer context.AfterFunc(ctx, interrupt)()

	t := &turns{outcome: make(chan error, 1)}
	t.outcome <- nil
	var running sync.WaitGroup
	for _, taker := range takers {
		running.Go(func() {
			for t.take(ctx, taker) {
			}
			// The outcome is settled, so a goroutine that waits for a pipe has nothing to wait for.
			cancel()
		})
	}
	running.Wait()
	return <-t.outcome
}

// take takes one turn, and reports whether the job goes on.
func (t *turns) take(ctx context.Context, taker turnTaker) bool {
	t.reading.Lock()
	earlier := t.outcome
	outcome := make(chan error, 1)
	t.outcome = outcome
	err := context.Cause(ctx)
	hasRead := err == nil
	if hasRead {
		err = taker.read()
	}
	t.reading.Unlock()

	if hasRead {
		if failure := taker.work(); failure != nil {
			err = failure
		}
	}
	if failure := <-earlier; failure != nil {
		err = failure
	} else if hasRead && taker.deliver != nil {
		if failure := taker.deliver(); failure != nil {
			err = failure
		}
	}
	outcome <- err
	return err == nil
}
