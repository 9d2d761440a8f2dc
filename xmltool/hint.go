package xmltool

import (
	"fmt"

	"github.com/antchfx/xmlquery"

	"amt/xmltool/internal/scan"
	"amt/xmltool/internal/tree"
	"amt/xmltool/internal/xpath"
)

// PrefixHint says why the query may have found nothing from n: a name in it matches no node of the document, although
// nodes in another namespace have that name. It returns "" if that is not the case. It may look at the whole document.
func (n Node) PrefixHint(q *Query) string {
	watch := xpath.NewNameWatch(q.expr)
	for t := n.doc.Top; t != nil && !watch.IsDone(); t = tree.Next(t, nil) {
		if t.Type == xmlquery.ElementNode {
			watch.See(t)
		}
	}
	return q.prefixHint(watch.NearMiss())
}

func (q *Query) prefixHint(miss *xpath.NearMiss) string {
	if miss == nil {
		return ""
	}
	at := ""
	if miss.IsAttribute {
		at = "@"
	}
	prefix, isKnown := q.names.prefixFor(miss)
	cure := "write " + at + scan.QName(prefix, miss.Local)
	if !isKnown {
		cure = fmt.Sprintf("bind the prefix %s to that namespace, and %s", prefix, cure)
	}
	return fmt.Sprintf("the name %s in the XPath matches nothing, but the document has %s; %s", miss.Local, miss, cure)
}

// prefixFor returns the prefix with which an XPath can name the node, and whether that needs no further binding.
func (names Names) prefixFor(miss *xpath.NearMiss) (prefix string, isKnown bool) {
	if miss.URI == "" || miss.Prefix == "xml" {
		return miss.Prefix, true
	}
	for bound, uri := range names.Namespaces {
		if uri == miss.URI && bound != "" && (prefix == "" || bound < prefix) {
			prefix = bound
		}
	}
	_, isTaken := names.Namespaces[miss.Prefix]
	switch {
	case prefix != "":
		return prefix, true
	case !names.Strict && !isTaken:
		return miss.Prefix, true
	case miss.Prefix == "":
		return "p", false
	}
	return miss.Prefix, false
}
