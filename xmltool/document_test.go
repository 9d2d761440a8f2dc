package xmltool

import (
	"slices"
	"strings"
	"testing"
)

func mustParse(t *testing.T, text string) *Document {
	t.Helper()
	d, err := ParseDocument(text)
	if err != nil {
		t.Fatal(err)
	}
	return d
}

func TestSave(t *testing.T) {
	for document, want := range map[string]string{
		"<!--c--><r> <a></a><b/><m>t<i><j/></i></m><e><!--x--></e></r>": "\uFEFF<!--c-->\n<r>\n  <a></a>\n  <b />\n" +
			"  <m>t<i><j /></i></m>\n  <e>\n    <!--x-->\n  </e>\n</r>",
		"<r xml:space='preserve'> <a/></r>":                          "\uFEFF<r xml:space=\"preserve\"> <a /></r>",
		"<?xml version='1.0' encoding='latin1'?><r a='€'>é</r>":      "<?xml version=\"1.0\" encoding=\"latin1\"?>\n<r a=\"&#8364;\">\xE9</r>",
		"<?xml version='1.0' encoding='ascii'?><r><![CDATA[é]]></r>": "<?xml version=\"1.0\" encoding=\"ascii\"?>\n<r>&#233;</r>",
	} {
		var out strings.Builder
		if err := mustParse(t, document).Save(&out, true); err != nil || out.String() != want {
			t.Errorf("%s is saved as %q, %v; want %q", document, &out, err, want)
		}
	}
	if mustParse(t, "<?xml version='1.0' encoding='ascii'?><très/>").Save(new(strings.Builder), true) == nil {
		t.Error("a name was saved in an encoding that cannot spell it")
	}
}

// Whatever is asked of a document, it refuses or stays well-formed, and XPath sees its nodes in order.
func TestRandomChanges(t *testing.T) {
	g := newGenerator(t)
	everything, union := compileStrict(t, "//node()"), compileStrict(t, "//text() | //* | //comment() | //processing-instruction()")
	targets := compileStrict(t, "//node() | //* | //@*")
	name := func() string {
		return g.pick("a", "b", "p:a", "q:a", "xmlns", "xmlns:p", "xmlns:q", "xml:lang", "1", "")
	}
	value := func() string { return g.pick("", "u", "v", testURI, "]]", "]]>", "--", "?>", "<&\"\r", "\x00") }
	for range 400 {
		d := mustParse(t, g.pick("<r/>", g.document()))
		for range 30 {
			nodes, _ := d.Top().Select(targets)
			n := nodes[g.IntN(len(nodes))]
			switch g.IntN(6) {
			case 0:
				_ = n.SetValue(value())
			case 1:
				_ = n.SetAttribute(name(), value())
			case 2:
				_ = n.DeclareNamespace(g.pick("", "p", "q", "xsi"), value())
			case 3:
				_ = n.SetSchemaLocation(value(), value())
			default:
				_, _ = n.AddElement(name(), value())
			}
			walked, _ := d.Top().Select(everything)
			if sorted, _ := d.Top().Select(union); !slices.Equal(walked, sorted) {
				t.Fatalf("nodes are out of order in %s", d.Text())
			}
		}
		var out strings.Builder
		if err := d.Save(&out, true); err != nil {
			t.Fatal(err)
		}
		for _, text := range []string{d.Text(), out.String()} {
			if _, err := ParseDocument(text); err != nil {
				t.Fatalf("%v\n%s", err, text)
			}
		}
	}
}

func TestANodeThatWasCutOutCanStillBeSearched(t *testing.T) {
	d := mustParse(t, "<r><a><b>1</b><c>2</c></a></r>")
	a := d.Root().FirstChild()
	if err := d.Root().SetValue("x"); err != nil {
		t.Fatal(err)
	}
	found, err := a.Select(compileStrict(t, "c | b | .. | following::*"))
	if err != nil || len(found) != 2 || found[0].Value()+found[1].Value() != "12" {
		t.Errorf("found %v, %v", found, err)
	}
}

// These are the reasons that docs/architecture.md gives for a scanner of our own.
func TestWhereTheLibraryParserErrs(t *testing.T) {
	for document, wellFormed := range map[string]bool{
		`<a/><b/>`:         false,
		`<a b="1" b="2"/>`: false,
		`<!DOCTYPE a [<!ENTITY e "x">]><a>&e;</a>`: true,
		"\xFF\xFE<\x00a\x00/\x00>\x00":             true,
	} {
		if err := Check(source(document), true); (err == nil) != wellFormed {
			t.Errorf("%q gives %v", document, err)
		}
		if _, err := parseByLibrary(document); (err == nil) == wellFormed {
			t.Errorf("xmlquery now reads %q rightly", document)
		}
	}
}
