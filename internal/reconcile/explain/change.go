package explain

import (
	"bytes"

	"amt/internal/base/decimal"
	"amt/recfile"
)

// change is one difference. Its arrays hold the left side first.
type change struct {
	*Field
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
	switch {
	case c.isParsed:
	case c.Kind == Line:
		c.parsed, c.areNumbers = printedNumbers(c.bytes(0), c.bytes(1))
	default:
		left, isLeftNumber := parseAmount(c.bytes(0))
		right, isRightNumber := parseAmount(c.bytes(1))
		c.parsed = [2]decimal.Decimal{left, right}
		c.areNumbers = isLeftNumber && isRightNumber
	}
	c.isParsed = true
	return c.parsed[0], c.parsed[1], c.areNumbers
}

// parseAmount does not take a code such as 1E5 for a number.
func parseAmount(text []byte) (decimal.Decimal, bool) {
	amount, err := decimal.Parse(bytes.TrimSpace(text))
	return amount, err == nil && !bytes.ContainsAny(text, "eE")
}

func (c *change) isNull(side int) bool { return c.values[side].Kind == recfile.NoValue }

// seeds returns the few differences of a sample from which guesses take their constants.
func seeds(sample []*change) (picked []*change) {
	const most = 6
	for i := 0; i < len(sample); i += (len(sample) + most - 1) / most {
		picked = append(picked, sample[i])
	}
	return picked
}
