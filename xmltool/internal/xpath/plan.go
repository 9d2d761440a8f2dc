package xpath

import "slices"

// A streamed document is evaluated in batches. Each batch is the tree of the nodes read since the last one, under
// the elements that are still open. That gives the right answer if no batch ends inside an element whose content
// the expression looks at: such an element is held. This file finds out whether holding some elements is enough.

// hold describes the elements that must be complete before they are evaluated.
type hold struct {
	depth  int // the root element has depth 1
	deeper bool
	test   nodeTest
	plain  []*expr // predicates that the start tag decides
}

// coverage says what a batch is sure to contain around a node.
type coverage struct {
	inside bool // the node lies in a held element, at least depth levels down
	depth  int
	leaf   bool // it has no content beyond its value
}

// Of a node that is not inside, only the names and attributes of it and its ancestors are sure.
func (s coverage) hasValue() bool { return s.inside || s.leaf }

func (t *nodeTest) isLeaf() bool {
	return t.kind == testText || t.kind == testComment || t.kind == testInstruction
}

// after returns what a batch contains around the nodes that the step selects, and whether a batch contains them all.
func (s coverage) after(st *step) (coverage, bool) {
	switch st.axis {
	case self:
	case attribute, namespace:
		s.depth++
		s.leaf = true
	case ancestor, ancestorOrSelf:
		s = coverage{}
	case parent:
		s = coverage{inside: s.inside && s.depth > 0, depth: s.depth - 1}
	case child, descendant, descendantOrSelf:
		if !s.inside {
			return s, false
		}
		if st.axis != descendantOrSelf {
			s.depth++
		}
	case followingSibling, precedingSibling:
		if !s.inside || s.depth == 0 {
			return s, false
		}
	default:
		return s, false
	}
	return s, s.covers(st.plain...) && s.covers(st.ranked...)
}

// covers reports whether a batch contains all that the expressions look at.
func (s coverage) covers(exprs ...*expr) bool {
	for _, x := range exprs {
		if x.typ == NodeSet {
			if result, ok := s.follow(x); !ok || !result.hasValue() {
				return false
			}
		} else if !x.readsValues() {
			if _, ok := s.follow(x.args[0]); !ok {
				return false
			}
		} else if !s.covers(x.args...) {
			return false
		}
	}
	return true
}

// readsValues is false when x takes a node set, but only to count or name its nodes.
func (x *expr) readsValues() bool {
	if len(x.args) != 1 || x.args[0].typ != NodeSet {
		return true
	}
	return x.op == opConvert && x.typ != Boolean || x.isCall("sum") || x.isCall("id")
}

// follow is after for a whole node-set expression.
func (s coverage) follow(x *expr) (coverage, bool) {
	switch x.op {
	case opContext:
		return s, true
	case opOnce:
		if x.anchor != nil {
			return s.follow(x.args[0])
		}
	case opFilter:
		result, ok := s.follow(x.args[0])
		return result, ok && result.covers(x.predicates...)
	case opPath:
		result, ok := s.follow(x.args[0])
		for i := 0; ok && i < len(x.steps); i++ {
			result, ok = result.after(x.steps[i])
		}
		return result, ok
	case opUnion:
		all, ok := s.follow(x.args[0])
		for i := 1; ok && i < len(x.args); i++ {
			var part coverage
			part, ok = s.follow(x.args[i])
			all = coverage{all.inside && part.inside, min(all.depth, part.depth), all.leaf && part.leaf}
		}
		return all, ok
	}
	return s, false
}

// planNodes finds holds under which x can be streamed from the document node, and the users evaluated at each of
// its nodes.
func (s *Stream) planNodes(x *expr, users []*expr) bool {
	switch x = x.bare(); {
	case x.op == opUnion:
		return !slices.ContainsFunc(x.args, func(part *expr) bool { return !s.planNodes(part, users) })
	case x.op != opPath || x.args[0].op != opRoot && x.args[0].op != opContext:
		return false
	}
	// Steps can be taken without any hold for as long as they go down and start tags decide them.
	var holds []hold
	var at hold
	var covered coverage
	free := true
	for _, st := range x.steps {
		if st.axis > namespace {
			free = false
			break
		}
		if st.axis == child || st.axis == descendant {
			at.depth++
		}
		at.deeper = at.deeper || st.axis == descendant || st.axis == descendantOrSelf
		covered.leaf = covered.leaf || st.axis >= attribute || st.test.isLeaf()
		at.test = st.test
		at.plain = st.plain
		if i := slices.IndexFunc(st.plain, func(p *expr) bool { return !covered.covers(p) }); i >= 0 {
			at.plain = st.plain[:i]
		}
		holds = append(holds, at)
		if free = len(at.plain) == len(st.plain) && len(st.ranked) == 0; !free {
			break
		}
	}
	if free && covered.covers(users...) {
		return true
	}
	for k, h := range slices.Backward(holds) {
		if h.depth > 0 && canHold(x.steps[k:], users) {
			// Predicates that read a leaf's value cannot be asked of the start tag of an element.
			if !(coverage{}).covers(h.plain...) {
				h.plain = nil
			}
			s.holds = append(s.holds, h)
			x.steps[k].carried = len(x.steps[k].ranked) > 0
			return true
		}
	}
	return false
}

// canHold reports whether it is enough to hold the nodes that the first step selects.
func canHold(steps []*step, users []*expr) bool {
	first := steps[0]
	covered := coverage{inside: true}
	if first.axis >= attribute || !covered.covers(first.plain...) || !covered.covers(first.ranked...) {
		return false
	}
	if len(first.ranked) > 0 &&
		(first.axis != child || slices.ContainsFunc(first.ranked, func(p *expr) bool { return p.uses&usesSize != 0 })) {
		return false
	}
	for _, st := range steps[1:] {
		var ok bool
		if covered, ok = covered.after(st); !ok || !covered.inside {
			return false
		}
	}
	return covered.covers(users...)
}

// planScalar returns a copy of x in which a literal stands for each use of a node set, to be filled in batch by
// batch; or nil if that cannot be done.
func (s *Stream) planScalar(x *expr) *expr {
	x = x.bare()
	if x.isCall("lang") {
		return nil
	}
	if !slices.ContainsFunc(x.args, func(arg *expr) bool { return arg.typ == NodeSet }) {
		filled := *x
		filled.args = make([]*expr, len(x.args))
		for i, arg := range x.args {
			filled.args[i] = s.planScalar(arg)
			if filled.args[i] == nil {
				return nil
			}
		}
		return &filled
	}
	var users []*expr
	if x.readsValues() {
		users = append(users, contextNode())
	}
	if len(x.args) > 1 || !s.planNodes(x.args[0], users) {
		return nil
	}
	t := &total{of: x, result: &expr{typ: x.typ}}
	s.totals = append(s.totals, t)
	return t.result
}
