package rows

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"

	"amt/internal/base/charset"
)

func isField(name string) bool {
	return strings.EqualFold(name, "id") || strings.EqualFold(name, "name")
}

// readAll spells each row as its line and name=value pairs, and then the error if there is one.
func readAll(input string, f Format) string {
	r := NewReader(strings.NewReader(input), "in", f, ReadOptions{Known: isField, IsNumber: func(name string) bool { return strings.EqualFold(name, "id") }})
	var parts []string
	for {
		row, err := r.Next()
		if err != nil {
			if !errors.Is(err, io.EOF) {
				parts = append(parts, err.Error())
			}
			return strings.Join(parts, " ")
		}
		parts = append(parts, fmt.Sprintf("%d:", row.Line))
		for _, cell := range row.Cells {
			parts = append(parts, cell.Name+[]string{"!", "=", "#", "?"}[cell.Kind]+string(cell.Value))
		}
	}
}

func TestReading(t *testing.T) {
	utf16, _ := charset.Named("utf-16le").AppendEncoded([]byte("\xff\xfe"), []byte("id\tname\r\n1\tZoë\r\n"))
	for _, c := range []struct {
		format      Format
		input, want string
	}{
		{CSV, "", ""},
		{CSV, "\n\n", ""},
		{CSV, "id,name", ""},
		{CSV, "\xef\xbb\xbfid,name\r\n1,Zoë", "2: id=1 name=Zoë"},
		{CSV, "id;name\r1;Zo\xeb, J\r", "2: id=1 name=Zoë, J"},
		{CSV, string(utf16), "2: id=1 name=Zoë"},
		{CSV, "sep=;\nid;name\n1;a\n\x1a", "3: id=1 name=a"},
		{CSV, "Staff, March\n\"Big\" list\n\n ID , Name,\n,,\n1,a,\n\n2,b\n", "6: ID=1 Name=a 8: ID=2 Name=b"},
		{CSV, "Name\nid,name\n1,name\n", "3: id=1 name=name"},
		{CSV, "name\na;b\nid\n", "2: name=a;b 3: name=id"},
		{CSV, "id,naam\n1,a\nid,name\n", "2: id=1 naam=a 3: id=id naam=name"},
		{CSV, "Title\nx,y\n1,2\n", "3: x=1 y=2"},
		{CSV, "id,name\n1,\"a\n\"\"b\"\n2,5\" disk\n", "2: id=1 name=a\n\"b 4: id=2 name=5\" disk"},
		{CSV, "id,name\n'=x,'t Hart\n", "2: id==x name='t Hart"},
		{CSV, "id,name\n1\n", "in: line 2: the row has 1 cell, but the header has 2"},
		{CSV, "id,name\n1,2,5\n", "in: line 2: the row has 3 cells, but the header has 2; a value with a comma in it needs quotes"},
		{CSV, "id,name,\n1,2,5\n", `in: line 2: cell 3 holds "5", but its column has no name in the header`},
		{CSV, "id,name,ID\n", "in: line 1: the header has two columns named ID"},
		{CSV, "id,name\n1,\"a\n2,b\n", "in: line 2: the quote that opens cell 2 is never closed"},
		{CSV, "id,name\n1,\"a\"b\n", `in: line 2: cell 2 goes on after its closing quote; inside quotes, write " as ""`},
		{TSV, "id\tname\n\"1\ta\\tb\\x\n", "2: id=\"1 name=a\tb\\x"},
		{TSV, "id\tname\n1\ta\n\t\n", "2: id=1 name=a"},
		{TSV, "name\tcity\n\t\n", "2: name= city="},
		{TSV, "id\tname\r\n1\t\"Mill, \"\"A\"\"\"\r\n\t\r\n'=2\tC:\\temp\r\n", `2: id=1 name=Mill, "A" 4: id='=2 name=C:\temp`},
		{TSV, "\"id\"\t\"name\"\n1\t\"a\"\n", "2: id=1 name=a"},
		{CSV, "id, name\n1, \"a, b\"\n2,  c\n", "2: id=1 name=a, b 3: id=2 name=c"},
		{CSV, "id,name\n1, a\n", "2: id=1 name= a"},
		{JSON, `{"T":[{"A":1},{"A":2e3}],"M":[[1,2]],"G":{"B":null,"C":true}}`, "1: A[1]#1 A[2]#2e3 M[1,1]#1 M[1,2]#2 G.B! G.C?true"},
		{JSON, "[\n{\"T\":[{\"A\":[\"\\ud83d\\ude00\"]}]},\r{}]", "2: A[1,1]=😀 3:"},
		{JSON, "[]", ""},
		{JSONL, "{\"a\":1}\r\n\r\n{\"a\":-0.10}", "1: a#1 3: a#-0.10"},
		{JSON, `[{"a":1},]`, `1: a#1 in: line 1: expected an object such as {"field": "value"}, found ']'`},
		{JSON, `[{"a":1}`, "1: a#1 in: line 1: the JSON ends too early"},
		{JSON, `{"a":1,"a":2}`, "in: line 1: the object has two values named a"},
		{JSON, `{"a":007}`, "in: line 1: 007 is not a JSON value; text needs double quotes"},
		{JSON, `{"a":"\ud83d"}`, `in: line 1: \ud83d is half a character`},
		{JSON, `{"a":` + strings.Repeat("[", 100), "in: line 1: a row may nest 64 deep and hold 1048576 values"},
	} {
		if got := readAll(c.input, c.format); got != c.want {
			t.Errorf("%q:\n got %q\nwant %q", c.input, got, c.want)
		}
	}
}

