package xpath

import (
	"slices"

	"amt/xmltool/internal/tree"
)

// need says how much of a node set its user will look at.
type need uint8

const (
	needAll   need = iota
	needFirst      // only the first node in document order
	needAny        // only whether there is one
)

func (e *Evaluator) path(x *expr, c context, wanted need) []Node {
	return e.steps(x.steps, e.nodes(x.args[0], c, needAll), wanted)
}

// steps takes the steps from the nodes, which it releases.
func (e *Evaluator) steps(steps []*step, nodes []Node, wanted need) []Node {
	for i, s := range steps {
		if len(nodes) == 0 {
			break
		}
		from := nodes
		switch rest := steps[i+1:]; {
		case len(rest) == 0:
			nodes = e.step(s, from, wanted)
		case wanted != needAll && len(from) == 1 && endsInOrder(s, rest):
			defer e.release(from)
			return e.firstBelow(s, from[0], rest, wanted)
		default:
			nodes = e.step(s, from, needAll)
		}
		e.release(from)
	}
	return nodes
}

// endsInOrder reports whether all that rest gives from one node of the step precedes what it gives from the next.
func endsInOrder(s *step, rest []*step) bool {
	return (s.axis == child || s.axis.isSibling()) && len(s.ranked) == 0 && staysWithin(rest)
}

// firstBelow returns what rest gives from the first node of the step for which it gives anything.
func (e *Evaluator) firstBelow(s *step, from Node, rest []*step, wanted need) (found []Node) {
	givesNothing := func(n Node) bool {
		e.release(found)
		found = e.steps(rest, append(e.borrow(), n), wanted)
		return len(found) == 0
	}
	if run, indexed := e.indexed(s, from); indexed {
		slices.Values(run)(givesNothing)
	} else {
		s.walkInOrder(from, func(n Node) bool { return !e.passes(n, s.plain) || givesNothing(n) })
	}
	return found
}

func (e *Evaluator) step(s *step, from []Node, wanted need) []Node {
	out := e.borrow()
	switch {
	case len(from) == 1:
		return e.stepFrom(s, from[0], out, wanted)
	case len(s.ranked) == 0:
		out = e.normalise(e.walkAll(s, from, out))
		for _, predicate := range s.plain {
			out = e.filter(out, predicate, 0)
		}
		return out
	}
	tidy := 0
	for _, n := range from {
		// Overlapping axes repeat nodes, and the repeats must not pile up.
		if out = e.stepFrom(s, n, out, needAll); len(out) > 2*tidy+(1<<16) {
			out = e.normalise(out)
			tidy = len(out)
		}
	}
	return e.normalise(out)
}

// stepFrom appends, in document order, the nodes that the step selects from one node.
func (e *Evaluator) stepFrom(s *step, from Node, out []Node, wanted need) []Node {
	limit := 0
	if len(s.ranked) > 0 {
		limit = s.ranked[0].reach()
	} else if wanted == needAny || wanted == needFirst && !s.axis.isReverse() {
		limit = 1
	}
	start := len(out)
	ranked := s.ranked
	switch run, indexed := e.indexed(s, from); {
	case !indexed && wanted == needFirst && len(ranked) == 0 && s.axis.isSideways():
		out = e.firstCandidate(s, from, out)
	case !indexed:
		out = e.candidates(s, from, out, limit)
	case len(ranked) > 0 && ranked[0].picksOne() && s.axis != preceding:
		if i, ok := e.pick(ranked[0], len(run), 0); ok && s.axis.isReverse() {
			out = append(out, run[len(run)-1-i])
		} else if ok {
			out = append(out, run[i])
		}
		ranked = ranked[1:]
	default:
		if wanted == needFirst && len(ranked) == 0 && s.axis == precedingSibling {
			run = run[:min(1, len(run))]
		}
		out = appendRun(out, run, s.axis, from, limit)
	}
	for _, predicate := range ranked {
		before := 0
		if s.carried && e.stream != nil {
			before = e.stream.carry(predicate, from.Tree, len(out)-start)
		}
		out = out[:start+len(e.filter(out[start:], predicate, before))]
	}
	if s.axis.isReverse() {
		slices.Reverse(out[start:])
	}
	return out
}

// candidates appends the nodes that pass the step's test and plain predicates, nearest first: at most limit of
// them, unless that is 0.
func (e *Evaluator) candidates(s *step, from Node, out []Node, limit int) []Node {
	s.walk(from, func(n Node) bool {
		if !e.passes(n, s.plain) {
			return true
		}
		out = append(out, n)
		limit--
		return limit != 0
	})
	return out
}

// firstCandidate appends the first node in document order that passes the step's test and plain predicates.
func (e *Evaluator) firstCandidate(s *step, from Node, out []Node) []Node {
	s.walkInOrder(from, func(n Node) bool {
		if !e.passes(n, s.plain) {
			return true
		}
		out = append(out, n)
		return false
	})
	return out
}

func (e *Evaluator) passes(n Node, plain []*expr) bool {
	for _, predicate := range plain {
		if !e.truth(predicate, context{node: n}) {
			return false
		}
	}
	return true
}

// filter keeps, in place, the nodes for which the predicate holds. Positions start after before.
func (e *Evaluator) filter(nodes []Node, predicate *expr, before int) []Node {
	kept := nodes[:0]
	if predicate.picksOne() {
		if i, ok := e.pick(predicate, len(nodes), before); ok {
			kept = append(kept, nodes[i])
		}
		return kept
	}
	for i, n := range nodes {
		c := context{node: n, position: before + i + 1, size: len(nodes)}
		if predicate.typ == Number && e.number(predicate, c) == float64(c.position) ||
			predicate.typ == Boolean && e.truth(predicate, c) {
			kept = append(kept, n)
		}
	}
	return kept
}

// pick returns the index that a predicate like [3] or [last()] selects among size nodes.
func (e *Evaluator) pick(predicate *expr, size, before int) (index int, ok bool) {
	position := e.number(predicate, context{size: size}) - float64(before)
	if position >= 1 && position <= float64(size) && position == float64(int(position)) {
		return int(position) - 1, true
	}
	return 0, false
}

// appendRun does for a run from an index what candidates does by walking.
func appendRun(out, run []Node, a axis, from Node, limit int) []Node {
	for i, n := range run {
		if a.isReverse() {
			n = run[len(run)-1-i]
		}
		if a == preceding && tree.Order(tree.LastDescendant(n.Tree)) >= tree.Order(from.Tree) {
			continue // The preceding axis leaves out ancestors.
		}
		out = append(out, n)
		limit--
		if limit == 0 {
			break
		}
	}
	return out
}
