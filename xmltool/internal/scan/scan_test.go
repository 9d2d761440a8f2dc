package scan

import (
	"fmt"
	"strings"
	"testing"
)

// transcript returns what a scanner makes of its document, and the fault that ends it.
func transcript(s *Scanner) (text, raw string, err error) {
	var all, written strings.Builder
	for {
		t, err := s.Next()
		if err != nil || t.Kind == EOF {
			return all.String(), written.String(), err
		}
		if !t.InEntity {
			written.WriteString(t.Raw)
		}
		switch t.Kind {
		case StartTag:
			all.WriteString("(" + t.URI + "#" + t.Local)
			for _, a := range t.Attrs {
				fmt.Fprintf(&all, " %s=%q", QName(a.Name.Space, a.Name.Local), a.Value)
			}
			all.WriteString(" ")
		case EndTag:
			all.WriteString(")")
		case Text, CData, Comment, Instruction:
			all.WriteString(t.Value)
		}
	}
}

var wellFormed = map[string]string{
	`<?xml version="1.1" encoding='x' standalone="yes" ?><a/>`: "(#a )",
	"<a b='1\r\n2\t&#10;'>x\r\ny\r&#13;</a>":                   "(#a b=\"1 2 \\n\" x\ny\n\r)",
	`<a>]]<![CDATA[<&]]>&lt;&#x20AC;></a>`:                     "(#a ]]<&<€>)",
	`<a xmlns="u"><p:b xmlns:p="v"><c xmlns=""/></p:b></a>`:    `(u#a xmlns="u" (v#b xmlns:p="v" (#c xmlns="" )))`,
	`<!--<--><?xml-style <?><très ></très >`:                   "<<(#très )",

	`<!DOCTYPE a [<!ENTITY e "<b>&f;</b>"><!ENTITY f "x"><!ENTITY f "y">]><a c="&f;">&e;</a>`: `(#a c="x" (#b x))`,
	`<!DOCTYPE a [<!ENTITY % p "<!ENTITY e 'x'>">%p;]><a>&e;</a>`:                             "(#a x)",
	`<!DOCTYPE a [<!ATTLIST a b NMTOKENS #IMPLIED c CDATA " d ">]><a b=" 1  2 "/>`:            `(#a b="1 2" c=" d " )`,
	`<!DOCTYPE a PUBLIC "p" "s" [<!ELEMENT a (b,(c|d)*)+><!NOTATION n PUBLIC "n">]><a/>`:      "(#a )",
}

var malformed = map[string]string{
	"":                               "line 1, column 1: the document has no root element",
	"<a>\r\n <b></a>":                "line 2, column 5: expected the end tag </b>, found </a>",
	"<a>\ré\x01</a>":                 "line 2, column 2: the character U+0001 is not allowed",
	"<a>\xE9</a>":                    "the byte 0xE9 is not UTF-8",
	"<a/><b/>":                       "column 5: a second root element",
	"<a/>x":                          "text after the root element",
	"<a>":                            "ends inside the element <a>",
	"<a b='1' b='2'/>":               "the attribute b is given twice",
	"<a b='1'c='2'/>":                "expected white space",
	"<a b=1/>":                       "in quotes",
	"<a b='<'/>":                     "may not contain <",
	"<a>R & D</a>":                   "write a lone & as &amp;",
	"<a>&nbsp;</a>":                  "&nbsp; is not declared",
	"<a>&#0;</a>":                    "does not allow",
	"<a>]]></a>":                     "may not contain ]]>",
	"<a><!-- -- --></a>":             "may not contain --",
	"<a><![CDATA[</a>":               "never closed",
	" <?xml version='1.0'?><a/>":     "the very first thing",
	"<?xml version='2.0'?><a/>":      "cannot have version",
	"<p:a/>":                         "the namespace prefix p is not declared",
	"<a:b:c/>":                       "not of the form prefix:name",
	"<a xmlns:p=''/>":                "empty namespace",
	"<a/><!DOCTYPE a>":               "only once, before the root",
	"<!DOCTYPE a [<!ELEMENT a ()>]>": "expected an element name",

	"<a " + strings.Join(strings.Split("bcdefghijklmnopqrstb/", ""), "='' ") + ">": "the attribute b is given twice",

	"<a xmlns:p='u' xmlns:q='u' p:b='' q:b=''/>":          "given twice",
	`<!DOCTYPE a [<!ENTITY e "&e;">]><a>&e;</a>`:          "refers to itself",
	`<!DOCTYPE a [<!ENTITY e "<b>">]><a>&e;</b></a>`:      "<b> is not closed (in the entity &e;)",
	`<!DOCTYPE a [<!ENTITY e SYSTEM "file">]><a b="&e;">`: "external entity",
}

