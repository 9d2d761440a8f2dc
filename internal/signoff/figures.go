package signoff

import (
	"bytes"
	"slices"
	"strconv"

	"amt/internal/base/decimal"
)

func grouped(n int64) string { return groupedDecimal(decimal.FromInt(n)) }

// groupedDecimal returns -1,234,567.89.
func groupedDecimal(d decimal.Decimal) string {
	text := d.Append(nil)
	whole, _, _ := bytes.Cut(text, []byte("."))
	for at := len(whole) - 3; at > 0 && text[at-1] != '-'; at -= 3 {
		text = slices.Insert(text, at, ',')
	}
	return string(text)
}

func signed(d decimal.Decimal) string {
	if d.Sign() > 0 {
		return "+" + groupedDecimal(d)
	}
	return groupedDecimal(d)
}

// share returns a percentage that is 0 or 100 only if it is exactly so.
func share(n, all int64) string {
	percent := 100 * float64(n) / float64(all)
	switch {
	case n == 0:
		return "0%"
	case n == all:
		return "100%"
	case percent < 0.01:
		return "<0.01%"
	case percent > 99.99:
		return ">99.99%"
	default:
		return strconv.FormatFloat(percent, 'f', 2, 64) + "%"
	}
}

// counted returns "1 record" or "1,200 records".
func counted(n int64, noun string) string { return grouped(n) + " " + oneOrMany(n, noun, noun+"s") }

func oneOrMany(n int64, one, many string) string {
	if n == 1 {
		return one
	}
	return many
}
