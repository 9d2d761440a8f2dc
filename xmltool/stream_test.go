package xmltool

import (
	"fmt"
	"io"
	"runtime"
	"strings"
	"testing"

	"amt/xmltool/internal/xpath"
)

func streams(t *testing.T, q *Query, columns xpath.Columns) bool {
	t.Helper()
	r, err := q.start(source("<r/>"), columns, false)
	if err != nil {
		t.Fatal(err)
	}
	return r.stream != nil
}

// withBatches compiles an expression that ends a batch after so many nodes, or with 0 reads the whole tree.
func withBatches(t *testing.T, expression string, nodes int) *Query {
	t.Helper()
	q := compileStrict(t, expression)
	q.batchNodes = nodes
	return q
}

func TestStreamingGivesWhatTheTreeGives(t *testing.T) {
	g := newGenerator(t)
	streamed := 0
	for range 6000 {
		document := g.document()
		expression := g.downward()
		switch g.IntN(6) {
		case 0:
			expression = g.fill(g.pick("N", "B", "D", "T"), 2, false)
		case 1, 2:
			expression = strings.ReplaceAll(g.pick("count(#)", "sum(#)", "string(#)", "name(#)", "not(#)", "number(#) + 1",
				"concat(count(#), #)", "# = 2", "string-length(#)", "(#)[2]"), "#", expression)
		}
		whole, batched := withBatches(t, expression, 0), withBatches(t, expression, 1+g.IntN(8))
		if streams(t, batched, xpath.Value()) {
			streamed++
		}
		got := collect(t, batched.Markup, document) + collect(t, batched.Values, document)
		if want := collect(t, whole.Markup, document) + collect(t, whole.Values, document); got != want {
			t.Fatalf("%s\n got %q\nwant %q\n%q", expression, got, want, document)
		}
	}
	if streamed < 1500 {
		t.Errorf("only %d expressions were streamed", streamed)
	}
}

func TestStreamedTablesEqualThoseFromTheTree(t *testing.T) {
	g := newGenerator(t)
	for range 4000 {
		document := g.document()
		expression := g.downward()
		column := g.fill(g.pick("N", "T", "D", "B", "position()", "last()", "../@n", "b", "name(..)", "@n", "text()"), 1, false)
		table := func(batch int) string {
			var rows strings.Builder
			columns := []*Query{compileStrict(t, column)}
			err := withBatches(t, expression, batch).Table(source(document), columns, func(row []Cell) error {
				_, err := fmt.Fprint(&rows, row)
				return err
			})
			if err != nil {
				t.Fatal(err)
			}
			return rows.String()
		}
		got, want := table(1+g.IntN(8)), table(0)
		if got != want {
			t.Fatalf("%s with the column %s\n got %q\nwant %q\n%q", expression, column, got, want, document)
		}
	}
}

func TestWhatStreams(t *testing.T) {
	for expression, want := range map[string]bool{
		`/orders/order[@status="open"]/amount`: true,
		`//order[amount > 100]/@id`:            true,
		`//a//b`:                               true,
		`/orders/order[3]`:                     true,
		`//order/id | //order/amount`:          true,
		`sum(//amount) div count(//order)`:     true,
		`//order/line[last()]`:                 true,
		`//order[last()]`:                      false,
		`//a/following-sibling::b`:             false,
		`//order[amount > /orders/limit]`:      false,
	} {
		if got := streams(t, compileStrict(t, expression), xpath.Value()); got != want {
			t.Errorf("%s streams: %v, want %v", expression, got, want)
		}
	}
}

func TestStreamingMemoryIsFlat(t *testing.T) {
	const orders = 300_000
	block := strings.Repeat(`<order status="open"><name>Customer</name><amount>1.25</amount></order>`, 1000)
	parts := []io.Reader{strings.NewReader("<orders>")}
	for range orders / 1000 {
		parts = append(parts, strings.NewReader(block))
	}
	document := io.MultiReader(append(parts, strings.NewReader("</orders>"))...)
	seen := 0
	var late runtime.MemStats
	err := compileStrict(t, "//order[amount > 1]/name").Values(Source{Reader: document}, func(string) error {
		seen++
		if seen == orders {
			runtime.GC()
			runtime.ReadMemStats(&late)
		}
		return nil
	})
	if err != nil || seen != orders || late.HeapAlloc > 12<<20 {
		t.Errorf("%d orders with %d bytes in use, %v", seen, late.HeapAlloc, err)
	}
}
