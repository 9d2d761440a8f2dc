package syntax

import "strings"

// MaxNesting is how deep blocks, structures and expressions may lie within each other.
const MaxNesting = 1000

// parser reports a fault once a line: after one, it consumes nothing until endLine.
type parser struct {
	src     *Source
	errs    *Errors
	tokens  []token
	at      int
	failed  bool
	depth   int
	closers []string // the closing words of the open blocks
	file    *File
	isField func(key string) bool

	object     withObject      // of the innermost WITH
	borrowed   int             // how many tokens leading points have stood for since the last WITH began
	inspecting bool            // the arguments are those of a step of INSPECT
	routines   map[string]bool // see definesRoutine
}

func newParser(src *Source, errs *Errors) *parser {
	return &parser{src: src, errs: errs, tokens: scan(src, errs), file: &File{Source: src}}
}

// Parse parses a report or a global routine. It always returns a tree, and adds what is wrong to errs.
func Parse(src *Source, errs *Errors) *File {
	p := newParser(src, errs)
	sections := false
	for !p.done() {
		start := p.pos()
		switch {
		case p.accept("begin_definitions"):
			sections = true
			p.endLine()
			p.file.Defs = append(p.file.Defs, p.sections()...)
			p.close("end_definitions", "BEGIN_DEFINITIONS", start)
		case p.startsRoutine():
			p.file.Routines = append(p.file.Routines, p.routine())
		case p.startsSection():
			p.fail("%s belongs between BEGIN_DEFINITIONS and END_DEFINITIONS", p.tok())
			p.failed = false
			p.file.Defs = append(p.file.Defs, p.sections()...)
		case p.startsOptions(false):
			p.options(false)
		case p.startsDef():
			p.file.Defs = append(p.file.Defs, p.def("var", ""))
		default:
			p.file.Body = p.statementLine(p.file.Body)
		}
	}
	p.file.Bare = !sections && len(p.file.Defs) > 0
	return p.file
}

// ParseIncludable parses bare definitions, which take the section of the place that includes them.
func ParseIncludable(src *Source, section string, errs *Errors) []*Def {
	p := newParser(src, errs)
	var defs []*Def
	for !p.done() {
		if p.endsDefs() {
			p.fail("an includable holds bare definitions only, not %s", p.tok())
			break
		}
		defs = append(defs, p.def(section, ""))
	}
	return defs
}

// ParseCondition parses one expression. A reserved word for which isField is true is taken as a name.
func ParseCondition(src *Source, isField func(key string) bool, errs *Errors) Expr {
	p := newParser(src, errs)
	p.isField = isField
	kept := p.tokens[:0]
	for _, t := range p.tokens {
		if t.kind != tokNewline {
			kept = append(kept, t)
		}
	}
	p.tokens = kept
	x := p.expr()
	if p.tok().kind != tokEOF {
		p.fail("expected an operator or the end of the condition, found %s", p.tok())
	}
	if p.failed {
		return &Bad{x.Position()}
	}
	return x
}

func (p *parser) tok() token { return p.tokens[p.at] }

func (p *parser) peek(n int) token { return p.tokens[min(p.at+n, len(p.tokens)-1)] }

func (p *parser) pos() Pos { return Pos{p.src, p.tok().offset} }

func (p *parser) done() bool { return p.tok().kind == tokEOF }

func (p *parser) atLineEnd() bool { return p.failed || p.tok().kind <= tokNewline }

func (p *parser) is(key string) bool { return !p.failed && p.tok().key == key }

func (p *parser) has(kind tokenKind) bool { return !p.failed && p.tok().kind == kind }

func (p *parser) take() token {
	t := p.tok()
	if t.kind != tokEOF {
		p.at++
	}
	return t
}

func (p *parser) accept(key string) bool {
	if !p.is(key) {
		return false
	}
	p.at++
	return true
}

func (p *parser) expect(key string) {
	if !p.accept(key) {
		p.fail("expected %q, found %s", key, p.tok())
	}
}

func (p *parser) fail(format string, args ...any) {
	if !p.failed && p.tok().kind != tokBad {
		p.errs.Add(p.pos(), format, args...)
	}
	p.failed = true
}

// endLine moves to the next line, and reports whether this one was free of faults.
func (p *parser) endLine() bool {
	if !p.atLineEnd() {
		p.fail("expected the end of the line, found %s", p.tok())
	}
	for p.tok().kind > tokNewline {
		p.at++
	}
	p.take()
	ok := !p.failed
	p.failed = false
	return ok
}

// close consumes the line that ends a block, or reports at the block's start that there is none.
func (p *parser) close(closer, opener string, start Pos) {
	switch {
	case p.accept(closer):
		p.endLine()
	case p.depth <= MaxNesting:
		p.errs.Add(start, "%s has no %s", opener, strings.ToUpper(closer))
	}
}

// nest goes one level deeper. Past the limit it gives up on the file, and the depth stays too large.
func (p *parser) nest() {
	p.depth++
	if p.depth == MaxNesting+1 {
		p.fail("nested more than %d deep", MaxNesting)
		p.at = len(p.tokens) - 1
		p.depth += len(p.tokens) + MaxNesting
	}
}

// word parses any word as a name, reserved or not.
func (p *parser) word(what string) *Name {
	name := &Name{Pos: p.pos()}
	if !p.has(tokWord) {
		p.fail("expected %s, found %s", what, p.tok())
		return name
	}
	t := p.take()
	name.Text = t.text
	name.Key = t.key
	return name
}

func (p *parser) startsRoutine() bool {
	key := p.tok().key
	return key == "routine" || (key == "public" || key == "private") && p.peek(1).key == "routine"
}

func (p *parser) routine() *Routine {
	r := &Routine{}
	start := p.pos()
	if !p.is("routine") {
		r.Access = p.take().key
	}
	p.take()
	r.Name = p.word("the routine's name")
	if p.accept(".") {
		r.Class = r.Name
		r.Name = p.word("the method's name")
	}
	r.Interrupt = p.accept("interrupt")
	if p.accept("(") {
		for !p.is(")") && !p.failed {
			r.Params = append(r.Params, p.paramGroup()...)
			if !p.accept(",") && !p.acceptSemicolon() {
				break
			}
		}
		p.expect(")")
	}
	if p.accept(":") {
		r.Result = p.typ()
	}
	r.Interrupt = p.accept("interrupt") || r.Interrupt
	r.Broken = !p.endLine()
	r.Defs = p.sections()
	p.close("begin_routine", "this routine", start)
	r.Body = p.block("end_routine")
	p.close("end_routine", "this routine", start)
	return r
}

func (p *parser) acceptSemicolon() bool {
	if !p.has(tokNewline) || p.src.Text[p.tok().offset] != ';' {
		return false
	}
	p.at++
	return true
}

// paramGroup parses [VAR | CONST] names [:] type [OPTIONAL].
func (p *parser) paramGroup() []*Param {
	mode := ""
	if p.is("var") || p.is("const") {
		mode = p.take().key
	}
	names := p.names("a parameter's name")
	p.accept(":")
	typ := p.typ()
	optional := p.accept("optional")
	params := make([]*Param, len(names))
	for i, name := range names {
		params[i] = &Param{Name: name, Mode: mode, Type: typ, Optional: optional}
	}
	return params
}

func (p *parser) names(what string) []*Name {
	names := []*Name{p.word(what)}
	for p.accept(",") {
		names = append(names, p.word(what))
	}
	return names
}
