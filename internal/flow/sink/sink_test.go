package sink

import (
	"strings"
	"testing"

	"amt/recfile"
)

func TestEveryFormatPrintsARecord(t *testing.T) {
	want := map[string]string{
		"table":   "name  amount\nAda     -1.5\n",
		"tsv":     "name\tamount\nAda\t-1.5\n",
		"csv":     "name,amount\nAda,-1.5\n",
		"jsonl":   `{"name":"Ada","amount":-1.5}` + "\n",
		"json":    "[\n" + `{"name":"Ada","amount":-1.5}` + "\n]\n",
		"xml":     `<?xml version="1.0" encoding="UTF-8"?>` + "\n<records>\n  <record><name>Ada</name><amount>-1.5</amount></record>\n</records>\n",
		"records": "Ada 01N\n",
	}
	layout, err := recfile.ParseInline("name:a4,amount:s3.1")
	must(t, err)
	record := recfile.NewRecord(layout, "")
	must(t, record.SetText(layout.Root.Children[0], 0, []byte("Ada")))
	must(t, record.SetInt(layout.Root.Children[1], 0, -15))
	for format, text := range want {
		var got strings.Builder
		out, err := Open(Target{Writer: &got, Format: format}, Selection{Layout: layout})
		must(t, err)
		printer := out.NewPrinter()
		must(t, printer.Print(record))
		must(t, printer.Flush())
		must(t, out.Close())
		if got.String() != text {
			t.Errorf("%s: got %q, want %q", format, got.String(), text)
		}
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
