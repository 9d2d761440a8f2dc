package explain

import (
	"bytes"

	"amt/internal/base/decimal"
	"amt/recfile"
)

// change is one difference. Its arrays hold the left side first.
type change struct {
	values [2]recfile.Value

	// The numbers are parsed when the first guess asks for them.
	parsed               [2]decimal.Decimal
	isParsed, areNumbers bool
}

func (c *change) clone() *change {
	own := *c
	for side := range own.values {
		own.values[side].Text = bytes.Clone(c.values[side].Text)
	}
	return &own
}

func (c *change) bytes(side int) []byte { return c.values[side].Text }

func (c *change) text(side int) string { return string(c.values[side].Text) }

// numbers returns both values as numbers, if they are numbers or text that spells one.
func (c *change) numbers() (left, right decimal.Decimal, ok bool) {
	if !c.isParsed {
		c.isParsed = true
		c.areNumbers = true
		for side := range c.parsed {
			text := bytes.TrimSpace(c.bytes(side))
			var err error
			c.parsed[side], err = decimal.Parse(text)
			// A code such as 1E5 is no amount.
			c.areNumbers = c.areNumbers && err == nil && !bytes.ContainsAny(text, "eE")
		}
	}
	return c.parsed[0], c.parsed[1], c.areNumbers
}

// seeds returns the few differences of a sample from which guesses take their constants.
func seeds(sample []*change) (picked []*change) {
	const most = 6
	for i := 0; i < len(sample); i += (len(sample) + most - 1) / most {
		picked = append(picked, sample[i])
	}
	return picked
}
