package syntax

import (
	"unicode"
	"unicode/utf8"
)

// maxWithSize bounds the tokens of a WITH's object, with those of the objects that it takes from outer WITHs.
// Each use repeats the object, so without a bound nested ones would multiply.
const maxWithSize = 200

// withObject is what a leading point stands for, and how many tokens that is.
type withObject struct {
	x    Expr
	size int
}

func (p *parser) with() Stmt {
	s := &With{Pos: p.pos()}
	p.take()
	first := p.at
	p.borrowed = 0
	s.Object = p.postfix()
	size := p.at - first + p.borrowed
	if size > maxWithSize {
		p.fail("the object of this WITH is too long; give it a variable of its own")
	}
	if paren, ok := s.Object.(*Paren); ok {
		s.Object = paren.X
	}
	if !p.endLine() {
		s.Object = &Bad{s.Pos}
	}
	outer := p.object
	p.object = withObject{s.Object, size}
	s.Body = p.block("endwith")
	p.object = outer
	p.close("endwith", "this WITH", s.Pos)
	return s
}

// isLeadingPoint reports whether the token that far ahead is a point that starts a name within WITH. It then has
// a blank before it and none after it, which tells SC .kind from a member of a variable named sc.
func (p *parser) isLeadingPoint(ahead int) bool {
	point := p.peek(ahead)
	if p.object.x == nil || point.key != "." {
		return false
	}
	before, _ := utf8.DecodeLastRuneInString(p.src.Text[:point.offset])
	return unicode.IsSpace(before) && p.peek(ahead+1).offset == point.offset+1
}

// impliedObject returns the object before a leading point, and leaves the point to be parsed.
func (p *parser) impliedObject() Expr {
	switch {
	case p.object.x == nil:
		p.fail("a name starts with a point only between WITH and ENDWITH")
	case p.peek(1).key == "*":
		p.fail(".* does not go with WITH; write the name before the point")
	default:
		p.borrowed += p.object.size
		return movedTo(p.object.x, p.pos())
	}
	return &Bad{p.pos()}
}

// movedTo returns a copy of x that starts at another place, so that messages show where it was used.
func movedTo(x Expr, at Pos) Expr {
	switch x := x.(type) {
	case *Name:
		return &Name{at, x.Text, x.Key}
	case *Member:
		return &Member{x.Pos, movedTo(x.X, at), x.Name}
	case *Index:
		return &Index{at, movedTo(x.X, at), x.Subscripts}
	case *Call:
		return &Call{at, movedTo(x.Fun, at), x.Args}
	}
	return x
}

func (p *parser) inspect() Stmt {
	s := &Inspect{Pos: p.pos()}
	p.take()
	s.Subject = p.heading()
	if paren, ok := s.Subject.(*Paren); ok {
		s.Subject = paren.X
	}
	for p.is("converting") || p.is("counting") || p.is("replacing") {
		step := &Call{Pos: p.pos(), Fun: p.word("")}
		p.inspecting = true
		step.Args = p.args()
		p.inspecting = false
		if p.endLine() {
			s.Steps = append(s.Steps, step)
		}
	}
	if !p.is("endinspect") {
		p.fail("expected CONVERTING, COUNTING, REPLACING or ENDINSPECT, found %s", p.tok())
		p.endLine()
		p.block("endinspect")
	}
	p.close("endinspect", "this INSPECT", s.Pos)
	return s
}
