package recfile

import (
	"fmt"
	"strconv"
	"strings"

	"amt/internal/base/decimal"
)

// exponentForm is the picture of an external floating-point number, with its repeats written out: +9.999E+99.
type exponentForm string

// parts returns the digit positions of the mantissa before and after the point, and whether the point is stored.
// The form is sound if it has a sign, 1 to 38 digits with at most one point, and E with a sign and two digits.
func (e exponentForm) parts() (whole, decimals int, point, sound bool) {
	mantissa, exponent, _ := strings.Cut(string(e), "E")
	if len(mantissa) < 2 || !strings.ContainsAny(mantissa[:1], "+-") || exponent != "+99" && exponent != "-99" {
		return 0, 0, false, false
	}
	before, after, _ := strings.Cut(strings.NewReplacer(".", "V", ",", "V").Replace(mantissa[1:]), "V")
	digits := before + after
	sound = digits != "" && strings.Trim(digits, "9") == "" && len(digits) <= decimal.MaxDigits
	return len(before), len(after), strings.ContainsAny(mantissa, ".,"), sound
}

func (r *Record) externalFloat(f *Field, shift int) (decimal.Decimal, error) {
	var buffer [2 * decimal.MaxDigits]byte
	text := string(r.AppendColumns(buffer[:0], f.Offset+shift, f.Size))
	value, ok := f.exponentForm.parse(text)
	if !ok {
		return value, r.fault(f, shift, fmt.Sprintf("%q is not a number of the form %s", text, f.exponentForm), cureLayout)
	}
	return value, nil
}

// parse takes a blank for a plus sign, and a blank field for zero.
func (e exponentForm) parse(text string) (value decimal.Decimal, ok bool) {
	mantissa, exponent, found := strings.Cut(strings.ToUpper(strings.TrimSpace(text)), "E")
	if !found || len(exponent) > len("+99") {
		return value, mantissa == ""
	}
	mantissa = strings.Replace(mantissa, ",", ".", 1)
	value, err := decimal.Parse(mantissa + "e" + strings.TrimPrefix(exponent, " "))
	if !strings.Contains(mantissa, ".") {
		_, decimals, point, _ := e.parts()
		if point {
			return value, false
		}
		value = value.Shift(-decimals)
	}
	return value.Reduce(0), err == nil
}

// format puts the first significant digit in the first position. It fails rather than drop a digit.
func (e exponentForm) format(value decimal.Decimal) (text []byte, fits bool) {
	whole, decimals, point, _ := e.parts()
	digits := value.Abs().BigCoefficient().String()
	exponent := len(digits) - value.Scale() - whole
	if value.IsZero() {
		exponent = 0
	}
	digits = strings.TrimRight(digits, "0")
	if len(digits) > whole+decimals || exponent < -99 || exponent > 99 {
		return nil, false
	}
	digits += strings.Repeat("0", whole+decimals-len(digits))
	text = append(text, shownSign(e[0], value.Sign() < 0))
	text = append(text, digits[:whole]...)
	if point {
		text = append(text, e[1+whole])
	}
	text = append(text, digits[whole:]...)
	text = append(text, 'E', shownSign(e[len(e)-len("+99")], exponent < 0))
	return append(text, strconv.Itoa(100 + max(exponent, -exponent))[1:]...), true
}

func shownSign(symbol byte, negative bool) byte {
	switch {
	case negative:
		return '-'
	case symbol == '+':
		return '+'
	}
	return ' '
}
