package visible

import (
	"bytes"
	"fmt"
	"strings"
	"testing"
	"unicode/utf8"
)

func TestMessageSpellsOutControlCharacters(t *testing.T) {
	got := Message("a\x1b[2J\u009b\x9b\u202e\r\x07é\tb\n  ^")
	want := `a\x1b[2J\u009b\x9b\u202e\r\x07é` + "\tb\n  ^"
	if got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestMessageKeepsThePlaceAndTheCure(t *testing.T) {
	for _, piece := range []string{"x", "é", "x ", "\n", "\x1b", `"`, "日本\n語 "} {
		for _, verb := range []string{"%q", "%s"} {
			got := Message(fmt.Sprintf("f.csv: line 2: "+verb+" does not fit; add --wide", strings.Repeat(piece, 100_000)))
			if len(got) > longestMessage || !utf8.ValidString(got) ||
				!strings.HasPrefix(got, "f.csv: line 2: ") || !strings.HasSuffix(got, " does not fit; add --wide") {
				t.Errorf("%q as %s gives %d bytes: %s", piece, verb, len(got), got)
			}
		}
	}
}

func TestListingKeepsEveryFault(t *testing.T) {
	faults := strings.Repeat("p.lion:1:1: unknown name\n\tx := y\n\t     ^\n", 100)
	if got := Listing(faults); got != faults {
		t.Errorf("got %s", got)
	}
}

func TestWriterGivesTheSameHoweverOutputIsCut(t *testing.T) {
	const text = "a\tb\r\né日\x1b]0;t\x07\u009b1m\rc\f\xe9 \x9b\r"
	const want = "a\tb\r\né日" + `\x1b]0;t\x07\u009b1m\rc` + "\f\xe9 " + `\x9b\r`
	for size := 1; size <= len(text); size++ {
		var screen bytes.Buffer
		w := &Writer{Terminal: &screen}
		for start := 0; start < len(text); start += size {
			_, _ = w.Write([]byte(text[start:min(start+size, len(text))]))
		}
		if err := w.Flush(); err != nil || screen.String() != want {
			t.Fatalf("in pieces of %d: got %q, %v", size, screen.String(), err)
		}
	}
}
