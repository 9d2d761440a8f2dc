package xpath

import (
	"slices"
	"unicode/utf8"

	"amt/xmltool/internal/scan"
)

const (
	maxNesting = 1000
	maxLength  = 1 << 20
)

// Options say what the prefixes and variables of an expression mean.
type Options struct {
	// Namespaces binds prefixes.
	Namespaces map[string]string
	// Lenient lets a plain name match the default namespace too, and leaves unbound prefixes to the document.
	Lenient bool
	// AnyNamespace lets the plain name of an element match in every namespace.
	AnyNamespace bool
	// Variables holds the text that each $name stands for.
	Variables map[string]string
}

// Expr is a compiled expression.
type Expr struct {
	root *expr
	// Prefixes are those whose meaning is left to the document.
	Prefixes []string
	// namedSteps are the steps that ask for an element or attribute by name.
	namedSteps []*step
}

// Type returns the type of the result.
func (x *Expr) Type() Type { return x.root.typ }

type parser struct {
	lexer
	options    Options
	nesting    int
	prefixes   []string
	namedSteps []*step
}

// Compile parses an expression and checks its types.
func Compile(source string, options Options) (*Expr, error) {
	p := &parser{lexer: lexer{src: source}, options: options}
	if len(source) > maxLength {
		p.fail(0, "the expression is longer than %d MB", maxLength>>20)
	} else if !utf8.ValidString(source) {
		p.fail(0, "the expression is not UTF-8")
	}
	root := p.expression()
	if p.skipSpace() < len(source) {
		p.expected("an operator or the end")
	}
	if p.err != nil {
		return nil, p.err
	}
	return &Expr{root: hoist(root), Prefixes: p.prefixes, namedSteps: p.namedSteps}, nil
}

type binaryOperator struct {
	token string
	op    operator
}

// precedence lists the binary operators from the loosest to the tightest.
var precedence = [...][]binaryOperator{
	{{"or", opOr}},
	{{"and", opAnd}},
	{{"=", opEqual}, {"!=", opUnequal}},
	{{"<=", opLessOrEqual}, {"<", opLess}, {">=", opGreaterOrEqual}, {">", opGreater}},
	{{"+", opAdd}, {"-", opSubtract}},
	{{"*", opMultiply}, {"div", opDivide}, {"mod", opModulo}},
}

func (p *parser) expression() *expr {
	p.nesting++
	if p.nesting > maxNesting {
		p.fail(p.pos, "the expression nests more than %d deep", maxNesting)
		return contextNode()
	}
	x := p.binary(0)
	p.nesting--
	return x
}

func (p *parser) binary(level int) *expr {
	if level == len(precedence) {
		return p.unary()
	}
	left := p.binary(level + 1)
	for {
		i := slices.IndexFunc(precedence[level], func(b binaryOperator) bool { return p.accept(b.token) })
		if i < 0 {
			return left
		}
		op := precedence[level][i].op
		right := p.binary(level + 1)
		switch {
		case op <= opAnd:
			left = newExpr(op, Boolean, convert(left, Boolean), convert(right, Boolean))
		case op <= opGreaterOrEqual:
			left = comparison(op, left, right)
		default:
			left = newExpr(op, Number, convert(left, Number), convert(right, Number))
		}
	}
}

func (p *parser) unary() *expr {
	signs := 0
	for p.accept("-") {
		signs++
	}
	x := p.union()
	if signs > 0 {
		x = convert(x, Number)
	}
	if signs%2 == 1 {
		x = newExpr(opNegate, Number, x)
	}
	return x
}

func (p *parser) union() *expr {
	start := p.skipSpace()
	first := p.path()
	if !p.sees("|") {
		return first
	}
	parts := []*expr{p.nodeSet(first, start, "|")}
	for p.accept("|") {
		start = p.skipSpace()
		parts = append(parts, p.nodeSet(p.path(), start, "|"))
	}
	return newExpr(opUnion, NodeSet, parts...)
}

// nodeSet checks that x, which starts at src[at], is the node set that user needs.
func (p *parser) nodeSet(x *expr, at int, user string) *expr {
	if x.typ != NodeSet {
		p.fail(at, "%s needs a node set, but this is %s", user, x.typ)
	}
	return x
}

// primary returns nil where a location path stands instead.
func (p *parser) primary() *expr {
	start := p.skipSpace()
	switch {
	case p.accept("("):
		x := p.expression()
		p.require(")")
		return x
	case p.accept("$"):
		name := p.qName()
		text, ok := p.options.Variables[name]
		if !ok {
			p.fail(start, "the variable $%s has no value", name)
		}
		return &expr{typ: String, literal: value{text: text}}
	case p.seesLiteral():
		return &expr{typ: String, literal: value{text: p.literal()}}
	case p.seesNumber():
		return &expr{typ: Number, literal: value{number: p.number()}}
	}
	if name := p.calledName(); name != "" && nodeType(name) == testName {
		return p.call()
	}
	return nil
}

func (p *parser) call() *expr {
	start := p.pos
	name := p.qName()
	f := findFunction(name)
	if f == nil {
		p.fail(start, "XPath 1.0 has no function %s()%s", name, suggestFunction(name))
		return contextNode()
	}
	p.require("(")
	var args []*expr
	for more := !p.sees(")"); more; more = p.accept(",") {
		at := p.skipSpace()
		arg := p.expression()
		if f.parameter(len(args)) == NodeSet && name != "id" {
			p.nodeSet(arg, at, name+"()")
		}
		args = append(args, arg)
	}
	p.require(")")
	if len(args) < f.required || len(args) > len(f.parameters) && !f.variadic {
		p.fail(start, "%s() takes %s, not %d", name, f.arity(), len(args))
		return contextNode()
	}
	return f.apply(args)
}

func (p *parser) predicates() []*expr {
	var predicates []*expr
	for p.accept("[") {
		x := p.expression()
		if x.op == opEqual && x.args[0].isCall("position") && x.args[1].isCall("last") {
			x = x.args[1] // This form picks its node without a look at the others.
		}
		if x.typ != Number {
			x = convert(x, Boolean)
		}
		predicates = append(predicates, hoist(x))
		p.require("]")
	}
	return predicates
}

func (p *parser) resolve(test *nodeTest, prefix string, at int) {
	uri, bound := p.options.Namespaces[prefix]
	switch {
	case prefix == "xml":
		test.rule = exactSpace
		test.space = scan.XMLNamespace
	case bound:
		test.rule = exactSpace
		test.space = uri
	case p.options.Lenient:
		test.rule = documentSpace
		test.space = prefix
		p.prefixes = append(p.prefixes, prefix)
	default:
		p.fail(at, "the namespace prefix %s is not bound", prefix)
	}
}
