package scan

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
	"unicode/utf8"
)

// fed returns the elements named b and the text inside them, and the fault that ends the document.
func fed(document string, first int, wanted Wanted, aheadAfter int64) string {
	s := New(strings.NewReader(document), "UTF-8")
	s.chunk = first
	var seen strings.Builder
	depth := 0 // from the outermost b
	err := s.feed(wanted, aheadAfter, func(t *Token) error {
		switch {
		case t.Kind == Unread:
			fmt.Fprint(&seen, s.Unread())
		case t.Kind == StartTag && (depth > 0 || t.Local == "b"):
			depth++
			fmt.Fprintf(&seen, "<%s %v>", t.Local, t.Attrs)
		case t.Kind == EndTag && depth > 0:
			depth--
			seen.WriteString("</>")
		case (t.Kind == Text || t.Kind == CData) && depth > 0:
			seen.WriteString(t.Value)
		}
		return nil
	})
	return fmt.Sprint(seen.String(), err)
}

// damagedDocument is mostly made of leaves that can be skipped, and is more often malformed than not.
func damagedDocument(random *rand.Rand) string {
	pick := func(choices ...string) string { return choices[random.IntN(len(choices))] }
	document := pick("", "", `<!DOCTYPE r SYSTEM "s" [<!ENTITY e "<c>1</c>">]>`, `<!DOCTYPE r [<!ATTLIST c p:n CDATA "1">]>`) + "<r>"
	for range random.IntN(12) {
		document += pick("<c>x</c>", "<c/>", "<c-1>é</c-1>", "<cé></cé>", "\r\n ", "<b n='1'>y<c>z</c></b>", "<b m='2'/><b/>", "<d><c></c></d>",
			"<c>]]&amp;</c >", "&e;", "<c><![CDATA[1]]></c>")
	}
	document += "</r>"
	for range random.IntN(3) {
		at := random.IntN(len(document))
		document = document[:at] + pick("", "<", ">", "/", "&", "]]>", "c", "1", ":", " ", "\x01", "&u;") + document[at+random.IntN(2):]
	}
	return document
}

func TestSkippingAndScanningAheadChangeNoTokenAndNoFault(t *testing.T) {
	random := rand.New(rand.NewPCG(17, 3))
	onlyB := Wanted{TextWithin: []string{"b"}, FewLeaves: true, Leaves: []string{"b"}}
	for i := range 20_000 {
		document := damagedDocument(random)
		aheadAfter := int64(math.MaxInt64)
		if i%100 == 0 {
			aheadAfter = random.Int64N(40)
		}
		got, want := fed(document, 4+random.IntN(100), onlyB, aheadAfter), fed(document, firstChunk, Wanted{}, math.MaxInt64)
		if got != want {
			t.Fatalf("%q\n got %s\nwant %s", document, got, want)
		}
	}
}

func TestManyBlocksAhead(t *testing.T) {
	var document strings.Builder
	document.WriteString("<r>")
	for i := range 10 * blockTokens {
		fmt.Fprintf(&document, "<b n='%d'>%[1]d</b>\n", i)
	}
	document.WriteString("</b>")
	if fed(document.String(), firstChunk, Wanted{}, 0) != fed(document.String(), firstChunk, Wanted{}, math.MaxInt64) {
		t.Error("scanning ahead gives other tokens or another fault")
	}
	enough := errors.New("enough")
	if err := NewString(document.String()).feed(Wanted{}, 0, func(t *Token) error {
		if t.Offset > 1000 {
			return enough
		}
		return nil
	}); !errors.Is(err, enough) {
		t.Errorf("got %v, want the error of the visit", err)
	}
}

func TestASkippedLeafCountsForTheDepth(t *testing.T) {
	document := strings.Repeat("<a>", MaxDepth) + "<c/>" + strings.Repeat("</a>", MaxDepth)
	if got := fed(document, firstChunk, Wanted{TextWithin: []string{}, FewLeaves: true}, math.MaxInt64); !strings.Contains(got, "nest more than") {
		t.Errorf("got %s", got)
	}
}

func TestValidPrefixJudgesEachByteInEachPlace(t *testing.T) {
	for _, around := range "a\t\n\r\x7F" {
		for c := range 256 {
			for at := range 16 {
				text := []byte(strings.Repeat(string(around), 16))
				text[at] = byte(c)
				want := at
				if c < utf8.RuneSelf && isChar(rune(c)) {
					want = len(text)
				}
				if got := ValidPrefix(string(text)); got != want {
					t.Fatalf("%q: got %d, want %d", text, got, want)
				}
			}
		}
	}
}
