package xmltool

import (
	"fmt"
	"strings"
	"testing"

	"github.com/antchfx/xmlquery"
)

func manyOrders() string {
	var document strings.Builder
	document.WriteString("<orders>\n")
	for i := range 100_000 {
		fmt.Fprintf(&document, "  <order id=\"%d\" status=\"%s\">\n    <customer>Customer %d</customer>\n    <city>Delft</city>\n"+
			"    <amount>%d.25</amount>\n  </order>\n", i, []string{"open", "paid", "void"}[i%3], i%999, i%9973)
	}
	return document.String() + "</orders>\n"
}

func BenchmarkValues(b *testing.B) {
	document := manyOrders()
	for name, expression := range map[string]string{
		"streamed": `/orders/order[@status="open"]/amount`,
		"tree":     `//order[amount > /orders/order[last()]/amount]/@id`,
		"parent":   `//order[not(amount < ../order/amount)]/@id`,
		"maximum":  `//order[not(amount < following-sibling::order/amount)]/@id`,
		"siblings": `count(//order[not(customer = preceding-sibling::order/customer)])`,
	} {
		b.Run(name, func(b *testing.B) {
			q, err := Compile(expression, Names{})
			b.SetBytes(int64(len(document)))
			for b.Loop() && err == nil {
				err = q.Values(source(document), func(string) error { return nil })
			}
			if err != nil {
				b.Fatal(err)
			}
		})
	}
}

func BenchmarkParsers(b *testing.B) {
	document := manyOrders()
	for name, parse := range map[string]func(string) (*xmlquery.Node, error){"ours": parseByScanner, "xmlquery": parseByLibrary} {
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			b.SetBytes(int64(len(document)))
			for b.Loop() {
				if _, err := parse(document); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

func parseByScanner(text string) (*xmlquery.Node, error) {
	root, err := ParseString(text)
	return root.node.Tree, err
}

func parseByLibrary(text string) (*xmlquery.Node, error) {
	return xmlquery.Parse(strings.NewReader(text))
}
