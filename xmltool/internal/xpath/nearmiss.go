package xpath

import (
	"fmt"
	"slices"

	"amt/xmltool/internal/scan"
	"amt/xmltool/internal/tree"
)

// NameWatch finds the names in some expressions that match nothing in a document only because of their namespace.
// A name is dropped once it has matched, so watching costs nothing after the first few elements of most documents.
type NameWatch struct{ unmatched []watchedName }

type watchedName struct {
	test        *nodeTest
	isAttribute bool
	nearMiss    *NearMiss
}

// NearMiss is a node that has the local name for which an expression asks, in another namespace.
type NearMiss struct {
	Prefix, Local, URI string
	IsAttribute        bool
}

// String describes the node as the document writes it.
func (m *NearMiss) String() string {
	node := "<" + scan.QName(m.Prefix, m.Local) + ">"
	if m.IsAttribute {
		node = "the attribute " + scan.QName(m.Prefix, m.Local)
	}
	if m.URI == "" {
		return node + " in no namespace"
	}
	return fmt.Sprintf("%s in the namespace %s", node, m.URI)
}

// NewNameWatch watches all the names in the expressions.
func NewNameWatch(exprs ...*Expr) *NameWatch {
	w := &NameWatch{}
	for _, x := range exprs {
		for _, s := range x.namedSteps {
			w.unmatched = append(w.unmatched, watchedName{test: &s.test, isAttribute: s.axis == attribute})
		}
	}
	return w
}

// IsDone reports whether every name has matched.
func (w *NameWatch) IsDone() bool { return len(w.unmatched) == 0 }

// See takes an element of the document, which needs its attributes and ancestors but not its content.
func (w *NameWatch) See(element *tree.Node) {
	for i := len(w.unmatched) - 1; i >= 0; i-- {
		if w.unmatched[i].matches(element) {
			w.unmatched = slices.Delete(w.unmatched, i, i+1)
		}
	}
}

func (n *watchedName) matches(element *tree.Node) bool {
	if !n.isAttribute {
		return element.Data == n.test.local && n.isInSpace(element, element.Prefix, element.NamespaceURI)
	}
	for i := range element.Attr {
		a := &element.Attr[i]
		if a.Name.Local == n.test.local && !tree.IsDeclaration(a) && n.isInSpace(element, a.Name.Space, a.NamespaceURI) {
			return true
		}
	}
	return false
}

// isInSpace tests a node that has the right local name, and remembers the first that fails.
func (n *watchedName) isInSpace(element *tree.Node, prefix, uri string) bool {
	if n.test.inSpace(element, prefix, uri) {
		return true
	}
	if n.nearMiss == nil {
		n.nearMiss = &NearMiss{Prefix: prefix, Local: n.test.local, URI: uri, IsAttribute: n.isAttribute}
	}
	return false
}

// NearMiss returns the near miss of the first name that had one and never matched, or nil.
func (w *NameWatch) NearMiss() *NearMiss {
	for _, name := range w.unmatched {
		if name.nearMiss != nil {
			return name.nearMiss
		}
	}
	return nil
}
