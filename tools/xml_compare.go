package tools

import (
	"github.com/spf13/cobra"
)

func newXMLCompare(s *session) *cobra.Command {
	o := compareOptions{documents: documentFlags{isXML: true}}
	cmd := &cobra.Command{
		Use:   "compare A B [--ignore XPATH] [--key ELEMENT=XPATH]",
		Short: "Compare two documents by meaning",
		Long: `Print each difference between two documents with its path. Exits with 0 if there is none, and else with 1.

Prefixes, the order of attributes, indentation, comments and the encoding do not count. The order of
elements does, except among those that have a --key.

In the XPaths, a plain name matches an element in any namespace. Documents of any size are compared in
little memory, with scratch files of about twice their size in TMPDIR.`,
		Example: `  amt xml set '//order[2]/amount' examples/orders.xml --value 19.90 | amt xml compare examples/orders.xml -
  # orders may come in any order, and their status does not count
  amt xml compare examples/orders.xml examples/orders.xml --key order=@id --ignore @status`,
		Args: cobra.ExactArgs(2),
		RunE: func(cmd *cobra.Command, args []string) error { return o.run(cmd.Context(), s, [2]string(args)) },
	}
	flags := cmd.Flags()
	flags.StringArrayVar(&o.rules.ignored, "ignore", nil, "do not compare the nodes that `XPATH` selects (repeatable)")
	flags.StringArrayVarP(&o.keys.keys, "key", "k", nil, "`ELEMENT=XPATH` pairs those elements by that value, in any order (repeatable)")
	o.documents.addXML(cmd)
	flags.BoolVar(&o.strict, "strict", false, "fail if nothing was compared")
	flags.BoolVar(&o.allowEmpty, "allow-empty", false, "under --strict, let the rules leave nothing to compare")
	addMemory(cmd, &o.memory)
	o.addListingFlags(cmd)
	return cmd
}
