package syntax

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

// commaLeftOut knows the calls that the vendor writes without a comma: OPEN (NOWAIT EXCLUSIVE),
// either side of BEFORE and AFTER in INSPECT, and WRITEFILE ('path'0, ...) of a FILECONTROL.
func (p *parser) commaLeftOut(before Expr) bool {
	if p.inspecting && (p.is("before") || p.is("after")) {
		return true
	}
	switch x := before.(type) {
	case *Name:
		if p.inspecting && (x.Key == "before" || x.Key == "after") {
			return p.has(tokText) || p.has(tokWord) || p.has(tokNumber) || p.is(".")
		}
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
	case p.is("*") && p.peek(1).key == ")":
		p.take()
		return &Star{at}
	case !p.failed && isRelation(p.tok().key):
		op := p.take().key
		return &Relation{at, op, p.expr()}
	case p.inspecting && p.is("["):
		return &Values{at, p.subscripts()}
	case p.startsOrdered():
		descending := p.take().key != "asc"
		return &Ordered{at, p.expr(), descending}
	}
	x := p.expr()
	if !p.failed && isDirection(p.tok().key) {
		return &Ordered{at, x, p.take().key != "asc"}
	}
	return x
}

func isDirection(key string) bool { return key == "asc" || key == "dsc" || key == "desc" }

// startsOrdered tells "DSC field" from an argument that starts with a variable named dsc.
func (p *parser) startsOrdered() bool {
	if p.failed || !isDirection(p.tok().key) {
		return false
	}
	if p.isLeadingPoint(1) {
		return true
	}
	next := p.peek(1)
	if next.kind != tokWord || Reserved(next.key) || isDirection(next.key) {
		return false
	}
	after := p.peek(2).key
	return !isMatch(next.key) || after == "," || after == ")" || after == "."
}
