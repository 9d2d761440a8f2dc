package tools

import (
	"cmp"

	"github.com/spf13/cobra"
)

// addPairFlags adds the flags that describe the two files of a command.
func addPairFlags(cmd *cobra.Command, files *[2]recordFlags) {
	files[0].addReading(cmd)
	cmd.Flags().StringVar(&files[1].layout, "layout2", "", "the `LAYOUT` of B")
	files[1].addStorage(cmd, "2")
	files[1].addSkips(cmd, "2")
	cmd.Flags().StringArrayVar(&files[1].variants, "variant2", nil, "--variant `'GROUP: CONDITION'` for B")
	files[0].tables.add(cmd)
	files[1].tables.addOwn(cmd, "2")
	files[1].formulas.addSecond(cmd)
}

// inheritPairFlags gives B the flags of A that it has none of its own for.
func inheritPairFlags(cmd *cobra.Command, files *[2]recordFlags, paths [2]string) {
	own, b := files[1], &files[1]
	*b = files[0]
	b.lengths = lengthsOfSecond(&files[0], &own)
	b.layout = cmp.Or(own.layout, b.layout)
	b.encoding = cmp.Or(own.encoding, b.encoding)
	b.framing = cmp.Or(own.framing, b.framing)
	b.sign = cmp.Or(own.sign, b.sign)
	inheritTables(&files[0], b, &own, paths)
	given := cmd.Flags().Changed
	if given("record-length2") {
		b.format.RecordLength = own.format.RecordLength
	}
	if given("skip-lines2") {
		b.format.SkipLines = own.format.SkipLines
	}
	if given("skip-bytes2") {
		b.format.SkipBytes = own.format.SkipBytes
	}
	if given("trailer-bytes2") {
		b.format.TrailerBytes = own.format.TrailerBytes
	}
	if own.layout != "" || given("variant2") {
		b.variants = own.variants
	}
}