func TestRowsCrossTheBuffer(t *testing.T) {
	got := readAll("id,name\r\n"+strings.Repeat("1,\"é\"\"\"\r\n", 30000), CSV)
	if strings.Count(got, `id=1 name=é"`) != 30000 || !strings.HasSuffix(got, `30001: id=1 name=é"`) {
		t.Errorf("ends in %q", got[len(got)-60:])
	}
}

func TestDecimal(t *testing.T) {
	for _, c := range []struct {
		numbers string
		options ReadOptions
		want    string
	}{
		{"12,5 1.234,50 1,234 1.234 7-", ReadOptions{}, "12.5 1234.50 1.234 1234 -7"},
		{"-12.5 1,234.50 1,234 1.234 1e3", ReadOptions{}, "-12.5 1234.50 1234 1.234 1000"},
		{"1,234", ReadOptions{DecimalComma: true}, "1.234"},
		{"1,234", ReadOptions{DecimalPoint: true}, "1234"},
		{"1,234", ReadOptions{}, "decimal comma"},
		{"1.234", ReadOptions{}, "decimal point"},
		{"12,5 12.5", ReadOptions{}, "does not have the decimal mark"},
		{"1,2,3", ReadOptions{}, `"1,2,3" is not a number`},
		{"-1-", ReadOptions{}, "not a number"},
	} {
		r := NewReader(strings.NewReader("a;b\n"+strings.ReplaceAll(c.numbers, " ", ";\n")+";"), "in", CSV, c.options)
		var got []string
		for row, err := r.Next(); err == nil; row, err = r.Next() {
			if value, err := r.Decimal(row.Cells[0]); err != nil {
				got = append(got, err.Error())
			} else {
				got = append(got, value.String())
			}
		}
		if !strings.Contains(strings.Join(got, " "), c.want) {
			t.Errorf("%s: got %q, want %q", c.numbers, got, c.want)
		}
	}
}

func FuzzReader(f *testing.F) {
	f.Add("Title\nid;name\n1;\"a\"\"\"\n")
	f.Add(`[{"a":[1,{"b":"\u00e9"}]}]`)
	f.Fuzz(func(_ *testing.T, input string) {
		for _, format := range []Format{CSV, TSV, JSON} {
			readAll(input, format)
		}
	})
}
