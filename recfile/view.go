package recfile

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// maxColumns keeps a table of a million occurrences from becoming as many columns.
const maxColumns = 1 << 20

// Column is one value of a record: a field, and for one in a table, which occurrence.
type Column struct {
	Name  string // the field's label, with subscripts: AMOUNT[2]
	Field *Field
	Shift int
}

// Presence says whether a record has a column.
type Presence uint8

// The reasons for a column to be there or not.
const (
	Present     Presence = iota
	Unused               // past the count of its table
	OtherBranch          // in a REDEFINES branch that the record does not use
)

// Shape is how columns nest: a value, a table of its elements, or an occurrence of a group, with its members.
type Shape struct {
	Name     string // empty for an element of a table
	IsTable  bool
	Parts    []Shape // nil for a value
	From, To int     // its columns
}

// View is a layout flattened to columns. It serves one goroutine.
type View struct {
	Columns []Column
	// Shapes are the members of a whole record.
	Shapes []Shape

	layout   *Layout
	options  ViewOptions
	guards   []guard
	presence []Presence
}

// ViewOptions say what a view shows of a group.
type ViewOptions struct {
	// Variants choose among REDEFINES branches: the first that applies, and otherwise the first branch.
	// If there are none, those of the layout do.
	Variants []Variant
	// AllBranches shows every branch of every record.
	AllBranches bool
	Fillers     bool
}

// guard makes some columns depend on the record: on a table's count, or on the choice of a branch.
type guard struct {
	from, to int
	field    *Field
	shift    int
	// element is the columns of one occurrence, or 0 for a branch; first is how many occurrences come before from.
	element, first int
	variants       []Variant
}

// NewView returns a view with no columns yet.
func NewView(layout *Layout, options ViewOptions) (*View, error) {
	if len(options.Variants) == 0 && !options.AllBranches && layout != nil {
		options.Variants = layout.variants
	}
	var err error
	options.Variants, err = withOuterBranches(options.Variants)
	if err != nil {
		return nil, err
	}
	return &View{layout: layout, options: options}, nil
}

// AddAll adds the columns of the whole record.
func (v *View) AddAll() error {
	if err := checkColumnCount(v.layout.Root); err != nil {
		return err
	}
	v.Shapes = v.addMembers(v.Shapes, v.layout.Root, 0)
	for _, f := range v.layout.addedFields() {
		v.Shapes = v.addWithin(v.Shapes, f, nil, 0)
	}
	if v.options.Fillers && v.layout.partial {
		for _, gap := range runsOf(v.uncovered()) {
			gap.Name = ""
			gap.qualified = "FILLER"
			v.Shapes = v.addWithin(v.Shapes, gap, nil, 0)
		}
	}
	return nil
}

// uncovered marks the record's columns that the view does not show.
func (v *View) uncovered() []bool {
	marks := slices.Repeat([]bool{true}, v.layout.Size)
	for _, c := range v.Columns {
		if stored := cmp.Or(c.Field.replaces, c.Field); !stored.IsComputed() {
			clear(marks[stored.Offset+c.Shift:][:stored.Size])
		}
	}
	return marks
}

// Hidden returns, as text fields, the parts of a record that the view does not show, though fields of other
// REDEFINES branches lie there.
func (v *View) Hidden() []*Field {
	all := &View{layout: v.layout, options: ViewOptions{AllBranches: true}}
	if all.AddAll() != nil {
		return nil
	}
	marks := v.uncovered()
	for column, unnamed := range all.uncovered() {
		marks[column] = marks[column] && !unnamed
	}
	return runsOf(marks)
}

func runsOf(marks []bool) []*Field {
	var runs []*Field
	for start := 0; start < len(marks); start++ {
		end := start
		for end < len(marks) && marks[end] {
			end++
		}
		if end > start {
			runs = append(runs, Columns(start+1, end))
			start = end
		}
	}
	return runs
}

// Add adds the columns of a field or group, whatever branch it lies in, and returns where they start. They are absent
// from the records for which the variants choose another branch. Subscripts pick occurrences: NAME[2].
func (v *View) Add(reference string) (from int, err error) {
	if v.layout.IsTable() && v.layout.addedField(reference) == nil {
		return v.addColumns(reference)
	}
	name, subscripts, err := splitSubscripts(reference)
	if err != nil {
		return 0, err
	}
	f, err := v.layout.Lookup(name)
	if err != nil {
		return 0, err
	}
	tables := f.tables()
	if len(subscripts) > len(tables) {
		return 0, fmt.Errorf("%s takes %d subscripts, not %d", f.Label(), len(tables), len(subscripts))
	}
	if err := checkColumnCount(append(tables, f)[0]); err != nil {
		return 0, err
	}
	from = len(v.Columns)
	shift := 0
	firstGuard := len(v.guards)
	if !f.isDiscriminator {
		v.guardBranches(f)
	}
	for i, n := range subscripts {
		if n < 1 || n > tables[i].Occurs {
			return 0, fmt.Errorf("%s: %s has the occurrences 1 to %d", reference, tables[i].Label(), tables[i].Occurs)
		}
		if tables[i].DependsOn != nil {
			v.guards = append(v.guards, guard{from: from, field: tables[i], shift: shift, first: n - 1})
		}
		shift += (n - 1) * tables[i].Size
	}
	lastGuard, firstShape := len(v.guards), len(v.Shapes)
	v.Shapes = v.addWithin(v.Shapes, f, tables[len(subscripts):], shift)
	for i := firstGuard; i < lastGuard; i++ {
		v.guards[i].to = len(v.Columns)
		v.guards[i].element = len(v.Columns) - from
	}
	for i := firstShape; i < len(v.Shapes) && len(subscripts) > 0; i++ {
		v.Shapes[i].Name += subscriptText(subscripts)
	}
	return from, nil
}

