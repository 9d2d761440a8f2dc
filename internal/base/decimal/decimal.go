// Package decimal does exact decimal arithmetic: in 64 bits while a value fits, with math/big beyond.
package decimal

import (
	"math"
	"math/big"
	"sync"
)

// MaxDigits is the most digits that a stored number may have.
const MaxDigits = 38

// SmallDigits is the most digits that always fit in an int64.
const SmallDigits = 18

// Decimal is an immutable coefficient × 10^-scale. The scale is never negative, and is part of how the
// value prints: 1.50 equals 1.5 but shows two decimals. The zero Decimal is 0.
type Decimal struct {
	coef  int64
	scale int
	large *big.Int // the coefficient, only when it does not fit in coef
}

var powers = [SmallDigits + 1]int64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18}

// Pow10 returns 10^n for n from 0 to SmallDigits.
func Pow10(n int) int64 { return powers[n] }

// New returns coef × 10^-scale. The scale must not be negative; see Shift.
func New(coef int64, scale int) Decimal { return Decimal{coef: coef, scale: scale} }

// FromInt returns n as a Decimal.
func FromInt(n int64) Decimal { return Decimal{coef: n} }

// FromBig returns coef × 10^-scale.
func FromBig(coef *big.Int, scale int) Decimal {
	return shrink(new(big.Int).Set(coef), scale)
}

func shrink(coef *big.Int, scale int) Decimal {
	if coef.IsInt64() {
		return Decimal{coef: coef.Int64(), scale: scale}
	}
	return Decimal{large: coef, scale: scale}
}

// wide returns the coefficient at a scale no smaller than d's. The result must not be changed.
func (d Decimal) wide(scale int) *big.Int {
	coef := d.large
	if coef == nil {
		coef = big.NewInt(d.coef)
	}
	if scale == d.scale {
		return coef
	}
	return new(big.Int).Mul(coef, widePower(scale-d.scale))
}

// widePowers holds the powers of ten that the product or quotient of two stored numbers can need. It is made when
// first asked for, to keep the program's start short.
var widePowers = sync.OnceValue(func() []*big.Int {
	list := []*big.Int{big.NewInt(1)}
	for i := range 3 * MaxDigits {
		list = append(list, new(big.Int).Mul(list[i], big.NewInt(10)))
	}
	return list
})

// widePower returns 10^n, which must not be changed.
func widePower(n int) *big.Int {
	if list := widePowers(); n < len(list) {
		return list[n]
	}
	return new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(n)), nil)
}

func wideDigits(n *big.Int) int {
	const digitsInBit = math.Ln2 / math.Ln10
	digits := int(float64(n.BitLen()-1) * digitsInBit) // This is one or two too few.
	for n.CmpAbs(widePower(digits)) >= 0 {
		digits++
	}
	return digits
}

// Scale returns the number of decimals.
func (d Decimal) Scale() int { return d.scale }

// Coefficient returns the digits without their point, if they fit in 64 bits.
func (d Decimal) Coefficient() (coef int64, ok bool) { return d.coef, d.large == nil }

// BigCoefficient returns the digits without their point.
func (d Decimal) BigCoefficient() *big.Int { return new(big.Int).Set(d.wide(d.scale)) }

// Int64 returns d with its decimals cut, if that fits in 64 bits.
func (d Decimal) Int64() (n int64, ok bool) {
	if d.scale == 0 {
		return d.Coefficient()
	}
	return d.Trunc(0).Coefficient()
}

// Sign returns -1, 0 or 1.
func (d Decimal) Sign() int {
	switch {
	case d.large != nil:
		return d.large.Sign()
	case d.coef < 0:
		return -1
	case d.coef > 0:
		return 1
	}
	return 0
}

// IsZero reports whether d is 0.
func (d Decimal) IsZero() bool { return d.coef == 0 && d.large == nil }

// Neg returns -d.
func (d Decimal) Neg() Decimal {
	if d.large == nil && d.coef != math.MinInt64 {
		return Decimal{coef: -d.coef, scale: d.scale}
	}
	return shrink(new(big.Int).Neg(d.wide(d.scale)), d.scale)
}

// Abs returns d without its sign.
func (d Decimal) Abs() Decimal {
	if d.Sign() < 0 {
		return d.Neg()
	}
	return d
}

// Digits returns how many digits the coefficient has; 0 has none.
func (d Decimal) Digits() int {
	if d.large != nil {
		return wideDigits(d.large)
	}
	n := 0
	for u := magnitude(d.coef); u > 0; u /= 10 {
		n++
	}
	return n
}

// Fits reports whether the coefficient has at most that many digits.
func (d Decimal) Fits(digits int) bool {
	if d.large == nil {
		return digits > SmallDigits || magnitude(d.coef) < uint64(powers[digits])
	}
	return d.Digits() <= digits
}

func magnitude(n int64) uint64 {
	if n < 0 {
		return -uint64(n)
	}
	return uint64(n)
}

// Shift returns d × 10^places, moving the point without touching the digits.
func (d Decimal) Shift(places int) Decimal {
	if places > d.scale {
		d = d.Trunc(places)
	}
	d.scale -= places
	return d
}

// Trunc returns d with exactly that many decimals, cutting any more.
func (d Decimal) Trunc(scale int) Decimal {
	if scale == d.scale {
		return d
	}
	return d.rescale(scale, false)
}

// Round returns d with exactly that many decimals, rounding half away from zero.
func (d Decimal) Round(scale int) Decimal { return d.rescale(scale, true) }

func (d Decimal) rescale(scale int, round bool) Decimal {
	if scale >= d.scale {
		if coef, ok := d.smallAt(scale); ok {
			return Decimal{coef: coef, scale: scale}
		}
		return shrink(d.wide(scale), scale)
	}
	cut := d.scale - scale
	if d.large == nil && cut <= SmallDigits {
		coef, rest := d.coef/powers[cut], d.coef%powers[cut]
		if round && 2*magnitude(rest) >= uint64(powers[cut]) {
			coef += int64(d.Sign())
		}
		return Decimal{coef: coef, scale: scale}
	}
	return shrink(divide(d.wide(d.scale), widePower(cut), round), scale)
}

// smallAt returns the coefficient at a scale no smaller than d's, if it fits in 64 bits.
func (d Decimal) smallAt(scale int) (int64, bool) {
	if d.large != nil || scale-d.scale > SmallDigits {
		return 0, false
	}
	return mul64(d.coef, powers[scale-d.scale])
}

// KeepLow drops all but the last digits of the coefficient, as COBOL does on overflow.
func (d Decimal) KeepLow(digits int) Decimal {
	if d.Fits(digits) {
		return d
	}
	return shrink(new(big.Int).Rem(d.wide(d.scale), widePower(digits)), d.scale)
}

// Reduce drops trailing zero decimals, keeping at least minScale decimals.
func (d Decimal) Reduce(minScale int) Decimal {
	for d.large != nil && d.scale > minScale {
		coef, rest := new(big.Int).QuoRem(d.large, big.NewInt(10), new(big.Int))
		if rest.Sign() != 0 {
			return d
		}
		d = shrink(coef, d.scale-1)
	}
	for d.large == nil && d.scale > minScale && d.coef%10 == 0 {
		d.coef /= 10
		d.scale--
	}
	return d
}