func TestWellFormed(t *testing.T) {
	for document, want := range wellFormed {
		if got, _, err := transcript(NewString(document)); got != want || err != nil {
			t.Errorf("%q gives %q, %v; want %q", document, got, err, want)
		}
	}
}

func TestMalformed(t *testing.T) {
	for document, want := range malformed {
		if _, _, err := transcript(NewString(document)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v, want %s", document, err, want)
		}
	}
}

func TestLimits(t *testing.T) {
	bomb := func(innermost string, levels, fanOut int) string {
		dtd := `<!DOCTYPE a [<!ENTITY e0 "` + innermost + `">`
		for i := range levels {
			dtd += fmt.Sprintf(`<!ENTITY e%d "%s">`, i+1, strings.Repeat(fmt.Sprintf("&e%d;", i), fanOut))
		}
		return dtd + "]>"
	}
	long := strings.Repeat("x", 100_000)
	for _, c := range []struct{ document, want string }{
		{bomb("lol", 12, 10) + "<a>&e12;</a>", "expand to more than"},
		{bomb("", 12, 10) + "<a b='&e12;'/>", "expand to more than"},
		{bomb(long, 0, 0) + "<a>" + strings.Repeat("&e0;", 100_000) + "</a>", "expand to more than"},
		{"<!DOCTYPE a [<!ATTLIST b c CDATA '" + long + "'>]><a>" + strings.Repeat("<b/>", 100_000) + "</a>", "expand to more than"},
		{bomb("x", 100, 1) + "<a>&e100;</a>", "entities nest more than 64 deep"},
		{strings.Repeat("<a>", 1_000_000), "elements nest more than 10000 deep"},
		{"<!DOCTYPE a [<!ELEMENT a " + strings.Repeat("(", 1_000_000), "nests more than 10000 deep"},
	} {
		if _, _, err := transcript(New(strings.NewReader(c.document), "UTF-8")); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%.60s gives %v, want %s", c.document, err, c.want)
		}
	}
}

// checkWindows scans a document whole, and in windows of which the first has so many bytes.
func checkWindows(t *testing.T, document string, first int) {
	t.Helper()
	want, raw, wantErr := transcript(NewString(document))
	document = strings.TrimPrefix(document, "\uFEFF")
	if wantErr == nil && raw != document {
		t.Fatalf("the tokens of %q add up to %q", document, raw)
	}
	s := New(strings.NewReader(document), "UTF-8")
	s.chunk = first
	if got, _, err := transcript(s); got != want || fmt.Sprint(err) != fmt.Sprint(wantErr) {
		t.Fatalf("%q cut at %d gives %q, %v; whole, %q, %v", document, first, got, err, want, wantErr)
	}
}

func TestAWindowMayEndAnywhere(t *testing.T) {
	for _, cases := range []map[string]string{wellFormed, malformed} {
		for document := range cases {
			for first := range len(document) {
				checkWindows(t, document, 4+first)
			}
		}
	}
}

func FuzzScanner(f *testing.F) {
	for _, cases := range []map[string]string{wellFormed, malformed} {
		for document := range cases {
			f.Add(document, uint8(len(document)/2))
		}
	}
	f.Fuzz(func(t *testing.T, document string, first uint8) { checkWindows(t, document, 4+int(first)) })
}
