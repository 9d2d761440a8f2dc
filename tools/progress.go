package tools

import (
	"cmp"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"amt/internal/base/phrase"
)

const (
	// progressDelay is how long the terminal must have been still before the bar appears.
	progressDelay = 500 * time.Millisecond
	progressTick  = 100 * time.Millisecond
)

// progress keeps a bar on the terminal's last line, and takes it away before anything else is written there.
// A session that has no terminal has a nil progress, and its files are read and written directly.
type progress struct {
	screen io.Writer
	// columns returns the terminal's width, or 0 while the bar may not be drawn.
	columns  func() int
	coloured bool
	ticking  sync.Once

	mu      sync.Mutex
	stage   *stage
	still   time.Time // since when nothing was written
	midLine bool      // output has left the cursor within a line
	drawn   int       // the columns that the bar takes
	ended   bool
}

// watchTerminal prepares the progress bar, if standard error is a terminal.
func (s *session) watchTerminal() {
	screen, ok := s.stderr.(*os.File)
	if !ok || terminalWidth(screen) == 0 || os.Getenv("TERM") == "dumb" {
		return
	}
	s.progress = &progress{screen: screen, coloured: showsColour(screen), still: time.Now(), columns: func() int {
		if isInBackground(screen) {
			return 0
		}
		return terminalWidth(screen)
	}}
	if stdout, ok := s.stdout.(*os.File); ok {
		if info, err := stdout.Stat(); err == nil && info.Mode()&(os.ModeNamedPipe|os.ModeSocket) != 0 {
			s.stdout = &yieldingWriter{Writer: stdout, progress: s.progress, isPipe: true}
		} else if terminalWidth(stdout) > 0 {
			s.stdout = &yieldingWriter{Writer: stdout, progress: s.progress}
		}
	}
}

// yieldingWriter is output that may reach the bar's terminal.
type yieldingWriter struct {
	io.Writer
	progress *progress
	// isPipe: there is no telling when its reader, such as a pager, writes there, so the first output ends the bar.
	isPipe bool
}

func (w *yieldingWriter) Write(data []byte) (int, error) {
	p := w.progress
	switch {
	case len(data) == 0:
		return 0, nil
	case w.isPipe:
		p.end()
		return w.Writer.Write(data)
	}
	p.mu.Lock()
	p.erase()
	p.midLine = true // and no lock is held while the terminal blocks, so that Ctrl-C can still end the bar
	p.mu.Unlock()
	n, err := w.Writer.Write(data)
	p.mu.Lock()
	p.still, p.midLine = time.Now(), data[len(data)-1] != '\n'
	p.mu.Unlock()
	return n, err
}

// tracked counts what is read from r towards the progress bar; size is -1 when unknown. Files that are read at
// the same time share a bar. Call done if r may be left unfinished.
func (s *session) tracked(r io.Reader, name string, size int64) (_ io.Reader, done func()) {
	if file, ok := r.(*os.File); s.progress == nil || s.quiet || ok && terminalWidth(file) > 0 {
		return r, func() {}
	}
	counting := &countingReader{Reader: r, size: size}
	s.progress.addReader(counting, filepath.Base(name))
	return counting, func() { counting.finished.Store(true) }
}

type countingReader struct {
	io.Reader
	size     int64
	count    atomic.Int64
	finished atomic.Bool
}

func (r *countingReader) Read(data []byte) (int, error) {
	n, err := r.Reader.Read(data)
	if r.count.Add(int64(n)); err != nil {
		r.finished.Store(true)
	}
	return n, err
}

func (p *progress) addReader(r *countingReader, name string) {
	p.mu.Lock()
	defer p.mu.Unlock()
	readers := []*countingReader{r}
	if p.stage != nil && slices.ContainsFunc(p.stage.readers, func(r *countingReader) bool { return !r.finished.Load() }) {
		readers = append(p.stage.readers, r)
		name = phrase.Count(len(readers), "file")
	}
	p.begin(&stage{title: "reading " + name, readers: readers})
}

// phase returns the function through which an engine tells how many records of a job it has done, or nil if
// nobody watches. Its first call replaces the bar of the files that were read.
func (s *session) phase(title string) func(done, total int64) {
	p := s.progress
	if p == nil || s.quiet {
		return nil
	}
	var own *stage
	return func(done, total int64) {
		p.mu.Lock()
		defer p.mu.Unlock()
		if own == nil || own.total != total || done < own.done {
			own = &stage{title: title, total: total}
			p.begin(own)
		}
		own.done = done
	}
}

func (p *progress) begin(next *stage) {
	p.stage = next
	next.start(cmp.Or(p.columns(), 80) - 1)
	p.ticking.Do(func() {
		go func() {
			for p.draw(time.Now()) {
				time.Sleep(progressTick)
			}
		}()
	})
}

// draw brings the bar up to date, and reports whether there may be more to draw.
func (p *progress) draw(now time.Time) bool {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.ended {
		return false
	}
	columns := p.columns()
	if columns == 0 {
		p.drawn = 0 // the line is the shell's now
		return true
	}
	line, width := p.stage.render(columns-1, p.coloured)
	if width == 0 || p.midLine || now.Sub(p.still) < progressDelay {
		p.erase()
		return true
	}
	// The cursor stays at the start, where the shell writes ^C or its prompt.
	_, _ = io.WriteString(p.screen, "\r"+line+strings.Repeat(" ", max(min(p.drawn, columns-1)-width, 0))+"\r")
	p.drawn = width
	return true
}

func (p *progress) erase() {
	if p.drawn > 0 {
		_, _ = io.WriteString(p.screen, "\r"+strings.Repeat(" ", p.drawn)+"\r")
		p.drawn = 0
	}
}

// aside runs write with the bar out of the way.
func (p *progress) aside(write func()) {
	if p != nil {
		p.mu.Lock()
		defer p.mu.Unlock()
		p.erase()
	}
	write()
}

// end removes the bar for good.
func (p *progress) end() {
	if p != nil {
		p.aside(func() { p.ended = true })
	}
}
