package xpath

import "slices"

// Parts of an expression that give the same result again and again are wrapped in an opOnce. Some ignore the context.
// Others look at it only through an anchor, a path upwards: ../limit is the same for all the children of one parent,
// and working it out for each of n children would cost n squared.

// anchorDepths is how many depths have a memory of their own. A walk in document order never returns to an anchor
// once it has met another at the same depth, so one result for each is enough.
const anchorDepths = 16

// anchored is the result that an opOnce last had, and the nodes that its anchor then selected.
type anchored struct {
	anchor []Node
	value
}

// hoist wraps the largest parts of x that can be remembered.
func hoist(x *expr) *expr {
	if x.op == opLiteral || x.op == opRoot {
		return x
	}
	anchor := x.findAnchor()
	if x.uses != 0 && anchor == nil {
		for i, arg := range x.args {
			x.args[i] = hoist(arg)
		}
		return x
	}
	for part := x; anchor != nil && part != nil; {
		args := part.args
		part = nil
		for i, arg := range args {
			if arg.uses == 0 {
				args[i] = hoist(arg)
			} else {
				part = arg
			}
		}
	}
	once := newExpr(opOnce, x.typ, x)
	once.anchor = anchor
	return once
}

// findAnchor returns the path upwards whose nodes alone decide the value of x, if x is worth remembering for them.
func (x *expr) findAnchor() *expr {
	if x.op == opPath && x.args[0].op == opContext {
		return anchorOfSteps(x.steps)
	}
	var varying *expr
	for _, arg := range x.args {
		if arg.uses != 0 && varying != nil {
			return nil
		} else if arg.uses != 0 {
			varying = arg
		}
	}
	if varying == nil || x.op == opCall && x.function.uses != 0 {
		return nil
	}
	return varying.findAnchor()
}

func anchorOfSteps(steps []*step) *expr {
	var up []*step
	for len(steps) > 0 && steps[0].axis.isUpward() && len(steps[0].plain) == 0 {
		up = append(up, steps[0])
		steps = steps[1:]
	}
	if len(steps) > 0 && steps[0].axis.isUpward() && len(steps[0].ranked) == 0 {
		up = append(up, &step{axis: steps[0].axis, test: steps[0].test})
	}
	if len(up) == 0 || !slices.ContainsFunc(steps, func(s *step) bool { return s.axis != attribute }) {
		return nil
	}
	return relativePath(up...)
}

// once returns the value of an opOnce, which lasts until it is asked for again.
func (e *Evaluator) once(x *expr, c context) *value {
	if x.anchor != nil {
		return e.onceForAnchor(x, c)
	}
	v := e.known[x]
	if v == nil {
		v = &value{}
		e.evaluate(v, x.args[0], context{})
		e.known[x] = v
	}
	return v
}

func (e *Evaluator) onceForAnchor(x *expr, c context) *value {
	anchor := e.nodes(x.anchor, c, needAll)
	depth := 0
	if len(anchor) > 0 {
		for n := anchor[len(anchor)-1].Tree; n != nil && depth < anchorDepths-1; n = n.Parent {
			depth++
		}
	}
	if e.nearby[x] == nil {
		e.nearby[x] = new([anchorDepths]*anchored)
	}
	switch slot := &e.nearby[x][depth]; {
	case *slot == nil:
		*slot = &anchored{}
		fallthrough
	case !slices.Equal((*slot).anchor, anchor):
		last := *slot
		e.release(last.anchor)
		e.release(last.nodes)
		*last = anchored{anchor: anchor}
		e.evaluate(&last.value, x.args[0], c)
		return &last.value
	default:
		e.release(anchor)
		return &(*slot).value
	}
}

func (e *Evaluator) evaluate(v *value, x *expr, c context) {
	switch x.typ {
	case NodeSet:
		v.nodes = e.nodes(x, c, needAll)
	case Boolean:
		v.truth = e.truth(x, c)
	case Number:
		v.number = e.number(x, c)
	case String:
		v.text = e.text(x, c)
	}
}
