package progress

import (
	"io"
	"strings"

	"github.com/schollz/progressbar/v3"

	"amt/internal/base/visible"
	"amt/internal/flow/rows"
)

// stage is a part of a job with a bar of its own: some files being read, or else a number of records.
type stage struct {
	title       string
	readers     []*countingReader
	done, total int64
	// series, if set, knows how much of the total is done.
	series *Series

	bar *progressbar.ProgressBar
}

// measure returns how far the stage is. The total is -1 when unknown, and equals done when nothing is left.
func (s *stage) measure() (done, total int64) {
	if s.series != nil {
		return s.series.position(), s.total
	}
	if s.readers == nil {
		return s.done, s.total
	}
	isKnown := true
	isOver := true
	for _, r := range s.readers {
		count := r.count.Load()
		done += count
		total += max(r.size, count)
		isKnown = isKnown && r.size >= 0
		isOver = isOver && !r.isActive()
	}
	switch {
	case isOver:
		return done, done
	case !isKnown:
		return done, -1
	}
	return done, total
}

// render returns the bar and its width, at most columns. It is empty before the stage has begun and after it has ended.
func (s *stage) render(columns int, coloured bool) (string, int) {
	done, total := s.measure()
	if total >= 0 && done >= total {
		return "", 0
	}
	_ = s.bar.Set64(done) // This fails only for a file that has grown, whose bar then stays as it was.
	if done == 0 {
		return "", 0
	}
	line := cutToWidth(strings.TrimSpace(s.bar.String()), columns)
	width := rows.DisplayWidth([]byte(line))
	if coloured {
		line = "\x1b[2m" + line + "\x1b[0m"
	}
	return line, width
}

// start makes the bar and starts its clock. It only renders: Bar decides when it reaches the terminal.
func (s *stage) start(columns int) {
	const figuresWidth = 44
	title := shownTitle(s.title, columns)
	options := []progressbar.Option{
		progressbar.OptionSetWriter(io.Discard),
		progressbar.OptionSetDescription(title),
		progressbar.OptionSetWidth(min(max(columns-figuresWidth-len(title), 5), 40)),
		progressbar.OptionSetTheme(progressbar.ThemeASCII),
		progressbar.OptionSetSpinnerChangeInterval(0),
		progressbar.OptionSetElapsedTime(true),
	}
	switch {
	case s.series != nil:
		// Its weights are in no unit that could be shown.
	case s.readers == nil:
		options = append(options, progressbar.OptionShowIts(), progressbar.OptionSetItsString("rec"))
	default:
		options = append(options, progressbar.OptionShowBytes(true), progressbar.OptionShowCount(), progressbar.OptionShowTotalBytes(false))
	}
	_, total := s.measure()
	s.bar = progressbar.NewOptions64(total, options...)
	_ = s.bar.Set64(0) // This fails only if there is nothing to do.
}

func shownTitle(title string, columns int) string {
	const titleWidth = 24
	return cutToWidth(visible.String(title), min(titleWidth, columns/3))
}

func cutToWidth(text string, columns int) string {
	runes := []rune(text)
	for len(runes) > 0 && rows.DisplayWidth([]byte(string(runes))) > columns {
		runes = runes[:len(runes)-1]
	}
	return string(runes)
}
