package interp

import (
	"fmt"
	"maps"

	"amt/xmltool"
)

// xmlPrefixes gives the namespace of each prefix, "" being the default one.
type xmlPrefixes map[string]string

// xmlManager is the value of an xmlnamespacemanager. A change replaces its prefixes, by which an xpathSite notices.
type xmlManager struct{ prefixes *xmlPrefixes }

func newXMLManager() *xmlManager { return &xmlManager{&xmlPrefixes{}} }

func (m *xmlManager) namespace(prefix string) string { return (*m.prefixes)[prefix] }

func (m *xmlManager) change() xmlPrefixes {
	changed := maps.Clone(*m.prefixes)
	m.prefixes = &changed
	return changed
}

func (m *xmlManager) add(prefix, uri string) error {
	if prefix == "xml" || prefix == "xmlns" || prefix != "" && !xmltool.IsName(prefix) {
		return fmt.Errorf("%q cannot be made a namespace prefix", prefix)
	}
	m.change()[prefix] = uri
	return nil
}

func (m *xmlManager) remove(prefix, uri string) error {
	if m.namespace(prefix) != uri {
		return notFound(fmt.Sprintf("the prefix %q does not stand for %s", prefix, uri))
	}
	delete(m.change(), prefix)
	return nil
}

func xmlManagerType() *hostType {
	return &hostType{
		name: "xmlnamespacemanager", signature: "name : XMLNAMESPACEMANAGER", usage: asLocal,
		help:    "Holds the prefixes that an XPath may use.",
		declare: func(*declaration) func() any { return func() any { return newXMLManager() } },
	}
}

func xmlManagerMembers() []builtin {
	withBinding := func(method func(m *xmlManager, prefix, uri string) error) func(*call) *expr {
		return func(c *call) *expr {
			self := pointer[xmlManager](c.self)
			prefix := c.str(0)
			uri := c.str(1)
			return c.reporting(func() error { return method(self(), prefix(), uri()) })
		}
	}
	return []builtin{{
		name: "addnamespace", signature: "xmlnamespacemanager.ADDNAMESPACE (prefix, namespace)", min: 2, max: 2,
		help: "Binds a prefix, which need not be the one in the document.", compile: withBinding((*xmlManager).add),
	}, {
		name: "removenamespace", signature: "xmlnamespacemanager.REMOVENAMESPACE (prefix, namespace)", min: 2, max: 2,
		help: "Unbinds a prefix. RESOK is false if it does not stand for that namespace.", compile: withBinding((*xmlManager).remove),
	}, {
		name: "defaultnamespace", signature: "xmlnamespacemanager.DEFAULTNAMESPACE : string",
		help: "Can be set and read back. As in XPath 1.0, names without a prefix do not use it.",
		compile: func(c *call) *expr {
			self := pointer[xmlManager](c.self)
			return stringExpr(stringType, func() string { return self().namespace("") })
		},
		set: func(c *call, value *expr) func() {
			self, text := pointer[xmlManager](c.self), value.text
			return func() { uri := string(text()); self().change()[""] = uri }
		},
	}, {
		name: "nametable", signature: "xmlnamespacemanager.NAMETABLE",
		help:    "Takes the NAMETABLE of a document. That has no effect: a manager serves any document.",
		compile: nameTable, set: func(*call, *expr) func() { return func() {} },
	}}
}

func nameTable(*call) *expr {
	return refExpr(partType(&hostType{name: "nametable"}), func() any { return nil })
}
