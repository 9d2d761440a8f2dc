package decimal

import (
	"errors"
	"math"
	"math/big"
	"testing"

	"pgregory.net/rapid"
)

func draw(t *rapid.T, label string) Decimal {
	scale := rapid.IntRange(0, 22).Draw(t, label+" scale")
	switch rapid.IntRange(0, 3).Draw(t, label+" kind") {
	case 0:
		return New(rapid.SampledFrom([]int64{math.MinInt64, math.MaxInt64, -1, 0, 1, 5}).Draw(t, label), scale)
	case 1:
		coef, _ := new(big.Int).SetString(rapid.StringMatching(`-?[0-9]{17,38}`).Draw(t, label), 10)
		return FromBig(coef, scale)
	}
	return New(rapid.Int64().Draw(t, label), scale%5)
}

func rat(d Decimal) *big.Rat {
	r, _ := new(big.Rat).SetString(d.String())
	return r
}

func cut(r *big.Rat, scale int) *big.Rat {
	unit := new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(scale)), nil)
	scaled := new(big.Int).Mul(r.Num(), unit)
	return new(big.Rat).SetFrac(scaled.Quo(scaled, r.Denom()), unit)
}

func rounded(r *big.Rat, scale int) *big.Rat {
	result, _ := new(big.Rat).SetString(r.FloatString(scale))
	return result
}

func TestArithmeticAgreesWithMathBig(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		for range 20 {
			a, b := draw(t, "a"), draw(t, "b")
			x, y := rat(a), rat(b)
			scale := rapid.IntRange(0, 25).Draw(t, "scale")
			same := func(operation string, got Decimal, want *big.Rat) {
				if rat(got).Cmp(want) != 0 {
					t.Fatalf("%s of %s and %s at %d = %s, want %s", operation, a, b, scale, got, want.FloatString(50))
				}
			}
			same("sum", a.Add(b), new(big.Rat).Add(x, y))
			same("difference", a.Sub(b), new(big.Rat).Sub(x, y))
			same("product", a.Mul(b), new(big.Rat).Mul(x, y))
			same("cut", a.Trunc(scale), cut(x, scale))
			same("rounding", a.Round(scale), rounded(x, scale))
			same("reduction", a.Reduce(0), x)
			same("order", FromInt(int64(a.Cmp(b))), big.NewRat(int64(x.Cmp(y)), 1))
			if back, err := Parse(a.String()); err != nil || back.String() != a.String() {
				t.Fatalf("%s parses as %s, %v", a, back, err)
			}
			if b.IsZero() {
				continue
			}
			exact := new(big.Rat).Quo(x, y)
			quotient, _ := a.Quo(b)
			same("quotient", quotient, rounded(exact, quotient.Scale()))
			if miss := new(big.Rat).Sub(rat(quotient), exact); miss.Sign() != 0 {
				if relative, _ := miss.Quo(miss, exact).Float64(); math.Abs(relative) > 1e-38 {
					t.Fatalf("%s / %s = %s is off by %g", a, b, quotient, relative)
				}
			}
			quotient, _ = a.QuoAt(b, scale, false)
			same("cut quotient", quotient, cut(exact, scale))
			quotient, _ = a.QuoAt(b, scale, true)
			same("rounded quotient", quotient, rounded(exact, scale))
			rest, _ := a.Mod(b)
			same("remainder", rest, new(big.Rat).Sub(x, new(big.Rat).Mul(cut(exact, 0), y)))
		}
	})
}

func TestPowersAndQuotients(t *testing.T) {
	for _, c := range []struct {
		a, op, b, want string
		err            error
	}{
		{"7", "/", "2", "3.5", nil},
		{"10.00", "/", "4", "2.50", nil},
		{"1", "/", "0.00", "", ErrDivisionByZero},
		{"2", "**", "64", "18446744073709551616", nil},
		{"1.1", "**", "2", "1.21", nil},
		{"2", "**", "-2", "0.25", nil},
		{"6.25", "**", "0.5", "2.5", nil},
		{"-1", "**", "1000001", "-1", nil},
		{"-4", "**", "0.5", "", ErrNoRealPower},
		{"9", "**", "999999999", "", ErrPowerTooLarge},
	} {
		a, _ := Parse(c.a)
		b, _ := Parse(c.b)
		operation := a.Pow
		if c.op == "/" {
			operation = a.Quo
		}
		if got, err := operation(b); !errors.Is(err, c.err) || err == nil && got.String() != c.want {
			t.Errorf("%s %s %s = %s, %v; want %s, %v", c.a, c.op, c.b, got, err, c.want, c.err)
		}
	}
}

func TestParse(t *testing.T) {
	for text, want := range map[string]string{
		"-0.50": "-0.50", "+007": "7", ".5": "0.5", "5.": "5", "1.5e3": "1500", "15E-3": "0.015",
		"": "", "-": "", "1,5": "", "1.2.3": "", "1e": "", "1e99999": "", " 1": "",
	} {
		if got, err := Parse(text); (err != nil) != (want == "") || err == nil && got.String() != want {
			t.Errorf("Parse(%q) = %s, %v; want %q", text, got, err, want)
		}
	}
}

func TestTextAgreesWithBig(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		coef := rapid.Int64().Draw(t, "coef")
		scale := rapid.IntRange(0, 40).Draw(t, "scale")
		unit := new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(scale)), nil)
		got, want := New(coef, scale).String(), new(big.Rat).SetFrac(big.NewInt(coef), unit).FloatString(scale)
		if got != want {
			t.Fatalf("got %s, want %s", got, want)
		}
	})
}
