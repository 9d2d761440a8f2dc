package syntax

import (
	"strconv"
	"strings"
)

func (p *parser) startsDef() bool {
	return p.has(tokWord) && (p.peek(1).key == ":" || p.peek(1).key == ",") && !p.is("goto") && !p.is("perform")
}

func (p *parser) startsSection() bool { return isSection(p.tok().key) && !p.startsDef() }

// endsDefs reports whether this line cannot be a definition.
func (p *parser) endsDefs() bool {
	return p.done() || p.startsSection() || p.startsOptions(true) ||
		!p.startsDef() && (p.startsRoutine() || p.is("begin_routine") || p.is("end_routine") || p.is("end_definitions") || p.is("begin_definitions"))
}

func (p *parser) sections() []*Def {
	var defs []*Def
	section := ""
	for {
		switch {
		case p.startsSection():
			section = p.take().key
			if p.atLineEnd() {
				p.endLine()
			}
		case p.startsOptions(true):
			p.options(true)
			section = ""
		case p.endsDefs():
			return defs
		case section == "" && !p.startsDef():
			return defs
		case section == "":
			p.errs.Add(p.pos(), "expected VAR, CONST or another section before this definition")
			section = "var"
		default:
			defs = append(defs, p.def(section, ""))
		}
	}
}

// def parses one definition; owner is "structure", "class", "table" or "printlayout" for a member.
func (p *parser) def(section, owner string) *Def {
	d := &Def{Pos: p.pos(), Section: section}
	switch {
	case owner == "printlayout" && p.has(tokText):
		d.Literal = &Text{d.Pos, p.take().text}
		p.clauses(d)
	case owner == "printlayout" && !p.startsDef() && p.accept("newline"):
		d.Newline = true
	case p.has(tokWord) && p.peek(1).key == "(":
		d.Include = p.word("a name")
		p.take()
		p.expect(")")
	default:
		d.Names = p.names("a definition")
		p.defBody(d)
	}
	ok := p.endLine()
	if d.Type != nil {
		if kind := d.Type.Name.Key; kind == "structure" || kind == "class" || kind == "printlayout" || d.Type.IsTable {
			d.Type.Members = p.members(d, kind)
		}
	}
	if !ok {
		*d = Def{Pos: d.Pos, Section: section, Names: d.Names}
	}
	return d
}

func (p *parser) defBody(d *Def) {
	if d.Section == "const" && p.accept("=") {
		d.Value = p.expr()
		return
	}
	p.expect(":")
	if d.Section == "booleans" {
		d.Value = p.expr()
		return
	}
	if p.is("[") {
		d.Dims = p.subscripts()
	}
	if len(d.Names) == 1 && (p.atLineEnd() || p.is("value")) { // the dictionary item of its own name
		d.Type = &Type{Name: &Name{Pos: d.Pos, Text: "dct", Key: "dct"}, Item: d.Names[0]}
	} else {
		d.Type = p.typ()
	}
	p.clauses(d)
}

func (p *parser) members(owner *Def, kind string) []*Def {
	p.nest()
	var members []*Def
	private := false
	for !p.endsDefs() && !p.is("end_structure") && !p.is("end_class") && !p.is("end_printlayout") && !p.tok().closesBlock {
		if kind == "class" && !p.startsDef() && (p.is("public") || p.is("private")) {
			private = p.take().key == "private"
			if p.atLineEnd() {
				p.endLine()
			}
			continue
		}
		member := p.def(owner.Section, kind)
		member.Private = private
		members = append(members, member)
	}
	p.close("end_"+kind, "this "+kind, owner.Pos)
	p.depth--
	return members
}

// clauses parses what follows the type, in any order.
func (p *parser) clauses(d *Def) {
	for !p.atLineEnd() {
		switch key := p.tok().key; {
		case key == "[" && d.Dims == nil:
			d.Dims = p.subscripts()
		case (key == "value" || key == "=" && d.Section == "const") && d.Value == nil:
			p.take()
			d.Value = p.sum()
		case d.Clause(key) != nil:
			p.fail("%s is given twice", strings.ToUpper(key))
		default:
			if !p.clause(d, key) {
				return
			}
		}
	}
}

func (p *parser) clause(d *Def, key string) bool {
	switch key {
	case "unique", "leading-sign", "blank-when-zero":
		d.Clauses = append(d.Clauses, Clause{Name: p.word("")})
	case "format", "dct", "redefines", "at", "implements", "layout", "ending", "encoding", "sign", "extension", "record":
		clause := Clause{Name: p.word(""), Value: p.operand()}
		for p.accept(".") {
			name := p.word("a name")
			clause.Value = &Member{name.Pos, clause.Value, name}
		}
		d.Clauses = append(d.Clauses, clause)
	default:
		return false
	}
	return true
}

func (p *parser) typ() *Type {
	p.nest()
	t := &Type{IsTable: p.is("table") && p.tok().opensBlock}
	t.Name = p.word("a type")
	switch {
	case t.Name.Key == "dct":
		t.Item = p.word("a dictionary item")
	case t.Name.Key == "list" && p.accept("("):
		t.Elem = p.typ()
		p.expect(")")
	case p.is("("):
		t.Args = p.args()
	case p.has(tokText):
		t.Path = &Text{Pos: p.pos()}
		t.Path.Value = p.take().text
	case p.has(tokNumber):
		p.length(t)
	}
	p.depth--
	return t
}

func (p *parser) length(t *Type) {
	whole, fraction, _ := strings.Cut(p.tok().text, ".")
	length, lengthErr := strconv.ParseInt(whole, 10, 32)
	scale, scaleErr := strconv.ParseInt("0"+fraction, 10, 32)
	switch {
	case lengthErr != nil || scaleErr != nil:
		p.fail("this length is too large")
	case length == 0:
		p.fail("a length is at least 1")
	default:
		t.Length = int(length)
		t.Scale = int(scale)
		p.take()
	}
}
