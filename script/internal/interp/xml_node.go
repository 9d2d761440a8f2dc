package interp

import (
	"strings"

	"amt/internal/base/phrase"
	"amt/xmltool"
)

// An xmlnode holds nil or an xmltool.Node, not a pointer to one, so that = tells whether two are the same node.
func xmlNodeType() *hostType {
	return &hostType{
		name: "xmlnode", signature: "name : XMLNODE", usage: asLocal | asParam | asResult | asTarget,
		help:    "Refers to a node of a document, or to none (NIL). Searching from none finds none; any other use of it stops the run.",
		declare: func(*declaration) func() any { return func() any { return nil } },
	}
}

func (c *call) nodeExpr(node func() xmltool.Node) *expr {
	return refExpr(c.hostType("xmlnode"), func() any {
		if n := node(); n.Exists() {
			return n
		}
		return nil
	})
}

// node compiles self as a node that must exist.
func (c *call) node() func() xmltool.Node {
	m, at, self := c.m, c.at, c.self
	return func() xmltool.Node {
		n, ok := self.ref().(xmltool.Node)
		if !ok {
			reason := ""
			if len(m.lastResult.text) > 0 {
				m.hearLatest()
				reason = "; GETLASTRESULT is: " + string(m.lastResult.text)
			}
			m.fail(at, "%s is no node%s", self.name(), reason)
		}
		return n
	}
}

func (c *call) addElement(parent func() xmltool.Node) *expr {
	name := c.str(0)
	uri := c.optionalStr(1)
	status := c.status()
	return c.nodeExpr(func() xmltool.Node {
		child, err := parent().AddElement(name(), uri())
		status.report(err)
		return child
	})
}

// withTwoTexts compiles a method of a node that takes two texts and can fail.
func withTwoTexts(method func(n xmltool.Node, first, second string) error) func(*call) *expr {
	return func(c *call) *expr {
		node := c.node()
		first := c.str(0)
		second := c.str(1)
		return c.reporting(func() error { return method(node(), first(), second()) })
	}
}

func xmlNodeMembers() []builtin {
	return []builtin{{
		name: "add", signature: "xmlnode.ADD (name [, namespace]) : xmlnode", min: 1, max: 2,
		help: "Adds a last child. Without a namespace, a plain name is in none and a prefix means what it does in the parent. " +
			"RESOK is false if the name is not legal.",
		compile: func(c *call) *expr { return c.addElement(c.node()) },
	}, {
		name: "addnamespacedeclaration", signature: "xmlnode.ADDNAMESPACEDECLARATION (prefix, namespace)", min: 2, max: 2,
		help: "Declares a prefix on the element.", compile: withTwoTexts(xmltool.Node.DeclareNamespace),
	}, {
		name: "attribute", signature: "xmlnode.ATTRIBUTE",
		help: "The element's attributes, namespace declarations included. A subscript is a number from 1, or a name as it is written; " +
			"one that the element lacks stops the run.",
		compile: func(c *call) *expr {
			node := c.node()
			return refExpr(partType(&hostType{name: "xmlattributes", index: compileXMLAttribute}), func() any { return node() })
		},
	}, {
		name: "getattribute", signature: "xmlnode.GETATTRIBUTE (name [, default]) : string", min: 1, max: 2, ours: true,
		help:    "The value of the attribute that is written with that name. If there is none, it is the default or empty, and RESOK is false.",
		compile: compileGetAttribute,
	}, {
		name: "haschildnodes", signature: "xmlnode.HASCHILDNODES : boolean", help: "Tells whether it holds an element, text or comment.",
		compile: func(c *call) *expr {
			node := c.node()
			return boolExpr(func() bool { return node().FirstChild().Exists() })
		},
	}, {
		name: "name", signature: "xmlnode.NAME : string", compile: compileXMLName,
		help: "The name with its prefix, or `#text`, `#cdata-section`, `#comment` or `#document`. Read only.",
	}, {
		name: "setschemalocation", signature: "xmlnode.SETSCHEMALOCATION (locations, instance)", min: 2, max: 2,
		help: "Sets `xsi:schemaLocation`, and declares `xsi` as the namespace instance.", compile: withTwoTexts(xmltool.Node.SetSchemaLocation),
	}, xmlValueProperty("xmlnode.VALUE : string",
		"All the text inside the node. Assigning replaces its content; a character that XML cannot hold stops the run."),
	}
}

