package xmltool

import (
	"bytes"
	"cmp"
	"errors"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/unicode"
)

func edit(q *Query, document, action string) (string, error) {
	verb, argument, _ := strings.Cut(action, " ")
	name, value, _ := strings.Cut(argument, "=")
	change := Delete()
	err := error(nil)
	switch verb {
	case "set":
		change, err = SetValue(argument)
	case "element":
		change, err = AddElement(name, value)
	case "attribute":
		change, err = AddAttribute(name, value)
	}
	if err != nil {
		return "", err
	}
	edited, err := q.Edit(source(document), change)
	if err != nil {
		return "", err
	}
	var out strings.Builder
	err = edited.Write(&out)
	return out.String(), err
}

func TestEdits(t *testing.T) {
	const dtd = `<!DOCTYPE r [<!ATTLIST r d CDATA "1"><!ENTITY e "<b/>">]>`
	for _, c := range []struct{ document, expression, action, want string }{
		{"<r a = 'x'\r\n b=\"y\"/>", "/r/@a", "set '\"<\n", "<r a = '&apos;\"&lt;&#xA;'\r\n b=\"y\"/>"},
		{"<r><a>x<b/></a ><a /></r>", "//a", "set 1&2", "<r><a>1&amp;2</a ><a >1&amp;2</a></r>"},
		{"<r><![CDATA[x]]></r>", "/r", "set <", "<r><![CDATA[<]]></r>"},
		{"<r><![CDATA[x]]></r>", "/r", "set ]]>", "<r>]]&gt;</r>"},
		{"<r>a&amp;<![CDATA[b]]><c/>d</r>", "/r/text()[1]", "set x", "<r>x<c/>d</r>"},
		{"<r><a><a>1</a></a></r>", "//a", "set x", "<r><a>x</a></r>"},
		{"<r><!--a--><?p?></r>", "/r/node()", "set b", "<r><!--b--><?p b?></r>"},
		{"<r><a/><a>x</a></r>", "//a", "element b=<", "<r><a><b>&lt;</b></a><a>x<b>&lt;</b></a></r>"},
		{"<r a='1' />", "/r", "attribute xml:lang=nl", "<r a='1' xml:lang='nl' />"},
		{"<r a='1'  b='2'><c/> <c>x</c></r>", "//@b | //c", "delete", "<r a='1'> </r>"},
		{"<r>]]<a/>></r>", "//a", "delete", "<r>]]&gt;</r>"},
		{"<r>]<a/>]<a/>></r>", "//a", "delete", "<r>]]&gt;</r>"},
		{dtd + "<r>&e;</r>", "/r/@d", "set 2", dtd + `<r d="2">&e;</r>`},

		{dtd + "<r>&e;</r>", "//b", "delete", "comes from an entity"},
		{dtd + "<r/>", "/r/@d", "delete", "a default from the DTD"},
		{"<r/>", "/r", "delete", "the root element cannot be deleted"},
		{"<r/>", "/", "set x", "cannot be edited"},
		{"<r/>", "count(/r)", "delete", "nodes are needed"},
		{"<r/>", "/r", "set \x01", "cannot hold the character U+0001"},
		{"<r/>", "/r", "element 1a", "not a legal XML name"},
		{"<r/>", "/r", "element q:a", "prefix q is not declared"},
		{"<r a=''/>", "/r", "attribute a=1", "has the attribute a already"},
		{"<r a=''/>", "/r/@a", "element b", "only elements can be added to"},
		{"<r><!--a--></r>", "//comment()", "set a-", "cannot contain --"},
	} {
		got, err := edit(compileStrict(t, c.expression), c.document, c.action)
		if err == nil && got != c.want || err != nil && !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s at %s in %q gives %q, %v; want %q", c.action, c.expression, c.document, got, err, c.want)
		}
	}
}

func TestEditsAreWellFormedAndTheSameWhenStreamed(t *testing.T) {
	g := newGenerator(t)
	for range 4000 {
		document := g.document()
		expression := g.downward()
		action := g.pick("delete", "delete", "set ]]", "set >'\"&", "set", "element p:e=]]>", "attribute z=\"'")
		want, wantErr := edit(withBatches(t, expression, 0), document, action)
		got, err := edit(withBatches(t, expression, 1+g.IntN(8)), document, action)
		if got != want || (err == nil) != (wantErr == nil) {
			t.Fatalf("%s at %s\n got %q, %v\nwant %q, %v\n%q", action, expression, got, err, want, wantErr, document)
		}
		if err == nil {
			if err := Check(source(got), true); err != nil {
				t.Fatalf("%s at %s: %v\n%q\n%q", action, expression, err, document, got)
			}
		}
	}
}

