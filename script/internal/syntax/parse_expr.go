package syntax

import (
	"slices"
	"strings"
)

func (p *parser) expr() Expr {
	p.nest()
	x := p.chain(p.conjunction, "or")
	p.depth--
	return x
}

// chain parses operands joined from the left. Each link deepens the tree, so it counts as nesting.
func (p *parser) chain(operand func() Expr, ops ...string) Expr {
	x := operand()
	links := 0
	for ; !p.failed && slices.Contains(ops, p.tok().key); links++ {
		at := p.pos()
		op := p.take().key
		p.nest()
		x = &Binary{Pos: at, Op: op, X: x, Y: operand()}
	}
	p.depth -= links
	return x
}

func (p *parser) conjunction() Expr { return p.chain(p.negation, "and") }

func (p *parser) negation() Expr {
	if p.is("not") && (!p.isName() || !isRelation(p.peek(1).key)) {
		return p.prefix(p.negation)
	}
	x := p.chain(p.sum, "=", "<>", "<", "<=", ">", ">=")
	if p.is("not") && isMatch(p.peek(1).key) {
		at := p.pos()
		p.take()
		return &Unary{Pos: at, Op: "not", X: p.match(x), Infix: true}
	}
	if !p.failed && isMatch(p.tok().key) {
		return p.match(x)
	}
	return x
}

func isMatch(key string) bool { return key == "in" || key == "like" }

// match parses IN or LIKE and what follows it. Neither word is reserved, as no name can stand after a value.
func (p *parser) match(x Expr) Expr {
	at := p.pos()
	if p.take().key == "like" {
		return &Binary{Pos: at, Op: "like", X: x, Y: p.sum()}
	}
	in := &In{Pos: at, X: x}
	p.nest()
	defer func() { p.depth-- }()
	if !p.accept("[") {
		if p.is("(") {
			p.fail("the values after IN stand in brackets: x IN [1, 5..9]")
		}
		in.Over = p.sum()
		return in
	}
	for more := true; more; more = p.accept(",") {
		value := CaseValue{Low: p.sum()}
		if p.accept("..") {
			value.High = p.sum()
		}
		in.Values = append(in.Values, value)
	}
	p.expect("]")
	return in
}

func isRelation(key string) bool {
	return key == "=" || key == "<>" || key == "<" || key == "<=" || key == ">" || key == ">="
}

func (p *parser) prefix(operand func() Expr) Expr {
	x := &Unary{Pos: p.pos()}
	x.Op = p.take().key
	p.nest()
	x.X = operand()
	p.depth--
	return x
}

func (p *parser) sum() Expr { return p.chain(p.product, "+", "-", "&") }

func (p *parser) product() Expr { return p.chain(p.power, "*", "/", "mod") }

func (p *parser) power() Expr { return p.chain(p.signed, "**") }

// signed binds a sign tighter than **, because the manual makes it part of a number.
func (p *parser) signed() Expr {
	if p.is("-") || p.is("+") {
		return p.prefix(p.signed)
	}
	return p.postfix()
}

func (p *parser) postfix() Expr {
	first := p.at
	x := p.operand()
	links := 0
	for ; p.is(".") || p.is("[") || p.is("("); links++ {
		if p.at > first && p.isLeadingPoint(0) {
			break
		}
		p.nest()
		switch {
		case p.is(".") && p.peek(1).key == "*":
			x = &AllFields{p.pos(), x}
			p.at += 2
		case p.accept("."):
			name := p.word("a name after the point")
			if name.Key == "start" && p.is("desc") && p.peek(1).key == "(" {
				name.Text += " " + p.take().text
				name.Key = "start desc"
			}
			x = &Member{name.Pos, x, name}
		case p.is("["):
			x = &Index{x.Position(), x, p.subscripts()}
		default:
			call := &Call{x.Position(), x, p.args()}
			if member, ok := x.(*Member); ok && member.Name.Key == "resultokto" && len(call.Args) == 1 {
				p.src.noteStatusTarget(call.Args[0])
			}
			x = call
		}
	}
	at := p.pos()
	if p.accept("resultokto") {
		p.nest()
		links++
		target := p.postfix()
		p.src.noteStatusTarget(target)
		x = &ResultOK{at, x, target}
	}
	p.depth -= links
	return x
}

func (p *parser) isName() bool {
	key := p.tok().key
	return p.has(tokWord) && (!Reserved(key) || p.isField != nil && p.isField(key))
}

func (p *parser) operand() Expr {
	at := p.pos()
	switch {
	case p.isName():
		return p.word("")
	case p.has(tokNumber):
		return &Number{at, p.take().text}
	case p.has(tokText):
		return &Text{at, p.take().text}
	case p.is("true") || p.is("false"):
		return &Bool{at, p.take().key == "true"}
	case p.accept("nil"):
		return &Nil{at}
	case p.accept("("):
		x := p.expr()
		p.expect(")")
		return &Paren{at, x}
	case p.is("."):
		return p.impliedObject()
	case p.has(tokWord):
		p.fail("expected a value, found the reserved word %s", strings.ToUpper(p.tok().key))
	default:
		p.fail("expected a value, found %s", p.tok())
	}
	return &Bad{at}
}

func (p *parser) subscripts() []Expr {
	p.expect("[")
	list := []Expr{p.expr()}
	for p.accept(",") {
		list = append(list, p.expr())
	}
	p.expect("]")
	return list
}
