package extsort

const (
	blockSize   = 128 << 10
	blocksAhead = 4
)

// readAhead merges the runs in a goroutine of its own, a few blocks of items ahead of their user.
type readAhead struct {
	full, free    chan *block
	stop, stopped chan struct{}
	current       *block
}

// block is a run in memory, and what stopped the merging after it.
type block struct {
	run
	err error
}

func newReadAhead(merger *Merger[*run]) *readAhead {
	a := &readAhead{
		full: make(chan *block, blocksAhead), free: make(chan *block, blocksAhead),
		stop: make(chan struct{}), stopped: make(chan struct{}), current: new(block),
	}
	for range blocksAhead - 1 {
		a.free <- new(block)
	}
	go a.produce(merger)
	return a
}

func (a *readAhead) produce(merger *Merger[*run]) {
	defer close(a.stopped)
	for {
		select {
		case <-a.stop:
			return
		case b := <-a.free:
			err := b.fill(merger)
			b.err = err
			a.full <- b
			if err != nil {
				return
			}
		}
	}
}

func (b *block) fill(merger *Merger[*run]) error {
	data := b.data[:0]
	b.next = 0
	b.warm = 0
	for len(data) < blockSize {
		r, key, err := merger.Next()
		if err != nil {
			b.data = data
			return err
		}
		data = appendItem(data, key, r.payload)
	}
	b.data = data
	return nil
}

func (a *readAhead) next() (r *run, key []byte, err error) {
	for a.current.next == len(a.current.data) {
		if a.current.err != nil {
			return nil, nil, a.current.err
		}
		a.free <- a.current
		a.current = <-a.full
	}
	key, err = a.current.Advance()
	return &a.current.run, key, err
}

func (a *readAhead) close() {
	close(a.stop)
	<-a.stopped
}
