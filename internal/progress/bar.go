// Package progress draws a progress bar on the last line of the terminal, and answers questions about that terminal.
//
// A job is a series of stages. [Bar.Track] begins a stage that follows the bytes read from files, and [Bar.Phase] one
// that follows a count of records. [Bar.Series] follows several jobs as one.
// The bar appears only when the terminal has been still for half a second, and it is
// erased before a message ([Bar.Aside]) or output ([Bar.Yielding]) is written, so it never mixes with them.
//
// Without a terminal there is no bar. Every method of a nil *Bar passes its work through, so callers need not check.
package progress

import (
	"cmp"
	"io"
	"os"
	"strings"
	"sync"
	"time"
)

const (
	// delay is how long the terminal must have been still before the bar appears.
	delay = 500 * time.Millisecond
	tick  = 100 * time.Millisecond
)

// Bar is the progress bar of one run of a command. It is safe for concurrent use.
type Bar struct {
	screen io.Writer
	// columns returns the terminal's width, or 0 while the bar may not be drawn.
	columns  func() int
	coloured bool
	ticking  sync.Once

	mu         sync.Mutex
	stage      *stage
	lastOutput time.Time
	midLine    bool // Output has left the cursor within a line.
	drawnWidth int
	ended      bool
}

// New returns a bar on screen, or nil if that is not a terminal which can show one.
func New(screen io.Writer) *Bar {
	terminal := asTerminal(screen)
	if terminal == nil || os.Getenv("TERM") == "dumb" {
		return nil
	}
	columns := func() int {
		if isInBackground(terminal) {
			return 0
		}
		return TerminalWidth(terminal)
	}
	return &Bar{screen: terminal, columns: columns, coloured: showsColour(terminal), lastOutput: time.Now()}
}

// Phase returns the function through which an engine tells how many records of a job it has done, or nil if there is
// no bar. The first call of that function replaces the bar of the files that were read.
func (b *Bar) Phase(title string) func(done, total int64) {
	if b == nil {
		return nil
	}
	var own *stage
	return func(done, total int64) {
		b.mu.Lock()
		defer b.mu.Unlock()
		if own == nil || own.total != total || done < own.done {
			own = &stage{title: title, total: total}
			b.begin(own)
		}
		own.done = done
	}
}

// Aside runs write with the bar out of the way.
func (b *Bar) Aside(write func()) {
	if b != nil {
		b.mu.Lock()
		defer b.mu.Unlock()
		b.erase()
	}
	write()
}

// End removes the bar for good.
func (b *Bar) End() {
	if b != nil {
		b.Aside(func() { b.ended = true })
	}
}

func (b *Bar) begin(next *stage) {
	b.stage = next
	next.start(b.width())
	b.ticking.Do(func() { go b.keepDrawing() })
}

// width returns the columns that a bar may take.
func (b *Bar) width() int { return cmp.Or(b.columns(), defaultWidth) - 1 }

func (b *Bar) keepDrawing() {
	for b.draw(time.Now()) {
		time.Sleep(tick)
	}
}

// draw brings the bar up to date, and reports whether there may be more to draw.
func (b *Bar) draw(now time.Time) bool {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.ended {
		return false
	}
	columns := b.columns()
	if columns == 0 {
		b.drawnWidth = 0 // The line belongs to the shell now.
		return true
	}
	line, width := b.stage.render(columns-1, b.coloured)
	if width == 0 || b.midLine || now.Sub(b.lastOutput) < delay {
		b.erase()
		return true
	}
	leftOver := max(min(b.drawnWidth, columns-1)-width, 0)
	// The cursor stays at the start, where the shell writes ^C or its prompt.
	_, _ = io.WriteString(b.screen, "\r"+line+strings.Repeat(" ", leftOver)+"\r")
	b.drawnWidth = width
	return true
}

func (b *Bar) erase() {
	if b.drawnWidth > 0 {
		_, _ = io.WriteString(b.screen, "\r"+strings.Repeat(" ", b.drawnWidth)+"\r")
		b.drawnWidth = 0
	}
}
