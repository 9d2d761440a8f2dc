package tools

import (
	"bufio"
	"cmp"
	"io"

	"github.com/spf13/cobra"

	"amt/xmltool"
)

type xmlSelectOptions struct {
	xmlQuery
	markup, exitStatus bool
	output             string
}

func newXMLSelect(s *session) *cobra.Command {
	var o xmlSelectOptions
	cmd := &cobra.Command{
		Use:   "select XPATH [FILE...]",
		Short: "Print what an XPath selects",
		Long: `Print the string value of each node that an XPath 1.0 expression selects, one a line, or the one
number, text or boolean that it gives. Exits with 1 if it selects no node.

A plain name also matches the default namespace, and the document's own prefixes are bound.
A path that needs only one subtree at a time reads a file of any size in little memory.`,
		Example: `  amt xml select '/orders/order[@status="open"]/amount' examples/orders.xml
  # a control total, added exactly
  amt xml select 'sum(//amount)' examples/orders.xml
  # a check for a script
  amt xml select --exit-status 'sum(//Entry/Amount) = //Total' examples/statement.xml
  # markup instead of text
  amt xml select --xml '//order[1]' examples/orders.xml`,
		Args: cobra.MinimumNArgs(1),
		RunE: func(_ *cobra.Command, args []string) error { return o.run(s, args[0], orStdin(args[1:])) },
	}
	o.addFlags(cmd)
	cmd.Flags().BoolVar(&o.markup, "xml", false, "print each node as XML")
	cmd.Flags().BoolVar(&o.exitStatus, "exit-status", false, "exit with 1 also if the result for any file is false, or no node")
	cmd.Flags().StringVarP(&o.output, "output", "o", "", "write to `FILE`")
	return cmd
}

func (o *xmlSelectOptions) run(s *session, expression string, paths []string) error {
	query, err := o.compile(expression)
	if err != nil {
		return err
	}
	each := query.Values
	if o.markup {
		each = query.Markup
	}
	lines, isFalse := 0, false
	err = s.writeTo(o.output, func(w io.Writer) error {
		out := bufio.NewWriterSize(w, 64<<10)
		printLine := func(line string) error {
			lines++
			isFalse = isFalse || query.Kind() == xmltool.Boolean && line == "false"
			_, _ = out.WriteString(line) // The writer keeps an error for the next call.
			return out.WriteByte('\n')
		}
		for _, path := range paths {
			before := lines
			if err := o.read(s, path, func(src xmltool.Source) error { return each(src, printLine) }); err != nil {
				return cmp.Or(out.Flush(), err)
			}
			isFalse = isFalse || lines == before
		}
		return out.Flush()
	})
	if err == nil && (lines == 0 || o.exitStatus && isFalse) {
		return errNegative
	}
	return err
}
