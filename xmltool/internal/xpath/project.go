package xpath

// Most nodes of a document are text, and most expressions read the text of only a few kinds of element.

// projection collects the local names of those elements.
type projection struct {
	names   []string
	unknown bool
}

// kinds describes the nodes of a set: elements with one of these names, leaves, or if unknown anything.
type kinds projection

// TextWithin returns the local names of the elements outside which neither x nor its columns can notice any text,
// or nil if they might notice it anywhere.
func TextWithin(x *Expr, columns Columns) []string {
	p := &projection{names: []string{}}
	top := kinds{unknown: true}
	if x.Type() == NodeSet {
		p.visit(p.follow(x.root, top), columns.roots()...)
	} else {
		p.visit(top, x.root)
	}
	if p.unknown {
		return nil
	}
	return p.names
}

func (p *projection) need(k kinds) {
	p.names = append(p.names, k.names...)
	p.unknown = p.unknown || k.unknown
}

// visit notes the text that the values of the expressions depend on.
func (p *projection) visit(at kinds, exprs ...*expr) {
	for _, x := range exprs {
		switch {
		case x.typ == NodeSet:
			p.need(p.follow(x, at))
		case !x.readsValues():
			p.follow(x.args[0], at)
		default:
			p.visit(at, x.args...)
		}
	}
}

// follow notes the text that decides which nodes x selects, and returns their kinds.
func (p *projection) follow(x *expr, at kinds) kinds {
	switch x.op {
	case opContext:
		return at
	case opOnce, opFilter, opPath:
		at = p.follow(x.args[0], at)
		for _, s := range x.steps {
			at = p.after(s, at)
			p.visit(at, s.plain...)
			p.visit(at, s.ranked...)
		}
		p.visit(at, x.predicates...)
		return at
	case opUnion:
		var all projection
		for _, part := range x.args {
			all.need(p.follow(part, at))
		}
		return kinds(all)
	}
	p.visit(at, x.args...)
	return kinds{unknown: true}
}

func (p *projection) after(s *step, at kinds) kinds {
	switch kind := s.test.kind; {
	case s.axis == attribute || s.axis == namespace || kind == testComment || kind == testInstruction:
		return kinds{}
	case kind == testName && s.test.named:
		return kinds{names: []string{s.test.local}}
	case s.axis == self:
		return at
	case kind == testName || kind == testBranch || s.axis == parent || s.axis == ancestor || s.axis == ancestorOrSelf:
		return kinds{unknown: true}
	case s.axis <= descendantOrSelf:
		p.need(at)
		return kinds{} // whatever lies inside those elements has its text
	}
	p.unknown = true
	return at
}

// LeavesNoticed returns the local names of the only elements without attributes and child elements that x or its columns
// can notice, apart from those inside TextWithin. It reports false if they might notice any.
func LeavesNoticed(x *Expr, columns Columns) (names []string, ok bool) {
	p := &projection{}
	p.noteLeaves(append(columns.roots(), x.root)...)
	return p.names, !p.unknown
}

func (p *projection) noteLeaves(exprs ...*expr) {
	for _, x := range exprs {
		p.noteLeaves(x.args...)
		p.noteLeaves(x.predicates...)
		for i, s := range x.steps {
			p.noteLeaves(s.plain...)
			p.noteLeaves(s.ranked...)
			switch {
			case s.axis == attribute || s.axis == namespace || s.axis == self || s.axis.isUpward() || s.test.isLeaf():
				// Such a step leads to no leaf element but the one that it starts from.
			case s.test.kind == testName && s.test.named:
				p.names = append(p.names, s.test.local)
			case len(s.ranked) > 0 || i+1 == len(x.steps) || !x.steps[i+1].leadsInside():
				p.unknown = true
			}
		}
	}
}

// leadsInside reports whether a step selects only attributes or content of the node that it starts from.
func (s *step) leadsInside() bool {
	return s.axis == child || s.axis == descendant || s.axis == attribute
}
