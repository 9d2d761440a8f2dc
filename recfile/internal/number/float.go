package number

import (
	"errors"
	"math"
	"math/big"
	mathbits "math/bits"
	"strconv"

	"amt/internal/base/decimal"
)

const hexBias = 64

// IEEE decodes an IEEE 754 float as the shortest decimal that is stored as the same bytes.
func IEEE(stored []byte, littleEndian bool) (decimal.Decimal, error) {
	word := bits(stored, littleEndian)
	value := math.Float64frombits(word)
	if len(stored) == 4 {
		value = float64(math.Float32frombits(uint32(word)))
	}
	if math.IsNaN(value) || math.IsInf(value, 0) {
		return decimal.Decimal{}, errors.New("the float is infinite or not a number")
	}
	var buffer [32]byte
	return decimal.Parse(strconv.AppendFloat(buffer[:0], value, 'e', -1, 8*len(stored)))
}

// PutIEEE stores the nearest IEEE 754 float, if the value is in its range.
func PutIEEE(stored []byte, value decimal.Decimal, littleEndian bool) (fits bool) {
	nearest, err := strconv.ParseFloat(value.String(), 8*len(stored))
	if err != nil || nearest == 0 && !value.IsZero() {
		return false
	}
	word := math.Float64bits(nearest)
	if len(stored) == 4 {
		word = uint64(math.Float32bits(float32(nearest)))
	}
	putBits(stored, word, littleEndian)
	return true
}

// Hex decodes an IBM hexadecimal float as the shortest decimal that is stored as the same bytes.
func Hex(stored []byte) (decimal.Decimal, error) {
	fraction := bits(stored[1:], false)
	width := 8 * (len(stored) - 1)
	if fraction == 0 {
		return decimal.Decimal{}, nil
	}
	precision := mathbits.Len64(fraction)
	if precision <= width-4 || fraction == 1<<(width-4) {
		precision = width + 1 // not normalised, or with a much nearer neighbour below
	}
	value := new(big.Float).SetPrec(uint(precision)).SetUint64(fraction)
	value.SetMantExp(value, 4*(int(stored[0]&0x7F)-hexBias)-width)
	if stored[0] >= 0x80 {
		value.Neg(value)
	}
	return decimal.Parse(value.Text('e', -1))
}

// PutHex stores the nearest IBM hexadecimal float, if the value is in its range.
func PutHex(stored []byte, value decimal.Decimal) (fits bool) {
	if value.IsZero() {
		clear(stored)
		return true
	}
	width := 8 * (len(stored) - 1)
	exact, _ := new(big.Rat).SetString(value.Abs().String())
	binaryExponent := new(big.Float).SetMode(big.ToZero).SetRat(exact).MantExp(nil)
	leadingZeros := -binaryExponent & 3
	rounded := new(big.Float).SetPrec(uint(width - leadingZeros)).SetRat(exact)
	exponent := (rounded.MantExp(nil) + 3) >> 2
	if exponent < -hexBias || exponent >= hexBias {
		return false
	}
	fraction, _ := rounded.SetMantExp(rounded, width-4*exponent).Uint64()
	putBits(stored, fraction, false)
	stored[0] = byte(exponent + hexBias)
	if value.Sign() < 0 {
		stored[0] |= 0x80
	}
	return true
}
