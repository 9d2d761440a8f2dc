package xmltool

import (
	"fmt"
	"math/rand/v2"
	"os"
	"strconv"
	"strings"
	"testing"
)

const testURI = "urn:p"

// generator makes documents and expressions over a few names and values, so that they often meet.
type generator struct {
	*rand.Rand
	// portable avoids what libxml2 gets wrong; TestDeparturesOfLibxml2 lists that.
	portable bool
	ids      int
}

// newGenerator is seeded with 1, or with $SEED to look further.
func newGenerator(t *testing.T) *generator {
	seed, _ := strconv.ParseUint(os.Getenv("SEED"), 10, 64)
	t.Logf("seed %d", max(seed, 1))
	return &generator{Rand: rand.New(rand.NewPCG(max(seed, 1), 0))}
}

func (g *generator) pick(choices ...string) string { return choices[g.IntN(len(choices))] }

func (g *generator) oneIn(n int) bool { return g.IntN(n) == 0 }

func (g *generator) word() string {
	return g.pick("1", "2", "3", " 2 ", "-1.5", "0.25", "0", "x", "x y", "é€", "i2", "i1 i3", "10")
}

func (g *generator) document() string {
	g.ids = 0
	var text strings.Builder
	text.WriteString(g.pick("", `<?xml version="1.0"?>`) + g.pick("", "<!--top-->", "<?t top?>\n"))
	if g.portable {
		text.WriteString("<!--before the root-->")
	}
	text.WriteString(`<r xmlns:p="` + testURI + `"` + g.pick("", ` xml:lang="en-GB"`, ` n='2'`) + ">")
	for range 3 + g.IntN(g.IntN(12)+1) {
		g.element(&text, 3)
		g.leaf(&text)
	}
	return text.String() + "</r>" + g.pick("", "\n", "<!--end-->")
}

func (g *generator) element(text *strings.Builder, depth int) {
	name := g.pick("a", "a", "b", "b", "c", "p:a")
	text.WriteString("<" + name)
	for _, attribute := range []string{"n", "m", "p:n"} {
		quote := g.pick(`"`, "'")
		if g.oneIn(3) {
			text.WriteString(g.pick(" ", "\n  ") + attribute + "=" + quote + g.word() + g.pick("", "", "", "\n") + quote)
		}
	}
	if g.oneIn(4) {
		g.ids++
		fmt.Fprintf(text, ` xml:id="i%d"`, g.ids)
	}
	if g.oneIn(8) {
		text.WriteString(g.pick(` xml:lang="nl"`, ` xml:lang="EN"`, ` xmlns="`+testURI+`"`, ` xmlns:q="urn:q"`))
	}
	if g.oneIn(6) {
		text.WriteString(g.pick("/>", " />"))
		return
	}
	text.WriteString(">")
	g.leaf(text)
	for range g.IntN(depth + 1) {
		g.element(text, depth-1)
		g.leaf(text)
	}
	text.WriteString("</" + name + ">")
}

func (g *generator) leaf(text *strings.Builder) {
	switch g.IntN(10) {
	case 0, 1, 2, 3:
		text.WriteString(g.word())
	case 4:
		text.WriteString(g.pick("\n  ", "\r\n", "&lt;&#65;", "]]", ">", "<![CDATA[<x>]]>", "1<![CDATA[2]]>3"))
	case 5:
		text.WriteString(g.pick("<!--1-->", "<!--x-->2", "<?t 3?>", "1<?u x?>"))
	}
}

// step returns a location step, and whether it may select attributes or namespaces.
func (g *generator) step(depth int, fromAttribute bool) (string, bool) {
	axis := g.pick("", "", "", "", "", "@", "child::", "descendant::", "descendant-or-self::", "self::", "attribute::",
		"namespace::", "parent::", "ancestor::", "ancestor-or-self::", "following-sibling::", "preceding-sibling::",
		"following::", "preceding::")
	test := g.pick("a", "b", "c", "*", "*", "*", "p:a", "p:*", "node()", "node()", "text()",
		g.pick("comment()", "processing-instruction()", "processing-instruction('t')"))
	attribute := fromAttribute && strings.HasSuffix(axis, "self::")
	switch {
	case g.oneIn(12):
		return g.pick(".", ".."), fromAttribute
	case axis == "@" || axis == "attribute::":
		test = g.pick("n", "n", "m", "*", "p:n", "p:*", "node()")
		attribute = true
	case axis == "namespace::" && g.portable:
		return "namespace::" + g.pick("p", "q", "xml") + "/..", false
	case axis == "namespace::":
		test = g.pick("*", "p", "node()")
		attribute = true
	case axis == "following::" && fromAttribute && g.portable:
		axis = "parent::"
	}
	return axis + test + g.predicates(depth, attribute), attribute
}

func (g *generator) predicates(depth int, attribute bool) string {
	text := ""
	for g.oneIn(3) {
		switch {
		case depth == 0 || g.oneIn(2):
			text += "[" + g.pick("1", "2", "last()", "last() - 1", "position() < 3", "position() > 1", "@n", "@n = 2",
				"not(@m)", ". = 2", "b", "position() mod 2 = 0") + "]"
		case g.oneIn(6):
			text += "[" + g.number(depth-1, attribute) + "]"
		default:
			text += "[" + g.boolean(depth-1, attribute) + "]"
		}
	}
	return text
}

