package tools

import (
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"amt/xmltool"
)

const maxXMLIndent = 16

type xmlFormatOptions struct {
	xmlInput
	xmlOutput
	indent int
	tabs   bool
}

func newXMLFormat(s *session) *cobra.Command {
	var o xmlFormatOptions
	cmd := &cobra.Command{
		Use:   "format [FILE]",
		Short: "Indent a document",
		Long: `Put each element, comment and processing instruction on a line of its own, indented.

Only white space between them changes. An element that has text among its children, or
xml:space="preserve", is copied as it is, and so are tags, references and the encoding.`,
		Example: `  amt xml format examples/orders.xml --indent 4`,
		Args:    cobra.MaximumNArgs(1),
		RunE:    func(_ *cobra.Command, args []string) error { return o.run(s, orStdin(args)[0]) },
	}
	cmd.Flags().IntVar(&o.indent, "indent", 2, "indent by `N` blanks a level")
	cmd.Flags().BoolVar(&o.tabs, "tabs", false, "indent by one tab a level")
	cmd.MarkFlagsMutuallyExclusive("indent", "tabs")
	o.addEncodingFlag(cmd)
	o.addOutputFlags(cmd)
	return cmd
}

func (o *xmlFormatOptions) run(s *session, path string) error {
	if o.indent < 0 || o.indent > maxXMLIndent {
		return fmt.Errorf("--indent takes 0 to %d, not %d", maxXMLIndent, o.indent)
	}
	indent := strings.Repeat(" ", o.indent)
	if o.tabs {
		indent = "\t"
	}
	target, err := o.target(path)
	if err != nil {
		return err
	}
	return o.readTwice(s, path, func(src xmltool.Source, release func()) error {
		src.OnUnread = func(*xmltool.UnreadEntityError) {} // References are copied, not read.
		return s.writeTo(target, func(w io.Writer) error {
			defer release()
			return xmltool.Format(w, src, indent)
		})
	})
}

func newXMLCheck(s *session) *cobra.Command {
	o := xmlInput{skipEntities: true}
	var plain bool
	check := func(src xmltool.Source) error { return xmltool.Check(src, !plain) }
	cmd := &cobra.Command{
		Use:   "check [FILE...]",
		Short: "Check that documents are well-formed",
		Long: `Check that each document is well-formed XML 1.0 with namespaces. Prints nothing if all are; else
the line, column and cause of the first fault in each, and exits with 2. It does not validate
against a DTD or schema.`,
		Example: `  amt xml check examples/orders.xml examples/statement.xml`,
		RunE: func(_ *cobra.Command, args []string) error {
			var last error
			for _, path := range orStdin(args) {
				if err := o.read(s, path, check); err != nil {
					if last != nil {
						s.tell(explain(last))
					}
					last = err
				}
			}
			return last
		},
	}
	cmd.Flags().BoolVar(&plain, "no-namespaces", false, "apply XML 1.0 alone: colons are ordinary and prefixes need no declaration")
	o.addEncodingFlag(cmd)
	return cmd
}
