package progress

import "io"

// Series is one bar over several jobs that run one after another. Each job has a weight, such as the size of its
// files. It spends the first part of that on reading them, and the rest on what it has read.
type Series struct {
	bar   *Bar
	stage *stage
	// before is the weight of the jobs that have ended, and weight that of the job at hand.
	before, weight int64
	readers        []*countingReader
	done, total    int64
}

// Series begins a bar over jobs of that weight in all. It returns nil if there is no bar, and that does nothing.
func (b *Bar) Series(weight int64) *Series {
	if b == nil {
		return nil
	}
	s := &Series{bar: b}
	s.stage = &stage{total: weight, series: s}
	b.mu.Lock()
	defer b.mu.Unlock()
	b.begin(s.stage)
	return s
}

// Next ends the job at hand, and begins another.
func (s *Series) Next(title string, weight int64) {
	if s == nil {
		return
	}
	s.bar.mu.Lock()
	defer s.bar.mu.Unlock()
	*s = Series{bar: s.bar, stage: s.stage, before: s.before + s.weight, weight: weight}
	s.stage.bar.Describe(shownTitle(title, s.bar.width()))
}

// Track counts what is read from r towards the job at hand.
func (s *Series) Track(r io.Reader) io.Reader {
	if s == nil {
		return r
	}
	s.bar.mu.Lock()
	defer s.bar.mu.Unlock()
	counting := &countingReader{Reader: r}
	s.readers = append(s.readers, counting)
	return counting
}

// Advance tells how far the job at hand is with what it has read.
func (s *Series) Advance(done, total int64) {
	if s == nil {
		return
	}
	s.bar.mu.Lock()
	defer s.bar.mu.Unlock()
	s.done = done
	s.total = total
}

// position is called with the bar's lock held.
func (s *Series) position() int64 {
	const reading = 0.6
	var read int64
	for _, r := range s.readers {
		read += r.count.Load()
	}
	within := reading * float64(min(read, s.weight))
	if s.total > 0 {
		within += (1 - reading) * float64(s.weight) * float64(s.done) / float64(s.total)
	}
	return s.before + int64(within)
}
