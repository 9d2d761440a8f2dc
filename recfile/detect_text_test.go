package recfile

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/iotest"

	"amt/internal/base/decimal"
)

// sumOfAmounts reads a file under auto, and returns its count and sum with the warnings.
func sumOfAmounts(t *testing.T, source Source, layout *Layout) (result, warnings string) {
	t.Helper()
	source.Warn = func(message string) { warnings += message + "\n" }
	r, err := NewReader(source, layout, Format{})
	if err != nil {
		t.Fatal(err)
	}
	amount, err := layout.Lookup("amt")
	if err != nil {
		t.Fatal(err)
	}
	var sum decimal.Decimal
	for count := 0; ; count++ {
		rec, err := r.Next()
		if errors.Is(err, io.EOF) {
			return fmt.Sprint(count, " ", sum), warnings
		}
		if err != nil {
			t.Fatal(err)
		}
		value, err := rec.Value(amount, 0)
		if err != nil {
			t.Fatal(err)
		}
		sum = sum.Add(value)
	}
}

func shrinkingLayout(t *testing.T) *Layout {
	t.Helper()
	const book = "01 R.\n05 ID PIC 99.\n05 N PIC 9.\n05 T PIC 99 OCCURS 0 TO 3 DEPENDING ON N.\n05 AMT PIC 9(4).\n"
	layout, err := parseCopybook("r.cpy", book, "", Dialect{})
	if err != nil {
		t.Fatal(err)
	}
	return layout
}

func TestGuessesOfTextAndTables(t *testing.T) {
	const people = "name:a8,amt:s6.2,city:a10"
	plain := strings.Repeat("Smith   000000Delft\n", 20000)
	fixed := strings.Repeat("Smith   000000Delft     ", 20000)
	fullTables := strings.Repeat("0131122330100", 11000)
	for _, c := range []struct{ name, layout, content, want, warning string }{
		{"trimmed characters", people, "Müller  000123Assen\n", "1 1.23", ""},
		{"trimmed characters that fill the layout as bytes", people, "Müller  000123Amsterdam\nBob     000100Ede\n", "2 2.23", ""},
		{"trimmed bytes", "name:a6,amt:n6.2,note:a10", "Zoë  123450\nBob   000700\n", "2 1241.50", ""},
		{"full lines of bytes", people, "Müller 000100Delft     \nMüller 000123Assen\n", "2 2.23", ""},
		{"one line that fits both", people, "Müller 000123Assen\n", "1 1.23", "width"},
		{"only the last field is wide", people, "Smith   000123Zürich\n", "1 1.23", ""},
		{"late characters", people, plain + "Müller  000123Assen\n", "20001 1.23", ""},
		{"late bytes", people, plain + "Müller 000123Assen\nZoë    000100\n", "20002 2.23", ""},
		{"bytes after characters", people, "Müller  000000Assen     \n" + plain + "Müller 000123Assen     \n", "20002 12.31", "record 20002"},
		{"late fixed characters", people, fixed + "Müller  000123Assen     " + fixed, "40001 1.23", ""},
		{"late fixed bytes", people, fixed + "Müller 000123Assen     " + fixed, "40001 1.23", ""},
		{"Windows-1252 throughout", people, "Caf\xE9    000100\n" + plain + "M\xFCller  000123\n", "20002 2.23", ""},
		{"UTF-8 after Windows-1252", people, "Caf\xE9    000100\n" + plain + "Müller  000123\n", "20002 1.12", "record 20002 looks like utf-8"},
		{"a code page of DOS", people, "Caf\x82    000100\n", "1 1.00", "another code page"},
		{"Cyrillic", people, "\xC8\xE2\xE0\xED    000100\n", "1 1.00", "another code page"},
		{"late short tables", "", fullTables + "011110100" + "02211220200", "11002 1100300", ""},
		{"late full tables", "", fullTables + strings.Repeat("0111100000100", 9), "11009 1100900", ""},
		{"late tables that fit both", "", fullTables + strings.Repeat("011110100", 13), "", "occurs"},
	} {
		t.Run(c.name, func(t *testing.T) {
			layout := shrinkingLayout(t)
			if c.layout != "" {
				layout, _ = ParseInline(c.layout)
			}
			got, warnings := sumOfAmounts(t, Source{Reader: strings.NewReader(c.content), Size: int64(len(c.content))}, layout)
			if c.want != "" && got != c.want {
				t.Errorf("read %s, want %s", got, c.want)
			}
			if !strings.Contains(warnings, c.warning) || c.warning == "" && warnings != "" || strings.Count(warnings, "\n") > 1 {
				t.Errorf("warned %q, want %q", warnings, c.warning)
			}
			piped, pipedWarnings := sumOfAmounts(t, Source{Reader: iotest.HalfReader(strings.NewReader(c.content))}, layout)
			if piped != got || pipedWarnings != warnings {
				t.Errorf("a pipe gave %s and %q, but the file %s and %q", piped, pipedWarnings, got, warnings)
			}
		})
	}
}

// The short records here add up to whole records of full size, so only reading on tells how to add one.
func TestAddingToLateShortTables(t *testing.T) {
	layout := shrinkingLayout(t)
	content := strings.Repeat("0131122330100", 11000) + strings.Repeat("991990900", 13)
	path := filepath.Join(t.TempDir(), "f")
	if err := os.WriteFile(path, []byte(content), 0o666); err != nil {
		t.Fatal(err)
	}
	var files Files
	file, err := files.Open(path, layout, Format{})
	if err != nil {
		t.Fatal(err)
	}
	if err := errors.Join(file.Add(NewRecord(layout, Signs("")), layout), file.Close()); err != nil {
		t.Fatal(err)
	}
	stored, _ := os.ReadFile(path)
	if added := string(stored[len(content):]); added != "0000000" {
		t.Errorf("added %q, want a record without occurrences", added)
	}
}
