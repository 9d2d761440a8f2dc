package xpath

import (
	"maps"
	"math"
	"slices"

	"amt/xmltool/internal/tree"
)

// Stream evaluates one expression on a document that arrives in batches; plan.go says how.
type Stream struct {
	*Evaluator
	builder *tree.Builder
	root    *expr
	holds   []hold
	totals  []*total

	open   map[int]bool // by number, the nodes that may go on in the next batch
	counts map[carryKey]int
}

// total is a use of a node set in a scalar expression: a count, a sum, or something about its first node.
type total struct {
	of     *expr
	result *expr
	count  int
	sum    sum
}

type carryKey struct {
	predicate *expr
	parent    int
}

// Columns are expressions that will be evaluated at each node of a result.
type Columns []*Expr

// Value is the column that a result's own string value or markup amounts to.
func Value() Columns { return Columns{{root: contextNode()}} }

func (c Columns) roots() []*expr {
	roots := make([]*expr, len(c))
	for i, x := range c {
		roots[i] = x.root
	}
	return roots
}

// NewStream returns nil if x, or one of the columns, needs the whole document at once.
func NewStream(x *Expr, columns Columns, builder *tree.Builder) *Stream {
	s := &Stream{
		Evaluator: NewEvaluator(builder.Doc), builder: builder, root: x.root.bare(),
		open: map[int]bool{}, counts: map[carryKey]int{},
	}
	s.stream = s
	users := columns.roots()
	if x.Type() != NodeSet {
		s.root = s.planScalar(s.root)
		if s.root == nil {
			return nil
		}
	} else if slices.ContainsFunc(users, func(u *expr) bool { return u.uses&usesSize != 0 }) || !s.planNodes(s.root, users) {
		return nil
	}
	return s
}

// Holds reports whether the batch must not end inside this element, of which only the start tag has been read.
func (s *Stream) Holds(element *tree.Node, depth int) bool {
	for i := range s.holds {
		h := &s.holds[i]
		if (depth == h.depth || depth > h.depth && h.deeper) && h.test.matches(element) &&
			s.passes(Node{Tree: element}, h.plain) {
			return true
		}
	}
	return false
}

// Batch evaluates what the builder has. For a node set it calls each with the nodes that this batch adds.
func (s *Stream) Batch(each func([]Node) error) error {
	clear(s.indexes)
	clear(s.nearby)
	defer clear(s.nearby) // Holds runs between batches, on nodes in reused memory.
	clear(s.open)
	for n := s.doc.Top; n != nil; n = n.LastChild {
		s.open[tree.Order(n)] = true
	}
	defer maps.DeleteFunc(s.counts, func(key carryKey, _ int) bool { return !s.open[key.parent] })
	for _, t := range s.totals {
		nodes := s.newNodes(t.of.args[0])
		t.add(s.Evaluator, nodes)
		s.release(nodes)
	}
	if s.root.typ != NodeSet {
		return nil
	}
	nodes := s.newNodes(s.root)
	defer s.release(nodes)
	return each(nodes)
}

func (s *Stream) newNodes(x *expr) []Node {
	nodes := s.nodes(x.unhoisted(), context{Node{Tree: s.doc.Top}, 1, 1}, needAll)
	return slices.DeleteFunc(nodes, func(n Node) bool { return !s.builder.IsNew(n.Tree) })
}

// unhoisted returns a streamed node-set expression without the memory of its results, which hold for one batch.
func (x *expr) unhoisted() *expr {
	if x = x.bare(); x.op != opUnion {
		return x
	}
	union := *x
	union.args = make([]*expr, len(x.args))
	for i, part := range x.args {
		union.args[i] = part.unhoisted()
	}
	return &union
}

// carry returns how many children of parent the predicate has seen in earlier batches, and notes that it sees more.
func (s *Stream) carry(predicate *expr, parent *tree.Node, more int) int {
	key := carryKey{predicate, tree.Order(parent)}
	before := s.counts[key]
	if s.open[key.parent] {
		s.counts[key] = before + more
	}
	return before
}

func (t *total) add(e *Evaluator, nodes []Node) {
	switch {
	case t.of.isCall("sum"):
		t.sum.addNodes(nodes)
	case t.count == 0 && len(nodes) > 0:
		ofFirst := *t.of
		c := context{node: nodes[0]}
		ofFirst.args = []*expr{contextNode()}
		switch t.of.typ {
		case String:
			t.result.literal.text = e.text(&ofFirst, c)
		case Number:
			t.result.literal.number = e.number(&ofFirst, c)
		}
	}
	t.count += len(nodes)
}

// Result returns, after the last batch, what Display would for an expression that is not a node set.
func (s *Stream) Result() string {
	for _, t := range s.totals {
		v := &t.result.literal
		switch {
		case t.of.isCall("sum"):
			v.number = t.sum.total()
		case t.of.isCall("count"):
			v.number = float64(t.count)
		case t.count == 0:
			v.number = math.NaN()
		default:
			v.truth = true
		}
	}
	return s.Display(&Expr{root: s.root}, Node{Tree: s.doc.Top}, 1, 1)
}
