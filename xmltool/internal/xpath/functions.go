package xpath

import (
	"fmt"
	"math"
	"strings"
	"sync"
	"unicode/utf8"

	"amt/internal/base/phrase"
	"amt/internal/base/suggest"
	"amt/xmltool/internal/scan"
)

// function is one of the core library. It has a body of its result's type, except for the conversions and id, which
// the evaluator knows itself.
type function struct {
	name       string
	result     Type
	parameters []Type
	required   int // with none required, a missing argument is the context node
	variadic   bool
	uses       uses

	truth  func(call) bool
	number func(call) float64
	text   func(call) string
}

// call gives a function its arguments.
type call struct {
	e    *Evaluator
	args []*expr
	context
}

func (c call) text(i int) string    { return c.e.text(c.args[i], c.context) }
func (c call) number(i int) float64 { return c.e.number(c.args[i], c.context) }

// name returns the name of the first node of the argument.
func (c call) name() (prefix, local, uri string) {
	if n, ok := c.e.first(c.args[0], c.context); ok {
		return n.name()
	}
	return "", "", ""
}

var library = sync.OnceValue(func() []function {
	nodes := []Type{NodeSet}
	number := []Type{Number}
	text := []Type{String}
	twoTexts := []Type{String, String}
	return []function{
		{name: "last", result: Number, uses: usesSize, number: func(c call) float64 { return float64(c.size) }},
		{name: "position", result: Number, uses: usesPosition, number: func(c call) float64 { return float64(c.position) }},
		{name: "count", result: Number, parameters: nodes, required: 1,
			number: func(c call) float64 { return float64(c.e.count(c.args[0], c.context)) }},
		{name: "id", result: NodeSet, parameters: nodes, required: 1},
		{name: "local-name", result: String, parameters: nodes,
			text: func(c call) string { _, local, _ := c.name(); return local }},
		{name: "namespace-uri", result: String, parameters: nodes,
			text: func(c call) string { _, _, uri := c.name(); return uri }},
		{name: "name", result: String, parameters: nodes,
			text: func(c call) string { prefix, local, _ := c.name(); return scan.QName(prefix, local) }},

		{name: "string", result: String, parameters: text},
		{name: "concat", result: String, parameters: twoTexts, required: 2, variadic: true, text: concat},
		{name: "starts-with", result: Boolean, parameters: twoTexts, required: 2,
			truth: func(c call) bool { return strings.HasPrefix(c.text(0), c.text(1)) }},
		{name: "contains", result: Boolean, parameters: twoTexts, required: 2,
			truth: func(c call) bool { return strings.Contains(c.text(0), c.text(1)) }},
		{name: "substring-before", result: String, parameters: twoTexts, required: 2, text: substringBefore},
		{name: "substring-after", result: String, parameters: twoTexts, required: 2,
			text: func(c call) string { _, after, _ := strings.Cut(c.text(0), c.text(1)); return after }},
		{name: "substring", result: String, parameters: []Type{String, Number, Number}, required: 2, text: substring},
		{name: "string-length", result: Number, parameters: text,
			number: func(c call) float64 { return float64(utf8.RuneCountInString(c.text(0))) }},
		{name: "normalize-space", result: String, parameters: text,
			text: func(c call) string { return strings.Join(words(c.text(0)), " ") }},
		{name: "translate", result: String, parameters: []Type{String, String, String}, required: 3, text: translate},

		{name: "boolean", result: Boolean, parameters: []Type{Boolean}, required: 1},
		{name: "not", result: Boolean, parameters: []Type{Boolean}, required: 1,
			truth: func(c call) bool { return !c.e.truth(c.args[0], c.context) }},
		{name: "true", result: Boolean, truth: func(call) bool { return true }},
		{name: "false", result: Boolean, truth: func(call) bool { return false }},
		{name: "lang", result: Boolean, parameters: text, required: 1, uses: usesNode, truth: lang},

		{name: "number", result: Number, parameters: number},
		{name: "sum", result: Number, parameters: nodes, required: 1, number: sumOf},
		{name: "floor", result: Number, parameters: number, required: 1,
			number: func(c call) float64 { return math.Floor(c.number(0)) }},
		{name: "ceiling", result: Number, parameters: number, required: 1,
			number: func(c call) float64 { return math.Ceil(c.number(0)) }},
		{name: "round", result: Number, parameters: number, required: 1,
			number: func(c call) float64 { return round(c.number(0)) }},
	}
})

func findFunction(name string) *function {
	functions := library()
	for i := range functions {
		if functions[i].name == name {
			return &functions[i]
		}
	}
	return nil
}

func suggestFunction(name string) string {
	var names []string
	for _, f := range library() {
		names = append(names, f.name)
	}
	return suggest.Hint(name, names)
}

// parameter returns the type of argument i. A surplus one counts as text, which anything can become.
func (f *function) parameter(i int) Type {
	if i < len(f.parameters) {
		return f.parameters[i]
	}
	return String
}

func (f *function) arity() string {
	switch most := len(f.parameters); {
	case f.variadic:
		return fmt.Sprintf("%d arguments or more", most)
	case most > f.required:
		return fmt.Sprintf("%d or %d arguments", f.required, most)
	default:
		return phrase.Count(most, "argument")
	}
}

// apply makes the expression that calls f.
func (f *function) apply(args []*expr) *expr {
	if len(args) == 0 && len(f.parameters) > 0 {
		args = append(args, contextNode())
	}
	for i, arg := range args {
		if typ := f.parameter(i); typ != NodeSet {
			args[i] = convert(arg, typ)
		} else if arg.typ != NodeSet {
			args[i] = convert(arg, String) // This is the argument of id().
		}
	}
	if f.name == "string" || f.name == "number" || f.name == "boolean" {
		return args[0]
	}
	x := newExpr(opCall, f.result, args...)
	x.function = f
	x.uses |= f.uses
	return x
}
