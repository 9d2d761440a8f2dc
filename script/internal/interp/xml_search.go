package interp

import (
	"fmt"
	"strings"

	"amt/xmltool"
)

const errNoNode = notFound("there is no node to search from")

// xmlNodes is the value of an xmlnodes variable: what a search found at the time.
type xmlNodes struct{ nodes []xmltool.Node }

func xmlNodesType() *hostType {
	return &hostType{
		name: "xmlnodes", signature: "name : XMLNODES", usage: asLocal | asTarget, eachType: "xmlnode",
		help:    "Holds the nodes that a search found, in document order, for `LOOP FOR EACH node IN nodes`. It can also be assigned one node.",
		declare: func(*declaration) func() any { return func() any { return new(xmlNodes) } },
		each: func(c *call, set func(any)) iterator {
			self := c.nodes()
			return func() func() bool {
				rest := self()
				return func() bool {
					if len(rest) == 0 {
						return false
					}
					set(rest[0])
					rest = rest[1:]
					return true
				}
			}
		},
	}
}

// nodes compiles self as a list of nodes, which is empty after NIL has been assigned.
func (c *call) nodes() func() []xmltool.Node {
	self := pointer[xmlNodes](c.self)
	return func() []xmltool.Node {
		if found := self(); found != nil {
			return found.nodes
		}
		return nil
	}
}

// asNodes makes an XMLNODES of one node, as the manual's example of ADD needs.
func (c *compiler) asNodes(node *expr) *expr {
	ref := node.ref
	return refExpr(c.hostType("xmlnodes"), func() any {
		if one, ok := ref().(xmltool.Node); ok {
			return &xmlNodes{[]xmltool.Node{one}}
		}
		return new(xmlNodes)
	})
}

func xmlNodesMembers() []builtin {
	return []builtin{{
		name: "count", signature: "xmlnodes.COUNT : integer", help: "The number of nodes.", ours: true,
		compile: func(c *call) *expr {
			self := c.nodes()
			return integerExpr(func() int64 { return int64(len(self())) })
		},
	}}
}

func xmlSearches() []builtin {
	return []builtin{
		xmlRelative("firstchild", "first child", xmltool.Node.FirstChild),
		xmlRelative("nextsibling", "next sibling", xmltool.Node.NextSibling),
		xmlRelative("previoussibling", "previous sibling", xmltool.Node.PreviousSibling),
		xmlRelative("parentnode", "parent", xmltool.Node.Parent),
		{
			name: "getelementsbytagname", signature: "xmlnode.GETELEMENTSBYTAGNAME (name) : xmlnodes", min: 1, max: 1,
			help: "The elements at any depth below the node that are written with that name; `*` is any. RESOK is false if there are none.",
			compile: func(c *call) *expr {
				name := c.str(0)
				return c.searchAll(func(from xmltool.Node) ([]xmltool.Node, error) {
					wanted := name()
					if found := from.ElementsByTagName(wanted); len(found) > 0 {
						return found, nil
					}
					return nil, fmt.Errorf("%s holds no element %s", from.Name(), wanted)
				})
			},
		}, {
			name: "selectnodes", signature: "xmlnode.SELECTNODES (xpath [, manager]) : xmlnodes", min: 1, max: 2,
			help: "The nodes that an XPath 1.0 expression selects. A name in a namespace needs a prefix from the manager. " +
				"RESOK is false if there are none or the expression is wrong.",
			compile: func(c *call) *expr {
				path := c.xpath()
				return c.searchAll(func(from xmltool.Node) ([]xmltool.Node, error) {
					query, err := path.compiled()
					if err != nil {
						return nil, err
					}
					found, err := from.Select(query)
					return found, path.explain(from, len(found) > 0, err)
				})
			},
		}, {
			name: "selectsinglenode", signature: "xmlnode.SELECTSINGLENODE (xpath [, manager]) : xmlnode", min: 1, max: 2,
			help: "The first node that SELECTNODES would give.",
			compile: func(c *call) *expr {
				path := c.xpath()
				return c.nodeExpr(searching(c, func(from xmltool.Node) (xmltool.Node, error) {
					query, err := path.compiled()
					if err != nil {
						return xmltool.Node{}, err
					}
					found, err := from.SelectFirst(query)
					return found, path.explain(from, found.Exists(), err)
				}))
			},
		},
	}
}

func xmlRelative(name, what string, move func(xmltool.Node) xmltool.Node) builtin {
	return builtin{
		name: name, signature: "xmlnode." + strings.ToUpper(name) + " : xmlnode", help: "The " + what + ". RESOK is false if there is none.",
		compile: func(c *call) *expr {
			none := notFound("the node has no " + what)
			return c.nodeExpr(searching(c, func(from xmltool.Node) (xmltool.Node, error) {
				if found := move(from); found.Exists() {
					return found, nil
				}
				return xmltool.Node{}, none
			}))
		},
	}
}

// searching compiles a search from self that reports to RESOK.
func searching[Found any](c *call, search func(from xmltool.Node) (Found, error)) func() Found {
	self, status := c.self.ref, c.status()
	return func() (found Found) {
		var err error = errNoNode
		if from, ok := self().(xmltool.Node); ok {
			found, err = search(from)
		}
		status.report(err)
		return found
	}
}

func (c *call) searchAll(search func(from xmltool.Node) ([]xmltool.Node, error)) *expr {
	found := searching(c, search)
	return refExpr(c.hostType("xmlnodes"), func() any { return &xmlNodes{found()} })
}

// xpathSite is the XPath of one call. It is compiled again only when its text or its prefixes change.
type xpathSite struct {
	text    func() []byte
	manager func() *xmlManager

	source string
	bound  *xmlPrefixes
	query  *xmltool.Query

	warn      func(hint string)
	hasMissed bool
}

func (c *call) xpath() *xpathSite {
	none := newXMLManager()
	site := &xpathSite{text: c.text(0), manager: func() *xmlManager { return none }}
	m, at := c.m, c.at
	site.warn = func(hint string) { m.warn("%s: %s", at, hint) }
	if c.has(1) {
		site.manager = pointer[xmlManager](c.host(1, "xmlnamespacemanager"))
	}
	return site
}

func (s *xpathSite) compiled() (query *xmltool.Query, err error) {
	text := s.text()
	bound := s.manager().prefixes
	if s.query == nil || string(text) != s.source || bound != s.bound {
		s.source = string(text)
		s.bound = bound
		s.query, err = xmltool.Compile(s.source, xmltool.Names{Strict: true, Namespaces: *bound})
	}
	return s.query, err
}

func (s *xpathSite) explain(from xmltool.Node, found bool, err error) error {
	if err != nil || found {
		return err
	}
	// Only the first miss is looked into, because that may search the whole document.
	if !s.hasMissed {
		s.hasMissed = true
		if hint := from.PrefixHint(s.query); hint != "" {
			s.warn(hint)
		}
	}
	return notFound("no node matches " + s.source)
}
