package xmltool

import (
	"fmt"
	"strings"
	"testing"

	"github.com/antchfx/xmlquery"
	library "github.com/antchfx/xpath"
)

// libraryValue evaluates with the engine that comes with xmlquery.
func libraryValue(top *xmlquery.Node, expression string) (value string) {
	defer func() {
		if recover() != nil {
			value = "a panic"
		}
	}()
	compiled, err := library.Compile(expression)
	if err != nil {
		return "an error"
	}
	return fmt.Sprint(compiled.Evaluate(xmlquery.CreateXPathNavigator(top)))
}

// The document has only elements, plain attributes and text, so no navigator could show it differently. If the
// library's answers change, so must the reasons in docs/architecture.md.
func TestWhereTheLibraryEngineIsWrong(t *testing.T) {
	const document = `<r><a n="1"><b>1</b><b>2</b></a><a n="2"><b> 3 </b><b>4</b></a><c/></r>`
	root, err := parseByScanner(document)
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct{ expression, right, library string }{
		{"count(//b)", "4", "4"},
		{"count(//b/..)", "2", "4"},
		{"count(//a/following-sibling::*)", "2", "3"},
		{"count(//r[count(.//b/..) = 2])", "1", "0"},
		{"string((//b[2] | //b[1])[1])", "1", "2"},
		{"string(//c/preceding::b[1])", "4", " 3 "},
		{"count(//b[position() > 1][1])", "2", "1"},
		{"true() = 'a'", "true", "false"},
		{"starts-with(//a/@n, 1)", "true", "a panic"},
		{"1 div 0", "Infinity", "+Inf"},
		{"sum(//b)", "10", "7"},
		{"count(//b[lang('en')])", "0", "an error"},
		{"count(id('x'))", "0", "an error"},
		{"count(/r/namespace::*)", "1", "a panic"},
	} {
		if got := collect(t, compileStrict(t, c.expression).Values, document); got != c.right {
			t.Errorf("%s = %s, want %s", c.expression, got, c.right)
		}
		if got := libraryValue(root.Parent, c.expression); got != c.library {
			t.Errorf("%s = %s in the library, no longer %s", c.expression, got, c.library)
		}
	}
}

func TestValues(t *testing.T) {
	const document = `<?xml version="1.0"?><!DOCTYPE r [<!ATTLIST b key ID #IMPLIED kind (x|y) "x"><!ENTITY e "<i>&#38;amp;</i>">]>` +
		"<r xmlns:p='urn:p' n='1\n2' xml:lang='en-GB'> <b key=' k '>a<![CDATA[<]]>c</b><?go now?><div>6</div><mod>4</mod>&e;</r>"
	for _, line := range strings.Split(`count(/node()) => 1
count(/r/node()) => 6
count(/r/@*) => 2
/r/@n => 1 2
//b/text() => a<c
//processing-instruction('go') => now
id('k')/@kind => x
//i => &
/r/namespace::* => http://www.w3.org/XML/1998/namespace|urn:p
count(//*[lang('EN')]) + count(//*[lang('e')]) => 5
/r/div div /r/mod => 1.5
/r/div mod/r/mod => 2
count(/*/*) * count(*) => 4
child :: r / @ n => 1 2
- - 1 - -1 => 2
3 > 2 > 1 => false
1.=1 and .5=0.5 => true
-5 mod 2 => -1
0 div 0 = 0 div 0 => false
-1 div 0 => -Infinity
1 div round(-0.2) => -Infinity
round(2.5) + round(-2.5) => 1
round(0.49999999999999994) => 0
0.1 + 0.2 => 0.3
string(0.1 + 0.2) => 0.30000000000000004
1000000 * 1000000 * 1000000 * 1000 => 1000000000000000000000
1 div 10000000 => 0.0000001
number('+1') => NaN
substring('12345', 1.5, 2.6) => 234
substring('12345', 0, 3) => 12
concat('[', substring('12345', 0 div 0, 3), substring('12345', -1 div 0, 1 div 0), ']') => []
substring('12345', -42, 1 div 0) => 12345
substring('a😀c', 2, 1) => 😀
translate('--aaa--', 'abc-', 'ABC') => AAA
substring-after('abc', '') => abc
//nothing = false() => true
//nothing != //nothing => false
name(/r/*[last()]/preceding-sibling::*[position() = 2]) => div`, "\n") {
		expression, want, _ := strings.Cut(line, " => ")
		if got := collect(t, compileStrict(t, expression).Values, document); got != want {
			t.Errorf("%s = %q, want %q", expression, got, want)
		}
	}
}

func TestSumIsExact(t *testing.T) {
	document := "<r>" + strings.Repeat("<a>1234567.01</a>", 100_000) + "</r>"
	if got := collect(t, compileStrict(t, "sum(//a)").Values, document); got != "123456701000" {
		t.Errorf("the sum is %s", got)
	}
}

func TestBadExpressions(t *testing.T) {
	for expression, want := range map[string]string{
		"":                         "column 1: expected a path",
		"//a junk":                 `column 5: expected an operator or the end, found "junk"`,
		"a[1":                      `expected "]"`,
		"a/":                       "expected a name",
		"'a":                       "never closed",
		"1e3":                      "expected an operator",
		"cout(a)":                  "count",
		"count(1)":                 "count() needs a node set, but this is a number",
		"concat('a')":              "takes 2 arguments or more, not 1",
		"a | 'b'":                  "| needs a node set",
		"ancester::a":              "ancestor",
		"q:a":                      "the namespace prefix q is not bound",
		"$v":                       "the variable $v has no value",
		"a/string()":               "a function cannot be a step",
		"..[1]":                    "no predicate here",
		strings.Repeat("(", 99999): "nests more than 1000 deep",
	} {
		if _, err := Compile(expression, Names{Strict: true}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.20s: got %v, want %s", expression, err, want)
		}
	}
}

func FuzzXPath(f *testing.F) {
	for _, seed := range []string{"//a[@n = 1]/b | /r/*[last()]", "sum(//b) div count(//a/following::*[2])", "id(name(.))/.."} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, expression string) {
		const document = `<r><a n="1"><b>1</b>x<b>2</b></a><!--c--><a xmlns:p="urn:p"><p:b/></a></r>`
		if _, err := Compile(expression, Names{Strict: true}); err != nil || len(expression) > 80 {
			return
		}
		got, want := withBatches(t, expression, 1), withBatches(t, expression, 0)
		streamed, whole := collect(t, got.Markup, document), collect(t, want.Markup, document)
		if streamed != whole {
			t.Errorf("streamed %q, from the tree %q", streamed, whole)
		}
	})
}
