package decimal

import (
	"bytes"
	"encoding/binary"
	"errors"
	"math/big"
	"math/bits"
	"slices"
	"strconv"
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
	if d, ok := parseShort(text); ok {
		return d, nil
	}
	i := 0
	negative := false
	if len(text) > 0 && (text[0] == '-' || text[0] == '+') {
		i = 1
		negative = text[0] == '-'
	}
	var buffer [2 * MaxDigits]byte
	digits := buffer[:0]
	point := -1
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

// parseShort is the quick way for the usual number, which has only digits, a point and a minus, and fits 64 bits.
func parseShort[Text string | []byte](text Text) (_ Decimal, ok bool) {
	if len(text) == 0 || len(text) > SmallDigits {
		return Decimal{}, false
	}
	first := 0
	if text[0] == '-' {
		first = 1
	}
	var d Decimal
	for i := first; i < len(text); i++ {
		switch digit := text[i] - '0'; {
		case digit <= 9:
			d.coef = d.coef*10 + int64(digit)
		case text[i] == '.' && d.scale == 0 && i < len(text)-1:
			d.scale = len(text) - 1 - i
		default:
			return Decimal{}, false
		}
	}
	if first == 1 {
		d.coef = -d.coef
	}
	return d, first < len(text)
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
		coef, _ := new(big.Int).SetString(string(digits), 10)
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
// Like Append, it may overwrite a few bytes of dst's spare capacity.
func (d Decimal) AppendDigits(dst []byte, width int) []byte {
	if d.large == nil {
		return appendPadded(dst, magnitude(d.coef), max(width, 1))
	}
	digits := new(big.Int).Abs(d.large).String()
	for n := len(digits); n < width; n++ {
		dst = append(dst, '0')
	}
	return append(dst, digits...)
}

// appendPadded makes eight digits at a time, with no loop whose length depends on the number.
func appendPadded(dst []byte, n uint64, width int) []byte {
	for ; width > 24; width-- {
		dst = append(dst, '0')
	}
	if n >= 1e8 || width > 8 {
		dst = appendPadded(dst, n/1e8, max(width-8, 1))
		n %= 1e8
		width = 8
	}
	word := n/1e4 | n%1e4<<32
	high := word * 10486 >> 20 & 0x0000007F0000007F // This divides each half by 100.
	word = (word-high*100)<<16 | high
	high = word * 103 >> 10 & 0x000F000F000F000F // This divides each quarter by 10.
	word = (word-high*10)<<8 | high
	zeros := min(bits.TrailingZeros64(word)/8, 8-width)
	return binary.LittleEndian.AppendUint64(dst, (word|0x3030303030303030)>>(8*zeros&63))[:len(dst)+8-zeros]
}

// Append appends d with all its decimals and no exponent: -19.00, 0.50, 12.
func (d Decimal) Append(dst []byte) []byte {
	if d.Sign() < 0 {
		dst = append(dst, '-')
	}
	n := magnitude(d.coef)
	switch {
	case d.large != nil || d.scale > SmallDigits:
		dst = d.AppendDigits(dst, d.scale+1)
		if d.scale > 0 {
			dst = slices.Insert(dst, len(dst)-d.scale, '.')
		}
		return dst
	case d.scale == 0:
		return appendPadded(dst, n, 1)
	default:
		unit := uint64(Pow10(d.scale))
		return appendPadded(append(appendPadded(dst, n/unit, 1), '.'), n%unit, d.scale)
	}
}

// String returns what Append appends.
func (d Decimal) String() string { return string(d.Append(nil)) }
