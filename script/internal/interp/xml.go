package interp

import (
	"fmt"
	"io"

	"amt/script/internal/fileid"
	"amt/xmltool"
)

// xmlDocument is the value of an xml variable.
type xmlDocument struct {
	*xmltool.Document
	path    string // of the file that was loaded
	failure error  // of the LOAD or PARSE that left it empty
}

func xmlTable() table {
	return table{title: "XML", types: []*hostType{{
		name: "xml", signature: "name : XML", usage: asLocal,
		help: "Holds a document. No XML type can be in a structure, an array or a redefinition, and only XMLNODE can be a parameter, though not VAR.",
		declare: func(*declaration) func() any {
			return func() any { return &xmlDocument{Document: xmltool.NewDocument()} }
		},
	}, xmlNodeType(), xmlNodesType(), xmlManagerType()}, members: map[string][]builtin{
		"xml":                 xmlDocumentMembers(),
		"xmlnode":             append(xmlNodeMembers(), xmlSearches()...),
		"xmlattributes":       xmlAttributeListMembers(),
		"xmlattribute":        xmlAttributeMembers(),
		"xmlnodes":            xmlNodesMembers(),
		"xmlnamespacemanager": xmlManagerMembers(),
	}}
}

func xmlDocumentMembers() []builtin {
	return []builtin{{
		name: "add", signature: "xml.ADD (name [, namespace]) : xmlnode", min: 1, max: 2,
		help: "Adds the root element. RESOK is false if there is one already, or the name is not legal.",
		compile: func(c *call) *expr {
			self := pointer[xmlDocument](c.self)
			return c.addElement(func() xmltool.Node { return self().Top() })
		},
	}, {
		name: "clear", signature: "xml.CLEAR ()", help: "Empties the document.",
		compile: func(c *call) *expr {
			return c.replaceDocument(func() (*xmltool.Document, string, error) { return xmltool.NewDocument(), "", nil })
		},
	}, {
		name: "filename", signature: "xml.FILENAME : string",
		help: "The path that LOAD was given, or empty if the document did not come from a file.",
		compile: func(c *call) *expr {
			self := pointer[xmlDocument](c.self)
			return stringExpr(stringType, func() string { return self().path })
		},
	}, {
		name: "gettext", signature: "xml.GETTEXT : string", help: "The document as text, without indentation.",
		compile: func(c *call) *expr {
			self := pointer[xmlDocument](c.self)
			status := c.status()
			return stringExpr(stringType, func() string { status.set(true, ""); return self().Text() })
		},
	}, {
		name: "load", signature: "xml.LOAD (path)", min: 1, max: 1,
		help: "Reads a file, or with `-` standard input, dropping text that is only white space. " +
			"If that fails the document is empty, RESOK is false, and GETLASTRESULT has line, column and cause.",
		compile: func(c *call) *expr {
			m, path := c.m, c.str(0)
			return c.replaceDocument(func() (*xmltool.Document, string, error) {
				name := path()
				doc, err := m.loadXML(name)
				return doc, name, err
			})
		},
	}, {
		name: "nametable", signature: "xml.NAMETABLE", help: "Can be assigned to the NAMETABLE of a namespace manager.",
		compile: nameTable,
	}, {
		name: "parse", signature: "xml.PARSE (text)", min: 1, max: 1, help: "Is LOAD from a text, whatever encoding that declares.",
		compile: func(c *call) *expr {
			text := c.str(0)
			return c.replaceDocument(func() (*xmltool.Document, string, error) {
				doc, err := xmltool.ParseDocument(text())
				return doc, "", err
			})
		},
	}, {
		name: "root", signature: "xml.ROOT : xmlnode", help: "The root element. It touches RESOK only to say that there is none.",
		compile: compileXMLRoot,
	}, {
		name: "save", signature: "xml.SAVE (path [, useBOM])", min: 1, max: 2,
		help: "Writes the document, indented, in its declared encoding or else UTF-8, with a byte-order mark unless useBOM is false. " +
			"The file is replaced only when complete; `-` is standard output.",
		compile: func(c *call) *expr {
			m := c.m
			self := pointer[xmlDocument](c.self)
			path := c.str(0)
			marked := func() bool { return true }
			if c.has(1) {
				marked = c.truth(1)
			}
			return c.reporting(func() error { return m.saveXML(self(), path(), marked()) })
		},
	}, {
		name: "setxmldeclaration", signature: "xml.SETXMLDECLARATION (version, encoding [, standalone])", min: 2, max: 3,
		help: "Puts the declaration first. The version must be `1.0`; standalone is `yes`, `no` or a boolean.",
		compile: func(c *call) *expr {
			self := pointer[xmlDocument](c.self)
			version := c.str(0)
			encoding := c.str(1)
			standalone := c.yesOrNo(2)
			return c.reporting(func() error { return self().SetDeclaration(version(), encoding(), standalone()) })
		},
	}}
}

// reporting returns a statement whose error goes to RESOK and GETLASTRESULT.
func (c *call) reporting(run func() error) *expr {
	status := c.status()
	return action(func() { status.report(run()) })
}

// optionalStr is str, or "" for an argument that was left out.
func (c *call) optionalStr(i int) func() string {
	if !c.has(i) {
		return func() string { return "" }
	}
	return c.str(i)
}

func (c *call) yesOrNo(i int) func() string {
	if !c.has(i) {
		return c.optionalStr(i)
	}
	e := c.value(i)
	if e.typ.kind != kindBool {
		text := c.display(e).text
		return func() string { return string(text()) }
	}
	return func() string {
		if e.truth() {
			return "yes"
		}
		return "no"
	}
}

func (c *call) replaceDocument(read func() (doc *xmltool.Document, path string, err error)) *expr {
	self := pointer[xmlDocument](c.self)
	return c.reporting(func() error {
		doc, path, err := read()
		if err != nil {
			doc = xmltool.NewDocument()
			path = ""
		}
		*self() = xmlDocument{doc, path, err}
		return err
	})
}

func compileXMLRoot(c *call) *expr {
	self := pointer[xmlDocument](c.self)
	status := c.status()
	return c.nodeExpr(func() xmltool.Node {
		doc := self()
		root := doc.Root()
		switch {
		case root.Exists():
			status.leaveAlone()
		case doc.failure != nil && c.m.hearLatest():
			status.report(doc.failure) // The program has yet to read why LOAD failed.
		case doc.failure != nil:
			status.answer(false, inLION(doc.failure))
		default:
			status.answer(false, "the document has no root element")
		}
		return root
	})
}

func (m *machine) loadXML(path string) (doc *xmltool.Document, err error) {
	err = m.files.ReadContent(path, func(content io.Reader) error {
		doc, err = xmltool.LoadDocument(content)
		if err != nil {
			return fmt.Errorf("%s: %w", path, err)
		}
		return nil
	})
	return doc, err
}

func (m *machine) saveXML(doc *xmlDocument, path string, marked bool) error {
	return m.files.Replace(path, func(out io.Writer) error {
		err := doc.Save(out, marked)
		if err == nil && path == fileid.StandardStream {
			_, err = io.WriteString(out, "\n")
		}
		return err
	})
}