// partType returns the type of something that no variable can hold.
func partType(host *hostType) *dataType {
	return &dataType{kind: kindHost, name: host.name, host: host}
}

func compileXMLName(c *call) *expr {
	node := c.node()
	return stringExpr(stringType, func() string { return node().Name() })
}

func xmlValueProperty(signature, help string) builtin {
	return builtin{
		name: "value", signature: signature, help: help, raw: true,
		compile: func(c *call) *expr {
			node := c.node()
			return stringExpr(textType, func() string { return node().Value() })
		},
		set: func(c *call, value *expr) func() {
			m := c.m
			at := c.at
			node := c.node()
			text := c.display(value).text
			return func() {
				content := string(text())
				m.check(at, node().SetValue(content))
			}
		},
	}
}

func xmlAttributeListMembers() []builtin {
	return []builtin{{
		name: "add", signature: "xmlnode.ATTRIBUTE.ADD (name, value)", min: 2, max: 2, compile: withTwoTexts(xmltool.Node.SetAttribute),
		help: "Adds an attribute, or replaces the value of the one with that name. RESOK is false if XML cannot hold the name or value.",
	}, {
		name: "count", signature: "xmlnode.ATTRIBUTE.COUNT : integer", help: "The number of attributes. Read only.",
		compile: func(c *call) *expr {
			node := c.node()
			return integerExpr(func() int64 { return int64(node().AttributeCount()) })
		},
	}}
}

func xmlAttributeMembers() []builtin {
	return []builtin{
		{name: "name", signature: "xmlnode.ATTRIBUTE[i].NAME : string", help: "The name with its prefix. Read only.", compile: compileXMLName},
		xmlValueProperty("xmlnode.ATTRIBUTE[i].VALUE : string", "The value, which can be assigned to."),
	}
}

func compileXMLAttribute(c *call) *expr {
	if len(c.args) != 1 {
		c.errorf(c.at, "ATTRIBUTE takes 1 subscript, not %d", len(c.args))
		return badExpr()
	}
	m := c.m
	at := c.argPos(0)
	node := c.node()
	typ := partType(&hostType{name: "xmlattribute"})
	subscript := c.value(0)
	if subscript.typ.isTextual() {
		return refExpr(typ, func() any {
			n := node()
			attribute, err := attributeNamed(n, string(trimBlanks(subscript.text())))
			m.check(at, err)
			return attribute
		})
	}
	index := c.whole(subscript)
	return refExpr(typ, func() any {
		n := node()
		i := index()
		if count := n.AttributeCount(); i < 1 || i > int64(count) {
			m.fail(at, "there is no attribute %d: %s has %s", i, n.Name(), phrase.Count(count, "attribute"))
		}
		return n.Attribute(int(i) - 1)
	})
}

func compileGetAttribute(c *call) *expr {
	node := c.node()
	name := c.str(0)
	fallback := c.optionalStr(1)
	status := c.status()
	return stringExpr(textType, func() string {
		attribute, err := attributeNamed(node(), strings.TrimRight(name(), " "))
		if !status.report(err) {
			return fallback()
		}
		return attribute.Value()
	})
}

func attributeNamed(element xmltool.Node, name string) (xmltool.Node, error) {
	for i := range element.AttributeCount() {
		if attribute := element.Attribute(i); attribute.Name() == name {
			return attribute, nil
		}
	}
	return xmltool.Node{}, notFound(element.Name() + " has no attribute " + quote([]byte(name)))
}
