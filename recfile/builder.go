package recfile

import (
	"fmt"
	"slices"
	"strings"

	"amt/internal/base/decimal"
	"amt/internal/base/suggest"
)

// Builder makes records from values that come by name. What is not given has its VALUE, or is blank or zero.
// The values given choose the REDEFINES branches, and fill in a table's count where that is not given.
type Builder struct {
	layout       *Layout
	columns      []Column
	byName       map[string]int
	requirements [][]requirement // by column
	ownColumns   int             // The columns after these are of level 66, and overlap them.
	tables       []tableUse
	template     *Record

	record   *Record
	given    []bool
	branches []*Field // the branch chosen for each overlay
	reach    int      // where the last value given ends
	nulls    []int
}

// requirement is what must hold for a column to be there: a branch chosen for an overlay, or an occurrence of a table.
type requirement struct {
	field        *Field
	shift, index int // index is that of the overlay or table
	occurrence   int // from 1; 0 for a branch
}

// tableUse is a table with DEPENDING ON, and the highest occurrence given.
type tableUse struct {
	table                 *Field
	shift, highest, count int // count is the column that counts it, or -1
}

// NewBuilder returns a Builder of records for a Writer of that layout.
func NewBuilder(w *Writer) (*Builder, error) {
	view := &View{layout: w.layout, options: ViewOptions{AllBranches: true}}
	if err := view.AddAll(); err != nil {
		return nil, err
	}
	ownColumns := len(view.Columns)
	for _, f := range w.layout.renames {
		if f.Kind != Group && !slices.ContainsFunc(view.Columns, func(c Column) bool { return FoldName(c.Name) == FoldName(f.Name) }) {
			view.Columns = append(view.Columns, Column{Name: f.Name, Field: f})
		}
	}
	b := &Builder{ownColumns: ownColumns, layout: w.layout, columns: view.Columns, byName: map[string]int{}, template: newRecord(w.layout, w.codec)}
	b.template.setInitial(w.layout.Root, 0)
	b.record = b.template.Clone()
	b.given = make([]bool, len(b.columns))
	indexes := map[requirement]int{}
	for i, c := range b.columns {
		b.byName[FoldName(c.Name)] = i
		b.requirements = append(b.requirements, b.requirementsOf(c.Field, c.Shift, indexes))
	}
	for i := range b.tables {
		use := &b.tables[i]
		if column, ok := b.byName[FoldName(use.table.DependsOn.labelAt(use.table.countShift(use.shift)))]; ok {
			use.count = column
		}
	}
	return b, nil
}

// requirementsOf lists a field's requirements, outermost first.
func (b *Builder) requirementsOf(f *Field, shift int, indexes map[requirement]int) []requirement {
	if f == nil {
		return nil
	}
	within, occurrence := shift, 0
	for _, table := range f.tables() {
		occurrence = within / table.Size
		within %= table.Size
	}
	if f.Occurs > 0 {
		shift -= occurrence * f.Size
	}
	requirements := b.requirementsOf(f.Parent, shift, indexes)
	if overlay := (requirement{field: f.original(), shift: shift}); len(overlay.field.branches) > 0 {
		if _, ok := indexes[overlay]; !ok {
			indexes[overlay] = len(b.branches)
			b.branches = append(b.branches, nil)
		}
		requirements = append(requirements, requirement{field: f, shift: shift, index: indexes[overlay]})
	}
	table := requirement{field: f, shift: shift, occurrence: 1}
	if f.DependsOn != nil {
		if _, ok := indexes[table]; !ok {
			indexes[table] = len(b.tables)
			b.tables = append(b.tables, tableUse{table: f, shift: shift, count: -1})
		}
		requirements = append(requirements, requirement{field: f, shift: shift, index: indexes[table], occurrence: occurrence + 1})
	}
	return requirements
}

// Find returns the number of the column with that name, and the column.
func (b *Builder) Find(name string) (int, Column, error) {
	if i, ok := b.byName[FoldName(name)]; ok {
		return i, b.columns[i], nil
	}
	view := &View{layout: b.layout, options: ViewOptions{AllBranches: true}}
	if _, err := view.Add(name); err != nil {
		if i, ok := b.byName[FoldName(strings.Join(strings.Fields(name), "-"))]; ok {
			return i, b.columns[i], nil
		}
		return 0, Column{}, err
	}
	if len(view.Columns) != 1 {
		var names []string
		for _, c := range view.Columns {
			names = append(names, c.Name)
		}
		return 0, Column{}, fmt.Errorf("%s holds %d values, not one%s", name, len(names), suggest.Hint(name, names))
	}
	i := b.byName[FoldName(view.Columns[0].Name)]
	return i, b.columns[i], nil
}

