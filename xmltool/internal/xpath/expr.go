// Package xpath evaluates XPath 1.0 on trees of xmlquery.Node, and works out how little of a document an expression
// needs at a time. docs/architecture.md says why the engine that comes with xmlquery is not used.
package xpath

import "slices"

// Type is one of XPath's four types. That of every expression is known before it runs.
type Type uint8

// The types.
const (
	NodeSet Type = iota
	Boolean
	Number
	String
)

func (t Type) String() string {
	return [...]string{"a node set", "a boolean", "a number", "text"}[t]
}

type operator uint8

const (
	opLiteral operator = iota
	opOr
	opAnd
	opEqual
	opUnequal
	opLess
	opLessOrEqual
	opGreater
	opGreaterOrEqual
	opAdd
	opSubtract
	opMultiply
	opDivide
	opModulo
	opNegate
	opUnion
	opRoot    // the document node
	opContext // the context node
	opPath    // steps from args[0]
	opFilter  // predicates on args[0]
	opCall
	opConvert // args[0] to typ
	opOnce    // args[0], whose result is remembered
)

// uses says which parts of the context an expression looks at.
type uses uint8

const (
	usesNode uses = 1 << iota
	usesPosition
	usesSize
)

type expr struct {
	op         operator
	typ        Type
	uses       uses
	args       []*expr
	literal    value
	function   *function
	steps      []*step
	predicates []*expr
	anchor     *expr // of an opOnce that depends on the context
}

func newExpr(op operator, typ Type, args ...*expr) *expr {
	x := &expr{op: op, typ: typ, args: args}
	for _, arg := range args {
		x.uses |= arg.uses
	}
	return x
}

func contextNode() *expr { return &expr{op: opContext, typ: NodeSet, uses: usesNode} }

func convert(x *expr, typ Type) *expr {
	if x.typ == typ {
		return x
	}
	if typ == Boolean && x.startsSideways() && len(x.steps) > 1 {
		// To ask for following::a/b is to ask for following::a[b], which an index answers.
		first := *x.steps[0]
		first.plain = append(slices.Clip(first.plain), hoist(convert(relativePath(x.steps[1:]...), Boolean)))
		x = relativePath(&first)
	}
	return newExpr(opConvert, typ, x)
}

func relativePath(steps ...*step) *expr {
	x := newExpr(opPath, NodeSet, contextNode())
	x.steps = steps
	return x
}

// startsSideways reports whether x is a relative path whose first step can have an index.
func (x *expr) startsSideways() bool {
	return x.op == opPath && x.args[0].op == opContext && x.steps[0].axis.isSideways() && len(x.steps[0].ranked) == 0
}

func (x *expr) isCall(name string) bool { return x.op == opCall && x.function.name == name }

// isPositional reports whether x, as a predicate, depends on which other nodes are being filtered.
func (x *expr) isPositional() bool { return x.typ == Number || x.uses&(usesPosition|usesSize) != 0 }

// picksOne reports whether the predicate is a position that does not vary from node to node, like 3 or last().
func (x *expr) picksOne() bool { return x.typ == Number && x.uses&(usesNode|usesPosition) == 0 }

// reach returns a position after which the predicate holds for no node, or 0 if none is evident.
func (x *expr) reach() int {
	switch x.op {
	case opEqual, opLess, opLessOrEqual:
		if x.args[0].isCall("position") && x.args[1].op == opLiteral {
			return x.args[1].reach()
		}
	case opLiteral:
		if x.typ == Number && x.literal.number < 1<<30 {
			return max(1, int(x.literal.number))
		}
	}
	return 0
}

type axis uint8

// The reverse axes come last.
const (
	child axis = iota
	descendant
	descendantOrSelf
	self
	attribute
	namespace
	followingSibling
	following
	parent
	ancestor
	ancestorOrSelf
	precedingSibling
	preceding
)

var axisNames = [...]string{
	"child", "descendant", "descendant-or-self", "self", "attribute", "namespace", "following-sibling", "following",
	"parent", "ancestor", "ancestor-or-self", "preceding-sibling", "preceding",
}

func (a axis) isReverse() bool { return a >= parent }

func (a axis) isUpward() bool { return a >= parent && a <= ancestorOrSelf }

func (a axis) isSibling() bool { return a == followingSibling || a == precedingSibling }

func (a axis) isSideways() bool { return a >= followingSibling && !a.isUpward() }

type step struct {
	axis   axis
	test   nodeTest
	plain  []*expr // the predicates before the first positional one
	ranked []*expr // that one and the rest
	// carried is set when a streamed document's positions must be counted on from one batch to the next.
	carried bool
	// parentOf, on the // before a child step, passes over the nodes that have no such child.
	parentOf *nodeTest
}

type testKind uint8

const (
	testName testKind = iota
	testNode
	testText
	testComment
	testInstruction
	testBranch // the node() in "//" before a step that only elements and the document can take
)

// spaceRule says how a name test treats namespaces.
type spaceRule uint8

const (
	anySpace      spaceRule = iota
	exactSpace              // the namespace is nodeTest.space
	documentSpace           // the namespace is what the prefix nodeTest.space means in the document
)

type nodeTest struct {
	kind  testKind
	rule  spaceRule
	space string
	local string // or the target of an instruction
	named bool   // local counts
}
