package recfile

import (
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"amt/internal/base/charset"
	"amt/internal/base/suggest"
	"amt/recfile/internal/copybook"
)

const maxCopybookSize = 16 << 20

// Dialect holds what a copybook leaves to its compiler. The zero Dialect is IBM's.
type Dialect struct {
	IEEE         bool // COMP-1 and COMP-2 are IEEE 754, not IBM hexadecimal
	LittleEndian bool // COMP-5 and IEEE floats have their low byte first, as on a PC
	// BinarySizes is "2-4-8" (also when empty), "1-2-4-8", or "1-8" for the fewest bytes.
	BinarySizes  string
	DecimalComma bool // DECIMAL-POINT IS COMMA
}

// LoadCopybook reads a layout from a COBOL copybook. The record's name may be empty if it describes only one.
func LoadCopybook(path, record string, dialect Dialect) (*Layout, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	content, err := io.ReadAll(io.LimitReader(file, maxCopybookSize+1))
	if err != nil {
		return nil, err
	}
	if len(content) > maxCopybookSize {
		return nil, fmt.Errorf("%s is no copybook: it is larger than the limit of 16 MiB", path)
	}
	source, err := charset.Decode(content)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return parseCopybook(path, source, record, dialect)
}

func parseCopybook(path, source, record string, dialect Dialect) (*Layout, error) {
	entries, fault := copybook.Parse(source)
	if fault != nil {
		return nil, fmt.Errorf("%s:%w", path, fault)
	}
	name, entries, err := chooseRecord(entries, record)
	if err != nil {
		return nil, fmt.Errorf("%s %w", path, err)
	}
	b := copybookBuilder{dialect: dialect, entries: map[*Field]*copybook.Entry{}}
	layout, fault := b.build(name, entries)
	if fault != nil {
		return nil, fmt.Errorf("%s:%w", path, fault)
	}
	return layout, nil
}

// chooseRecord returns the entries that make up the wanted record. Entries with no 01 above them are one
// record, and so is an 01 with those that redefine it.
func chooseRecord(entries []*copybook.Entry, wanted string) (name string, chosen []*copybook.Entry, err error) {
	var records [][]*copybook.Entry
	var names []string
	for i, e := range entries {
		isWhole := e.Level == copybook.LevelRecord || e.Level == copybook.LevelStandalone
		switch {
		case wanted != "" && FoldName(e.Name) == FoldName(wanted):
			alone := *e
			alone.Redefines = copybook.Word{}
			return e.Name, []*copybook.Entry{&alone}, nil
		case e.Level == copybook.LevelStandalone && len(entries) > 1:
		case i > 0 && len(records) > 0 && (!isWhole || e.Redefines.Text != ""):
			records[len(records)-1] = append(records[len(records)-1], e)
		default:
			records = append(records, []*copybook.Entry{e})
			names = append(names, e.Name)
		}
	}
	switch {
	case wanted != "":
		return "", nil, fmt.Errorf("has no record %s%s", wanted, suggest.Choices(wanted, names))
	case len(records) == 0:
		return "", nil, errors.New("has only level 77 items; name one as FILE:NAME")
	case len(records) > 1:
		return "", nil, fmt.Errorf("describes several records; name one as FILE:RECORD (%s)", strings.Join(names, ", "))
	}
	return "", records[0], nil
}

type copybookBuilder struct {
	dialect Dialect
	entries map[*Field]*copybook.Entry
}

func (b *copybookBuilder) build(name string, entries []*copybook.Entry) (*Layout, *copybook.Error) {
	fields, fault := b.fields(entries, copybook.Entry{})
	if fault != nil {
		return nil, fault
	}
	if only := fields[0]; len(fields) == 1 && only.Kind == Group && only.Occurs == 0 {
		name = only.Name
		fields = only.Children
	}
	layout, err := NewLayout(name, fields)
	if placement, ok := errors.AsType[*placementError](err); ok && b.entries[placement.field] != nil {
		return nil, b.entries[placement.field].Errorf("%v", err)
	} else if err != nil {
		return nil, entries[0].Errorf("%v", err)
	}
	for f := range layout.Fields() {
		if fault := b.linkCount(layout, f); fault != nil {
			return nil, fault
		}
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
	f = &Field{Name: e.Name, Occurs: e.Occurs}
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
