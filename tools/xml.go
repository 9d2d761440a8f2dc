package tools

import (
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"amt/xmltool"
)

func newXML(s *session) *cobra.Command {
	group := &cobra.Command{
		Use:   "xml",
		Short: "Query, edit, compare, format and check XML",
		Long: `Query, edit, compare, format and check XML with XPath 1.0.

Documents may be in UTF-8, UTF-16 or a code page that they declare, and compressed with gzip or zstd.
Entities and attribute defaults of the internal DTD apply; no file or address that a document names
is ever opened.`,
		Example: `  amt xml select '//order[@status="open"]/amount' examples/orders.xml`,
	}
	group.AddCommand(
		newXMLSelect(s), newXMLTable(s), newXMLSet(s), newXMLAdd(s), newXMLDelete(s), newXMLFormat(s), newXMLCheck(s),
		newXMLCompare(s),
	)
	return group
}

// xmlInput holds the flags that say how documents are read.
type xmlInput struct {
	encoding     string
	skipEntities bool
}

func (o *xmlInput) addEncodingFlag(cmd *cobra.Command) {
	cmd.Flags().StringVar(&o.encoding, "input-encoding", "", "read documents in encoding `NAME`, whatever they declare")
}

// read hands use the document at path, and puts its name in front of the errors that concern it.
func (o *xmlInput) read(s *session, path string, use func(xmltool.Source) error) error {
	in, err := s.opener().Open(path)
	if err != nil {
		return err
	}
	defer in.Close()
	return explainXML(in.Name(), use(o.source(s, in.Name(), in)))
}

// readTwice is read with a source that can seek. Use must call release before it replaces the file, which Windows
// refuses while that is open.
func (o *xmlInput) readTwice(s *session, path string, use func(src xmltool.Source, release func()) error) error {
	in, err := s.opener().Open(path)
	if err != nil {
		return err
	}
	defer in.Close()
	s.read.NoteCompression(path, in.Compression())
	return explainXML(in.Name(), use(o.source(s, in.Name(), in.Seekable()), in.Close))
}

func (o *xmlInput) source(s *session, name string, r io.Reader) xmltool.Source {
	src := xmltool.Source{Reader: r, Encoding: o.encoding}
	src.OnHint = func(hint string) { s.warn(name + ": " + hint) }
	if o.skipEntities {
		src.OnUnread = func(unread *xmltool.UnreadEntityError) { s.warn(name + ": " + unread.Error()) }
	}
	return src
}

func explainXML(name string, err error) error {
	cure := ""
	if mismatch, ok := errors.AsType[*xmltool.EncodingError](err); ok {
		cure = "; to read it so, add --input-encoding " + mismatch.Actual
	} else if syntax, ok := errors.AsType[*xmltool.SyntaxError](err); ok && syntax.NotUTF8 {
		cure = "; if it was saved on Windows, add --input-encoding cp1252"
	} else if _, ok := errors.AsType[*xmltool.UnreadEntityError](err); ok {
		cure = "; --skip-entities goes on without it"
	} else if err == nil {
		return nil
	}
	return fmt.Errorf("%s: %w%s", name, err, cure)
}

// xmlQuery holds the flags of the commands that take an XPath.
type xmlQuery struct {
	xmlInput
	namespaces, variables []string
	strict                bool
}

func (o *xmlQuery) addFlags(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringArrayVar(&o.namespaces, "ns", nil, "bind a prefix for the XPath, as `PREFIX=URI` (repeatable)")
	flags.BoolVar(&o.strict, "strict-ns", false, "pure XPath 1.0: a plain name has no namespace, and only --ns binds prefixes")
	flags.StringArrayVar(&o.variables, "var", nil, "give $NAME in the XPath a text, as `NAME=TEXT` (repeatable)")
	flags.BoolVar(&o.skipEntities, "skip-entities", false, "take entities that lie outside the document as empty")
	o.addEncodingFlag(cmd)
	cmd.PreRunE = func(_ *cobra.Command, args []string) error {
		if len(args) > 1 && isRegularFile(args[0]) && args[1] != "-" {
			if _, err := os.Stat(args[1]); err != nil {
				return fmt.Errorf("there is no file %s, but there is a file %s: the XPath comes first", args[1], args[0])
			}
		}
		return nil
	}
}

func isRegularFile(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular()
}

func (o *xmlQuery) compile(expression string) (*xmltool.Query, error) {
	namespaces, err := xmlNamedValues("--ns", "PREFIX=URI", o.namespaces)
	if err != nil {
		return nil, err
	}
	variables, err := xmlNamedValues("--var", "NAME=TEXT", o.variables)
	if err != nil {
		return nil, err
	}
	return xmltool.Compile(expression, xmltool.Names{Namespaces: namespaces, Strict: o.strict, Variables: variables})
}

func xmlNamedValues(flag, form string, pairs []string) (map[string]string, error) {
	values := map[string]string{}
	for _, pair := range pairs {
		name, value, ok := strings.Cut(pair, "=")
		if !ok || !xmltool.IsName(name) {
			return nil, fmt.Errorf("%s takes %s, not %q", flag, form, pair)
		}
		values[name] = value
	}
	return values, nil
}