func TestEveryEncodingIsReadAndKept(t *testing.T) {
	for _, c := range []struct {
		declared    string
		encoding    encoding.Encoding
		text, euros string
	}{
		{"UTF-8", unicode.UTF8BOM, "é😀", "€"},
		{"UTF-16", unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), "é😀", "€"},
		{"UTF-16", unicode.UTF16(unicode.BigEndian, unicode.UseBOM), "é😀", "€"},
		{"UTF-16BE", unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), "é", "€"},
		{"windows-1252", charmap.Windows1252, "é", "€"},
		{"ISO-8859-1", charmap.ISO8859_1, "é\u0080", "&#8364;"},
		{"US-ASCII", charmap.ISO8859_1, "e", "&#8364;"},
		{"KOI8-R", charmap.KOI8R, "ж", "&#8364;"},
		{"Shift_JIS", japanese.ShiftJIS, "日本", "&#8364;"},
		{"IBM037", charmap.CodePage037, "é", "&#8364;"},
		{"IBM01140", charmap.CodePage1140, "é", "€"},
	} {
		text := strings.Repeat(c.text, 50_000)
		encoded := func(value string) string {
			document, err := c.encoding.NewEncoder().String(
				`<?xml version="1.0" encoding="` + c.declared + "\"?>\r\n<r><a>" + text + "</a><b>" + value + "</b></r>")
			if err != nil {
				t.Fatal(err)
			}
			return document
		}
		if got := collect(t, compileStrict(t, "//a").Values, encoded("x")); got != text {
			t.Errorf("%s is read as %.20q", c.declared, got)
		}
		if got, err := edit(compileStrict(t, "//b"), encoded("x"), "set €"); err != nil || got != encoded(c.euros) {
			t.Errorf("%s is not kept by an edit: %v", c.declared, err)
		}
	}
}

func TestEncodingFaults(t *testing.T) {
	for document, want := range map[string]string{
		`<?xml version="1.0" encoding="UTF-16"?><r/>`:                  "declares the encoding UTF-16, but looks like utf-8",
		"\xEF\xBB\xBF<?xml version='1.0' encoding='latin1'?><r/>":      "looks like utf-8",
		`<?xml version="1.0" encoding="klingon"?><r/>`:                 `"klingon" is not supported`,
		"<?xml version='1.0' encoding='us-ascii'?>\n<r>\xE9</r>":       "line 2, column 4: the bytes here are not valid us-ascii",
		"\xFF\xFE<\x00r\x00>\x00\x00\xD8<\x00/\x00r\x00>\x00":          "line 1, column 4: the bytes here are not valid",
		"\xFF\xFE\x00\x00<\x00\x00\x00r\x00\x00\x00/\x00\x00\x00>\x00": "UTF-32",
	} {
		if err := Check(source(document), true); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v, want %s", document, err, want)
		}
	}
}

func TestAnExternalEntityIsAnErrorUnlessAllowed(t *testing.T) {
	document := `<!DOCTYPE r [<!ENTITY e SYSTEM "` + saved(t, "<a>outside</a>") + `">]><r>1&e;2</r>`
	if _, ok := errors.AsType[*UnreadEntityError](Check(source(document), true)); !ok {
		t.Error("the entity went unnoticed")
	}
	var got, name string
	src := Source{Reader: strings.NewReader(document), OnUnread: func(e *UnreadEntityError) { name = e.Name }}
	if err := compileStrict(t, "/r").Values(src, func(s string) error { got = s; return nil }); err != nil || got != "12" || name != "e" {
		t.Errorf("got %q without &%s;, %v", got, name, err)
	}
}

func TestFormatChangesOnlyBlankTextAndSettles(t *testing.T) {
	g := newGenerator(t)
	content := compileStrict(t, "//text()[normalize-space()] | //@* | //comment() | //*[not(*)][not(comment() | processing-instruction())]")
	for range 500 {
		document := g.document()
		var once, twice bytes.Buffer
		if err := cmp.Or(Format(&once, source(document), "  "), Format(&twice, source(once.String()), "  ")); err != nil {
			t.Fatal(err)
		}
		if once.String() != twice.String() || collect(t, content.Markup, once.String()) != collect(t, content.Markup, document) {
			t.Fatalf("%q\nbecomes %q\nand then %q", document, &once, &twice)
		}
	}
}

// Lines on z/OS end in NL, which XML 1.0 does not count as white space.
func TestEBCDICNewLinesAreReadAndKept(t *testing.T) {
	encoded := func(value string) string {
		document, _ := charmap.CodePage037.NewEncoder().String("<?xml version='1.0' encoding='IBM-037'?>\u0085<r\u0085a='" + value + "'/>\u0085")
		return document
	}
	if got, err := edit(compileStrict(t, "//@a"), encoded("1"), "set 2"); err != nil || got != encoded("2") {
		t.Errorf("got %q, %v", got, err)
	}
}
