package source

import (
	"errors"
	"io"
	"sync"
)

// ErrInterrupted is what reading a pipe returns after Stream.Interrupt.
var ErrInterrupted = errors.New("reading was interrupted")

const (
	pipeChunkSize = 64 << 10 // what a pipe holds
	pipeChunks    = 4
)

// pipe reads a pipe in a way that can be interrupted, so that a job that has failed does not wait for
// input that may never come. No portable call ends a read that is waiting. A goroutine therefore does the reading, and
// is left behind in that case. It touches only its own chunks.
type pipe struct {
	stored     io.Reader
	full, free chan *chunk
	stopped    chan struct{}
	stopping   sync.Once
	current    *chunk
}

type chunk struct {
	room   [pipeChunkSize]byte
	unread []byte
	err    error // what follows the bytes
}

func newPipe(stored io.Reader) *pipe {
	return &pipe{
		stored:  stored,
		full:    make(chan *chunk, pipeChunks),
		free:    make(chan *chunk, pipeChunks),
		stopped: make(chan struct{}),
	}
}

func (p *pipe) Read(into []byte) (int, error) {
	if p.current == nil {
		p.current = new(chunk)
		go p.fill()
	}
	for len(p.current.unread) == 0 {
		if p.current.err != nil {
			return 0, p.current.err
		}
		select {
		case next := <-p.full:
			p.free <- p.current
			p.current = next
		case <-p.stopped:
			return 0, ErrInterrupted
		}
	}
	n := copy(into, p.current.unread)
	p.current.unread = p.current.unread[n:]
	return n, nil
}

func (p *pipe) fill() {
	// Read has made the first chunk.
	for made := 1; ; made++ {
		var c *chunk
		if made < pipeChunks {
			c = new(chunk)
		} else {
			select {
			case c = <-p.free:
			case <-p.stopped:
				return
			}
		}
		n, err := p.stored.Read(c.room[:])
		c.unread = c.room[:n]
		c.err = err
		p.full <- c
		if err != nil {
			return
		}
	}
}

func (p *pipe) stop() { p.stopping.Do(func() { close(p.stopped) }) }
