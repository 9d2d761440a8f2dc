package rows

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"encoding/xml"
	"io"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

type failer interface{ Fatal(...any) }

func written(t failer, f Format, columns []Column, o Options, rows ...func(*Encoder)) string {
	var out bytes.Buffer
	w := NewWriter(&out, f, columns, o)
	e := w.NewEncoder()
	for _, row := range rows {
		e.Text([]byte("dropped"))
		e.DropRow()
		row(e)
		if err := e.EndRow(); err != nil {
			t.Fatal(err)
		}
		if err := w.Write(e); err != nil {
			t.Fatal(err)
		}
	}
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func texts(values ...string) func(*Encoder) {
	return func(e *Encoder) {
		for _, value := range values {
			e.Text([]byte(value))
		}
	}
}

const xmlStart = `<?xml version="1.0" encoding="UTF-8"?>` + "\n<records>\n"

func TestOneWalkServesEveryFormat(t *testing.T) {
	columns := []Column{{Name: "1ST"}, {Name: "A[1]", Number: true}, {Name: "A[2]", Number: true}, {Name: "M[1,1]"}, {Name: "M[1,2]"}}
	full := func(e *Encoder) {
		e.Text([]byte("=東<"))
		e.BeginArray("T")
		e.BeginObject()
		e.Number([]byte("-1.50"))
		e.End()
		e.Skip()
		e.End()
		e.BeginArray("M")
		e.BeginArray("M")
		e.Bool(true)
		_ = append(e.OpenText(), "never closed"...)
		e.Null()
		e.End()
		e.End()
	}
	const object = `{"1ST":"=東<","T":[{"A":-1.50}],"M":[[true,null]]}`
	for f, want := range map[Format][2]string{
		CSV:   {"1ST,A[1],A[2],\"M[1,1]\",\"M[1,2]\"\n", "'=東<,-1.50,,true,\n\"\",,,,\n"},
		TSV:   {"1ST\tA[1]\tA[2]\tM[1,1]\tM[1,2]\n", "=東<\t-1.50\t\ttrue\t\n\t\t\t\t\n"},
		Table: {"1ST    A[1]  A[2]  M[1,1]  M[1,2]\n", "=東<  -1.50        true\n\n"},
		JSONL: {"", object + "\n{}\n"},
		JSON:  {"[\n", object + ",\n{}\n]\n"},
		XML: {xmlStart, "  <record><_1ST>=東&lt;</_1ST><T><A>-1.50</A></T><M><M>true</M><M></M></M></record>\n" +
			"  <record></record>\n</records>\n"},
	} {
		if got := written(t, f, columns, Options{}, full, texts()); got != want[0]+want[1] {
			t.Errorf("%s:\n%s\nwant\n%s", f, got, want[0]+want[1])
		}
	}
}

func TestNoRows(t *testing.T) {
	for f, want := range map[Format]string{CSV: "a\n", TSV: "a\n", Table: "a\n", JSONL: "", JSON: "[]\n", XML: xmlStart + "</records>\n"} {
		if got := written(t, f, []Column{{Name: "a"}}, Options{}); got != want {
			t.Errorf("%s: got %q, want %q", f, got, want)
		}
	}
}

func TestGuard(t *testing.T) {
	for text, want := range map[string]string{
		"=1+1": "'=1+1", "+31": "'+31", "@a": "'@a", "-": "'-", "-1+2": "'-1+2", "\tx": "'\tx", "'=x": "''=x", "'-5": "''-5",
		"-5": "-5", "-5.25": "-5.25", "'t Hart": "'t Hart", "a=b": "a=b", "=a,b": `"'=a,b"`,
	} {
		if got := written(t, CSV, []Column{{Name: "a"}}, Options{}, texts(text)); got != "a\n"+want+"\n" {
			t.Errorf("%q: got %q, want %q", text, got, want)
		}
	}
}

func TestTableIsHarmlessAndNeverCuts(t *testing.T) {
	columns := []Column{{Name: "name"}, {Name: "x"}}
	got := written(t, Table, columns, Options{Width: 10}, texts("\x1b[2J\n\u202e", "\xff"), texts("b", ""))
	if want := "name  \\x1b[2J\\n\\u202e\nx     \\xff\n\nname  b\nx\n"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
	var many []func(*Encoder)
	for range measuredRows {
		many = append(many, texts("a", "b"))
	}
	got = written(t, Table, columns, Options{}, append(many, texts("much longer", "c"))...)
	if !strings.HasSuffix(got, "\na     b\nmuch longer  c\n") {
		t.Errorf("the table ends in %q", got[len(got)-30:])
	}
}

func TestXMLRefusesWhatItCannotHold(t *testing.T) {
	e := NewWriter(io.Discard, XML, []Column{{Name: "a"}}, Options{}).NewEncoder()
	e.Text([]byte("x\x00"))
	if err := e.EndRow(); err == nil || err.Error() != "a: XML cannot hold the character U+0000" || len(e.buf) > 0 {
		t.Errorf("got %v and %q", err, e.buf)
	}
}

func TestTextSurvives(t *testing.T) {
	text := rapid.StringOfN(rapid.RuneFrom([]rune("abcdefgh1 ,;\"'=-\\\t\r\n<&é東😀")), 0, 20, -1)
	columns := []Column{{Name: "a"}, {Name: "b"}}
	rapid.Check(t, func(t *rapid.T) {
		a, b := text.Draw(t, "a"), text.Draw(t, "b")
		for _, f := range []Format{CSV, TSV, JSON, JSONL} {
			out := written(t, f, columns, Options{}, texts(a, b))
			row, err := NewReader(strings.NewReader(out), "in", f, ReadOptions{}).Next()
			if err != nil || string(row.Cells[0].Value) != a || string(row.Cells[1].Value) != b {
				t.Fatalf("%s: %q came back as %v, %v", f, out, row, err)
			}
		}
		var fromJSON, fromXML struct {
			A string `json:"a" xml:"record>a"`
		}
		if err := json.Unmarshal([]byte(written(t, JSONL, columns, Options{}, texts(a, b))), &fromJSON); err != nil || fromJSON.A != a {
			t.Fatalf("encoding/json read %q, %v", fromJSON.A, err)
		}
		if err := xml.Unmarshal([]byte(written(t, XML, columns, Options{}, texts(a, b))), &fromXML); err != nil || fromXML.A != a {
			t.Fatalf("encoding/xml read %q, %v", fromXML.A, err)
		}
		all, err := csv.NewReader(strings.NewReader(written(t, CSV, columns, Options{NoGuard: true}, texts(a, b)))).ReadAll()
		if err != nil || all[1][0] != strings.ReplaceAll(a, "\r\n", "\n") {
			t.Fatalf("encoding/csv read %q, %v", all, err)
		}
	})
}

func BenchmarkEncode(b *testing.B) {
	columns := []Column{{Name: "id"}, {Name: "name"}, {Name: "city"}}
	id := []byte("1234567")
	name := []byte("VAN DER BERG, J")
	city := []byte("ROTTERDAM")
	for _, f := range []Format{CSV, TSV, JSONL, XML} {
		b.Run(string(f), func(b *testing.B) {
			b.ReportAllocs()
			w := NewWriter(io.Discard, f, columns, Options{})
			for e := w.NewEncoder(); b.Loop(); {
				e.Number(id)
				e.Text(name)
				e.Text(city)
				if e.EndRow() != nil || e.Full() && w.Write(e) != nil {
					b.Fatal("failed")
				}
			}
		})
	}
}
