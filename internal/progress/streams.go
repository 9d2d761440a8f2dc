package progress

import (
	"io"
	"os"
	"path/filepath"
	"slices"
	"sync/atomic"
	"time"

	"amt/internal/base/phrase"
)

// Track counts what is read from r towards the bar. The size is -1 when it is unknown. Files that are read at the
// same time share a bar. Call done if r may be left unfinished.
func (b *Bar) Track(r io.Reader, name string, size int64) (tracked io.Reader, done func()) {
	if b == nil || isTyped(r) {
		return r, func() {}
	}
	counting := &countingReader{Reader: r, size: size}
	b.addReader(counting, filepath.Base(name))
	return counting, func() { counting.finished.Store(true) }
}

// isTyped reports whether r is a terminal, where a bar would cover what the user types.
func isTyped(r io.Reader) bool {
	file, ok := r.(*os.File)
	return ok && asTerminal(file) != nil
}

func (b *Bar) addReader(r *countingReader, name string) {
	b.mu.Lock()
	defer b.mu.Unlock()
	readers := []*countingReader{r}
	if b.stage != nil && slices.ContainsFunc(b.stage.readers, (*countingReader).isActive) {
		readers = append(b.stage.readers, r)
		name = phrase.Count(len(readers), "file")
	}
	b.begin(&stage{title: "reading " + name, readers: readers})
}

type countingReader struct {
	io.Reader
	size     int64
	count    atomic.Int64
	finished atomic.Bool
}

func (r *countingReader) isActive() bool { return !r.finished.Load() }

func (r *countingReader) Read(data []byte) (int, error) {
	n, err := r.Reader.Read(data)
	r.count.Add(int64(n))
	if err != nil {
		r.finished.Store(true)
	}
	return n, err
}

// Yielding returns a writer to output before which the bar gives way, or output itself if nothing that is written
// there can reach the terminal.
func (b *Bar) Yielding(output io.Writer) io.Writer {
	file, ok := output.(*os.File)
	if b == nil || !ok {
		return output
	}
	info, err := file.Stat()
	if err == nil && info.Mode()&(os.ModeNamedPipe|os.ModeSocket) != 0 {
		return &yieldingWriter{Writer: file, bar: b, isPipe: true}
	}
	if asTerminal(file) != nil {
		return &yieldingWriter{Writer: file, bar: b}
	}
	return output
}

// yieldingWriter is output that may reach the bar's terminal.
type yieldingWriter struct {
	io.Writer
	bar *Bar
	// Nobody can tell when the reader of a pipe, such as a pager, writes to the terminal, so the first output to a
	// pipe ends the bar.
	isPipe bool
}

func (w *yieldingWriter) Write(data []byte) (int, error) {
	if len(data) == 0 {
		return 0, nil
	}
	b := w.bar
	if w.isPipe {
		b.End()
		return w.Writer.Write(data)
	}
	b.Aside(func() { b.midLine = true })
	// No lock is held while the terminal blocks, so that Ctrl-C can still end the bar.
	n, err := w.Writer.Write(data)
	b.mu.Lock()
	defer b.mu.Unlock()
	b.lastOutput = time.Now()
	b.midLine = data[len(data)-1] != '\n'
	return n, err
}
