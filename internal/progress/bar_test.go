package progress

import (
	"io"
	"regexp"
	"strings"
	"testing"
	"time"
)

// screen is a terminal that knows carriage returns and line feeds.
type screen struct {
	above  string
	line   []rune
	cursor int
}

func (s *screen) Write(data []byte) (int, error) {
	for _, r := range string(data) {
		switch {
		case r == '\n':
			*s = screen{above: s.String() + "\n"}
		case r == '\r':
			s.cursor = 0
		case s.cursor < len(s.line):
			s.line[s.cursor] = r
			s.cursor++
		default:
			s.line = append(s.line, r)
			s.cursor++
		}
	}
	return len(data), nil
}

func (s *screen) String() string { return s.above + strings.TrimRight(string(s.line), " ") }

// watched is a bar on a screen, which is drawn only when the test says so.
type watched struct {
	*Bar
	stdout io.Writer
	screen
	t *testing.T
}

func newWatched(t *testing.T, columns int) *watched {
	w := &watched{t: t}
	w.Bar = &Bar{screen: &w.screen, columns: func() int { return columns }, lastOutput: time.Now()}
	w.ticking.Do(func() {})
	w.stdout = &yieldingWriter{Writer: &w.screen, bar: w.Bar}
	return w
}

// after draws the bar as if the terminal had been still so long, and checks the whole screen.
func (w *watched) after(wait time.Duration, pattern string) {
	w.t.Helper()
	// A rate is shown only once the clock has ticked, which takes milliseconds on Windows.
	for start := time.Now(); time.Since(start) == 0; {
		time.Sleep(time.Millisecond)
	}
	w.draw(w.lastOutput.Add(wait))
	if !regexp.MustCompile(`\A` + pattern + `\z`).MatchString(w.String()) {
		w.t.Fatalf("the screen shows\n%s\nwant\n%s", w, pattern)
	}
}

// reading opens a file of 1000 bytes, of a size that is known or -1, and reads some.
func (w *watched) reading(name string, size, read int64) (done func()) {
	r, done := w.Track(strings.NewReader(strings.Repeat("x", 1000)), name, size)
	_, _ = io.CopyN(io.Discard, r, read)
	return done
}

func TestBarGivesWayToMessagesAndOutput(t *testing.T) {
	const bar = `reading a\.dat +25% \[=+>\.+\] \(250 B, .*B/s\) \[\w+:\w+\]`
	w := newWatched(t, 80)
	w.reading("in/a.dat", 1000, 250)
	w.after(delay-1, ``)
	w.after(delay, bar)
	w.Aside(func() { _, _ = io.WriteString(&w.screen, "amt: hello\n") })
	w.after(delay, `amt: hello\n`+bar)
	_, _ = io.WriteString(w.stdout, "half")
	w.after(time.Hour, `amt: hello\nhalf`)
	_, _ = io.WriteString(w.stdout, " a line\n")
	w.after(delay-1, `amt: hello\nhalf a line\n`)
	w.after(delay, `amt: hello\nhalf a line\n`+bar)
	w.End()
	w.after(time.Hour, `amt: hello\nhalf a line\n`)
}

func TestBarFollowsTheStages(t *testing.T) {
	w := newWatched(t, 80)
	first := w.reading("a", 1000, 1000)
	second := w.reading("b", 1000, 0)
	w.after(time.Hour, `reading 2 files +50% .*`)
	first()
	second()
	w.after(time.Hour, ``)
	w.reading("standard input", -1, 300)
	w.after(time.Hour, `. reading standard input \(300 B, .*`)
	tell := w.Phase("comparing")
	tell(10, 100)
	w.after(time.Hour, `comparing +10% .* rec/\w+\) \[\w+:\w+\]`)
	tell(100, 100)
	w.after(time.Hour, ``)
}

func TestBarFitsTheTerminal(t *testing.T) {
	for _, columns := range []int{2, 20, 40, 80, 300} {
		w := newWatched(t, columns)
		w.reading("\x1b[2J\n"+strings.Repeat("x", 200), 1000, 1)
		w.after(time.Hour, `[ -~]+`)
		if len(w.line) >= columns {
			t.Errorf("the bar takes %d of %d columns", len(w.line), columns)
		}
	}
}

func TestNoBarOverAPipe(t *testing.T) {
	w := newWatched(t, 80)
	w.reading("a", 1000, 1)
	w.after(time.Hour, `reading .*`)
	_, _ = io.WriteString(&yieldingWriter{Writer: io.Discard, bar: w.Bar, isPipe: true}, "for a pager\n")
	w.after(time.Hour, ``)
}

func TestSeriesIsOneBarOverAllJobs(t *testing.T) {
	w := newWatched(t, 80)
	series := w.Series(400)
	series.Next("1/2 accounts", 100)
	_, _ = io.Copy(io.Discard, series.Track(strings.NewReader(strings.Repeat("x", 100))))
	w.after(time.Second, `1/2 accounts +15% .*`)
	series.Next("2/2 cards", 300)
	w.after(time.Second, `2/2 cards +25% .*`)
	_, _ = io.Copy(io.Discard, series.Track(strings.NewReader(strings.Repeat("x", 300))))
	series.Advance(1, 2)
	w.after(time.Second, `2/2 cards +85% .*`)
}
