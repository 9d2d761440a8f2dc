package decimal

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/cockroachdb/apd/v3"
)

// peerPower has apd compute a power to 60 digits, and rounds that to 40.
func peerPower(base, exponent string) string {
	x, _, _ := apd.NewFromString(base)
	y, _, _ := apd.NewFromString(exponent)
	var power apd.Decimal
	_, err := apd.BaseContext.WithPrecision(60).Pow(&power, x, y)
	if err == nil {
		_, err = apd.BaseContext.WithPrecision(quotientDigits).Round(&power, &power)
	}
	if err != nil {
		return err.Error()
	}
	power.Reduce(&power)
	return power.Text('f')
}

func TestRoundedPowersAreThoseOfApd(t *testing.T) {
	cases := [][2]string{
		{"4", "0.5"}, {"1", "0.3"}, {"0", "0.5"}, {"0.0625", "14.5"}, {"1000", "-0.5"}, {"1e300", "2.5"}, {"10", "10000"}, {"10", "-10000"},
		{"-1", "100001"}, {"-1.0001", "100000"}, {"1.00000000000000000001", "999999999999999999"}, {"0.99", "1e-30"},
	}
	random := rand.New(rand.NewPCG(17, 4))
	for range 300 {
		base := New(1+random.Int64N(Pow10(1+random.IntN(SmallDigits))), random.IntN(12))
		exponent := New(10*(random.Int64N(40)-20)+1+random.Int64N(9), 1+random.IntN(4))
		cases = append(cases, [2]string{base.String(), exponent.String()})
	}
	for _, c := range cases {
		base, _ := Parse(c[0])
		exponent, _ := Parse(c[1])
		got, err := base.Pow(exponent)
		if want := peerPower(c[0], c[1]); err != nil || got.String() != want {
			t.Errorf("%s ** %s is %.60s, %v; want %.60s", c[0], c[1], got, err, want)
		}
	}
}

func TestPowersPastTheLimit(t *testing.T) {
	for _, exponent := range []Decimal{FromInt(10001), New(-100005, 1), FromInt(1e17)} {
		if _, err := FromInt(10).Pow(exponent); fmt.Sprint(err) != ErrPowerTooLarge.Error() {
			t.Errorf("10 ** %s gives the error %v", exponent, err)
		}
	}
}

func TestDigitsAroundPowersOfTen(t *testing.T) {
	for digits := 1; digits < 1000; digits++ {
		nines, _ := new(big.Int).SetString("-"+strings.Repeat("9", digits), 10)
		if below := FromBig(nines, 0); below.Digits() != digits || below.Sub(FromInt(1)).Digits() != digits+1 {
			t.Fatalf("%d nines, or the next number, have the wrong count of digits", digits)
		}
	}
}
