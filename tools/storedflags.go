package tools

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"amt/internal/flow/sink"
	"amt/recfile"
)

// storedFlags describe the record file that --to records writes.
type storedFlags struct {
	layout, encoding, framing string
	pairs                     []string
	// input is the command's own flags, whose dialect holds for the new layout too.
	input *recordFlags
}

func (f *storedFlags) add(cmd *cobra.Command, input *recordFlags) {
	f.input = input
	input.addBlockSize(cmd)
	flags := cmd.Flags()
	flags.StringVar(&f.layout, "to-layout", "", "write records of another `LAYOUT`, with each value in the field of its name")
	flags.StringArrayVar(&f.pairs, "map", nil, "with --to-layout, move the field `OLD=NEW`; repeatable, or a comma list")
	flags.StringVar(&f.encoding, "to-encoding", "", "with --to records, the `ENCODING` to write")
	flags.StringVar(&f.framing, "to-framing", "", "with --to records, the `FRAMING` to write")
}

// check refuses these flags for an output that is no record file.
func (f *storedFlags) check(format string) error {
	switch {
	case len(f.pairs) > 0 && f.layout == "":
		return errors.New("--map goes with --to-layout")
	case format == sink.Records:
		return nil
	case f.layout != "":
		return errors.New("--to-layout writes records, so it cannot go with another --to")
	case f.encoding != "" || f.framing != "":
		return errors.New("--to-encoding and --to-framing go with --to records; rows are always UTF-8")
	}
	return nil
}

// describe fills in how a target stores its records, given the format of the first input.
func (f *storedFlags) describe(target *sink.Target, read recfile.Format, toStdout bool) error {
	framing, err := recfile.ParseFraming(cmp.Or(f.framing, "auto"))
	if err != nil {
		return err
	}
	if f.layout == "" {
		target.Storage = read
		if f.encoding != "" || f.framing != "" {
			target.Storage = read.Converted(f.encoding, framing)
		}
		return nil
	}
	own := *f.input
	own.layout = f.layout
	own.variants = nil
	described, err := own.loadLayout()
	if err != nil {
		return fmt.Errorf("--to-layout: %w", err)
	}
	named := described.Format
	target.Storage = read.ForLayout(described.Layout, cmp.Or(f.encoding, named.Encoding), cmp.Or(framing, named.Framing))
	target.Storage.Signs = cmp.Or(named.Signs, target.Storage.Signs)
	target.Storage.BlockSize = own.format.BlockSize
	target.Reshaping = &sink.Reshaping{Layout: described.Layout, NullIsZero: own.tables.nullIsZero, HoldsBack: toStdout}
	for _, pair := range recfile.SplitList(f.pairs...) {
		oldName, newName, ok := strings.Cut(pair, "=")
		if !ok {
			return fmt.Errorf("--map takes OLD=NEW, not %q", pair)
		}
		target.Reshaping.Map = append(target.Reshaping.Map, [2]string{strings.TrimSpace(oldName), strings.TrimSpace(newName)})
	}
	return nil
}
