package xmltool

import (
	"bufio"
	"encoding/xml"
	"errors"
	"fmt"
	"io"

	"github.com/antchfx/xmlquery"

	"amt/xmltool/internal/scan"
	"amt/xmltool/internal/tree"
	"amt/xmltool/internal/xmlenc"
	"amt/xmltool/internal/xpath"
)

// Document is a document in memory that behaves as .NET's XmlDocument does. Reading one drops text that is only
// white space.
type Document struct{ tree *tree.Document }

// NewDocument returns an empty document.
func NewDocument() *Document {
	d := &Document{tree.NewDocument()}
	d.tree.LongForm = map[*tree.Node]bool{}
	return d
}

// LoadDocument reads a document from its bytes.
func LoadDocument(r io.Reader) (*Document, error) {
	text, encoding, err := xmlenc.Open(r, "")
	if err != nil {
		return nil, err
	}
	return readDocument(scan.New(text, encoding.Name))
}

// ParseDocument reads a document from text, whatever encoding that declares.
func ParseDocument(text string) (*Document, error) { return readDocument(scan.NewString(text)) }

func readDocument(s *scan.Scanner) (*Document, error) {
	doc, err := build(s, tree.Options{DotNet: true})
	if err != nil {
		return nil, err
	}
	return &Document{doc}, nil
}

// Top returns the document node, to which the root element can be added.
func (d *Document) Top() Node { return Node{d.tree, xpath.Node{Tree: d.tree.Top}} }

// Root returns the root element, if there is one.
func (d *Document) Root() Node { return d.Top().at(d.tree.Root()) }

// SetDeclaration puts an XML declaration first, in place of any that is there. Encoding and standalone may be empty.
func (d *Document) SetDeclaration(version, encoding, standalone string) error {
	if version != "1.0" {
		return fmt.Errorf("the XML version must be 1.0, not %q", version)
	}
	attrs := []xmlquery.Attr{{Name: xml.Name{Local: "version"}, Value: version}}
	if encoding != "" {
		if _, err := xmlenc.Lookup(encoding); err != nil || !scan.IsEncodingName(encoding) {
			return fmt.Errorf("the encoding %q is not supported", encoding)
		}
		attrs = append(attrs, xmlquery.Attr{Name: xml.Name{Local: "encoding"}, Value: encoding})
	}
	if standalone != "" {
		if standalone != "yes" && standalone != "no" {
			return fmt.Errorf("standalone must be yes or no, not %q", standalone)
		}
		attrs = append(attrs, xmlquery.Attr{Name: xml.Name{Local: "standalone"}, Value: standalone})
	}
	if first := d.tree.Top.FirstChild; first == nil || first.Type != xmlquery.DeclarationNode {
		tree.Prepend(d.tree.Top, &tree.Node{Type: xmlquery.DeclarationNode, Data: "xml"})
		d.tree.Changed()
	}
	d.tree.Top.FirstChild.Attr = attrs
	return nil
}

func (d *Document) writer() *tree.Writer {
	return &tree.Writer{EmptyEnd: " />", LongForm: d.tree.LongForm}
}

// Text returns the document without indentation.
func (d *Document) Text() string { return string(d.writer().Append(nil, d.tree.Top)) }

// Save writes the document indented by two blanks, in the encoding that it declares or else UTF-8. Only UTF-8 and
// UTF-16 can have a byte-order mark.
func (d *Document) Save(w io.Writer, byteOrderMark bool) error {
	if d.tree.Root() == nil {
		return errors.New("the document has no root element")
	}
	name := "UTF-8"
	if first := d.tree.Top.FirstChild; first.Type == xmlquery.DeclarationNode {
		if len(first.Attr) > 1 && first.Attr[1].Name.Local == "encoding" {
			name = first.Attr[1].Value
		}
	}
	encoding, err := xmlenc.Lookup(name)
	if err != nil {
		return err
	}
	encoding.Marked = byteOrderMark && encoding.IsUnicode()
	return writeEncoded(w, encoding, func(out *bufio.Writer) error {
		writer := d.writer()
		writer.Indent = "  "
		writer.Fits = encoding.Fits()
		writer.Out = out
		_, err := out.Write(writer.Append(nil, d.tree.Top))
		return err
	})
}
