package printout

import (
	"bytes"
	"cmp"
	"context"
	"hash/maphash"
	"regexp"
	"slices"

	"amt/internal/base/align"
	"amt/internal/base/extsort"
	"amt/merge"
	"amt/recfile"
)

// Rules say how two reports are read, and what does not count.
type Rules struct {
	Controls [2]Control
	// Drop leaves out the lines that a pattern matches. Mask lets the text that one matches differ.
	Drop, Mask []*regexp.Regexp
}

// Options say how a comparison runs.
type Options struct {
	Rules
	// Memory caps how far the comparison reads ahead, in bytes; 0 is 256 MiB.
	Memory int64
	// Report is lent each difference, in order.
	Report func(Difference) error
}

// Difference is a line that changed, or one that only one report has.
type Difference struct {
	// Lines holds the left line first. The one that is missing is nil.
	Lines [2]*Line
	// TextDiffers is false for a pair that differs only in how the paper advances.
	TextDiffers bool
}

// Outcome is what a comparison found.
type Outcome struct {
	// Counts counts lines.
	Counts merge.Counts
	// Dropped is how many lines of each report the rules left out, and Masked how many pairs are equal only by a mask.
	Dropped [2]int64
	Masked  int64
	// IsASA says which reports were read with carriage control.
	IsASA [2]bool
	// LostPlace says that the memory was too little to read past a long run of unlike lines.
	LostPlace bool
	// FaultySide is the side that an error in reading concerns.
	FaultySide int
}

// Compare pairs the lines of two reports in order, and reports those that differ. The readers must have no layout.
func Compare(ctx context.Context, reports [2]*recfile.Reader, options Options) (Outcome, error) {
	c := &comparison{Options: options, ctx: ctx, seed: maphash.MakeSeed()}
	for side, records := range reports {
		c.readers[side] = newReader(records, options.Drop)
	}
	var err error
	c.FaultySide, err = settleControls(c.readers, options.Controls)
	if err != nil {
		return c.Outcome, err
	}
	c.LostPlace, err = align.Walk[Line](c, cmp.Or(options.Memory, extsort.DefaultMemory)/4)
	for side, r := range c.readers {
		c.Dropped[side] = r.dropped
		c.IsASA[side] = r.isASA
	}
	c.Counts.Left = c.Counts.Equal + c.Counts.Changed + c.Counts.LeftOnly
	c.Counts.Right = c.Counts.Equal + c.Counts.Changed + c.Counts.RightOnly
	return c.Outcome, err
}

// comparison gives package align the lines of both reports.
type comparison struct {
	Options
	Outcome
	ctx     context.Context
	readers [2]*reader
	seed    maphash.Seed
	reads   uint
}

func (c *comparison) Next(side int, into *Line) (bool, error) {
	const readsPerCheck = 4096
	c.reads++
	if c.reads%readsPerCheck == 0 && c.ctx.Err() != nil {
		return false, c.ctx.Err()
	}
	found, err := c.readers[side].read(into)
	if err != nil {
		c.FaultySide = side
	}
	return found, err
}

// Same spares most lines the masks, which are slow.
func (c *comparison) Same(left, right *Line) bool {
	return bytes.Equal(left.Text, right.Text) || bytes.Equal(c.masked(left), c.masked(right))
}

func (c *comparison) Describe(line *Line) (align.Print, int) {
	const lineSize = 100
	text := c.masked(line)
	// An empty line is not paired with a printed one.
	described := align.Print{Hash: maphash.Bytes(c.seed, text), Kind: uint64(min(len(text), 1))}
	described.Sketch.AddWords(text)
	return described, lineSize + cap(line.Text) + cap(line.masked)
}

func (c *comparison) Visit(left, right *Line) error {
	d := Difference{Lines: [2]*Line{left, right}}
	switch {
	case right == nil:
		c.Counts.LeftOnly++
	case left == nil:
		c.Counts.RightOnly++
	case !c.Same(left, right):
		d.TextDiffers = true
		c.Counts.Changed++
	case left.Advance != right.Advance:
		c.Counts.Changed++
	default:
		c.Counts.Equal++
		if len(c.Mask) > 0 && !bytes.Equal(left.Text, right.Text) {
			c.Masked++
		}
		return nil
	}
	return c.Report(d)
}

// maskMark stands for a masked part, whatever its length. No UTF-8 text holds this byte.
const maskMark = 0xFF

func (c *comparison) masked(line *Line) []byte {
	if len(c.Mask) == 0 {
		return line.Text
	}
	if line.isMasked {
		return line.masked
	}
	var spans [][]int
	for _, pattern := range c.Mask {
		spans = append(spans, pattern.FindAllIndex(line.Text, -1)...)
	}
	slices.SortFunc(spans, slices.Compare)
	masked, copied := line.masked[:0], 0
	for _, span := range spans {
		start, end := span[0], span[1]
		if start == end {
			continue
		}
		if start > copied || len(masked) == 0 { // Parts that touch or overlap get one mark.
			masked = append(append(masked, line.Text[copied:start]...), maskMark)
		}
		copied = max(copied, end)
	}
	line.masked = append(masked, line.Text[copied:]...)
	line.isMasked = true
	return line.masked
}
