package tools

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"amt/recfile"
	"amt/script"
)

// recordFlags are the flags that describe a record file.
type recordFlags struct {
	layout                  string
	float, byteOrder, sizes string
	encoding, framing, sign string
	width, occurs           string
	variants                []string
	sync                    string
	copyPath                []string
	truncBin                bool
	tables                  tableFlags
	lengths                 lengthFlags
	formulas                formulaFlags
	format                  recfile.Format // the parts that flags set directly
}

// addLayout adds -l, and the flags for what a copybook leaves open.
func (f *recordFlags) addLayout(cmd *cobra.Command) {
	f.float = "hex"
	f.byteOrder = "big"
	f.sizes = "2-4-8"
	f.sync = "ibm"
	cmd.Flags().StringVarP(&f.layout, "layout", "l", "", "the `LAYOUT` of a record: a copybook, COPYBOOK:RECORD, FILE.lion:NAME, or fields such as 'id:n10,name:a30'")
	addChoice(cmd, &f.float, "float", "how COMP-1 and COMP-2 are stored", "hex", "ieee")
	addChoice(cmd, &f.byteOrder, "byte-order", "the byte order of COMP-5 and of IEEE floats", "big", "little")
	addChoice(cmd, &f.sizes, "binary-sizes", "the sizes in bytes that a COMP field can have", "2-4-8", "1-2-4-8", "1-8")
	addChoice(cmd, &f.sync, "sync", "how SYNC aligns fields", "ibm", "gnucobol", "none")
	cmd.Flags().BoolVar(&f.truncBin, "trunc-bin", false, "binary fields may hold more digits than their picture, as under TRUNC(BIN)")
	cmd.Flags().StringArrayVar(&f.copyPath, "copy-path", nil, "a `FOLDER` in which to look for the copybooks that COPY names")
	cmd.Flags().BoolVar(&f.format.DecimalComma, "decimal-comma", false, "the decimal mark is a comma, in edited pictures and in tables")
}

// addFormat adds the layout's flags and those for how records are stored.
func (f *recordFlags) addFormat(cmd *cobra.Command) {
	f.addLayout(cmd)
	f.width = "auto"
	f.occurs = "auto"
	f.addStorage(cmd, "")
	addChoice(cmd, &f.width, "width", "what the lengths of fields count in a UTF-8 file", "auto", "chars", "bytes")
	addChoice(cmd, &f.occurs, "occurs", "whether a table with DEPENDING ON is stored at its full size, or only as far as it is used", "auto", "full", "short")
	cmd.Flags().StringArrayVar(&f.variants, "variant", nil, "`'GROUP: CONDITION'` says which records use a REDEFINES branch; repeatable")
}

// addStorage adds the flags that compare has once for each file.
func (f *recordFlags) addStorage(cmd *cobra.Command, suffix string) {
	flags := cmd.Flags()
	whose := whoseFlag(suffix)
	short := ""
	if suffix == "" {
		short = "e"
	}
	flags.StringVarP(&f.encoding, "encoding"+suffix, short, "", "the `ENCODING`"+whose+": auto, utf-8, utf-16, latin1, cp1252, cp037, cp500, cp1047, ...")
	flags.StringVar(&f.framing, "framing"+suffix, "", "the `FRAMING`"+whose+", which is how one record is set off from the next: "+strings.Join(recfile.FramingNames(), ", "))
	flags.StringVar(&f.sign, "sign"+suffix, "", "the `TABLE` of overpunched signs in the zoned numbers"+whose+": "+strings.Join(recfile.SignNames(), ", ")+", or 20 characters")
	flags.IntVar(&f.format.RecordLength, "record-length"+suffix, 0, "fixed records"+whose+" have `N` columns, whatever the layout's size")
	f.lengths.add(cmd, suffix)
}

// whoseFlag returns the words by which a flag's help says that it is the second file's.
func whoseFlag(suffix string) string {
	if suffix == "" {
		return ""
	}
	return " of B"
}

// addReading adds all flags for reading a file from start to end.
func (f *recordFlags) addReading(cmd *cobra.Command) {
	f.addReadingStored(cmd)
	f.formulas.add(cmd)
}

