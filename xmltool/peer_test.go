package xmltool

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"amt/internal/testenv"
)

func source(text string) Source { return Source{Reader: strings.NewReader(text)} }

func compileStrict(t *testing.T, expression string) *Query {
	t.Helper()
	q, err := Compile(expression, Names{Strict: true, Namespaces: map[string]string{"p": testURI}})
	if err != nil {
		t.Fatal(err)
	}
	return q
}

// collect returns what Values or Markup gives, with a bar between the results.
func collect(t *testing.T, each func(Source, func(string) error) error, document string) string {
	t.Helper()
	var results []string
	if err := each(source(document), func(s string) error { results = append(results, s); return nil }); err != nil {
		t.Fatalf("%v\n%s", err, document)
	}
	return strings.Join(results, "|")
}

func saved(t *testing.T, document string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "document.xml")
	if err := os.WriteFile(path, []byte(document), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

// xmllint returns the text of an expression in each file. Its command line cannot bind a prefix, so p: is spelt out.
func xmllint(t *testing.T, expression string, paths ...string) []string {
	t.Helper()
	inSpace := "*[namespace-uri() = '" + testURI + "']"
	expression = strings.NewReplacer("p:*", inSpace, "p:a", inSpace+"[local-name() = 'a']", "p:n", inSpace).Replace(expression)
	args := append([]string{"--nonet", "--noent", "--nocdata", "--xpath", "concat(" + expression + ", '¶')"}, paths...)
	output, err := exec.Command(testenv.Need(t, "xmllint"), args...).Output()
	if err != nil {
		t.Fatalf("xmllint --xpath %s: %v", expression, err)
	}
	return strings.Split(strings.TrimSuffix(string(output), "¶\n"), "¶\n")
}

// fingerprint returns an expression whose text tells the size of a node set, and which nodes stand where in it.
// It avoids (...)[last()], for which libxml2 takes a short cut that can leave the set.
func fingerprint(nodes string) string {
	text := fmt.Sprintf("concat(count(%[1]s), boolean(%[1]s), name(%[1]s), '=', %[1]s", nodes)
	for _, position := range []string{"1", "2", "3", "position() = last()"} {
		text += fmt.Sprintf(", ' ', name(%[1]s), count(%[1]s/preceding::node()), '.', count(%[1]s/ancestor::node())",
			"("+nodes+")["+position+"]")
	}
	return text + ")"
}

func TestAgreesWithXmllint(t *testing.T) {
	g := newGenerator(t)
	g.portable = true
	var all strings.Builder
	for range 40 {
		documents := []string{g.document(), g.document(), g.document()}
		paths := []string{saved(t, documents[0]), saved(t, documents[1]), saved(t, documents[2])}
		for range 25 {
			plain := g.fill(g.pick("B", "T", "T", "round(D * 8) mod 1000 div 8"), 3, false)
			expression := plain
			if !g.oneIn(3) {
				plain = g.fill(g.pick("N", "N", "N", "//*[B]"), 3, false)
				expression = fingerprint(plain)
			}
			all.WriteString(plain)
			q := compileStrict(t, expression)
			for i, want := range xmllint(t, expression, paths...) {
				if got := collect(t, q.Values, documents[i]); got != want {
					t.Errorf("%s\n got %q\nwant %q\n%q", plain, got, want, documents[i])
					break
				}
			}
		}
	}
	for _, part := range strings.Fields(`child:: descendant:: descendant-or-self:: self:: attribute:: namespace:: parent::
		ancestor:: ancestor-or-self:: following-sibling:: preceding-sibling:: following:: preceding:: last( position( count(
		id( local-name( namespace-uri( name( string( concat( starts-with( contains( substring-before( substring-after(
		substring( string-length( normalize-space( translate( boolean( not( true( false( lang( number( sum( floor( ceiling(
		round( | )]`) {
		if !strings.Contains(all.String(), part) {
			t.Errorf("no expression had %s", part)
		}
	}
}

// These are the cases that the generator's portable mode avoids. Each value is the one that XPath 1.0 prescribes.
func TestDeparturesOfLibxml2(t *testing.T) {
	const document = `<r n="1"><a>1e3</a><b>-</b><c><?empty?></c></r><!--end-->`
	for _, c := range []struct{ why, expression, want string }{
		{"it reads exponents", "string(number(//a))", "NaN"},
		{"it reads a lone minus as zero", "string(number(//b))", "NaN"},
		{"it writes exponents", "string(100000 * 100000)", "10000000000"},
		{"it writes too few digits to tell the number from its neighbours", "string(1 div 3)", "0.3333333333333333"},
		{"after an attribute it skips the element's children", "count(/r/@n/following::*)", "3"},
		{"it leaves out a root element that nothing precedes", "count(/comment()/preceding::*)", "4"},
		{"it finds an empty instruction equal to no node", "string(//c = //c/node())", "true"},
		{"it sorts namespace nodes before their element", "name((/r/namespace::* | /r)[1])", "r"},
	} {
		if got := collect(t, compileStrict(t, c.expression).Values, document); got != c.want {
			t.Errorf("%s = %s, want %s", c.expression, got, c.want)
		}
		t.Logf("%s: xmllint gives %s: %s", c.expression, xmllint(t, c.expression, saved(t, document)), c.why)
	}
}
