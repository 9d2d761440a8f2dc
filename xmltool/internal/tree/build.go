package tree

import (
	"slices"

	"github.com/antchfx/xmlquery"

	"amt/internal/base/memory"
	"amt/xmltool/internal/scan"
)

// Options say what a tree holds.
type Options struct {
	// DotNet builds what .NET's XmlDocument does: without text that is only white space, and with nodes for the
	// declaration and the DOCTYPE.
	DotNet bool
	// Spans records where each node stands in the source.
	Spans bool
}

// Builder makes a tree of tokens.
type Builder struct {
	Doc     *Document
	options Options
	scanner *scan.Scanner

	parent  *Node
	depth   int
	settled int // how many of the open elements have been moved out of the slabs
	count   int // the number of the next node
	first   int // the number of the first node since Prune

	nodes slabs[Node]
	attrs slabs[xmlquery.Attr]

	text       string // awaits the token that ends it
	longText   []byte // the same, when it came in pieces
	keepsBlank []bool // by depth, after xml:space
	spans      spans
}

// NewBuilder starts the tree of what s reads.
func NewBuilder(s *scan.Scanner, options Options) *Builder {
	b := &Builder{Doc: NewDocument(), options: options, scanner: s, count: 1, first: 1}
	b.parent = b.Doc.Top
	if options.DotNet {
		b.Doc.LongForm = map[*Node]bool{}
		b.keepsBlank = []bool{false}
	}
	return b
}

// Build reads a whole document.
func Build(s *scan.Scanner, options Options) (*Document, error) {
	// Memory is checked once for so many tokens, which take no more than so many bytes each.
	const tokensPerCheck, bytesPerToken = 1 << 16, 256
	b := NewBuilder(s, options)
	for tokens := 1; ; tokens++ {
		if tokens%tokensPerCheck == 0 {
			if err := memory.Check(tokensPerCheck * bytesPerToken); err != nil {
				return nil, err
			}
		}
		t, err := s.Next()
		if err != nil {
			return nil, err
		}
		if t.Kind == scan.EOF {
			return b.Doc, nil
		}
		b.Add(t)
	}
}

// Depth is the number of open elements.
func (b *Builder) Depth() int { return b.depth }

// Open returns the innermost open element.
func (b *Builder) Open() *Node { return b.parent }

// Size is the number of nodes added since Prune.
func (b *Builder) Size() int { return b.count - b.first }

// A batch of a streamed document ends at the first tag that allows it after this many nodes or bytes. It is small
// enough to stay in the processor's cache.
const (
	BatchNodes = 1024
	batchBytes = 1 << 20
)

// IsFull reports whether it is time to Prune, given the nodes that a batch should have and the bytes that this one spans.
func (b *Builder) IsFull(nodes int, bytes int64) bool {
	// Each batch walks the open elements again, so under many of them it has to be larger.
	return b.Size() >= nodes*(1+b.depth/BatchNodes) || bytes >= batchBytes
}

// IsNew reports whether n was added since Prune.
func (b *Builder) IsNew(n *Node) bool { return Order(n) >= b.first || b.first == 1 }

// Add takes the next token.
func (b *Builder) Add(t *scan.Token) {
	switch t.Kind {
	case scan.Text:
		b.addText(t.Value)
		return
	case scan.Reference, scan.Space:
		return
	case scan.CData:
		if t.Value != "" {
			b.endText()
			b.add(xmlquery.CharDataNode, t.Value)
		}
		return
	}
	b.endText()
	if b.options.Spans {
		b.noteMarkup(t)
	}
	switch t.Kind {
	case scan.StartTag:
		b.open(t)
	case scan.EndTag:
		b.close(t)
	case scan.Comment:
		b.add(xmlquery.CommentNode, t.Value)
	case scan.Instruction:
		b.add(xmlquery.ProcessingInstruction, t.Local).ProcInst = &xmlquery.ProcInstData{Target: t.Local, Inst: t.Value}
	case scan.Declaration:
		if b.options.DotNet {
			b.add(xmlquery.DeclarationNode, "xml").Attr = slices.Clone(t.Attrs)
		}
	case scan.Doctype:
		b.Doc.IDs = b.scanner.IDAttributes()
		if b.options.DotNet {
			b.add(xmlquery.NotationNode, t.Local).ProcInst = &xmlquery.ProcInstData{Target: t.Local, Inst: t.Raw}
		}
	}
}

func (b *Builder) add(kind xmlquery.NodeType, data string) *Node {
	n := &b.nodes.take(1)[0]
	if b.first > 1 {
		*n = Node{}
	}
	n.Type = kind
	n.Data = data
	n.LineNumber = b.count
	b.count++
	Append(b.parent, n)
	return n
}

func (b *Builder) open(t *scan.Token) {
	n := b.add(xmlquery.ElementNode, t.Local)
	n.Prefix = t.Prefix
	n.NamespaceURI = t.URI
	if len(t.Attrs) > 0 {
		n.Attr = b.attrs.take(len(t.Attrs))
		copy(n.Attr, t.Attrs)
	}
	b.parent = n
	b.depth++
	if b.options.DotNet {
		b.keepsBlank = append(b.keepsBlank[:b.depth], SpaceRule(t.Attrs, b.keepsBlank[b.depth-1]))
	}
}

func (b *Builder) close(t *scan.Token) {
	if b.options.DotNet && b.parent.FirstChild == nil && t.Raw != "" {
		b.Doc.LongForm[b.parent] = true
	}
	b.parent = b.parent.Parent
	b.depth--
	b.settled = min(b.settled, b.depth)
}

func (b *Builder) addText(text string) {
	switch {
	case b.text == "":
		b.text = text
	case len(b.longText) == 0:
		b.longText = append(append(b.longText, b.text...), text...)
	default:
		b.longText = append(b.longText, text...)
	}
}

func (b *Builder) endText() {
	if b.text == "" {
		return
	}
	if len(b.longText) > 0 {
		b.text = string(b.longText)
		b.longText = b.longText[:0]
	}
	if !b.options.DotNet || b.keepsBlank[b.depth] || !scan.IsBlank(b.text) {
		b.add(xmlquery.TextNode, b.text)
	}
	b.text = ""
}

// Prune forgets every node but the open elements, and reuses their memory. Call it only just after a tag.
func (b *Builder) Prune() {
	var inner *Node
	for n, depth := b.parent, b.depth; n != nil; n, depth = n.Parent, depth-1 {
		kept := n
		if depth > b.settled {
			moved := *n
			moved.Attr = slices.Clone(n.Attr)
			kept = &moved
		}
		kept.PrevSibling = nil
		kept.NextSibling = nil
		kept.FirstChild = inner
		kept.LastChild = inner
		if inner == nil {
			b.parent = kept
		} else {
			inner.Parent = kept
		}
		inner = kept
	}
	b.settled = b.depth
	b.first = b.count
	b.nodes.recycle()
	b.attrs.recycle()
	b.spans.byOrder = b.spans.byOrder[:0]
}
