package fileid

import (
	"cmp"
	"io"

	"amt/recfile"
)

const (
	// leastPrefetched is the size from which a file repays a goroutine and its batches.
	leastPrefetched   = 2 << 20
	prefetchedBatches = 4
	// leastWrittenInBackground is the size from which a write repays a goroutine and a copy.
	leastWrittenInBackground = 64 << 10
)

// prefetcher reads a file and finds its records on another core, while the program works on those before.
type prefetcher struct {
	full, empty chan *fetched
	current     *fetched
	index       int
	record      recfile.Record
	warn        func(error)
}

// fetched is a batch, with what the reader had to say while filling it.
type fetched struct {
	recfile.Batch
	warnings []error
	err      error
}

// prefetch takes over reader, whose Source.Advise must call *warn.
func prefetch(reader *recfile.Reader, warn *func(error)) *prefetcher {
	p := &prefetcher{
		full:    make(chan *fetched, prefetchedBatches),
		empty:   make(chan *fetched, prefetchedBatches),
		current: new(fetched),
		warn:    *warn,
	}
	for range prefetchedBatches - 1 {
		p.empty <- new(fetched)
	}
	var filling *fetched
	*warn = func(warning error) { filling.warnings = append(filling.warnings, warning) }
	go func() {
		defer close(p.full)
		for filling = range p.empty {
			filling.warnings = nil
			filling.err = reader.ReadBatch(&filling.Batch)
			p.full <- filling
		}
	}()
	return p
}

// next is recfile.Reader.Next.
func (p *prefetcher) next() (*recfile.Record, error) {
	for p.index >= p.current.Len() {
		if p.current.err != nil {
			return nil, p.current.err
		}
		p.empty <- p.current
		p.current = <-p.full
		p.index = 0
		for _, warning := range p.current.warnings {
			p.warn(warning)
		}
	}
	p.index++
	return &p.record, p.current.Load(p.index-1, &p.record)
}

// stop returns when the file is no longer being read.
func (p *prefetcher) stop() {
	close(p.empty)
	for range p.full {
		continue
	}
}

// recordWriter is a recfile.Writer whose full buffers are written while the program goes on.
type recordWriter struct {
	*recfile.Writer
	background *backgroundWriter // nil where writing takes locks, which serve only one goroutine
}

func newRecordWriter(out io.Writer, layout *recfile.Layout, format recfile.Format) (*recordWriter, error) {
	background := &backgroundWriter{out: out}
	records, err := recfile.NewWriter(background, layout, format)
	return &recordWriter{records, background}, err
}

// Flush returns when all that was written is in the file.
func (w *recordWriter) Flush() error {
	err := w.Writer.Flush()
	if w.background == nil {
		return err
	}
	return cmp.Or(err, w.background.wait())
}

// backgroundWriter writes to a file on another core. A failure shows at the next write or wait.
type backgroundWriter struct {
	out    io.Writer
	buffer []byte
	done   chan error // set while a write is under way
	err    error
}

func (b *backgroundWriter) Write(p []byte) (int, error) {
	if err := b.wait(); err != nil {
		return 0, err
	}
	// The program itself writes to standard output too, so no other goroutine may.
	_, isStdout := b.out.(standardOutput)
	if isStdout || len(p) < leastWrittenInBackground {
		return b.out.Write(p)
	}
	b.buffer = append(b.buffer[:0], p...)
	b.done = make(chan error, 1)
	go func() {
		_, err := b.out.Write(b.buffer)
		b.done <- err
	}()
	return len(p), nil
}

func (b *backgroundWriter) wait() error {
	if b.done != nil {
		b.err = <-b.done
		b.done = nil
	}
	return b.err
}
