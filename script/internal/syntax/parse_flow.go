package syntax

// heading parses the expression that ends the first line of a block.
func (p *parser) heading() Expr {
	x := p.expr()
	if !p.endLine() {
		return &Bad{x.Position()}
	}
	return x
}

func (p *parser) ifStmt() Stmt {
	s := &If{Pos: p.pos()}
	p.take()
	start := p.at
	cond := p.expr()
	if p.lineHasThen(start) {
		p.oneLineIf(s, cond)
		if !p.endLine() {
			s.Arms = nil
			s.Else = nil
		}
		return s
	}
	for {
		if p.is("then") {
			p.fail("a block IF has no THEN; with THEN, the statement follows on the same line")
		}
		if !p.endLine() {
			cond = &Bad{cond.Position()}
		}
		s.Arms = append(s.Arms, IfArm{cond, p.block("elseif", "else", "endif")})
		if !p.accept("elseif") {
			break
		}
		cond = p.expr()
	}
	if p.accept("else") {
		if p.is("if") {
			p.fail("write ELSEIF as one word")
		}
		p.endLine()
		s.Else = p.block("endif")
	}
	p.close("endif", "this IF", s.Pos)
	return s
}

// lineHasThen reports whether THEN and a statement follow on the line of the given token.
func (p *parser) lineHasThen(from int) bool {
	for i := from; p.tokens[i].kind > tokNewline; i++ {
		if p.tokens[i].key == "then" {
			return p.tokens[i+1].kind > tokNewline
		}
	}
	return false
}

func (p *parser) oneLineIf(s *If, cond Expr) {
	p.expect("then")
	s.Arms = []IfArm{{cond, p.branch()}}
	if p.accept("else") {
		s.Else = p.branch()
	}
}

func (p *parser) branch() []Stmt {
	s := &If{Pos: p.pos()}
	if p.failed {
		return nil
	}
	if !p.accept("if") {
		return []Stmt{p.simple()}
	}
	p.nest()
	p.oneLineIf(s, p.expr())
	p.depth--
	return []Stmt{s}
}

func (p *parser) loop() Stmt {
	at := p.pos()
	p.take()
	if p.accept("for") {
		return p.forLoop(at)
	}
	s := &Loop{Pos: at}
	switch {
	case p.accept("while"):
		s.While = p.heading()
	case p.atLineEnd():
		p.endLine()
	default:
		s.Over = p.heading()
	}
	s.Body = p.loopBody(at)
	return s
}

func (p *parser) loopBody(start Pos) []Stmt {
	body := p.block("endloop")
	p.close("endloop", "this LOOP", start)
	return body
}

func (p *parser) forLoop(at Pos) Stmt {
	if p.peek(1).kind == tokWord && p.accept("each") {
		s := &ForEach{Pos: at, Item: p.postfix()}
		p.expect("in")
		s.Over = p.heading()
		s.Body = p.loopBody(at)
		return s
	}
	s := &For{Pos: at, Counter: p.postfix()}
	p.expect(":=")
	s.From = p.expr()
	s.Down = p.accept("downto")
	if !s.Down {
		p.expect("to")
	}
	s.To = p.expr()
	if p.accept("step") {
		s.Step = p.expr()
	}
	if !p.endLine() {
		return &Loop{Pos: at, Body: p.loopBody(at)}
	}
	s.Body = p.loopBody(at)
	return s
}

func (p *parser) startCase() Stmt {
	s := &Case{Pos: p.pos()}
	p.take()
	s.Selector = p.heading()
	if stray := p.block("case", "else", "endcase"); len(stray) > 0 {
		p.errs.Add(stray[0].Position(), "expected CASE before this statement")
	}
	for p.keyword() == "case" {
		p.take()
		arm := CaseArm{Values: []CaseValue{p.caseValue()}}
		for !p.atLineEnd() {
			arm.Values = append(arm.Values, p.caseValue())
		}
		if !p.endLine() {
			arm.Values = nil
		}
		arm.Body = p.block("case", "else", "endcase")
		s.Arms = append(s.Arms, arm)
	}
	if p.accept("else") {
		p.endLine()
		s.Else = p.block("endcase")
	}
	if p.accept("ec") {
		p.endLine()
	} else {
		p.close("endcase", "this STARTCASE", s.Pos)
	}
	return s
}

func (p *parser) caseValue() CaseValue {
	if p.is(",") {
		p.fail("the values of a CASE are separated by blanks, not commas")
	}
	v := CaseValue{Low: p.signed()}
	if p.accept("..") {
		v.High = p.signed()
	}
	return v
}

func (p *parser) compare() Stmt {
	s := &Compare{Pos: p.pos(), Head: p.heading()}
	for p.is("key") && p.peek(1).key == "(" {
		if key, ok := p.heading().(*Call); ok {
			s.Keys = append(s.Keys, key)
		} else {
			s.Head = &Bad{s.Pos}
			p.errs.Add(s.Pos, "a key of this COMPARE is not of the form KEY (field, field [, ASC | DSC])")
		}
	}
	s.Body = p.block("endcompare")
	p.close("endcompare", "this COMPARE", s.Pos)
	return s
}
