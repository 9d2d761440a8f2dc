package tools

import (
	"cmp"
	"strings"

	"github.com/spf13/cobra"

	"amt/recfile"
)

// lengthFlags are for records that hold their own length.
type lengthFlags struct {
	headerInLayout string
	field, byType  string
}

func (f *lengthFlags) add(cmd *cobra.Command, suffix string) {
	whose := whoseFlag(suffix)
	addChoice(cmd, &f.headerInLayout, "header-in-layout"+suffix, "whether the layout"+whose+" starts with the record descriptor word", "auto", "yes", "no")
	cmd.Flags().StringVar(&f.field, "length-field"+suffix, "", "each record"+whose+" is as long as its `FIELD` says, or as FIELD+N")
	cmd.Flags().StringVar(&f.byType, "length-by"+suffix, "", "each record"+whose+" has the length of its type: `'FIELD: H=20,D=80'`")
}

func (f lengthFlags) applyTo(format *recfile.Format) {
	format.Header = recfile.HeaderPlace(strings.TrimPrefix(f.headerInLayout, "auto"))
	format.LengthField = f.field
	format.LengthByType = f.byType
}

// lengthsOfSecond returns the flags of a second file. It takes those of the first, unless it has a layout or a framing
// of its own, for which they would not hold.
func lengthsOfSecond(first, second *recordFlags) lengthFlags {
	own := second.lengths
	if second.layout != "" || second.framing != "" || own.field != "" || own.byType != "" {
		return own
	}
	inherited := first.lengths
	inherited.headerInLayout = cmp.Or(own.headerInLayout, inherited.headerInLayout)
	return inherited
}

// addBlockSize is for the commands that write a record file.
func (f *recordFlags) addBlockSize(cmd *cobra.Command) {
	cmd.Flags().IntVar(&f.format.BlockSize, "block-size", 0, "write blocks of at most `N` bytes, under the framings bdw and spanned")
}
