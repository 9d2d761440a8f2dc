package recfile

import (
	"errors"
	"fmt"
	"slices"

	"amt/recfile/internal/copybook"
)

// Dialect holds what a copybook leaves to its compiler. The zero Dialect is IBM's.
type Dialect struct {
	IEEE         bool // COMP-1 and COMP-2 are IEEE 754, not IBM hexadecimal
	LittleEndian bool // COMP-5 and IEEE floats have their low byte first, as on a PC
	// BinarySizes is "2-4-8" (also when empty), "1-2-4-8", or "1-8" for the fewest bytes.
	BinarySizes  string
	DecimalComma bool // DECIMAL-POINT IS COMMA
	// Sync is how SYNCHRONIZED aligns: "ibm" (also when empty), "gnucobol", or "none" if it has no effect.
	Sync string
	// TruncBin is IBM's TRUNC(BIN): a binary field may hold any value that fits its bytes, whatever its picture.
	TruncBin bool
	// CopyPath lists folders, as PATH does, in which COPY looks after the copybook's own and before those of COBCPY.
	CopyPath string
}

// LoadCopybook reads a layout from a COBOL copybook. The record's name may be empty if it describes only one.
//
// "A,B" takes those records as REDEFINES branches of each other, and "*" takes all records so.
// "A+B" joins those records into one, and "+" joins all of them.
func LoadCopybook(path, record string, dialect Dialect) (*Layout, error) {
	source, err := readCopybook(path)
	if err != nil {
		return nil, err
	}
	return parseCopybook(path, source, record, dialect)
}

func parseCopybook(path, source, record string, dialect Dialect) (*Layout, error) {
	if !slices.Contains([]string{"", "ibm", "gnucobol", "none"}, dialect.Sync) {
		return nil, fmt.Errorf("unknown rule for SYNC %q: there are ibm, gnucobol and none", dialect.Sync)
	}
	entries, fault := copybook.Parse(path, source, newCopyFinder(path, dialect.CopyPath).find)
	if fault != nil {
		return nil, fault
	}
	choice, err := chooseRecords(entries, record)
	if err != nil {
		return nil, fmt.Errorf("%s %w", path, err)
	}
	layout, fault := newCopybookBuilder(dialect).build(choice)
	if fault != nil {
		return nil, fault
	}
	first := choice.records[0][0]
	longest := longestInDescription(entries, first.Description, dialect)
	switch {
	case longest <= layout.Size:
	case first.Description != nil:
		layout.fileRecordSize = longest
	default:
		layout.longestRecordSize = longest
	}
	return layout, nil
}

type copybookBuilder struct {
	dialect Dialect
	entries map[*Field]*copybook.Entry
}

func newCopybookBuilder(dialect Dialect) *copybookBuilder {
	return &copybookBuilder{dialect: dialect, entries: map[*Field]*copybook.Entry{}}
}

func (b *copybookBuilder) build(choice recordChoice) (*Layout, *copybook.Error) {
	outermost, fault := b.recordFields(choice)
	if fault != nil {
		return nil, fault
	}
	name := choice.name
	fields := outermost
	if only := fields[0]; len(fields) == 1 && only.Kind == Group && only.Occurs == 0 {
		name = only.Name
		fields = only.Children
	}
	layout, err := NewLayout(name, fields)
	if placement, ok := errors.AsType[*placementError](err); ok && b.entries[placement.field] != nil {
		return nil, b.entries[placement.field].Wrap(err)
	} else if err != nil {
		return nil, choice.records[0][0].Wrap(err)
	}
	for f := range layout.Fields() {
		if fault := b.linkCount(layout, f); fault != nil {
			return nil, fault
		}
	}
	for _, record := range outermost {
		for _, entry := range b.entries[record].Renames {
			layout.addRenames(entry, record)
		}
	}
	if choice.overlaid {
		layout.overlaysRecords = true
		return layout, b.checkOverlaidTables(layout)
	}
	return layout, nil
}

// fields makes the members of a group, which hands its USAGE, SIGN and SYNC down to them.
func (b *copybookBuilder) fields(entries []*copybook.Entry, group copybook.Entry) ([]*Field, *copybook.Error) {
	var fields []*Field
	overlaid := 0 // where the fields that share the last storage begin
	for _, e := range entries {
		f, fault := b.field(e, group)
		if fault != nil {
			return nil, fault
		}
		if target := e.Redefines; target.Text == "" {
			overlaid = len(fields)
		} else if slices.ContainsFunc(fields[overlaid:], func(f *Field) bool { return FoldName(f.Name) == FoldName(target.Text) }) {
			f.Redefines = fields[overlaid]
		} else {
			return nil, target.Errorf("REDEFINES must name the item just before it at its own level, and %s is not that", target.Text)
		}
		fields = append(fields, f)
	}
	return fields, nil
}

func (b *copybookBuilder) field(own *copybook.Entry, group copybook.Entry) (f *Field, fault *copybook.Error) {
	e := *own
	if e.Usage.Text == "" {
		e.Usage = group.Usage
	}
	if !e.HasSign {
		e.SignLeading = group.SignLeading
		e.SignSeparate = group.SignSeparate
	}
	e.Sync = e.Sync || group.Sync
	f = &Field{Name: e.Name, Occurs: e.Occurs, syncRule: syncIBM}
	if b.dialect.Sync == "gnucobol" {
		f.syncRule = syncGnuCOBOL
	}
	b.entries[f] = own
	if len(e.Values) > 0 {
		f.Value = (*Literal)(&e.Values[0][0])
	}
	for _, condition := range e.Conditions {
		named := Condition{Name: condition.Name}
		for _, values := range condition.Values {
			named.Values = append(named.Values, ValueRange{Literal(values[0]), Literal(values[1])})
		}
		f.Conditions = append(f.Conditions, named)
	}
	switch {
	case len(e.Children) == 0:
		return f, b.dialect.describe(f, &e)
	case e.Picture.Text != "":
		return nil, e.Children[0].Errorf("%s has a picture, so it cannot have members; check the level numbers", e.Name)
	}
	f.Children, fault = b.fields(e.Children, e)
	return f, fault
}

// linkCount finds the field that a table depends on: among namesakes, the one in the nearest group.
func (b *copybookBuilder) linkCount(layout *Layout, table *Field) *copybook.Error {
	word := b.entries[table].DependingOn
	if word.Text == "" {
		return nil
	}
	count, err := layout.Lookup(word.Text)
	for group := table.Parent; err != nil && group != nil; group = group.Parent {
		if near, missing := layout.Lookup(group.Name + "." + word.Text); missing == nil {
			count = near
			err = nil
		}
	}
	switch {
	case table.Occurs == 0:
		return word.Errorf("DEPENDING ON needs OCCURS")
	case err != nil:
		return word.Errorf("DEPENDING ON: %v", err)
	case !count.IsNumber() || count.Scale > 0:
		return word.Errorf("DEPENDING ON needs a whole number, and %s is %s", word.Text, count.Type())
	case count.Offset >= table.Offset:
		return word.Errorf("%s must come before the table that depends on it", word.Text)
	}
	for _, outer := range count.tables() {
		if !table.within(outer) {
			return word.Errorf("%s lies in another table, so it is no single count", word.Text)
		}
	}
	table.DependsOn = count
	layout.shrinks = layout.shrinks || !table.overlaid()
	return nil
}