// Find returns the one value that a name stands for, with its subscripts and in whatever REDEFINES branch.
func (l *Layout) Find(name string) (column Column, found bool) {
	view := &View{layout: l, options: ViewOptions{AllBranches: true}}
	if _, err := view.Add(name); err != nil || len(view.Columns) != 1 {
		return Column{}, false
	}
	return view.Columns[0], true
}

func checkColumnCount(f *Field) error {
	if f.columnCount() > maxColumns {
		return fmt.Errorf("the layout's tables make more than the limit of %d values in a record", maxColumns)
	}
	return nil
}

func (f *Field) columnCount() int {
	count := 0
	for _, member := range f.Children {
		count += member.columnCount()
	}
	return min(max(count, 1)*max(f.Occurs, 1), 2*maxColumns)
}

func subscriptText(subscripts []int) string {
	texts := make([]string, len(subscripts))
	for i, n := range subscripts {
		texts[i] = strconv.Itoa(n)
	}
	return "[" + strings.Join(texts, ",") + "]"
}

// addWithin adds a field once for every occurrence of the tables around it.
func (v *View) addWithin(shapes []Shape, f *Field, tables []*Field, shift int) []Shape {
	switch {
	case len(tables) == 0 && f.Kind == Group:
		return v.addMembers(shapes, f, shift)
	case len(tables) == 0:
		v.Columns = append(v.Columns, Column{Name: f.labelAt(shift), Field: v.layout.shown(f), Shift: shift})
		return append(shapes, Shape{Name: f.Label(), From: len(v.Columns) - 1, To: len(v.Columns)})
	}
	table := Shape{Name: f.Label(), IsTable: true, From: len(v.Columns)}
	at := len(v.guards)
	if tables[0].DependsOn != nil {
		v.guards = append(v.guards, guard{from: table.From, field: tables[0], shift: shift})
	}
	for i := range tables[0].Occurs {
		element := Shape{From: len(v.Columns)}
		element.Parts = v.addWithin(nil, f, tables[1:], shift+i*tables[0].Size)
		element.To = len(v.Columns)
		if len(element.Parts) == 1 && (f.Kind != Group || len(tables) > 1) {
			element = element.Parts[0]
			element.Name = ""
		}
		table.Parts = append(table.Parts, element)
	}
	table.To = len(v.Columns)
	if table.To == table.From {
		v.guards = v.guards[:at]
		return shapes
	}
	if tables[0].DependsOn != nil {
		v.guards[at].to = table.To
		v.guards[at].element = (table.To - table.From) / tables[0].Occurs
	}
	return append(shapes, table)
}

func (v *View) addMembers(shapes []Shape, group *Field, shift int) []Shape {
	for _, member := range group.Children {
		variants := variantsOf(v.options.Variants, member)
		chosen := isChosenBy(variants, member)
		if member.Redefines != nil && !chosen && !v.options.AllBranches || member.Name == "" && member.Kind != Group && !v.options.Fillers {
			continue
		}
		at := len(v.guards)
		if len(variants) > 0 {
			v.guards = append(v.guards, guard{from: len(v.Columns), field: member, variants: variants})
		}
		var tables []*Field
		if member.Occurs > 0 {
			tables = []*Field{member}
		}
		shapes = v.addWithin(shapes, member, tables, shift)
		if len(variants) > 0 {
			v.guards[at].to = len(v.Columns)
		}
	}
	return shapes
}

// guardBranches makes the columns that are about to be added depend on the branches that hold a field.
func (v *View) guardBranches(f *Field) {
	if f.Parent == nil {
		return
	}
	v.guardBranches(f.Parent)
	if variants := variantsOf(v.options.Variants, f); len(variants) > 0 {
		v.guards = append(v.guards, guard{from: len(v.Columns), field: f, variants: variants})
	}
}

// Presence returns which columns a record has; nil if every record has them all. It lasts until the next call.
func (v *View) Presence(rec *Record) ([]Presence, error) {
	if len(v.guards) == 0 {
		return nil, nil
	}
	v.presence = append(v.presence[:0], make([]Presence, len(v.Columns))...)
	for i := range v.guards {
		g := &v.guards[i]
		if g.from == g.to || v.presence[g.from] != Present {
			continue
		}
		from, reason, err := g.absent(rec)
		if err != nil {
			return nil, err
		}
		for column := from; column < g.to; column++ {
			v.presence[column] = reason
		}
	}
	return v.presence, nil
}

// absent returns the first of the guard's columns that the record lacks, and why.
func (g *guard) absent(rec *Record) (from int, reason Presence, err error) {
	if g.variants == nil {
		used, err := rec.Count(g.field, g.shift)
		return g.from + max(used-g.first, 0)*g.element, Unused, err
	}
	uses, err := rec.usesBranch(g.variants, g.field)
	if uses {
		return g.to, Present, nil
	}
	return g.from, OtherBranch, err
}
