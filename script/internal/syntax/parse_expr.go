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
	return p.chain(p.sum, "=", "<>", "<", "<=", ">", ">=")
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
	x := p.operand()
	links := 0
	for ; p.is(".") || p.is("[") || p.is("("); links++ {
		p.nest()
		switch {
		case p.accept("."):
			if p.is("*") {
				p.fail("copying fields with .* is not supported; assign the structure or its members")
			}
			name := p.word("a name after the point")
			x = &Member{name.Pos, x, name}
		case p.is("["):
			x = &Index{x.Position(), x, p.subscripts()}
		default:
			x = &Call{x.Position(), x, p.args()}
		}
	}
	at := p.pos()
	if p.accept("resultokto") {
		p.nest()
		links++
		x = &ResultOK{at, x, p.postfix()}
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

func (p *parser) args() []Expr {
	p.expect("(")
	if p.accept(")") {
		return nil
	}
	list := []Expr{p.arg()}
	for p.accept(",") || p.commaLeftOut(list[len(list)-1]) {
		list = append(list, p.arg())
	}
	if !p.accept(")") {
		p.fail(`expected "," or ")", found %s`, p.tok())
	}
	return list
}

// commaLeftOut knows the two calls that the manual writes without a comma:
// OPEN (NOWAIT EXCLUSIVE), and WRITEFILE ('path'0, ...) of a FILECONTROL.
func (p *parser) commaLeftOut(before Expr) bool {
	switch x := before.(type) {
	case *Name:
		return x.Key == "nowait" && p.is("exclusive")
	case *Text:
		return p.has(tokNumber) && p.tok().text == "0" && p.at >= 4 && p.tokens[p.at-3].key == "writefile"
	}
	return false
}

func (p *parser) arg() Expr {
	at := p.pos()
	switch {
	case p.is(",") || p.is(")"):
		return &Empty{at}
	case !p.failed && isRelation(p.tok().key):
		op := p.take().key
		return &Relation{at, op, p.expr()}
	}
	x := p.expr()
	if p.is("asc") || p.is("dsc") || p.is("desc") {
		return &Ordered{at, x, p.take().key != "asc"}
	}
	return x
}
