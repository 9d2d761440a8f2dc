package tree

import "amt/xmltool/internal/scan"

// Span is where a node stands in the UTF-8 text of its document.
type Span struct {
	Start, End int64
	ContentEnd int64  // of an element: where its end tag starts
	Tag        string // the start tag, comment or instruction as written
	InEntity   bool   // the node, or part of it, comes from an entity that holds markup; the offsets mean nothing
}

type spans struct {
	byOrder      []Span
	markupEnd    int64 // where the last token that was not text ended
	markupEntity bool  // whether it came from an entity
}

// Span returns the place of a node added since Prune. That of a text node covers the whole run of text, CDATA
// sections and references.
func (b *Builder) Span(n *Node) Span { return b.spans.byOrder[Order(n)-b.first] }

// noteMarkup records the span of the text before t, and of the node that t starts or ends.
func (b *Builder) noteMarkup(t *scan.Token) {
	s := &b.spans
	for len(s.byOrder) < b.Size() {
		s.byOrder = append(s.byOrder, Span{Start: s.markupEnd, End: t.Offset, InEntity: s.markupEntity || t.InEntity})
	}
	s.markupEnd = t.Offset + int64(len(t.Raw))
	s.markupEntity = t.InEntity
	switch t.Kind {
	case scan.StartTag, scan.Comment, scan.Instruction:
		s.byOrder = append(s.byOrder, Span{Start: t.Offset, End: s.markupEnd, Tag: t.Raw, InEntity: t.InEntity})
	case scan.EndTag:
		if b.IsNew(b.parent) {
			span := &s.byOrder[Order(b.parent)-b.first]
			span.ContentEnd = t.Offset
			span.End = s.markupEnd
		}
	}
}
