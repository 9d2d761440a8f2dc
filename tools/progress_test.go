package tools

import (
	"io"
	"regexp"
	"strings"
	"testing"
	"time"

	"amt/merge"
	"amt/recfile"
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
			s.above, s.line, s.cursor = s.String()+"\n", nil, 0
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

// watched is a session on a screen, whose bar is drawn only when the test says so.
type watched struct {
	*session
	screen
	t *testing.T
}

func newWatched(t *testing.T, columns int) *watched {
	w := &watched{t: t}
	p := &progress{screen: &w.screen, columns: func() int { return columns }, still: time.Now()}
	p.ticking.Do(func() {})
	w.session = &session{stderr: &w.screen, stdout: &yieldingWriter{Writer: &w.screen, progress: p}, progress: p}
	return w
}

// after draws the bar as if the terminal had been still so long, and checks the whole screen.
func (w *watched) after(wait time.Duration, pattern string) {
	w.t.Helper()
	w.progress.draw(w.progress.still.Add(wait))
	if !regexp.MustCompile(`\A` + pattern + `\z`).MatchString(w.String()) {
		w.t.Fatalf("the screen shows\n%s\nwant\n%s", w, pattern)
	}
}

// reading opens a file of 1000 bytes, of a size that is known or -1, and reads some.
func (w *watched) reading(name string, size, read int64) (done func()) {
	r, done := w.tracked(strings.NewReader(strings.Repeat("x", 1000)), name, size)
	_, _ = io.CopyN(io.Discard, r, read)
	return done
}

func TestBarGivesWayToMessagesAndOutput(t *testing.T) {
	const bar = `reading a\.dat +25% \[=+>\.+\] \(250 B, .*B/s\) \[\w+:\w+\]`
	w := newWatched(t, 80)
	w.reading("in/a.dat", 1000, 250)
	w.after(progressDelay-1, ``)
	w.after(progressDelay, bar)
	w.tell("hello")
	w.after(progressDelay, `amt: hello\n`+bar)
	_, _ = io.WriteString(w.stdout, "half")
	w.after(time.Hour, `amt: hello\nhalf`)
	_, _ = io.WriteString(w.stdout, " a line\n")
	w.after(progressDelay-1, `amt: hello\nhalf a line\n`)
	w.after(progressDelay, `amt: hello\nhalf a line\n`+bar)
	w.progress.end()
	w.after(time.Hour, `amt: hello\nhalf a line\n`)
}

func TestBarFollowsTheStages(t *testing.T) {
	w := newWatched(t, 80)
	first, second := w.reading("a", 1000, 1000), w.reading("b", 1000, 0)
	w.after(time.Hour, `reading 2 files +50% .*`)
	first()
	second()
	w.after(time.Hour, ``)
	w.reading("standard input", -1, 300)
	w.after(time.Hour, `. reading standard input \(300 B, .*`)
	tell := w.phase("comparing")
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

func TestNoBarOverAPipeOrWhenQuiet(t *testing.T) {
	w := newWatched(t, 80)
	w.reading("a", 1000, 1)
	w.after(time.Hour, `reading .*`)
	_, _ = io.WriteString(&yieldingWriter{Writer: io.Discard, progress: w.progress, isPipe: true}, "for a pager\n")
	w.after(time.Hour, ``)

	for _, s := range []*session{{}, {quiet: true, progress: w.progress}} {
		file := strings.NewReader("")
		if r, _ := s.tracked(file, "a", 0); r != file || s.phase("sorting") != nil {
			t.Errorf("a session with quiet=%v counts progress", s.quiet)
		}
	}
}

func TestCompareTellsItsProgress(t *testing.T) {
	var inputs [2]merge.Input
	for side, lines := range []int{10000, 3} {
		text := strings.Repeat("x\n", lines)
		reader, err := recfile.NewReader(recfile.Source{Reader: strings.NewReader(text), Size: int64(len(text))}, nil, recfile.Format{})
		if err != nil {
			t.Fatal(err)
		}
		inputs[side].Reader = reader
	}
	var told [][2]int64
	options := merge.Options{Progress: func(done, total int64) { told = append(told, [2]int64{done, total}) }}
	if _, err := merge.Compare(inputs[0], inputs[1], merge.CompareOptions{Options: options}); err != nil {
		t.Fatal(err)
	}
	if len(told) < 4 || told[len(told)-1] != [2]int64{10003, 10003} {
		t.Errorf("it told %v, want some steps up to 10003 of 10003", told)
	}
}
