package sortkey

import (
	"bytes"
	"fmt"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"amt/internal/base/charset"
	"amt/internal/base/decimal"
)

// checkOrder wants two keys to order as their values do, whatever parts follow them.
func checkOrder(t *rapid.T, a, b []byte, want int) {
	if want != 0 {
		a = append(a, rapid.Byte().Draw(t, "next"))
		b = append(b, rapid.Byte().Draw(t, "next"))
	}
	if got := bytes.Compare(a, b); got != want {
		t.Fatalf("%X against %X gives %d, want %d", a, b, got, want)
	}
}

func TestNumbersOrderByValue(t *testing.T) {
	numbers := rapid.Map(rapid.StringMatching(`-?[019]{1,24}(\.[019]{1,20})?`), func(text string) decimal.Decimal {
		value, _ := decimal.Parse(text)
		return value
	})
	rapid.Check(t, func(t *rapid.T) {
		a, b := numbers.Draw(t, "a"), numbers.Draw(t, "b")
		checkOrder(t, AppendNumber(nil, a), AppendNumber(nil, b), a.Cmp(b))
		checkOrder(t, AppendNumber(nil, a), AppendNumber(nil, a.Trunc(a.Scale()+rapid.IntRange(1, 20).Draw(t, "zeros"))), 0)
	})
}

func TestTextOrdersAsIfPadded(t *testing.T) {
	texts := rapid.StringOfN(rapid.SampledFrom([]rune("  \x00\x01\taA9é\u009fÿ")), 0, 12, -1)
	rapid.Check(t, func(t *rapid.T) {
		order := charset.Named(rapid.SampledFrom([]string{"latin1", "cp037"}).Draw(t, "order"))
		padded := func(text string) []byte {
			stored, _ := order.AppendEncoded(nil, fmt.Appendf(nil, "%-12s", text))
			return stored
		}
		a, b := texts.Draw(t, "a"), texts.Draw(t, "b")
		checkOrder(t, AppendText(nil, []byte(a), order), AppendText(nil, []byte(b), order), bytes.Compare(padded(a), padded(b)))
	})
}

// Index files hold these bytes.
func TestEncodingsAreStable(t *testing.T) {
	key := AppendText(AppendInt(AppendInt(nil, 30012, 2), -7, 0), []byte("a\tb  "), nil)
	got, want := fmt.Sprintf("%X", key), strings.ReplaceAll("82012C0D00 7EF8FF 610000096201", " ", "")
	if got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
