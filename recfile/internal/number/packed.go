// Package number converts between whole numbers and the bytes of COBOL's computational usages.
package number

import (
	"fmt"

	"amt/internal/base/decimal"
)

// The sign nibbles that are written. A, E and F also read as plus, and B as minus.
const (
	signPlus     = 0xC
	signMinus    = 0xD
	signUnsigned = 0xF
)

// pairs holds the two-digit value of each byte, or notDigits.
var pairs = func() (table [256]uint8) {
	for b := range table {
		table[b] = uint8(b>>4*10 + b&0xF)
		if b>>4 > 9 || b&0xF > 9 {
			table[b] = notDigits
		}
	}
	return table
}()

const notDigits = 0x80

// SmallPacked decodes a packed decimal of at most nine bytes, if it is valid and has a usual sign.
func SmallPacked(stored []byte) (n int64, ok bool) {
	var seen uint8
	last := stored[len(stored)-1]
	for _, b := range stored[:len(stored)-1] {
		seen |= pairs[b]
		n = n*100 + int64(pairs[b])
	}
	n = n*10 + int64(last>>4)
	sign := last & 0xF
	if sign == signMinus {
		n = -n
	}
	return n, seen < notDigits && last>>4 <= 9 && IsUsualSign(last)
}

// IsUsualSign reports whether the last byte of a packed decimal has one of the signs that are written.
func IsUsualSign(last byte) bool {
	return (1<<signPlus|1<<signMinus|1<<signUnsigned)&(uint32(1)<<(last&0xF)) != 0
}

// Packed decodes a packed decimal of any length.
func Packed(stored []byte, hasSign bool) (decimal.Decimal, error) {
	var buffer [decimal.MaxDigits + 2]byte
	digits := buffer[:0]
	for _, b := range stored {
		digits = append(digits, '0'+b>>4, '0'+b&0xF)
	}
	sign := byte(signUnsigned)
	if hasSign {
		sign = digits[len(digits)-1] - '0'
		digits = digits[:len(digits)-1]
	}
	for _, digit := range digits {
		if digit > '9' {
			return decimal.Decimal{}, fmt.Errorf("bad packed digit %X", digit-'0')
		}
	}
	if sign <= 9 {
		return decimal.Decimal{}, fmt.Errorf("bad packed sign %X", sign)
	}
	return decimal.FromDigits(digits, sign == signMinus || sign == 0xB), nil
}

// PutPacked stores the coefficient of value, which must fit.
func PutPacked(stored []byte, value decimal.Decimal, signed, hasSign bool) {
	var buffer [decimal.MaxDigits + 2]byte
	var nibbles []byte
	if hasSign {
		sign := byte(signUnsigned)
		if value.Sign() < 0 {
			sign = signMinus
		} else if signed {
			sign = signPlus
		}
		nibbles = append(value.AppendDigits(buffer[:0], 2*len(stored)-1), sign)
	} else {
		nibbles = value.AppendDigits(buffer[:0], 2*len(stored))
	}
	for i := range stored {
		stored[i] = nibbles[2*i]<<4 | nibbles[2*i+1]&0xF
	}
}
