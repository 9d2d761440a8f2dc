package decimal

import (
	"bytes"
	"errors"
	"strconv"

	"github.com/cockroachdb/apd/v3"
)

// maxTextDigits bounds parsed numbers; it covers every 64-bit float written out in full.
const maxTextDigits = 1200

// Errors of Parse.
var (
	ErrSyntax  = errors.New("not a number")
	ErrTooLong = errors.New("a number of more than 1200 digits")
)

// Parse reads an optional sign, digits with an optional point, and an optional exponent (1.5e3).
// The result has the decimals that the text shows.
func Parse[Text string | []byte](text Text) (Decimal, error) {
	i, negative := 0, false
	if len(text) > 0 && (text[0] == '-' || text[0] == '+') {
		i, negative = 1, text[0] == '-'
	}
	var buffer [2 * MaxDigits]byte
	digits, point := buffer[:0], -1
	for ; i < len(text); i++ {
		if c := text[i]; c >= '0' && c <= '9' {
			digits = append(digits, c)
		} else if c == '.' && point < 0 {
			point = len(digits)
		} else {
			break
		}
	}
	exponent, err := parseExponent(string(text[i:]))
	switch {
	case err != nil || len(digits) == 0:
		return Decimal{}, ErrSyntax
	case len(digits) > maxTextDigits || max(exponent, -exponent) > maxTextDigits:
		return Decimal{}, ErrTooLong
	}
	if point >= 0 {
		exponent -= len(digits) - point
	}
	return FromDigits(digits, negative).Shift(exponent), nil
}

func parseExponent(text string) (int, error) {
	if text == "" {
		return 0, nil
	}
	if text[0] != 'e' && text[0] != 'E' {
		return 0, ErrSyntax
	}
	n, err := strconv.ParseInt(text[1:], 10, 32)
	return int(n), err
}

// FromDigits returns the whole number that a run of ASCII digits spells.
func FromDigits(digits []byte, negative bool) Decimal {
	var d Decimal
	if len(digits) > SmallDigits {
		digits = bytes.TrimLeft(digits, "0")
	}
	if len(digits) > SmallDigits {
		coef, _ := new(apd.BigInt).SetString(string(digits), 10)
		d = shrink(coef, 0)
	} else {
		for _, c := range digits {
			d.coef = d.coef*10 + int64(c-'0')
		}
	}
	if negative {
		return d.Neg()
	}
	return d
}

// AppendDigits appends the coefficient without sign or point, zero-filled to at least width digits.
func (d Decimal) AppendDigits(dst []byte, width int) []byte {
	var buffer [20]byte
	var digits []byte
	if d.large != nil {
		digits = []byte(new(apd.BigInt).Abs(d.large).String())
	} else {
		digits = strconv.AppendUint(buffer[:0], magnitude(d.coef), 10)
	}
	for n := len(digits); n < width; n++ {
		dst = append(dst, '0')
	}
	return append(dst, digits...)
}

// Append appends d with all its decimals and no exponent: -19.00, 0.50, 12.
func (d Decimal) Append(dst []byte) []byte {
	if d.Sign() < 0 {
		dst = append(dst, '-')
	}
	dst = d.AppendDigits(dst, d.scale+1)
	if d.scale == 0 {
		return dst
	}
	dst = append(dst, 0)
	i := len(dst) - 1
	for range d.scale {
		dst[i] = dst[i-1]
		i--
	}
	dst[i] = '.'
	return dst
}

// String returns what Append appends.
func (d Decimal) String() string { return string(d.Append(nil)) }
