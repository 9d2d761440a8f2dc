package signoff

import (
	"strings"
	"testing"

	"amt/internal/base/decimal"
)

func TestFigures(t *testing.T) {
	for _, want := range []string{"0", "-999", "1,000", "-100,000.0001", "0.12345", "123,456,789,012,345,678,901,234.50"} {
		d, _ := decimal.Parse(strings.ReplaceAll(want, ",", ""))
		if got := groupedDecimal(d); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
	for n, want := range map[int64]string{0: "0%", 1: "<0.01%", 500_000: "50.00%", 999_999: ">99.99%", 1_000_000: "100%"} {
		if got := share(n, 1_000_000); got != want {
			t.Errorf("%d of a million is %s, want %s", n, got, want)
		}
	}
}