func (g *generator) nodeSet(depth int, attribute bool) (string, bool) {
	var text string
	switch choice := g.IntN(12); {
	case choice == 0 && depth > 0:
		left, a := g.nodeSet(depth-1, attribute)
		right, b := g.nodeSet(depth-1, attribute)
		return left + " | " + right, a || b
	case choice == 1 && depth > 0:
		text, attribute = g.nodeSet(depth-1, attribute)
		text = "(" + text + ")" + g.predicates(depth, attribute)
	case choice == 2 && depth > 0 && g.oneIn(2):
		text = "(id(" + g.pick("'i1'", "'i3 i2'", "//@n", "@m") + ") | /..)"
		attribute = false
	case choice < 6:
		text = g.pick("//a", "//*", "/r/*", "/r/a", "//b", "//node()")
		attribute = false
		text += g.predicates(depth, false)
	default:
		text, attribute = g.step(depth, attribute)
	}
	for range g.IntN(3) {
		separator := g.pick("/", "/", "/", "//")
		var next string
		next, attribute = g.step(depth, attribute)
		text += separator + next
	}
	return text, attribute
}

func (g *generator) nodes(depth int, attribute bool) string {
	text, _ := g.nodeSet(depth, attribute)
	return text
}

// downward returns a path of the kind that can often be streamed.
func (g *generator) downward() string {
	text := g.pick("/r", "/*", "//a", "//*", "/r/*", "//b") + g.predicates(1, false)
	for range g.IntN(3) {
		text += g.pick("/", "/", "//") + g.pick("a", "b", "*", "node()", "text()", "@n", "comment()") + g.predicates(1, false)
	}
	if g.oneIn(4) {
		step, _ := g.step(1, false)
		text += "/" + step
	}
	if g.oneIn(8) {
		text += " | " + g.downward()
	}
	return text
}

func (g *generator) operand(depth int, attribute bool) string {
	return "(" + []func(int, bool) string{g.nodes, g.nodes, g.number, g.text, g.boolean}[g.IntN(5)](depth, attribute) + ")"
}

// fill replaces each capital in a pattern: N a node set, D a number, T text, B a boolean, X any of them.
func (g *generator) fill(pattern string, depth int, attribute bool) string {
	var text strings.Builder
	kinds := map[rune]func(int, bool) string{'N': g.nodes, 'D': g.number, 'T': g.text, 'B': g.boolean, 'X': g.operand}
	for _, r := range pattern {
		if kind := kinds[r]; kind != nil {
			text.WriteString(kind(max(depth-1, 0), attribute))
		} else {
			text.WriteRune(r)
		}
	}
	return text.String()
}

func (g *generator) boolean(depth int, attribute bool) string {
	if depth == 0 {
		return g.fill(g.pick("true()", "false()", "lang('en')", "boolean(N)", "boolean(N)", "(N = D)", "(N != T)"), 0, attribute)
	}
	if g.oneIn(6) && !attribute {
		sideways := g.pick("preceding::", "following::", "preceding-sibling::", "following-sibling::") +
			g.pick("a", "*", "node()", "*[@m]") + g.pick("", "/@n", "/b", "//text()")
		op := g.pick(" = ", " = ", " < ", " >= ")
		return g.fill(g.pick("(@n"+op+sideways+")", "("+sideways+op+".)", "("+sideways+op+"T)", "boolean("+sideways+")"), depth, false)
	}
	if g.oneIn(6) {
		upwards := g.pick("..", "../..", "ancestor::a", "ancestor::*[1]", "ancestor-or-self::*[b]", "parent::*[@n]") +
			g.pick("/a", "/*/@n", "//text()", "/*[last()]")
		return g.fill(g.pick("(@n = "+upwards+")", "("+upwards+" > .)", "("+upwards+" != T)", "(count("+upwards+") > 1)"), depth, attribute)
	}
	return g.fill(g.pick("(X = X)", "(X != X)", "(X < X)", "(X <= X)", "(X > X)", "(X >= X)", "(N = N)", "(X and X)",
		"(X or X)", "(B or B and B)", "not(X)", "boolean(X)", "starts-with(T, T)", "contains(N, T)"), depth, attribute)
}

func (g *generator) number(depth int, attribute bool) string {
	if depth == 0 {
		return g.pick("0", "1", "2", "3", "1.5", ".25", "number()", "string-length()", "count(*)")
	}
	return g.fill(g.pick("count(N)", "count(N)", "sum(N)", "sum((N)[. = . + 0])", "number(X)", "string-length(T)", "floor(X)",
		"ceiling(D)", "round(D)", "(X + X)", "(D - D * D)", "(D div D)", "(D mod D)", "-X"), depth, attribute)
}

func (g *generator) text(depth int, attribute bool) string {
	if depth == 0 {
		return g.pick("'"+g.word()+"'", "'"+g.word()+"'", "''", "name()", "local-name()", "string()", "normalize-space()")
	}
	return g.fill(g.pick("string(N)", "string(B)", "string(round(D * 8) mod 1000 div 8)", "name(N)", "local-name(N)",
		"namespace-uri(N)", "concat(T, N, B)", "substring(T, D)", "substring(N, D, D)", "substring-before(N, T)",
		"substring-after(N, T)", "normalize-space(N)", "translate(N, T, T)"), depth, attribute)
}
