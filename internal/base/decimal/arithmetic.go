package decimal

import (
	"cmp"
	"errors"
	"math"
	"math/big"
	"math/bits"
)

const (
	// quotientDigits is more than any variable holds, so a stored quotient is right to its last digit.
	quotientDigits = 40
	maxPowerDigits = 10000
)

// Errors of division and powers.
var (
	ErrDivisionByZero = errors.New("division by zero")
	ErrPowerTooLarge  = errors.New("the power has more than 10000 digits")
	ErrNoRealPower    = errors.New("a negative number has no fractional power")
)

// Add returns d + e, with the decimals of whichever has more.
func (d Decimal) Add(e Decimal) Decimal {
	if sum := d.coef + e.coef; d.scale == e.scale && d.large == e.large && d.large == nil && (sum^d.coef)&(sum^e.coef) >= 0 {
		return Decimal{coef: sum, scale: d.scale}
	}
	scale := max(d.scale, e.scale)
	if a, b, ok := align(d, e, scale); ok {
		if sum := a + b; (sum^a)&(sum^b) >= 0 {
			return Decimal{coef: sum, scale: scale}
		}
	}
	return shrink(new(big.Int).Add(d.wide(scale), e.wide(scale)), scale)
}

// Sub returns d - e.
func (d Decimal) Sub(e Decimal) Decimal { return d.Add(e.Neg()) }

// Mul returns d × e, with the decimals of both.
func (d Decimal) Mul(e Decimal) Decimal {
	if product, ok := mul64(d.coef, e.coef); ok && d.large == nil && e.large == nil {
		return Decimal{coef: product, scale: d.scale + e.scale}
	}
	return shrink(new(big.Int).Mul(d.wide(d.scale), e.wide(e.scale)), d.scale+e.scale)
}

// Cmp returns -1, 0 or 1 as d is below, equal to or above e.
func (d Decimal) Cmp(e Decimal) int {
	if d.scale == e.scale && d.large == nil && e.large == nil {
		return cmp.Compare(d.coef, e.coef)
	}
	scale := max(d.scale, e.scale)
	if a, b, ok := align(d, e, scale); ok {
		return cmp.Compare(a, b)
	}
	return d.wide(scale).Cmp(e.wide(scale))
}

// Quo returns d / e: exact where 40 significant digits suffice, else rounded to at least that many.
func (d Decimal) Quo(e Decimal) (Decimal, error) {
	if e.IsZero() {
		return Decimal{}, ErrDivisionByZero
	}
	least := max(d.scale-e.scale, 0)
	for scale := least; scale <= least+4; scale += 4 {
		if a, ok := d.smallAt(scale + e.scale); ok && e.large == nil && a != math.MinInt64 && a%e.coef == 0 {
			return Decimal{coef: a / e.coef, scale: scale}.Reduce(least), nil
		}
	}
	whole := (d.Digits() - d.scale) - (e.Digits() - e.scale)
	scale := max(quotientDigits-whole, least)
	return shrink(divide(d.wide(scale+e.scale), e.wide(e.scale), true), scale).Reduce(least), nil
}

// QuoAt returns d / e with exactly that many decimals, cut or rounded half away from zero.
// It stays in 64 bits where Quo cannot.
func (d Decimal) QuoAt(e Decimal, scale int, round bool) (Decimal, error) {
	if e.IsZero() {
		return Decimal{}, ErrDivisionByZero
	}
	e.scale += scale
	common := max(d.scale, e.scale)
	if a, b, ok := align(d, e, common); ok && a != math.MinInt64 {
		coef := a / b
		if round && 2*magnitude(a%b) >= magnitude(b) {
			coef += int64(d.Sign() * e.Sign())
		}
		return Decimal{coef: coef, scale: scale}, nil
	}
	return shrink(divide(d.wide(common), e.wide(common), round), scale), nil
}

// Mod returns the remainder of d / e, which has the sign of d.
func (d Decimal) Mod(e Decimal) (Decimal, error) {
	if e.IsZero() {
		return Decimal{}, ErrDivisionByZero
	}
	scale := max(d.scale, e.scale)
	if a, b, ok := align(d, e, scale); ok {
		return Decimal{coef: a % b, scale: scale}, nil
	}
	return shrink(new(big.Int).Rem(d.wide(scale), e.wide(scale)), scale), nil
}

func align(d, e Decimal, scale int) (a, b int64, ok bool) {
	a, fitsA := d.smallAt(scale)
	b, fitsB := e.smallAt(scale)
	return a, b, fitsA && fitsB
}

func mul64(a, b int64) (int64, bool) {
	high, low := bits.Mul64(magnitude(a), magnitude(b))
	return a * b, high == 0 && low <= math.MaxInt64
}

func divide(a, b *big.Int, round bool) *big.Int {
	quotient, rest := new(big.Int).QuoRem(a, b, new(big.Int))
	if round && rest.Lsh(rest, 1).CmpAbs(b) >= 0 {
		quotient.Add(quotient, big.NewInt(int64(a.Sign()*b.Sign())))
	}
	return quotient
}
