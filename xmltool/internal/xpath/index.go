package xpath

import (
	"slices"

	"amt/xmltool/internal/tree"
)

// A sideways step gets an index once it has been taken indexAfter times, wherever its axis may be indexSpan nodes
// long. Without one, taking it from each of n siblings would cost n squared.
const (
	indexAfter = 8
	indexSpan  = 32
)

// stepIndex holds the nodes that pass a step's test and plain predicates: the children of each parent for the
// sibling axes, and all below the document node for following and preceding.
type stepIndex struct {
	taken   int
	matches map[*tree.Node][]Node
	values  map[*tree.Node]map[string]extent // what the rest of the step's path gives from those matches
	bounds  map[*tree.Node][]bounds          // of those values as numbers, over each run of matches
	totals  map[*tree.Node][]runningTotal    // of those values, over each run of matches
}

// indexed returns the candidates of a sideways step in document order, if it has an index. The run is lent, and for
// the preceding axis it still holds the ancestors.
func (e *Evaluator) indexed(s *step, from Node) (run []Node, ok bool) {
	index, scope := e.indexFor(s, from)
	if index == nil {
		return nil, false
	}
	return cut(index.matches[scope], s.axis, from), true
}

// indexFor returns the step's index, or nil if it is not worth one, and the scope in it that serves from.
func (e *Evaluator) indexFor(s *step, from Node) (*stepIndex, *tree.Node) {
	scope := e.doc.Top
	whole := step{axis: descendant, test: s.test, plain: s.plain}
	switch s.axis {
	case followingSibling, precedingSibling:
		scope = from.Tree.Parent
		whole.axis = child
		if scope == nil || from.slot != 0 {
			return nil, nil
		}
	case following, preceding:
	default:
		return nil, nil
	}
	index := e.indexes[s]
	if index == nil {
		index = &stepIndex{
			matches: map[*tree.Node][]Node{}, values: map[*tree.Node]map[string]extent{},
			bounds: map[*tree.Node][]bounds{}, totals: map[*tree.Node][]runningTotal{},
		}
		e.indexes[s] = index
	}
	index.taken++
	if index.taken <= indexAfter {
		return nil, nil
	}
	e.doc.Renumber()
	if whole.axis == child && tree.Order(scope.LastChild)-tree.Order(scope) < indexSpan {
		return nil, nil
	}
	if _, ok := index.matches[scope]; !ok {
		index.matches[scope] = e.candidates(&whole, Node{Tree: scope}, nil, 0)
	}
	return index, scope
}

// cut returns the part of matches that lies on one side of from.
func cut(matches []Node, a axis, from Node) []Node {
	edge := from.Tree
	switch a {
	case followingSibling:
		edge = edge.NextSibling
	case following:
		edge = from.firstFollowing()
	}
	if edge == nil {
		return nil
	}
	i, _ := slices.BinarySearchFunc(matches, Node{Tree: edge}, inOrder)
	if a.isReverse() {
		return matches[:i]
	}
	return matches[i:]
}

// count returns the size of a node set; that of a sideways step comes from its index.
func (e *Evaluator) count(x *expr, c context) int {
	if path, ok := asSideways(x, c.node); ok && len(path.rest) == 0 {
		s := path.first
		if run, ok := e.indexed(s, path.from); ok {
			count := len(run)
			for m := path.from.Tree.Parent; s.axis == preceding && m != nil; m = m.Parent {
				if _, found := slices.BinarySearchFunc(run, Node{Tree: m}, inOrder); found {
					count--
				}
			}
			return count
		}
	} else if total, ok := e.siblingTotal(x, c); ok {
		return total.count
	}
	nodes := e.nodes(x, c, needAll)
	e.release(nodes)
	return len(nodes)
}
