package xmltool

import (
	"fmt"
	"slices"

	"amt/xmltool/internal/scan"
	"amt/xmltool/internal/tree"
	"amt/xmltool/internal/xpath"
)

// Names says what the prefixes and variables in an XPath mean.
type Names struct {
	// Namespaces binds prefixes.
	Namespaces map[string]string
	// Strict is pure XPath 1.0. Otherwise a plain name also matches the default namespace, and a prefix that is not
	// bound here means what it does in the document.
	Strict bool
	// Variables holds the text of each $name.
	Variables map[string]string
}

// Query is a compiled XPath 1.0 expression. It serves one goroutine at a time.
type Query struct {
	source string
	names  *Names
	expr   *xpath.Expr
	// batchNodes is 0 when the query must not be streamed.
	batchNodes int
}

// Compile checks an XPath 1.0 expression.
func Compile(expression string, names Names) (*Query, error) {
	x, err := xpath.Compile(expression, xpath.Options{
		Namespaces: names.Namespaces, Lenient: !names.Strict, Variables: names.Variables,
	})
	if err != nil {
		return nil, err
	}
	return &Query{source: expression, names: &names, expr: x, batchNodes: tree.BatchNodes}, nil
}

// givesNodes reports whether the result is a node set, and not a number, text or boolean.
func (q *Query) givesNodes() bool { return q.expr.Type() == xpath.NodeSet }

func (q *Query) needNodes() error {
	if !q.givesNodes() {
		return fmt.Errorf("XPath %s gives %s, but nodes are needed here", q.source, q.expr.Type())
	}
	return nil
}

// run is one evaluation of a query on a document.
type run struct {
	*reading
	query   *Query
	builder *tree.Builder
	stream  *xpath.Stream // nil when the whole tree is needed
	visit   func(match) error
	wanted  scan.Wanted // what the query can notice

	undeclared []string // prefixes of the query that the document has yet to declare
	matches    int
	watch      *xpath.NameWatch // of the names in the query and its columns
	onHint     func(string)
}

// match is a node of the result. It is lent until the visit returns.
type match struct {
	xpath.Node
	evaluator *xpath.Evaluator
	position  int
	size      int // right only if a column asks for it
}

// start prepares a run in which the columns may be evaluated at each node of the result.
func (q *Query) start(src Source, columns xpath.Columns, spans bool) (*run, error) {
	in, err := src.open()
	if err != nil {
		return nil, err
	}
	r := &run{reading: in, query: q, undeclared: slices.Clone(q.expr.Prefixes)}
	for _, column := range columns {
		r.undeclared = append(r.undeclared, column.Prefixes...)
	}
	r.watch = xpath.NewNameWatch()
	if src.OnHint != nil {
		r.watch = xpath.NewNameWatch(append([]*xpath.Expr{q.expr}, columns...)...)
		r.onHint = src.OnHint
	}
	r.builder = tree.NewBuilder(in.Scanner, tree.Options{Spans: spans})
	if q.batchNodes > 0 {
		r.wanted.TextWithin = xpath.TextWithin(q.expr, columns)
		r.wanted.Leaves, r.wanted.FewLeaves = xpath.LeavesNoticed(q.expr, columns)
		r.wanted.FewLeaves = r.wanted.FewLeaves && !spans // An edit looks at the nodes around the ones that it changes.
		r.stream = xpath.NewStream(q.expr, columns, r.builder)
	}
	return r, nil
}

// nodes reads the document and visits the nodes of the result in order.
func (r *run) nodes(visit func(match) error) error {
	r.visit = visit
	err := r.read()
	if err == nil && r.stream == nil {
		e := xpath.NewEvaluator(r.builder.Doc)
		err = r.visitAll(e, e.Nodes(r.query.expr, xpath.Node{Tree: r.builder.Doc.Top}))
	}
	if err == nil && r.matches == 0 {
		r.hint()
	}
	return err
}

// hint tells of a name that has matched nothing only because of its namespace.
func (r *run) hint() {
	if miss := r.watch.NearMiss(); miss != nil {
		r.onHint(r.query.prefixHint(miss))
	}
}

// scalar reads the document and returns a result that is not a node set.
func (r *run) scalar() (string, error) {
	if err := r.read(); err != nil {
		return "", err
	}
	r.hint()
	if r.stream != nil {
		return r.stream.Result(), nil
	}
	return xpath.NewEvaluator(r.builder.Doc).Display(r.query.expr, xpath.Node{Tree: r.builder.Doc.Top}, 1, 1), nil
}

func (r *run) visitAll(e *xpath.Evaluator, nodes []xpath.Node) error {
	for _, n := range nodes {
		r.matches++
		if err := r.visit(match{n, e, r.matches, len(nodes)}); err != nil {
			return err
		}
	}
	return nil
}

func (r *run) read() error {
	b := r.builder
	heldAt := 0 // the depth of the outermost open element that the batch may not end in
	var batchStart int64
	err := r.Feed(r.wanted, func(t *scan.Token) error {
		if t.Kind == scan.Unread {
			return r.tellUnread()
		}
		b.Add(t)
		switch {
		case t.Kind == scan.StartTag:
			if len(r.undeclared) > 0 {
				r.noteDeclarations(t)
			}
			if !r.watch.IsDone() {
				r.watch.See(b.Open())
			}
			if heldAt == 0 && r.stream != nil && r.stream.Holds(b.Open(), b.Depth()) {
				heldAt = b.Depth()
			}
		case t.Kind != scan.EndTag || r.stream == nil:
		case b.Depth() < heldAt || heldAt == 0:
			heldAt = 0
			if b.IsFull(r.query.batchNodes, t.Offset-batchStart) {
				batchStart = max(batchStart, t.Offset)
				return r.endBatch()
			}
		}
		return nil
	})
	if err == nil && len(r.undeclared) > 0 {
		return fmt.Errorf("the document does not declare the namespace prefix %s", r.undeclared[0])
	}
	if err != nil || r.stream == nil {
		return err
	}
	return r.endBatch()
}

func (r *run) endBatch() error {
	err := r.stream.Batch(func(nodes []xpath.Node) error { return r.visitAll(r.stream.Evaluator, nodes) })
	r.builder.Prune()
	return err
}

func (r *run) noteDeclarations(t *scan.Token) {
	for i := range t.Attrs {
		if name := t.Attrs[i].Name; name.Space == "xmlns" {
			r.undeclared = slices.DeleteFunc(r.undeclared, func(prefix string) bool { return prefix == name.Local })
		}
	}
}
