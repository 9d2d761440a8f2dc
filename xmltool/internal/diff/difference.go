package diff

import (
	"strconv"
	"strings"

	"amt/xmltool/internal/scan"
)

// longestContent is about how many bytes of an element without a partner are shown.
const longestContent = 16 << 10

// Difference is a node whose value differs, or one that only one document has.
type Difference struct {
	// Paths holds an XPath to the node in each document, the left one first. It is empty where the node is missing.
	Paths [2]string
	// IsMoved says that the paths differ in more than their prefixes.
	IsMoved bool
	// Changes is set if both documents have the node.
	Changes []Change

	unpaired *node
	outline  *Outline
}

// Change is a value that differs. Its Field is the local name of an element, @ and that of an attribute, text(),
// processing-instruction() or namespace-uri().
type Change struct {
	Field       string
	Left, Right []byte
}

func (c *comparison) reportChanges(changes ...Change) error {
	if len(changes) == 0 {
		c.counts.Equal++
		return nil
	}
	c.counts.Changed++
	c.difference = Difference{Paths: [2]string{string(c.paths[0]), string(c.paths[1])}, IsMoved: c.isMoved, Changes: changes}
	return c.Report(&c.difference)
}

func (c *comparison) reportUnpaired(side int, n *node) error {
	if side == 0 {
		c.counts.LeftOnly++
	} else {
		c.counts.RightOnly++
	}
	c.difference = Difference{unpaired: n, outline: c.outlines[side]}
	c.difference.Paths[side] = string(c.paths[side])
	return c.Report(&c.difference)
}

func (n *name) field() string {
	switch n.kind {
	case attribute:
		return "@" + n.local
	case instruction:
		return "processing-instruction()"
	default:
		return n.local
	}
}

func appendStep(path []byte, n *node) []byte {
	path = append(path, '/')
	switch n.name.kind {
	case attribute:
		path = append(append(path, '@'), scan.QName(n.name.prefix, n.name.local)...)
	case instruction:
		path = append(path, "processing-instruction('"+n.name.local+"')"...)
	default:
		path = append(path, scan.QName(n.name.prefix, n.name.local)...)
	}
	if len(n.key) == 0 && n.isRepeated {
		return append(strconv.AppendInt(append(path, '['), n.position, 10), ']')
	}
	return append(path, n.key...)
}

// Content returns the field and the content of a node without a partner: its value, or its markup without prefixes
// if it has attributes or children. Markup that is longer than 16 KB ends in an ellipsis.
func (d *Difference) Content() (field string, content []byte, err error) {
	n := d.unpaired
	switch {
	case n == nil:
		return "", nil, nil
	case !n.hasChildren() && len(n.attributes) == 0:
		return n.name.field(), n.value, nil
	}
	m := markup{outline: d.outline, escaper: strings.NewReplacer("&", "&amp;", "<", "&lt;", `"`, "&quot;")}
	err = m.write(n)
	return n.name.field(), m.text, err
}

type markup struct {
	outline *Outline
	escaper *strings.Replacer
	text    []byte
	isCut   bool
}

func (m *markup) add(pieces ...string) {
	for _, piece := range pieces {
		if !m.isCut {
			m.text = append(m.text, piece...)
		}
	}
}

func (m *markup) write(n *node) error {
	value := m.escaper.Replace(string(n.value))
	switch n.name.kind { //nolint:exhaustive // An attribute is no child, and elements follow.
	case text:
		m.add(value)
		return nil
	case instruction:
		m.add("<?", n.name.local, " ", string(n.value), "?>")
		return nil
	}
	m.add("<", n.name.local)
	for _, a := range n.attributes {
		m.add(" ", a.name.local, `="`, m.escaper.Replace(string(a.value)), `"`)
	}
	m.add(">", value)
	var child node
	for next := n.firstChild; next < n.end && !m.isCut; next = child.end {
		if len(m.text) > longestContent {
			m.add("…")
			m.isCut = true
		}
		if err := m.outline.load(next, &child); err != nil {
			return err
		}
		if err := m.write(&child); err != nil {
			return err
		}
	}
	m.add("</", n.name.local, ">")
	return nil
}
