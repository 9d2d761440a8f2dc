package interp

import "amt/recfile"

const (
	// leastForAhead is the size from which a file repays a goroutine and its batches.
	leastForAhead = 2 << 20
	batchesAhead  = 4
)

// ahead reads a file and finds its records on another core, while the program works on those before.
type ahead struct {
	full, empty chan *fetched
	current     *fetched
	index       int
	record      recfile.Record
	warn        func(string)
}

// fetched is a batch, with what the reader had to say while filling it.
type fetched struct {
	recfile.Batch
	warnings []string
	err      error
}

// readAhead takes over reader, whose Source.Warn must call *warn.
func readAhead(reader *recfile.Reader, warn *func(string)) *ahead {
	a := &ahead{full: make(chan *fetched, batchesAhead), empty: make(chan *fetched, batchesAhead), current: new(fetched), warn: *warn}
	for range batchesAhead - 1 {
		a.empty <- new(fetched)
	}
	var filling *fetched
	*warn = func(message string) { filling.warnings = append(filling.warnings, message) }
	go func() {
		defer close(a.full)
		for filling = range a.empty {
			filling.warnings = nil
			filling.err = reader.ReadBatch(&filling.Batch)
			a.full <- filling
		}
	}()
	return a
}

// next is recfile.Reader.Next.
func (a *ahead) next() (*recfile.Record, error) {
	for a.index >= a.current.Len() {
		if a.current.err != nil {
			return nil, a.current.err
		}
		a.empty <- a.current
		a.current, a.index = <-a.full, 0
		for _, message := range a.current.warnings {
			a.warn(message)
		}
	}
	a.index++
	return &a.record, a.current.Load(a.index-1, &a.record)
}

// stop returns when the file is no longer being read.
func (a *ahead) stop() {
	close(a.empty)
	for range a.full {
		continue
	}
}
