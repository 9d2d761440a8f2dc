package decimal

import (
	"math/big"
	"strconv"
	"strings"
	"sync"
)

// Pow returns d to the power e: exact for a whole e that is not negative, else to 40 digits.
func (d Decimal) Pow(e Decimal) (Decimal, error) {
	e = e.Reduce(0)
	n, small := e.Coefficient()
	if e.scale > 0 || !small || magnitude(n) > maxPowerDigits || int(magnitude(n))*max(d.Digits(), d.scale) > maxPowerDigits {
		return d.roundedPow(e)
	}
	result := FromInt(1)
	for left := magnitude(n); left > 0; left >>= 1 {
		if left&1 == 1 {
			result = result.Mul(d)
		}
		if left > 1 {
			d = d.Mul(d)
		}
	}
	if n < 0 {
		return FromInt(1).Quo(result)
	}
	return result, nil
}

// roundedPow computes exp(e × ln d) in binary, with far more bits than the digits of the result need.
func (d Decimal) roundedPow(e Decimal) (Decimal, error) {
	switch {
	case d.IsZero() && e.Sign() < 0:
		return Decimal{}, ErrDivisionByZero
	case d.Sign() < 0 && e.scale > 0:
		return Decimal{}, ErrNoRealPower
	case !e.Trunc(0).Fits(SmallDigits):
		return Decimal{}, ErrPowerTooLarge
	case d.IsZero():
		return Decimal{}, nil
	}
	logOfResult := newFloat().Mul(e.float(), logarithm(d.Abs().float()))
	if estimate, _ := logOfResult.Float64(); max(estimate, -estimate) > 3*maxPowerDigits {
		return Decimal{}, ErrPowerTooLarge
	}
	result, exponent := roundedFloat(exponential(logOfResult))
	if max(exponent, -exponent) > maxPowerDigits {
		return Decimal{}, ErrPowerTooLarge
	}
	if d.Sign() < 0 && e.coef%2 != 0 {
		return result.Neg(), nil
	}
	return result, nil
}

// floatBits leaves some 70 right digits in a power, even after an exponent of 18 digits has multiplied the error.
const floatBits = 320

func newFloat() *big.Float { return new(big.Float).SetPrec(floatBits) }

func (d Decimal) float() *big.Float {
	return newFloat().Quo(newFloat().SetInt(d.wide(d.scale)), newFloat().SetInt(widePower(d.scale)))
}

// roundedFloat returns a positive number to 40 digits, and the power of ten of its first digit.
func roundedFloat(x *big.Float) (rounded Decimal, exponent int) {
	// A result that lies just halfway must be rounded up, also if the errors have put it a little below.
	const nudgeBits = 220
	nudged := newFloat().Add(x, newFloat().SetMantExp(x, -nudgeBits))
	mantissa, exponentText, _ := strings.Cut(nudged.Text('e', quotientDigits-1), "e")
	exponent, _ = strconv.Atoi(exponentText)
	digits := strings.Replace(mantissa, ".", "", 1)
	return FromDigits([]byte(digits), false).Shift(exponent + 1 - quotientDigits).Reduce(0), exponent
}

func isNegligible(term *big.Float) bool { return term.Sign() == 0 || term.MantExp(nil) < -floatBits }

var logOfHalf = sync.OnceValue(func() *big.Float { return logNearOne(big.NewFloat(0.5)) })

// logarithm returns the natural logarithm of a positive number.
func logarithm(x *big.Float) *big.Float {
	fraction := newFloat()
	doublings := x.MantExp(fraction)
	return newFloat().Sub(logNearOne(fraction), newFloat().Mul(newFloat().SetInt64(int64(doublings)), logOfHalf()))
}

// logNearOne adds up 2 × (z + z³/3 + z⁵/5 + ...), where z is (x - 1) / (x + 1).
func logNearOne(x *big.Float) *big.Float {
	one := big.NewFloat(1)
	z := newFloat().Quo(newFloat().Sub(x, one), newFloat().Add(x, one))
	square := newFloat().Mul(z, z)
	sum := newFloat()
	for n, power := 1.0, z; !isNegligible(power); n += 2 {
		sum.Add(sum, newFloat().Quo(power, big.NewFloat(n)))
		power.Mul(power, square)
	}
	return sum.Add(sum, sum)
}

// exponential halves x until the series 1 + x + x²/2! + ... is short, and squares the sum as many times.
func exponential(x *big.Float) *big.Float {
	halvings := max(x.MantExp(nil)+8, 0)
	small := newFloat().SetMantExp(x, -halvings)
	sum := newFloat()
	for n, term := 1.0, newFloat().SetInt64(1); !isNegligible(term); n++ {
		sum.Add(sum, term)
		term.Mul(term, small).Quo(term, big.NewFloat(n))
	}
	for range halvings {
		sum.Mul(sum, sum)
	}
	return sum
}
