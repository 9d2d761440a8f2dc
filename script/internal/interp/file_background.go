package interp

import (
	"cmp"
	"io"

	"amt/recfile"
)

const (
	// leastForAhead is the size from which a file repays a goroutine and its batches.
	leastForAhead  = 2 << 20
	batchesAhead   = 4
	leastForBehind = 64 << 10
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

// writer is a recfile.Writer whose full buffers are written while the program goes on.
type writer struct {
	*recfile.Writer
	behind *behind
}

func newWriter(out io.Writer, layout *recfile.Layout, format recfile.Format) (*writer, error) {
	b := &behind{out: out}
	records, err := recfile.NewWriter(b, layout, format)
	return &writer{records, b}, err
}

// Flush returns when all that was written is in the file.
func (w *writer) Flush() error { return cmp.Or(w.Writer.Flush(), w.behind.wait()) }

// behind writes to a file on another core. A failure shows at the next write or wait.
type behind struct {
	out    io.Writer
	buffer []byte
	done   chan error // set while a write is under way
	err    error
}

func (b *behind) Write(p []byte) (int, error) {
	if err := b.wait(); err != nil {
		return 0, err
	}
	if _, takesLocks := b.out.(appender); takesLocks || len(p) < leastForBehind {
		return b.out.Write(p)
	}
	b.buffer, b.done = append(b.buffer[:0], p...), make(chan error, 1)
	go func() {
		_, err := b.out.Write(b.buffer)
		b.done <- err
	}()
	return len(p), nil
}

func (b *behind) wait() error {
	if b.done != nil {
		b.err = <-b.done
		b.done = nil
	}
	return b.err
}
