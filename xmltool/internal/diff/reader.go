package diff

import (
	"github.com/antchfx/xmlquery"

	"amt/xmltool/internal/scan"
	"amt/xmltool/internal/tree"
	"amt/xmltool/internal/xpath"
)

// Reader makes the outline of one document. It builds the document's tree in batches, as a streamed query does, asks
// the rules about each batch, and passes the nodes that remain to a writer.
type Reader struct {
	hasher
	rules   []*rule
	builder *tree.Builder
	writer  *writer
	// needsTree says that a rule cannot be streamed, so the whole document is one batch.
	needsTree bool
	// heldAt is the depth of the outermost open element that a batch may not end in, and ignoredAt that of an open
	// element that is ignored. Both are 0 if there is none.
	heldAt, ignoredAt int
	batchStart        int64

	// These hold what the rules say about the batch.
	ignored map[xpath.Node]bool
	keys    map[*tree.Node][]byte
}

// Start prepares to read what the scanner gives. The outline is complete after Finish, and must be closed in any case.
func (r *Reader) Start(s *scan.Scanner) *Outline {
	outline := &Outline{summariser: summariser{hasher: r.hasher}, interned: map[nameKey]*name{}}
	r.builder = tree.NewBuilder(s, tree.Options{})
	r.writer = newWriter(outline)
	r.ignored = map[xpath.Node]bool{}
	r.keys = map[*tree.Node][]byte{}
	for _, rule := range r.rules {
		var columns xpath.Columns
		if rule.value != nil {
			columns = xpath.Columns{rule.value}
		}
		rule.stream = xpath.NewStream(rule.nodes, columns, r.builder)
		r.needsTree = r.needsTree || rule.stream == nil
	}
	return outline
}

// Add takes the next token.
func (r *Reader) Add(t *scan.Token) error {
	b := r.builder
	b.Add(t)
	switch {
	case r.needsTree:
	case t.Kind == scan.StartTag && r.heldAt == 0:
		for _, rule := range r.rules {
			if rule.stream.Holds(b.Open(), b.Depth()) {
				r.heldAt = b.Depth()
			}
		}
	case t.Kind == scan.EndTag && (r.heldAt == 0 || b.Depth() < r.heldAt):
		r.heldAt = 0
		if b.IsFull(tree.BatchNodes, t.Offset-r.batchStart) {
			r.batchStart = max(r.batchStart, t.Offset)
			return r.Finish()
		}
	}
	return nil
}

// Finish passes on all that has been added.
func (r *Reader) Finish() error {
	for _, rule := range r.rules {
		r.apply(rule)
	}
	if !r.ignored[xpath.Node{Tree: r.builder.Doc.Top}] {
		r.writeChildren(r.builder.Doc.Top, 1, true)
	}
	clear(r.ignored)
	clear(r.keys)
	r.builder.Prune()
	return r.writer.err
}

func (r *Reader) apply(rule *rule) {
	if rule.stream == nil {
		e := xpath.NewEvaluator(r.builder.Doc)
		r.mark(rule, e, e.Nodes(rule.nodes, xpath.Node{Tree: r.builder.Doc.Top}))
		return
	}
	_ = rule.stream.Batch(func(nodes []xpath.Node) error { // Its only error is that of this function.
		r.mark(rule, rule.stream.Evaluator, nodes)
		return nil
	})
}

func (r *Reader) mark(rule *rule, e *xpath.Evaluator, nodes []xpath.Node) {
	for i, n := range nodes {
		if rule.value == nil {
			rule.hasNodes = true
			r.ignored[n] = true
			continue
		}
		if !n.InTree() || n.Tree.Type != xmlquery.ElementNode {
			continue
		}
		rule.hasNodes = true
		if value, found := e.Cell(rule.value, n, i+1, len(nodes)); found > 0 {
			rule.hasValues = true
			r.keys[n.Tree] = appendPredicate(r.keys[n.Tree], rule.valueSource, withoutIndentation([]byte(value)))
		}
	}
}

// writeChildren writes the nodes at a depth. If the parent is open, its last child may be too.
func (r *Reader) writeChildren(parent *tree.Node, depth int, isParentOpen bool) {
	isIgnored := false
	for n := parent.FirstChild; n != nil; n = n.NextSibling {
		if !tree.IsText(n) || !tree.IsText(n.PrevSibling) { // To XPath, a run of text and CDATA is one node.
			isIgnored = len(r.ignored) > 0 && r.ignored[xpath.Node{Tree: n}]
		}
		switch {
		case n.Type == xmlquery.ElementNode:
			isOpen := isParentOpen && n.NextSibling == nil && depth <= r.builder.Depth()
			r.writeElement(n, depth, isOpen, isIgnored)
		case isIgnored:
		case tree.IsText(n):
			r.writer.addText(n.Data)
		case n.Type == xmlquery.ProcessingInstruction:
			r.writer.addInstruction(n)
		}
	}
}

func (r *Reader) writeElement(n *tree.Node, depth int, isOpen, isIgnored bool) {
	switch {
	case !r.builder.IsNew(n):
	case isIgnored:
		r.ignoredAt = depth
		r.writer.skip(n)
	default:
		r.writer.startElement(n, r.keys[n], func(attribute int) bool { return r.ignored[xpath.AttributeNode(n, attribute)] })
	}
	if r.ignoredAt == depth {
		if !isOpen {
			r.ignoredAt = 0
		}
		return
	}
	r.writeChildren(n, depth+1, isOpen)
	if !isOpen {
		r.writer.endElement()
	}
}
