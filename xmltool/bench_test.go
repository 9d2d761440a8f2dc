package xmltool

import (
	"fmt"
	"strings"
	"testing"
)

func BenchmarkValues(b *testing.B) {
	var document strings.Builder
	document.WriteString("<orders>\n")
	for i := range 100_000 {
		fmt.Fprintf(&document, "  <order id=\"%d\" status=\"%s\">\n    <customer>Customer %d</customer>\n    <city>Delft</city>\n"+
			"    <amount>%d.25</amount>\n  </order>\n", i, []string{"open", "paid", "void"}[i%3], i%999, i%9973)
	}
	document.WriteString("</orders>\n")
	for name, expression := range map[string]string{
		"streamed": `/orders/order[@status="open"]/amount`,
		"tree":     `//order[amount > /orders/order[last()]/amount]/@id`,
		"siblings": `count(//order[not(customer = preceding-sibling::order/customer)])`,
	} {
		b.Run(name, func(b *testing.B) {
			q, err := Compile(expression, Names{})
			b.SetBytes(int64(document.Len()))
			for b.Loop() && err == nil {
				err = q.Values(source(document.String()), func(string) error { return nil })
			}
			if err != nil {
				b.Fatal(err)
			}
		})
	}
}
