package xmltool

import (
	"amt/xmltool/internal/tree"
	"amt/xmltool/internal/xpath"
)

// Values calls emit with the string value of each node that the query selects, in document order, or once with a
// result of another type. Where the query allows, this happens while the document is still being read, so emit may
// have been called when a fault further on is returned.
func (q *Query) Values(src Source, emit func(string) error) error {
	return q.selectAs(src, emit, xpath.Node.Value)
}

// Markup is like Values, but gives each node as XML. An element declares the namespaces in force at it.
func (q *Query) Markup(src Source, emit func(string) error) error {
	writer := tree.Writer{EmptyEnd: "/>"}
	var buffer []byte
	return q.selectAs(src, emit, func(n xpath.Node) string {
		buffer = buffer[:0]
		if i, ok := n.Attribute(); ok {
			a := &n.Tree.Attr[i]
			return string(writer.AppendAttribute(buffer, a.Name.Space, a.Name.Local, a.Value)[1:])
		}
		if binding, ok := n.Namespace(); ok {
			return string(writer.AppendDeclaration(buffer, binding.Prefix, binding.URI)[1:])
		}
		buffer = writer.Append(buffer, n.Tree)
		for piece := n.Tree; tree.IsText(piece) && tree.IsText(piece.NextSibling); piece = piece.NextSibling {
			buffer = writer.Append(buffer, piece.NextSibling)
		}
		return string(buffer)
	})
}

func (q *Query) selectAs(src Source, emit func(string) error, show func(xpath.Node) string) error {
	r, err := q.start(src, xpath.Value(), false)
	if err != nil {
		return err
	}
	if q.givesNodes() {
		return r.nodes(func(m match) error { return emit(show(m.Node)) })
	}
	result, err := r.scalar()
	if err != nil {
		return err
	}
	return emit(result)
}

// Each calls visit with each node that the query selects. The node and what lies inside it are lent until visit
// returns, and must not be changed; its surroundings may be incomplete, since Each streams as Values does.
func (q *Query) Each(src Source, visit func(Node) error) error {
	if err := q.needNodes(); err != nil {
		return err
	}
	r, err := q.start(src, xpath.Value(), false)
	if err != nil {
		return err
	}
	return r.nodes(func(m match) error { return visit(Node{r.builder.Doc, m.Node}) })
}

// Cell is the value of one column at one node.
type Cell struct {
	Text string
	// Matches is how many nodes the column selected, of which Text is the first; 1 for any other type.
	Matches int
}

// Kind is the type of a query's result.
type Kind = xpath.Type

// The kinds of result that are neither nodes nor text.
const (
	Number  = xpath.Number
	Boolean = xpath.Boolean
)

// Kind returns the type of the result.
func (q *Query) Kind() Kind { return q.expr.Type() }

// Table calls emit with a row for each node that the query selects, which holds the columns evaluated at that node.
// The row is lent until emit returns. Table streams as Values does.
func (q *Query) Table(src Source, columns []*Query, emit func(row []Cell) error) error {
	if err := q.needNodes(); err != nil {
		return err
	}
	exprs := make(xpath.Columns, len(columns))
	for i, column := range columns {
		exprs[i] = column.expr
	}
	r, err := q.start(src, exprs, false)
	if err != nil {
		return err
	}
	row := make([]Cell, len(columns))
	err = r.nodes(func(m match) error {
		for i, x := range exprs {
			row[i].Text, row[i].Matches = m.evaluator.Cell(x, m.Node, m.position, m.size)
		}
		return emit(row)
	})
	if err == nil && r.matches > 0 {
		r.hint() // It may concern a column.
	}
	return err
}
