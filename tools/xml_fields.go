package tools

import (
	"errors"
	"fmt"
	"strings"

	"amt/internal/base/phrase"
	"amt/internal/flow/rows"
	"amt/recfile"
	"amt/xmltool"
)

// xmlFields fills each field of a layout from the child element or attribute of its name. It is the reverse of
// read --to xml: a table is a run of elements, each of which holds a value or the members of a group.
type xmlFields struct {
	columns []recfile.Column
	shapes  []recfile.Shape
	scopes  map[*recfile.Shape]*xmlScope // by the first shape among the members

	cells []rows.Cell
	rows  int64
	found map[*recfile.Field]bool
}

// xmlScope holds the members of a record, or of one occurrence of a group.
type xmlScope struct {
	byFolded  map[string]int
	byWritten map[string]int // saves folding the same few names over and over
	seen      []int          // by member: its elements so far
}

func newXMLFields(layout *recfile.Layout) (*xmlFields, error) {
	view, err := recfile.NewView(layout, recfile.ViewOptions{AllBranches: true})
	if err == nil {
		err = view.AddAll()
	}
	if err != nil {
		return nil, err
	}
	if len(view.Shapes) == 0 {
		return nil, errors.New("the layout names no field")
	}
	return &xmlFields{
		columns: view.Columns, shapes: view.Shapes,
		scopes: map[*recfile.Shape]*xmlScope{}, found: map[*recfile.Field]bool{},
	}, nil
}

func (f *xmlFields) heads() []rows.Cell { return nil }

func (f *xmlFields) read(query *xmltool.Query, src xmltool.Source, add func([]rows.Cell) error) error {
	before := f.rows
	return query.Each(src, func(row xmltool.Node) error {
		f.rows++
		f.cells = f.cells[:0]
		err := f.addMembers(row, f.shapes)
		if err == nil && len(f.cells) == 0 {
			err = fmt.Errorf("%s has no child or attribute with the name of a field; name the columns, as in -c '%s=XPATH'",
				row.Name(), f.columns[0].Name)
		} else if err == nil {
			err = add(f.cells)
		}
		if err != nil {
			return fmt.Errorf("row %d: %w", f.rows-before, err)
		}
		return nil
	})
}

func (f *xmlFields) addMembers(element xmltool.Node, members []recfile.Shape) error {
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

func (f *xmlFields) addNode(n xmltool.Node, members []recfile.Shape, scope *xmlScope) error {
	i, ok := scope.find(n.LocalName())
	if !ok {
		return nil
	}
	shape := &members[i]
	switch scope.seen[i]++; {
	case !shape.IsTable && scope.seen[i] > 1:
		return fmt.Errorf("%s occurs twice, but its field is no table; pick one, as in -c '%s=%[1]s[1]'", n.Name(), shape.Name)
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
	f.cells = append(f.cells, rows.Cell{Name: column.Name, Kind: rows.Text, Value: append(value, n.Value()...)})
	return nil
}

func (f *xmlFields) scopeOf(members []recfile.Shape) (*xmlScope, error) {
	scope := f.scopes[&members[0]]
	if scope != nil {
		return scope, nil
	}
	scope = &xmlScope{byFolded: map[string]int{}, byWritten: map[string]int{}, seen: make([]int, len(members))}
	for i, member := range members {
		name := recfile.FoldName(rows.XMLName(member.Name))
		if _, taken := scope.byFolded[name]; taken {
			return scope, fmt.Errorf("two fields would both be <%s>; name the columns with -c", rows.XMLName(member.Name))
		}
		scope.byFolded[name] = i
	}
	f.scopes[&members[0]] = scope
	return scope, nil
}

func (s *xmlScope) find(name string) (member int, ok bool) {
	if name == "" {
		return 0, false
	}
	if member, ok = s.byWritten[name]; !ok {
		if member, ok = s.byFolded[recfile.FoldName(name)]; ok {
			s.byWritten[strings.Clone(name)] = member
		}
	}
	return member, ok
}

func (f *xmlFields) report(s *session) error {
	if f.rows == 0 {
		return errNegative
	}
	warnOfUnfilled(s, f.columns, f.found)
	return nil
}

// warnOfUnfilled names the fields that got no value in any record, apart from those that a record may well lack.
func warnOfUnfilled(s *session, columns []recfile.Column, filled map[*recfile.Field]bool) {
	var names []string
	for _, column := range columns {
		if column.Shift == 0 && !filled[column.Field] && !mayBeAbsent(column.Field) {
			names = append(names, column.Field.Label())
		}
	}
	if len(names) > 0 {
		s.warn("nothing fills " + strings.Join(names, ", ") + " in any record")
	}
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
