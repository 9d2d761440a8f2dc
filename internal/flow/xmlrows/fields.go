package xmlrows

import (
	"errors"
	"fmt"
	"strings"

	"amt/internal/base/phrase"
	"amt/internal/base/remedy"
	"amt/internal/base/table"
	"amt/internal/flow/rows"
	"amt/recfile"
	"amt/xmltool"
)

// fields is a Table that fills each field of a layout from the child element or attribute of its name. It is the
// reverse of writing records as XML: a table is a run of elements, each of which holds a value or the members of a group.
type fields struct {
	columns []recfile.Column
	shapes  []recfile.Shape
	scopes  map[*recfile.Shape]*memberScope // by the first shape among the members

	cells []rows.Cell
	rows  int64
	found map[*recfile.Field]bool
}

// memberScope holds the members of a record, or of one occurrence of a group.
type memberScope struct {
	byFolded  map[string]int
	byWritten map[string]int // saves folding the same few names over and over
	seen      []int          // by member: its elements so far
}

// Column is the setting that names a column and its XPath.
const Column remedy.Setting = "column"

// NewFields returns the table whose cells are the fields of a layout.
func NewFields(layout *recfile.Layout) (Table, error) {
	columns, shapes, err := allColumns(layout)
	if err != nil {
		return nil, err
	}
	return &fields{columns: columns, shapes: shapes, scopes: map[*recfile.Shape]*memberScope{}, found: map[*recfile.Field]bool{}}, nil
}

func allColumns(layout *recfile.Layout) ([]recfile.Column, []recfile.Shape, error) {
	view, err := recfile.NewView(layout, recfile.ViewOptions{AllBranches: true})
	if err == nil {
		err = view.AddAll()
	}
	if err != nil {
		return nil, nil, err
	}
	if len(view.Shapes) == 0 {
		return nil, nil, errors.New("the layout names no field")
	}
	return view.Columns, view.Shapes, nil
}

func (f *fields) Heads() []rows.Cell { return nil }

func (f *fields) Rows() int64 { return f.rows }

func (f *fields) Read(query *xmltool.Query, src xmltool.Source, add func([]rows.Cell) error) error {
	before := f.rows
	return query.Each(src, func(row xmltool.Node) error {
		f.rows++
		f.cells = f.cells[:0]
		err := f.addMembers(row, f.shapes)
		if err == nil && len(f.cells) == 0 {
			err = remedy.Errorf("%s has no child or attribute with the name of a field; name the columns, as in %s",
				row.Name(), Column.To("'"+f.columns[0].Name+"=XPATH'"))
		} else if err == nil {
			err = add(f.cells)
		}
		if err != nil {
			return fmt.Errorf("row %d: %w", f.rows-before, err)
		}
		return nil
	})
}

func (f *fields) addMembers(element xmltool.Node, members []recfile.Shape) error {
	scope, err := f.scopeOf(members)
	clear(scope.seen)
	for i := 0; i < element.AttributeCount() && err == nil; i++ {
		err = f.addNode(element.Attribute(i), members, scope)
	}
	for child := element.FirstChild(); child.Exists() && err == nil; child = child.NextSibling() {
		err = f.addNode(child, members, scope)
	}
	return err
}

func (f *fields) addNode(n xmltool.Node, members []recfile.Shape, scope *memberScope) error {
	i, ok := scope.find(n.LocalName())
	if !ok {
		return nil
	}
	shape := &members[i]
	scope.seen[i]++
	switch {
	case !shape.IsTable && scope.seen[i] > 1:
		return remedy.Errorf("%s occurs twice, but its field is no table; pick one, as in %s",
			n.Name(), Column.To("'"+shape.Name+"="+n.Name()+"[1]'"))
	case shape.IsTable && scope.seen[i] > len(shape.Parts):
		return fmt.Errorf("%s occurs more often than the %s of its table", n.Name(), phrase.Count(len(shape.Parts), "time"))
	case shape.IsTable:
		shape = &shape.Parts[scope.seen[i]-1]
	}
	if shape.Parts != nil {
		return f.addMembers(n, shape.Parts)
	}
	column := &f.columns[shape.From]
	f.found[column.Field] = true
	var value []byte
	if spare := f.cells[len(f.cells):cap(f.cells)]; len(spare) > 0 {
		value = spare[0].Value[:0]
	}
	f.cells = append(f.cells, rows.Cell{Name: column.Name, Kind: table.Text, Value: append(value, n.Value()...)})
	return nil
}

func (f *fields) scopeOf(members []recfile.Shape) (*memberScope, error) {
	scope := f.scopes[&members[0]]
	if scope != nil {
		return scope, nil
	}
	scope = &memberScope{byFolded: map[string]int{}, byWritten: map[string]int{}, seen: make([]int, len(members))}
	for i, member := range members {
		name := recfile.FoldName(rows.XMLName(member.Name))
		if _, taken := scope.byFolded[name]; taken {
			return scope, remedy.Errorf("two fields would both be <%s>; name the columns with %s", rows.XMLName(member.Name), Column)
		}
		scope.byFolded[name] = i
	}
	f.scopes[&members[0]] = scope
	return scope, nil
}

func (s *memberScope) find(name string) (member int, ok bool) {
	if name == "" {
		return 0, false
	}
	if member, ok := s.byWritten[name]; ok {
		return member, true
	}
	member, ok = s.byFolded[recfile.FoldName(name)]
	if ok {
		s.byWritten[strings.Clone(name)] = member
	}
	return member, ok
}

func (f *fields) Notes() []Note { return unfilled(f.columns, f.found) }

// Unfilled names the fields of a layout that are not among the filled ones, apart from those that a record may well lack.
func Unfilled(layout *recfile.Layout, filled map[*recfile.Field]bool) []Note {
	columns, _, err := allColumns(layout)
	if err != nil {
		return nil
	}
	return unfilled(columns, filled)
}

func unfilled(columns []recfile.Column, filled map[*recfile.Field]bool) []Note {
	var names []string
	for _, column := range columns {
		if column.Shift == 0 && !filled[column.Field] && !mayBeAbsent(column.Field) {
			names = append(names, column.Field.Label())
		}
	}
	if len(names) == 0 {
		return nil
	}
	return []Note{{Text: "nothing fills " + strings.Join(names, ", ") + " in any record"}}
}

// mayBeAbsent reports whether a field lies in a table of varying size, or shares its storage with another.
func mayBeAbsent(f *recfile.Field) bool {
	for ; f.Parent != nil; f = f.Parent {
		for _, sibling := range f.Parent.Children {
			if sibling.Redefines == f {
				return true
			}
		}
		if f.Redefines != nil || f.DependsOn != nil {
			return true
		}
	}
	return false
}
