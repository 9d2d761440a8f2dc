package xpath

import (
	"math"
	"slices"
	"strings"
	"unicode/utf8"

	"amt/xmltool/internal/scan"
	"amt/xmltool/internal/tree"
)

func concat(c call) string {
	var text strings.Builder
	for i := range c.args {
		text.WriteString(c.text(i))
	}
	return text.String()
}

func substringBefore(c call) string {
	if before, _, found := strings.Cut(c.text(0), c.text(1)); found {
		return before
	}
	return ""
}

// substring compares positions as floats, so that NaN and the infinities behave as the standard says.
func substring(c call) string {
	text := c.text(0)
	first := round(c.number(1))
	stop := math.Inf(1)
	if len(c.args) == 3 {
		stop = first + round(c.number(2))
	}
	start := -1
	position := 0.0
	for i := range text {
		position++
		if wanted := position >= first && position < stop; wanted && start < 0 {
			start = i
		} else if !wanted && start >= 0 {
			return text[start:i]
		}
	}
	if start < 0 {
		return ""
	}
	return text[start:]
}

func words(text string) []string {
	return strings.FieldsFunc(text, func(r rune) bool { return r < utf8.RuneSelf && scan.IsSpace(byte(r)) })
}

func translate(c call) string {
	from, to := []rune(c.text(1)), []rune(c.text(2))
	return strings.Map(func(r rune) rune {
		switch i := slices.Index(from, r); {
		case i < 0:
			return r
		case i < len(to):
			return to[i]
		}
		return -1
	}, c.text(0))
}

func lang(c call) bool {
	for n := c.node.Tree; n != nil; n = n.Parent {
		for _, a := range n.Attr {
			if a.Name.Space == "xml" && a.Name.Local == "lang" {
				return strings.HasPrefix(strings.ToLower(a.Value)+"-", strings.ToLower(c.text(0))+"-")
			}
		}
	}
	return false
}

// byID is the function id.
func (e *Evaluator) byID(arg *expr, c context) []Node {
	if e.ids == nil {
		e.indexIDs()
	}
	found := e.borrow()
	lookUp := func(list string) bool {
		for _, id := range words(list) {
			if n := e.ids[id]; n != nil {
				found = append(found, Node{Tree: n})
			}
		}
		return false
	}
	if arg.typ == NodeSet {
		e.any(arg, c, lookUp)
	} else {
		lookUp(e.text(arg, c))
	}
	return e.normalise(found)
}

func (e *Evaluator) indexIDs() {
	e.ids = map[string]*tree.Node{}
	for n := e.doc.Top; n != nil; n = tree.Next(n, nil) {
		for _, a := range n.Attr {
			isID := a.Name.Space == "xml" && a.Name.Local == "id" ||
				len(e.doc.IDs) > 0 && e.doc.IDs[scan.IDAttribute{Element: tree.Name(n), Attribute: a.Name}]
			if id := strings.Trim(a.Value, " "); isID && e.ids[id] == nil {
				e.ids[id] = n
			}
		}
	}
}
