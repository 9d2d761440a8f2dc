package xpath

import (
	"math"

	"amt/xmltool/internal/tree"
)

// Evaluator runs expressions on one document, which must not change meanwhile. It remembers what it can use again.
type Evaluator struct {
	doc     *tree.Document
	spare   [][]Node
	known   map[*expr]*value
	nearby  map[*expr]*[anchorDepths]*anchored
	indexes map[*step]*stepIndex
	ids     map[string]*tree.Node
	stream  *Stream
}

type context struct {
	node           Node
	position, size int
}

// value is a result of whatever type its expression has.
type value struct {
	truth   bool
	number  float64
	text    string
	nodes   []Node
	summary *summary // of nodes, made when first compared
}

// NewEvaluator returns an evaluator for doc.
func NewEvaluator(doc *tree.Document) *Evaluator {
	return &Evaluator{
		doc: doc, known: map[*expr]*value{}, nearby: map[*expr]*[anchorDepths]*anchored{}, indexes: map[*step]*stepIndex{},
	}
}

// Nodes evaluates an expression of type NodeSet. The result is in document order.
func (e *Evaluator) Nodes(x *Expr, at Node) []Node {
	return e.nodes(x.root.bare(), context{at, 1, 1}, needAll)
}

// First returns the first node that Nodes would.
func (e *Evaluator) First(x *Expr, at Node) (Node, bool) {
	return e.first(x.root.bare(), context{at, 1, 1})
}

// Display evaluates any expression as text for people: as string() does, but numbers get at most 15 significant
// digits, which hides the noise of binary arithmetic.
func (e *Evaluator) Display(x *Expr, at Node, position, size int) string {
	c := (context{at, position, size})
	switch x.root.typ {
	case Number:
		return formatNumber(roundToDigits(e.number(x.root, c)))
	case String:
		return e.text(x.root, c)
	default:
		return e.textOf(x.root, c)
	}
}

// Cell is Display that also says how many nodes there were to choose the first from; 1 for other types.
func (e *Evaluator) Cell(x *Expr, at Node, position, size int) (text string, nodes int) {
	if x.Type() != NodeSet {
		return e.Display(x, at, position, size), 1
	}
	var found []Node
	if x.root.op == opOnce {
		found = e.once(x.root, context{at, position, size}).nodes
	} else {
		found = e.nodes(x.root, context{at, position, size}, needAll)
		e.release(found)
	}
	if len(found) == 0 {
		return "", 0
	}
	return found[0].Value(), len(found)
}

// bare returns the expression without the memory of its result.
func (x *expr) bare() *expr {
	if x.op == opOnce {
		return x.args[0]
	}
	return x
}

// borrow returns an empty slice, with room if one has been released.
func (e *Evaluator) borrow() []Node {
	if len(e.spare) == 0 {
		return nil
	}
	nodes := e.spare[len(e.spare)-1]
	e.spare = e.spare[:len(e.spare)-1]
	return nodes[:0]
}

func (e *Evaluator) release(nodes []Node) {
	if cap(nodes) > 0 {
		e.spare = append(e.spare, nodes)
	}
}

// nodes returns a node set in document order, which the caller owns and may release.
func (e *Evaluator) nodes(x *expr, c context, wanted need) []Node {
	switch x.op {
	case opRoot:
		return append(e.borrow(), Node{Tree: e.doc.Top})
	case opContext:
		return append(e.borrow(), c.node)
	case opPath:
		return e.path(x, c, wanted)
	case opFilter:
		return e.filtered(x, c)
	case opUnion:
		all := e.borrow()
		for _, arg := range x.args {
			part := e.nodes(arg, c, wanted)
			all = append(all, part...)
			e.release(part)
		}
		return e.normalise(all)
	case opOnce:
		nodes := e.once(x, c).nodes
		if wanted != needAll {
			nodes = nodes[:min(1, len(nodes))]
		}
		return append(e.borrow(), nodes...)
	}
	return e.byID(x.args[0], c)
}

func (e *Evaluator) filtered(x *expr, c context) []Node {
	wanted := needAll
	if first := x.predicates[0]; first.op == opLiteral && first.literal.number == 1 {
		wanted = needFirst
	}
	nodes := e.nodes(x.args[0], c, wanted)
	for _, predicate := range x.predicates {
		nodes = e.filter(nodes, predicate, 0)
	}
	return nodes
}

func (e *Evaluator) first(x *expr, c context) (Node, bool) {
	if x.op == opContext {
		return c.node, true
	}
	nodes := e.nodes(x, c, needFirst)
	e.release(nodes)
	if len(nodes) == 0 {
		return Node{}, false
	}
	return nodes[0], true
}

func (e *Evaluator) truth(x *expr, c context) bool {
	switch x.op {
	case opLiteral:
		return x.literal.truth
	case opOnce:
		return e.once(x, c).truth
	case opOr:
		return e.truth(x.args[0], c) || e.truth(x.args[1], c)
	case opAnd:
		return e.truth(x.args[0], c) && e.truth(x.args[1], c)
	case opCall:
		return x.function.truth(call{e, x.args, c})
	case opConvert:
		return e.truthOf(x.args[0], c)
	}
	return e.compare(x, c)
}

func (e *Evaluator) truthOf(x *expr, c context) bool {
	switch x.typ {
	case Number:
		n := e.number(x, c)
		return n != 0 && !math.IsNaN(n)
	case String:
		return e.text(x, c) != ""
	}
	nodes := e.nodes(x, c, needAny)
	e.release(nodes)
	return len(nodes) > 0
}

func (e *Evaluator) number(x *expr, c context) float64 {
	switch x.op {
	case opLiteral:
		return x.literal.number
	case opOnce:
		return e.once(x, c).number
	case opCall:
		return x.function.number(call{e, x.args, c})
	case opConvert:
		return e.numberOf(x.args[0], c)
	case opNegate:
		return -e.number(x.args[0], c)
	}
	a, b := e.number(x.args[0], c), e.number(x.args[1], c)
	switch x.op {
	case opAdd:
		return a + b
	case opSubtract:
		return a - b
	case opMultiply:
		return a * b
	case opDivide:
		return a / b
	default:
		return math.Mod(a, b)
	}
}

func (e *Evaluator) numberOf(x *expr, c context) float64 {
	switch {
	case x.typ == String:
		return parseNumber(e.text(x, c))
	case x.typ == NodeSet:
		return parseNumber(e.textOf(x, c))
	case e.truth(x, c):
		return 1
	}
	return 0
}

func (e *Evaluator) text(x *expr, c context) string {
	switch x.op {
	case opLiteral:
		return x.literal.text
	case opOnce:
		return e.once(x, c).text
	case opCall:
		return x.function.text(call{e, x.args, c})
	}
	return e.textOf(x.args[0], c)
}

func (e *Evaluator) textOf(x *expr, c context) string {
	switch {
	case x.typ == Number:
		return formatNumber(e.number(x, c))
	case x.typ == NodeSet:
		if n, ok := e.first(x, c); ok {
			return n.Value()
		}
		return ""
	case e.truth(x, c):
		return "true"
	}
	return "false"
}
