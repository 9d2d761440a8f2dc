package tools

import (
	"errors"
	"io"

	"github.com/spf13/cobra"

	"amt/xmltool"
)

const xmlEditHelp = `

Only the selected nodes change. Encoding, line ends, quotes, comments and indentation stay as they are.
The document goes to standard output unless -i or -o is given. If the XPath selects nothing, the
document stays as it is and the exit status is 1.`

// xmlOutput holds the flags that say where a changed document goes.
type xmlOutput struct {
	inPlace bool
	output  string
}

func (o *xmlOutput) addOutputFlags(cmd *cobra.Command) {
	cmd.Flags().BoolVarP(&o.inPlace, "in-place", "i", false, "replace FILE")
	cmd.Flags().StringVarP(&o.output, "output", "o", "", "write to `FILE`")
	cmd.MarkFlagsMutuallyExclusive("in-place", "output")
}

func (o *xmlOutput) target(path string) (string, error) {
	switch {
	case !o.inPlace:
		return o.output, nil
	case path == "-":
		return "", errors.New("-i needs a FILE: standard input cannot be replaced")
	}
	return path, nil
}

type xmlEditOptions struct {
	xmlQuery
	xmlOutput
}

// newXMLEdit completes a command that applies a change to the nodes of XPATH.
func newXMLEdit(s *session, cmd *cobra.Command, change func() (xmltool.Change, error)) *cobra.Command {
	var o xmlEditOptions
	cmd.Long += xmlEditHelp
	cmd.Args = cobra.RangeArgs(1, 2)
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		c, err := change()
		if err != nil {
			return err
		}
		return o.run(s, args[0], orStdin(args[1:])[0], c)
	}
	o.addFlags(cmd)
	o.addOutputFlags(cmd)
	return cmd
}

func (o *xmlEditOptions) run(s *session, expression, path string, change xmltool.Change) error {
	query, err := o.compile(expression)
	if err != nil {
		return err
	}
	target, err := o.target(path)
	if err != nil {
		return err
	}
	matches := 0
	err = o.readTwice(s, path, func(src xmltool.Source, release func()) error {
		edited, err := query.Edit(src, change)
		if err != nil {
			return err
		}
		matches = edited.Matches
		if matches == 0 && o.inPlace {
			return nil
		}
		return s.writeTo(target, func(w io.Writer) error {
			defer release()
			return edited.Write(w)
		})
	})
	if err == nil && matches == 0 {
		s.warn("the XPath selects nothing, so nothing was changed")
		return errNegative
	}
	return err
}

func newXMLSet(s *session) *cobra.Command {
	var value string
	cmd := newXMLEdit(s, &cobra.Command{
		Use:     "set XPATH [FILE] --value TEXT",
		Short:   "Change the value of elements or attributes",
		Long:    "Give each selected attribute, text or comment a new value, or replace all the content of an element.",
		Example: `  amt xml set '//order[@id="1002"]/@status' examples/orders.xml --value paid`,
	}, func() (xmltool.Change, error) { return xmltool.SetValue(value) })
	cmd.Flags().StringVar(&value, "value", "", "the new `TEXT`")
	_ = cmd.MarkFlagRequired("value") // The flag exists.
	return cmd
}

func newXMLAdd(s *session) *cobra.Command {
	var element, attribute, value string
	cmd := &cobra.Command{
		Use:   "add XPATH [FILE] (--element NAME | --attribute NAME) [--value TEXT]",
		Short: "Add an element or attribute",
		Long:  "Give each selected element a new last child, or a new attribute.",
		Example: `  amt xml add '//order[amount > 100]' examples/orders.xml --attribute review --value yes
  amt xml add '//order[1]' examples/orders.xml --element note --value 'call first'`,
	}
	cmd.Flags().StringVar(&element, "element", "", "add an element called `NAME`")
	cmd.Flags().StringVar(&attribute, "attribute", "", "add an attribute called `NAME`")
	cmd.Flags().StringVar(&value, "value", "", "the `TEXT` of the new element or attribute")
	cmd.MarkFlagsOneRequired("element", "attribute")
	cmd.MarkFlagsMutuallyExclusive("element", "attribute")
	return newXMLEdit(s, cmd, func() (xmltool.Change, error) {
		if cmd.Flags().Changed("element") {
			return xmltool.AddElement(element, value)
		}
		return xmltool.AddAttribute(attribute, value)
	})
}

func newXMLDelete(s *session) *cobra.Command {
	return newXMLEdit(s, &cobra.Command{
		Use:     "delete XPATH [FILE]",
		Short:   "Remove elements, attributes or comments",
		Long:    "Remove each selected node.",
		Example: `  amt xml delete '//order[@status="paid"]' examples/orders.xml`,
	}, func() (xmltool.Change, error) { return xmltool.Delete(), nil })
}
