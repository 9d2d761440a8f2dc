package pipeline

import (
	"io"
	"os"
	"sync"

	"amt/internal/base/safefile"
)

// backlogMemory is how much of a backlog waits in memory.
const backlogMemory = 4 << 20

// Backlog passes what is written to it on to another writer, without waiting for that writer. What the other has not
// taken yet waits in memory, and beyond that in a scratch file. Only if there is no scratch space does Write wait.
type Backlog struct {
	out io.Writer

	mutex   sync.Mutex
	changed *sync.Cond
	// All that is in memory is older than the unsent part of the scratch file.
	memory        []byte
	scratch       *os.File
	spilled, sent int64
	closed        bool
	err           error

	sender sync.WaitGroup
}

// NewBacklog returns a Backlog in front of out. Close it when done.
func NewBacklog(out io.Writer) *Backlog {
	b := &Backlog{out: out}
	b.changed = sync.NewCond(&b.mutex)
	b.sender.Go(b.send)
	return b
}

// Unwrap returns the writer behind the backlog, which may be a terminal.
func (b *Backlog) Unwrap() io.Writer { return b.out }

// Write adds to the backlog. It fails once the other writer has.
func (b *Backlog) Write(p []byte) (int, error) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	defer b.changed.Broadcast()
	for b.err == nil {
		hasRoom := len(b.memory) == 0 || len(b.memory)+len(p) <= backlogMemory
		if hasRoom && b.sent == b.spilled {
			b.memory = append(b.memory, p...)
			return len(p), nil
		}
		if b.spill(p) {
			return len(p), nil
		}
		b.changed.Wait()
	}
	return 0, b.err
}

// spill adds to the scratch file, and reports whether that worked.
func (b *Backlog) spill(p []byte) bool {
	if b.scratch == nil {
		scratch, err := safefile.Scratch()
		if err != nil {
			return false
		}
		b.scratch = scratch
	}
	if b.sent == b.spilled {
		b.sent = 0
		b.spilled = 0
	}
	if _, err := b.scratch.WriteAt(p, b.spilled); err != nil {
		return false
	}
	b.spilled += int64(len(p))
	return true
}

func (b *Backlog) send() {
	var chunk []byte
	for {
		chunk = b.takeOldest(chunk[:0])
		if len(chunk) == 0 {
			return
		}
		if _, err := b.out.Write(chunk); err != nil {
			b.mutex.Lock()
			b.err = err
			b.changed.Broadcast()
			b.mutex.Unlock()
			return
		}
	}
}

// takeOldest waits for something to send, and takes room in exchange. It returns nothing at the end.
func (b *Backlog) takeOldest(room []byte) []byte {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	defer b.changed.Broadcast()
	for len(b.memory) == 0 && b.sent == b.spilled && !b.closed {
		b.changed.Wait()
	}
	if b.sent == b.spilled || len(b.memory) > 0 {
		oldest := b.memory
		b.memory = room
		return oldest
	}
	oldest := append(room, make([]byte, min(b.spilled-b.sent, backlogMemory))...)
	if _, b.err = b.scratch.ReadAt(oldest, b.sent); b.err != nil {
		return nil
	}
	b.sent += int64(len(oldest))
	return oldest
}

// Close waits until the other writer has taken everything, or has failed.
func (b *Backlog) Close() error {
	b.mutex.Lock()
	b.closed = true
	b.changed.Broadcast()
	b.mutex.Unlock()
	b.sender.Wait()
	if b.scratch != nil {
		_ = b.scratch.Close() // nobody will read it
	}
	return b.err
}