// addReadingStored is addReading for a command that looks only at what is stored.
func (f *recordFlags) addReadingStored(cmd *cobra.Command) {
	f.addFormat(cmd)
	f.addSkips(cmd, "")
	cmd.Flags().BoolVar(&f.format.KeepDeleted, "keep-deleted", false, "read records that are all 0xFF, which otherwise count as deleted")
}

func (f *recordFlags) addSkips(cmd *cobra.Command, suffix string) {
	flags := cmd.Flags()
	whose := whoseFlag(suffix)
	flags.Int64Var(&f.format.SkipLines, "skip-lines"+suffix, 0, "pass over the first `N` lines or records"+whose)
	flags.Int64Var(&f.format.SkipBytes, "skip-bytes"+suffix, 0, "pass over the first `N` bytes"+whose)
	flags.IntVar(&f.format.TrailerBytes, "trailer-bytes"+suffix, 0, "pass over the last `N` bytes"+whose)
}

// skips reports whether a header or a trailer is passed over.
func (f *recordFlags) skips() bool {
	return f.format.SkipLines > 0 || f.format.SkipBytes > 0 || f.format.TrailerBytes > 0
}

// describe returns the layout, which is nil without -l, and the format: a LION file id's, with the flags on top.
func (f *recordFlags) describe() (*script.Definition, error) {
	described, err := f.loadLayout()
	if err != nil {
		return nil, err
	}
	if err := addVariants(described.Layout, f.variants); err != nil {
		return nil, err
	}
	format := f.format
	format.Encoding = cmp.Or(f.encoding, described.Format.Encoding)
	format.Framing = described.Format.Framing
	format.Signs = described.Format.Signs
	if strings.EqualFold(format.Encoding, "auto") {
		format.Encoding = ""
	}
	if f.framing != "" {
		format.Framing, err = recfile.ParseFraming(f.framing)
		if err != nil {
			return nil, err
		}
	}
	if f.sign != "" {
		format.Signs, err = recfile.ParseSigns(f.sign)
		if err != nil {
			return nil, err
		}
	}
	format.Width = recfile.Width(strings.TrimPrefix(f.width, "auto"))
	format.Occurs = recfile.Storage(strings.TrimPrefix(f.occurs, "auto"))
	f.lengths.applyTo(&format)
	described.Format = format
	return described, nil
}

var errNoLayout = errors.New("a layout is needed: add -l with a copybook, or with fields such as 'id:n10,name:a30'")

// describeFields is describe for a command that cannot do without a layout.
func (f *recordFlags) describeFields() (*script.Definition, error) {
	if f.layout == "" {
		return nil, errNoLayout
	}
	return f.describe()
}

func (f *recordFlags) loadLayout() (*script.Definition, error) {
	if f.layout == "" {
		return new(script.Definition), nil
	}
	path, name := f.layout, ""
	if !exists(path) {
		layout, inlineErr := recfile.ParseInline(f.layout)
		colon := strings.LastIndexByte(f.layout, ':')
		switch {
		case inlineErr == nil:
			for field := range layout.Fields() {
				field.FullRange = f.truncBin && field.Kind == recfile.Binary
			}
			return &script.Definition{Layout: layout}, nil
		case colon > len(filepath.VolumeName(f.layout)) && exists(f.layout[:colon]):
			path, name = f.layout[:colon], f.layout[colon+1:]
		case looksLikePath(f.layout):
			return nil, fmt.Errorf("the layout %s is neither a file nor fields such as 'id:n10,name:a30'", f.layout)
		default:
			return nil, inlineErr
		}
	}
	if strings.EqualFold(filepath.Ext(path), ".lion") {
		return script.LoadLayout(path, name)
	}
	if name == "" && len(f.variants) > 0 {
		name = "*"
	}
	dialect := recfile.Dialect{
		IEEE: f.float == "ieee", LittleEndian: f.byteOrder == "little", BinarySizes: f.sizes, DecimalComma: f.format.DecimalComma,
		Sync: f.sync, TruncBin: f.truncBin, CopyPath: strings.Join(f.copyPath, string(os.PathListSeparator)),
	}
	layout, err := recfile.LoadCopybook(path, name, dialect)
	return &script.Definition{Layout: layout}, err
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

func looksLikePath(layout string) bool {
	before, _, hasColon := strings.Cut(strings.TrimPrefix(layout, filepath.VolumeName(layout)), ":")
	return !hasColon && !strings.Contains(layout, ",") || strings.ContainsAny(before, `./\`)
}
