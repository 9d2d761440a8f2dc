package xpath

import (
	"math"
	"strconv"
	"strings"

	"amt/internal/base/decimal"
	"amt/xmltool/internal/scan"
)

const displayDigits = 15

// numberEnd returns the end of the unsigned number at text[i], or i if there is none. XPath 1.0 has no exponents.
func numberEnd(text string, i int) int {
	end := i
	digits := 0
	points := 0
	for ; end < len(text); end++ {
		if c := text[end]; '0' <= c && c <= '9' {
			digits++
		} else if c == '.' && points == 0 {
			points++
		} else {
			break
		}
	}
	if digits == 0 {
		return i
	}
	return end
}

// numeral returns text without the white space around it, and whether that is a number.
func numeral(text string) (string, bool) {
	if text != "" && (scan.IsSpace(text[0]) || scan.IsSpace(text[len(text)-1])) {
		text = strings.Trim(text, scan.Blanks)
	}
	unsigned := strings.TrimPrefix(text, "-")
	return text, unsigned != "" && numberEnd(unsigned, 0) == len(unsigned)
}

func parseNumber(text string) float64 {
	text, ok := numeral(text)
	if !ok {
		return math.NaN()
	}
	n, _ := strconv.ParseFloat(text, 64) // A number out of range gives the infinity that XPath wants.
	return n
}

func formatNumber(n float64) string {
	switch {
	case n == 0:
		return "0"
	case math.IsInf(n, 1):
		return "Infinity"
	case math.IsInf(n, -1):
		return "-Infinity"
	}
	return strconv.FormatFloat(n, 'f', -1, 64)
}

func roundToDigits(n float64) float64 {
	rounded, err := strconv.ParseFloat(strconv.FormatFloat(n, 'e', displayDigits-1, 64), 64)
	if err != nil {
		return n
	}
	return rounded
}

// round takes halves towards positive infinity and keeps the sign of a zero.
func round(n float64) float64 {
	whole := math.Floor(n)
	if n-whole >= 0.5 {
		whole++
	}
	return math.Copysign(whole, n)
}

// sum adds in decimal and rounds once, so that a million amounts come to their control total. Adding doubles one
// by one would be off within the fifteen digits that are printed.
type sum struct {
	exact decimal.Decimal
	rest  float64 // NaN after a value that is no number
}

func (s *sum) addNodes(nodes []Node) {
	for _, n := range nodes {
		text, ok := numeral(n.Value())
		if d, err := decimal.Parse(text); ok && err == nil {
			s.exact = s.exact.Add(d)
		} else {
			s.rest += parseNumber(text)
		}
	}
}

func (s *sum) total() float64 { return parseNumber(s.exact.String()) + s.rest }

func sumOf(c call) float64 {
	if total, ok := c.e.siblingTotal(c.args[0], c.context); ok {
		return total.sum.total()
	}
	var s sum
	nodes := c.e.nodes(c.args[0], c.context, needAll)
	s.addNodes(nodes)
	c.e.release(nodes)
	return s.total()
}
