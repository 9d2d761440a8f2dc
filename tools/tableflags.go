package tools

import (
	"cmp"
	"errors"
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"amt/internal/flow/database"
	"amt/internal/flow/rows"
	"amt/internal/flow/source"
)

// tableFlags are the flags for an input that is CSV, JSON, Parquet or a database.
type tableFlags struct {
	from                     string
	selection                database.Selection
	nulls                    []string
	headerLine               int
	encoding                 string
	nullIsZero, decimalPoint bool
	// flags are the command's, of which --no-guard counts for what is read too.
	flags *pflag.FlagSet

	// These say that the layout and the storage, or -e, are those of the command's other file, if this one is a table.
	sharesLayout, sharesEncoding bool
}

func (f *tableFlags) add(cmd *cobra.Command) {
	f.addOwn(cmd, "")
	f.flags = cmd.Flags()
	f.flags.BoolVar(&f.nullIsZero, "null-is-zero", false, "count null as zero where a number is needed")
	f.flags.StringVar(&f.encoding, "from-encoding", "", "the `ENCODING` of CSV or JSON that is not UTF-8, UTF-16 or Windows-1252: gbk, shift_jis, ...")
	f.flags.BoolVar(&f.decimalPoint, "decimal-point", false, "a table's decimal mark is a point, so 1,234 means 1234")
}

// addOwn adds the flags that a command with two files has once for each.
func (f *tableFlags) addOwn(cmd *cobra.Command, suffix string) {
	flags := cmd.Flags()
	whose := whoseFlag(suffix)
	addChoice(cmd, &f.from, "from"+suffix, "the format"+whose+", whatever the file's name", append(source.TableFormats(), source.NoTable)...)
	flags.StringVar(&f.selection.Table, "table"+suffix, "", "read the table or view `NAME`"+whose+" from sqlite:FILE or postgres://...")
	flags.StringVar(&f.selection.Query, "query"+suffix, "", "read the rows"+whose+" that the `SQL` gives")
	flags.StringArrayVar(&f.nulls, "null"+suffix, nil, "the `TEXT` that stands for null in the table"+whose+"; repeatable")
	flags.IntVar(&f.headerLine, "header-line"+suffix, 0, "the CSV header"+whose+" is on line `N`; pass over all above it")
}

// isSet reports whether a flag was given that only a table has a use for.
func (f *tableFlags) isSet() bool {
	return len(f.nulls) > 0 || f.nullIsZero || f.headerLine > 0 || f.encoding != "" || f.decimalPoint
}

// describeInputs is describe for files that may be tables, whose layout is known only once they are open.
// namesFields says that the command cannot do with mere lines.
func (f *recordFlags) describeInputs(paths []string, namesFields bool) (source.Description, error) {
	if err := f.tables.checkSelection(paths...); err != nil {
		return source.Description{}, err
	}
	description, err := f.describeInput(namesFields)
	if err != nil {
		return description, err
	}
	if description.Layout != nil || !namesFields || slices.ContainsFunc(paths, description.MayBeTable) {
		return description, nil
	}
	return description, cmp.Or(source.RefuseSpreadsheet(paths[0]), errNoLayout)
}

func (f *tableFlags) checkSelection(paths ...string) error {
	if f.selection != (database.Selection{}) && !slices.ContainsFunc(paths, isDatabase) {
		return errors.New("--table and --query are for a database, such as sqlite:FILE or postgres://HOST/NAME")
	}
	return nil
}

// tableFormatOf returns the format that the name of an output asks for, or "" if that of the first input will do.
// An output that replaces that input never changes its format.
func tableFormatOf(output, first string) string {
	format := source.FormatByName(output)
	if format == source.Database || sameFile(first, output) {
		return ""
	}
	return format
}

func isDatabase(path string) bool { return source.FormatByName(path) == source.Database }

func (f *recordFlags) describeInput(namesFields bool) (source.Description, error) {
	described, err := f.describe()
	if err != nil {
		return source.Description{}, err
	}
	t := &f.tables
	text := rows.ReadOptions{Encoding: t.encoding, HeaderLine: t.headerLine, DecimalPoint: t.decimalPoint}
	text.DecimalComma = f.format.DecimalComma && !t.decimalPoint
	text.NoGuard, _ = t.flags.GetBool("no-guard") // It is false for a command that has no such flag.
	if !t.sharesEncoding {
		text.Encoding = cmp.Or(text.Encoding, f.encoding)
	}
	description := descriptionOf(described)
	description.Compute = f.formulas.compute()
	description.Table = &source.TableOptions{
		Format: t.from, Selection: t.selection, NamesFields: namesFields || t.isSet() || description.Compute != nil, SharesLayout: t.sharesLayout,
		Text: rows.DecodeOptions{ReadOptions: text}, Nulls: t.nulls, NullIsZero: t.nullIsZero,
	}
	return description, nil
}

// inheritTables settles the table flags of a command with two files. b has been given A's flags where it has none of its
// own, which are in own. What describes records does not hold for a table, and the other way round.
func inheritTables(a, b, own *recordFlags, paths [2]string) {
	inherited, theirs := a.tables, own.tables
	b.tables = inherited
	b.tables.from = theirs.from
	if theirs.from == "" && b.layout == "" && source.FormatByName(paths[1]) == "" {
		b.tables.from = inherited.from
	}
	if theirs.selection != (database.Selection{}) {
		b.tables.selection = theirs.selection
	}
	if len(theirs.nulls) > 0 {
		b.tables.nulls = theirs.nulls
	}
	b.tables.headerLine = cmp.Or(theirs.headerLine, inherited.headerLine)
	b.tables.sharesEncoding = own.encoding == ""

	leftIsTable, rightIsTable := a.tables.suggests(paths[0]), b.tables.suggests(paths[1])
	hasOwnStorage := own.layout != "" || own.framing != "" || own.skips() || own.format.RecordLength > 0
	b.tables.sharesLayout = !leftIsTable && !hasOwnStorage
	b.formulas = a.formulas.ofSecond(own.formulas, leftIsTable == rightIsTable && own.layout == "")
	a.tables.sharesLayout = !rightIsTable && own.layout == ""
	a.tables.sharesEncoding = !rightIsTable && own.encoding == ""
}

// suggests reports whether the flags or the name say that a file is a table.
func (f *tableFlags) suggests(path string) bool {
	return source.Description{Table: &source.TableOptions{Format: f.from}}.MayBeTable(path)
}

// describePair is describeInputs for the two files of a command, after inheritTables.
func describePair(flags *[2]recordFlags, paths [2]string, namesFields bool) (pair [2]source.Description, err error) {
	if err := flags[1].tables.checkSelection(paths[:]...); err != nil {
		return pair, err
	}
	// Nobody would compare the lines of two formats, or a file's lines with fields.
	formats := [2]string{}
	for side, path := range paths {
		formats[side] = cmp.Or(flags[side].tables.from, source.FormatByName(path))
	}
	differ := formats[0] != formats[1] && formats[0] != "" && formats[1] != "" && !slices.Contains(formats[:], source.NoTable)
	for side := range pair {
		other := &flags[1-side]
		hasFields := other.layout != "" || other.tables.from != "" && other.tables.from != source.NoTable
		pair[side], err = flags[side].describeInput(namesFields || differ || hasFields)
		if err != nil {
			return pair, err
		}
	}
	return pair, nil
}
