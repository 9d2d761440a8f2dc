package lion

import (
	"bytes"
	"errors"
	"fmt"
	"strings"

	"amt/internal/base/align"
	"amt/internal/base/phrase"
)

const (
	mostOutput   = 16 << 20 // bytes
	mostProblems = 40       // lines that are shown for one program
	longestShown = 300      // characters
)

// capturedOutput ends a program that would fill the memory.
type capturedOutput struct{ buffer bytes.Buffer }

func (c *capturedOutput) Write(data []byte) (int, error) {
	if c.buffer.Len()+len(data) > mostOutput {
		return 0, errors.New("a test may write at most 16 MB to standard output")
	}
	return c.buffer.Write(data)
}

// outputComparison pairs the expected lines, which are side 0, with those that were written.
type outputComparison struct {
	rest     [2][]line
	problems []string
	omitted  int
}

// compareOutput describes the lines that differ.
func compareOutput(expected []line, output string) []string {
	c := &outputComparison{rest: [2][]line{expected}}
	for text := range strings.Lines(output) {
		c.rest[1] = append(c.rest[1], line{len(c.rest[1]) + 1, strings.TrimSuffix(text, "\n")})
	}
	_, _ = align.Walk[line](c, mostOutput) // None of its methods fails.
	if c.omitted > 0 {
		return append(c.problems, "and "+phrase.Count(c.omitted, "more line"))
	}
	return c.problems
}

func (c *outputComparison) Next(side int, into *line) (bool, error) {
	if len(c.rest[side]) == 0 {
		return false, nil
	}
	*into = c.rest[side][0]
	c.rest[side] = c.rest[side][1:]
	return true, nil
}

// Same overlooks trailing blanks, which editors remove from a comment, unless the expected line says that they count.
func (c *outputComparison) Same(expected, written *line) bool {
	if exact, isExact := strings.CutSuffix(expected.text, exactEnd); isExact && exact == written.text {
		return true
	}
	return strings.TrimRight(expected.text, " ") == strings.TrimRight(written.text, " ")
}

func (c *outputComparison) Describe(l *line) (align.Print, int) {
	text := strings.TrimRight(l.text, " "+exactEnd)
	described := align.Print{Hash: align.Mix(0, text)}
	described.Sketch.AddWords([]byte(text))
	return described, len(text)
}

func (c *outputComparison) Visit(expected, written *line) error {
	shown := func(l *line) string { return phrase.Clip(l.text, longestShown) }
	switch {
	case expected != nil && written != nil && c.Same(expected, written):
	case len(c.problems) >= mostProblems:
		c.omitted++
	case written == nil:
		c.problems = append(c.problems, fmt.Sprintf("line %d: missing: %s", expected.number, shown(expected)))
	case expected == nil:
		c.problems = append(c.problems, fmt.Sprintf("output line %d: not expected: %s", written.number, shown(written)))
	default:
		place := fmt.Sprintf("line %d: ", expected.number)
		c.problems = append(c.problems, place+"expected: "+shown(expected), strings.Repeat(" ", len(place))+"     got: "+shown(written))
	}
	return nil
}