// Start begins a record, and returns it for the values to be stored in. Call Claim before storing each.
func (b *Builder) Start() *Record {
	b.record.CopyFrom(b.template)
	clear(b.given)
	clear(b.branches)
	for i := range b.tables {
		b.tables[i].highest = 0
	}
	b.reach = 0
	b.nulls = b.nulls[:0]
	return b.record
}

// Claim makes room for a column's value.
func (b *Builder) Claim(column int) error {
	c := b.columns[column]
	if b.given[column] {
		return fmt.Errorf("%s is given twice", c.Name)
	}
	if err := b.checkRenames(column); err != nil {
		return err
	}
	b.given[column] = true
	b.reach = max(b.reach, c.Field.Offset+c.Shift+c.Field.Size)
	for _, n := range b.requirements[column] {
		switch {
		case n.occurrence > 0:
			b.tables[n.index].highest = max(b.tables[n.index].highest, n.occurrence)
		case b.branches[n.index] == nil:
			b.choose(n)
		case b.branches[n.index] != n.field:
			return fmt.Errorf("%s and %s share their storage, so only one can have values", b.branches[n.index].Label(), n.field.Label())
		}
	}
	return nil
}

// checkRenames refuses two values for one storage, of which the second would overwrite the first.
func (b *Builder) checkRenames(column int) error {
	first := b.ownColumns
	if column >= b.ownColumns {
		first = 0
	}
	c := b.columns[column]
	start := c.Field.Offset + c.Shift
	for i := first; i < len(b.columns); i++ {
		other := b.columns[i]
		otherStart := other.Field.Offset + other.Shift
		if b.given[i] && start < otherStart+other.Field.Size && otherStart < start+c.Field.Size {
			return fmt.Errorf("%s and %s share their storage, so only one can have values", other.Name, c.Name)
		}
	}
	return nil
}

func (b *Builder) choose(n requirement) {
	b.branches[n.index] = n.field
	if n.field.Redefines == nil {
		return
	}
	b.record.blankOut(n.field.Offset+n.shift, n.field.Redefines.Extent())
	for i := range max(n.field.Occurs, 1) {
		b.record.Clear(n.field, n.shift+i*n.field.Size)
	}
	if b.layout.overlaysRecords && n.field.Parent == b.layout.Root {
		b.record.setInitial(n.field, 0)
	}
}

// Omit notes a number that is null. A record under headers ends before such numbers if no value follows them;
// otherwise they are zero.
func (b *Builder) Omit(column int) { b.nulls = append(b.nulls, column) }

// Finish settles the counts and the record's length.
func (b *Builder) Finish() error {
	for _, use := range b.tables {
		if use.count >= 0 && !b.given[use.count] {
			c := b.columns[use.count]
			if value, _ := b.record.Value(c.Field, c.Shift); value.Cmp(decimal.FromInt(int64(use.highest))) < 0 {
				if err := b.record.SetValue(c.Field, c.Shift, decimal.FromInt(int64(use.highest))); err != nil {
					return fmt.Errorf("%s: %w", c.Name, err)
				}
			}
		} else if count, err := b.record.Count(use.table, use.shift); err != nil {
			return err
		} else if count < use.highest {
			return fmt.Errorf("%s has %d occurrences, but %s says %d", use.table.Label(), use.highest, use.table.DependsOn.Label(), count)
		}
	}
	for column := 0; column < len(b.columns) && len(b.layout.variants) > 0; column++ {
		if !b.given[column] {
			continue
		}
		if err := b.record.RequireBranch(b.columns[column].Field); err != nil {
			return err
		}
	}
	if b.layout.overlaysRecords && len(b.branches) > 0 && b.branches[0] != nil {
		// The first overlay is that of the records. Under headers, each is only as long as its own 01.
		b.record.stored = b.branches[0].Extent()
	}
	for _, column := range b.nulls {
		if c := b.columns[column]; c.Field.Offset+c.Shift >= b.reach && b.Uses(column) {
			b.record.stored = min(b.record.stored, c.Field.Offset+c.Shift)
		}
	}
	return nil
}

// Uses reports whether a column lies in the branches and occurrences that the finished record has.
func (b *Builder) Uses(column int) bool {
	for _, n := range b.requirements[column] {
		if n.occurrence > 0 {
			if count, _ := b.record.Count(n.field, n.shift); n.occurrence > count {
				return false
			}
		} else if chosen := b.branches[n.index]; chosen != n.field && (chosen != nil || n.field.Redefines != nil) {
			return false
		}
	}
	return true
}
