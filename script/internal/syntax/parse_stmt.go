package syntax

import (
	"slices"
	"strings"

	"amt/internal/base/suggest"
)

// keyword returns the word that starts this statement, with short spellings written out.
// It returns "" where a word that is not reserved is used as a variable.
func (p *parser) keyword() string {
	key := p.tok().key
	next := p.peek(1).key
	if !Reserved(key) && (isAssignment(next) || next == "." && !p.isLeadingPoint(1) || next == "[") {
		return ""
	}
	switch key {
	case "sc":
		return "startcase"
	case "cs":
		return "case"
	case "ec":
		return "endcase"
	}
	return key
}

// block parses statements up to one of its closers, or to a word that closes a block around it.
func (p *parser) block(closers ...string) []Stmt {
	p.nest()
	p.closers = append(p.closers, closers...)
	var body []Stmt
	for !p.done() && !p.startsRoutine() && !slices.Contains(p.closers, p.keyword()) {
		body = p.statementLine(body)
	}
	p.closers = p.closers[:len(p.closers)-len(closers)]
	p.depth--
	return body
}

// statementLine parses a statement with its line end, and adds it to body unless it is beyond use.
func (p *parser) statementLine(body []Stmt) []Stmt {
	switch {
	case p.tok().opensBlock && p.is("with"):
		return append(body, p.with())
	case p.tok().opensBlock && p.is("inspect"):
		return append(body, p.inspect())
	}
	switch key := p.keyword(); key {
	case "if":
		return append(body, p.ifStmt())
	case "loop":
		return append(body, p.loop())
	case "startcase":
		return append(body, p.startCase())
	case "compare":
		if p.peek(1).key == "(" && p.opensCompare() {
			return append(body, p.compare())
		}
	case "endread":
		if p.peek(1).kind <= tokNewline && !p.definesRoutine(key) {
			return p.endRead(body)
		}
	case "with", "inspect":
		if p.peek(1).kind == tokWord && !Reserved(p.peek(1).key) {
			p.fail("this %s has no END%[1]s", strings.ToUpper(key))
		}
	case "try":
		if p.peek(1).key != "(" || p.closedBy("end"+p.tok().key) {
			p.refuseBlock()
			return body
		}
	}
	s := p.simple()
	if p.endLine() {
		return append(body, s)
	}
	return body
}

// closedBy reports whether closer comes before the end of the routine.
func (p *parser) closedBy(closer string) bool {
	const reach = 20000 // keeps a file of such lines from taking quadratic time
	for n := range reach {
		if t := p.peek(n); t.key == closer || t.key == "end_routine" || t.kind == tokEOF {
			return t.key == closer
		}
	}
	return false
}

// opensCompare tells the statement from a call of a routine named compare, which has fewer than four arguments.
func (p *parser) opensCompare() bool {
	commas, n := 0, 0
	for ; p.peek(n).kind > tokNewline; n++ {
		if p.peek(n).key == "," {
			commas++
		}
	}
	return commas >= 3 || p.peek(n+1).key == "key"
}

func (p *parser) refuseBlock() {
	key := p.tok().key
	closed := p.closedBy("end" + key)
	p.fail("%s ... END%[1]s is not supported", strings.ToUpper(key))
	p.errs.MarkUnsupported(p.pos(), strings.ToUpper(key))
	p.endLine()
	for closed && p.take().key != "end"+key && !p.done() {
		continue
	}
	if closed {
		p.endLine()
	}
}

// simple parses a statement that fits on one line.
func (p *parser) simple() Stmt {
	at := p.pos()
	switch key := p.keyword(); key {
	case "bk":
		// BK by itself is parsed as a call, since a routine may have that name.
		if p.peek(1).key == "outmost" {
			p.at += 2
			return &Jump{at, "break outmost"}
		}
	case "break", "continue":
		p.take()
		if key == "break" && p.accept("outmost") {
			key = "break outmost"
		}
		p.emptyParens()
		return &Jump{at, key}
	case "exit":
		p.take()
		if p.is("all") || p.is("module") || p.is("perform") {
			key += " " + p.take().key
		}
		p.emptyParens()
		return &Jump{at, key}
	case ":":
		p.take()
		return &Label{at, p.word("a label")}
	case "goto", "perform":
		return p.transfer()
	case "call":
		if p.peek(1).kind == tokWord {
			p.take()
			return &Do{at, p.postfix(), true}
		}
	case "elseif", "else", "endif", "endloop", "case", "endcase", "endcompare", "end_routine", "end_definitions", "end_structure":
		p.fail("%s has no block to belong to here", strings.ToUpper(key))
	}
	return p.assignOrCall()
}

func (p *parser) emptyParens() {
	if p.accept("(") {
		p.expect(")")
	}
}

func (p *parser) transfer() Stmt {
	at := p.pos()
	key := p.take().key
	parens := p.accept("(")
	first := p.labelName()
	var last Expr
	if key == "perform" && p.accept(",") {
		last = p.labelName()
	}
	if parens {
		p.expect(")")
	}
	if key == "goto" {
		return &Goto{at, first}
	}
	return &Perform{at, first, last}
}

func (p *parser) labelName() Expr {
	p.accept(":")
	name := p.word("a label")
	if p.accept(".") {
		label := p.word("a label")
		return &Member{label.Pos, name, label}
	}
	return name
}

func (p *parser) assignOrCall() Stmt {
	at := p.pos()
	switch {
	case p.startsDef():
		p.fail("a definition belongs in a VAR section, before BEGIN_ROUTINE")
	case p.is("for") || p.is("while"):
		p.fail("this loop is written LOOP %s", strings.ToUpper(p.tok().key))
	case !p.isName() && !p.is("."):
		p.fail("expected a statement, found %s", p.tok())
	}
	x := p.postfix()
	p.levelBreakSums(x)
	switch {
	case p.accept(":="):
		value := p.expr()
		if p.peek(1).kind <= tokNewline {
			p.accept(":") // the manual ends two of its XML assignments with one
		}
		return &Assign{Pos: at, Target: x, Value: value}
	case !p.failed && isAssignment(p.tok().key):
		op := p.take().key[:1]
		return &Assign{Pos: at, Target: x, Op: op, Value: p.expr()}
	case p.is("="):
		p.fail("assignment is written :=")
	case !p.atLineEnd() && !p.is("else"):
		p.failAfter(x)
	}
	callee := x
	if call, ok := x.(*Call); ok && len(call.Args) == 0 {
		callee = call.Fun
	}
	if name, ok := callee.(*Name); ok {
		p.file.Inserts = append(p.file.Inserts, name)
	}
	return &Do{Pos: at, X: x}
}

// failAfter reports what follows a complete call. After a bare name, that is most often a mistyped keyword.
func (p *parser) failAfter(x Expr) {
	name, ok := x.(*Name)
	if !ok {
		return
	}
	typed := name.Key
	if typed == "end" || typed == "begin" {
		typed += p.tok().key
	}
	hint := suggest.Hint(typed, FlowWords())
	if hint == "" {
		hint = "; arguments stand in parentheses, and assignment is written :="
	}
	p.fail("expected the end of the line after %s, found %s%s", name.Text, p.tok(), hint)
}
