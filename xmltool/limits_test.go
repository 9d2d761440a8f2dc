package xmltool

import (
	"bytes"
	"fmt"
	"strings"
	"testing"
)

func TestOnlyVersion11MayReferToControlCharacters(t *testing.T) {
	const body = `<a n="&#7;">&#x1b;[0m</a>`
	q := compileStrict(t, "/a")
	if got := collect(t, q.Values, `<?xml version="1.1"?>`+body); got != "\x1b[0m" {
		t.Errorf("the value is %q", got)
	}
	if got := collect(t, q.Markup, `<?xml version="1.1"?>`+body); got != `<a n="&#7;">&#27;[0m</a>` {
		t.Errorf("the markup is %q", got)
	}
	for _, document := range []string{body, `<?xml version="1.1"?><a>&#0;</a>`, "<?xml version=\"1.1\"?><a>\x1b</a>"} {
		if Check(source(document), true) == nil {
			t.Errorf("%q passes", document)
		}
	}
}

// The sizes in these tests are such that a quadratic cost would run into the test's time limit.

func TestManyAttributesOfOneElement(t *testing.T) {
	const count = 200_000
	var document, want strings.Builder
	built := NewDocument()
	root, _ := built.Top().AddElement("a", "")
	for i := range count {
		fmt.Fprintf(&document, ` a%d="1"`, i)
		fmt.Fprintf(&want, ` a%d="2"`, i)
		_ = root.SetAttribute(fmt.Sprint("a", i), "1")
		_ = root.SetAttribute(fmt.Sprint("a", i), "2")
	}
	change, _ := SetValue("2")
	edited, err := compileStrict(t, "/a/@*").Edit(source("<a"+document.String()+" />"), change)
	if err != nil {
		t.Fatal(err)
	}
	var got bytes.Buffer
	if err := edited.Write(&got); err != nil || got.String() != "<a"+want.String()+" />" || built.Text() != got.String() {
		t.Errorf("got %.60s and %.60s, %v", got.String(), built.Text(), err)
	}
}

func TestQuestionsAboutEarlierSiblings(t *testing.T) {
	const count = 100_000
	var document strings.Builder
	for i := range count {
		fmt.Fprintf(&document, "<a><b>%d</b></a>", i%1000+1)
	}
	text := "<r>" + document.String() + "</r>"
	for expression, want := range map[string]string{
		"count(//a[sum(preceding-sibling::a/b) < 11])":                "5",
		"count(//a[count(following-sibling::a/b) < 3])":               "3",
		"count(//b[not(. = ../preceding-sibling::a/b)])":              "1000",
		"count(//b[count(../preceding-sibling::a) < 7])":              "7",
		"count(//a[string(preceding-sibling::a/b) = 1])":              "99999",
		"count(//a[preceding-sibling::a[position() = last()]/b = 1])": "99999",
	} {
		if got := collect(t, compileStrict(t, expression).Values, text); got != want {
			t.Errorf("%s = %s, want %s", expression, got, want)
		}
	}
	first := mustParse(t, text).Root().FirstChild()
	for _, q := range []*Query{compileStrict(t, "preceding-sibling::a"), compileStrict(t, "preceding::a")} {
		for n := first.NextSibling(); n.Exists(); n = n.NextSibling() {
			if found, err := n.SelectFirst(q); err != nil || found != first {
				t.Fatalf("%s gives another node, %v", q.source, err)
			}
		}
	}
}

func TestPrefixHints(t *testing.T) {
	const document = `<r xmlns="urn:d" xmlns:b="urn:b"><b:amt b:ccy="EUR">1</b:amt><id xmlns="">2</id></r>`
	strict := Names{Strict: true}
	for _, c := range []struct {
		expression string
		names      Names
		want       string
	}{
		{"//amt", Names{}, "<b:amt> in the namespace urn:b; write b:amt"},
		{"sum(//amt)", Names{}, "write b:amt"},
		{"//b:amt/@ccy", Names{}, "write @b:ccy"},
		{"//b:id", Names{}, "<id> in no namespace; write id"},
		{"/r", strict, "bind the prefix p to that namespace, and write p:r"},
		{"/r", Names{Strict: true, Namespaces: map[string]string{"d": "urn:d"}}, "; write d:r"},
		{"//b:amt[. = 7]", Names{}, ""},
		{"//absent", Names{}, ""},
		{"//amt | //id", Names{}, ""},
	} {
		q, err := Compile(c.expression, c.names)
		if err != nil {
			t.Fatal(err)
		}
		got := ""
		src := source(document)
		src.OnHint = func(hint string) { got = hint }
		err = q.Values(src, func(string) error { return nil })
		if err != nil || !strings.HasSuffix(got, c.want) || c.want == "" && got != "" {
			t.Errorf("%s: the hint is %q, want %q (%v)", c.expression, got, c.want, err)
		}
		if fromTree := mustParse(t, document).Root().PrefixHint(q); c.want != "" && fromTree != got {
			t.Errorf("%s: the hint from the tree is %q", c.expression, fromTree)
		}
	}
}
