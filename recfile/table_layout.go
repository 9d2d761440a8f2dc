package recfile

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"amt/internal/base/remedy"
	"amt/internal/base/suggest"
	"amt/internal/base/table"
)

// columnNames finds the columns of a table.
type columnNames struct {
	exact map[string]*Field
	// loose holds the columns under the other spellings of their names.
	loose map[string][]*Field
}

// NewTableLayout returns the layout of a Table. It has a field for each column, whose Offset is the column's index.
func NewTableLayout(columns []table.Column) (*Layout, error) {
	names := &columnNames{exact: map[string]*Field{}, loose: map[string][]*Field{}}
	root := &Field{Kind: Group, Size: len(columns)}
	for i, column := range columns {
		if strings.TrimSpace(column.Name) == "" {
			return nil, fmt.Errorf("column %d has no name", i+1)
		}
		if other := names.exact[FoldName(column.Name)]; other != nil {
			return nil, repeatedColumn(other.Name, column.Name)
		}
		f := columnField(column)
		f.Offset = i
		f.Parent = root
		root.Children = append(root.Children, f)
		names.add(f)
	}
	return &Layout{Root: root, Size: len(columns), columns: names, doubts: new(doubtLog)}, nil
}

func repeatedColumn(first, second string) error {
	if first == second {
		return fmt.Errorf("two columns are named %s", first)
	}
	return fmt.Errorf("two columns are named %s and %s, which is one name, because case does not count and - is _", first, second)
}

func columnField(column table.Column) *Field {
	f := &Field{Name: column.Name, qualified: column.Name, Kind: Text, Size: 1, column: &column}
	switch column.Kind { //nolint:exhaustive // The others are text.
	case table.Number:
		f.Kind = Zoned
		f.Signed = true
		f.Digits = column.Digits
		f.Scale = column.Scale
	case table.Bool:
		f.Kind = Boolean
	}
	return f
}

// IsTable reports whether the layout, which may be nil, is that of a Table.
func (l *Layout) IsTable() bool { return l != nil && l.columns != nil }

// Column returns the column of a Table that the field stands for, if it does.
func (f *Field) Column() (column table.Column, isColumn bool) {
	if f.column == nil {
		return table.Column{}, false
	}
	return *f.column, true
}

// IsColumn reports whether the field is a column of a Table.
func (f *Field) IsColumn() bool { return f.column != nil }

func (f *Field) columnType() string {
	switch {
	case f.Kind == Boolean:
		return "boolean"
	case f.Kind == Text:
		return "text"
	case f.Digits == 0:
		return "number"
	}
	return fmt.Sprintf("decimal %d.%d", f.Digits, f.Scale)
}

// add lets LINES[2].AMOUNT also be found as LINES.AMOUNT[2] and as AMOUNT[2], which is how a layout names it.
func (n *columnNames) add(f *Field) {
	n.exact[FoldName(f.Name)] = f
	spellings := []string{looseName(f.Name)}
	if path, subscripts, err := splitSubscripts(f.Name); err == nil {
		last := path[strings.LastIndexByte(path, '.')+1:]
		spellings = append(spellings, looseName(path+subscriptText(subscripts)), looseName(last+subscriptText(subscripts)))
	}
	for _, spelling := range slices.Compact(spellings) {
		n.loose[spelling] = append(n.loose[spelling], f)
	}
}

// looseName spells a name with hyphens between its words, so that acct_id finds "Acct ID" and amount_2 is amount[2].
func looseName(name string) string {
	isBetweenWords := func(c rune) bool { return strings.ContainsRune(" -.,[]()", c) }
	return strings.Join(strings.FieldsFunc(FoldName(name), isBetweenWords), "-")
}

// lookupColumn is Lookup for a table.
func (l *Layout) lookupColumn(name string) (*Field, error) {
	if f := l.columns.exact[FoldName(name)]; f != nil {
		return f, nil
	}
	if l.Size == 0 {
		// JSON without objects has no keys. Any column is missing from it, and so is null.
		f := columnField(table.Column{Name: name})
		f.Parent = l.Root
		return f, nil
	}
	switch found := l.columns.loose[looseName(name)]; len(found) {
	case 0:
		return nil, &missingColumnError{name, l}
	case 1:
		return found[0], nil
	default:
		return nil, fmt.Errorf("the table has several columns %s: write %s or %s", name, found[0].Name, found[1].Name)
	}
}

// missingColumnError looks for a near spelling only when it is shown, because pairing tries many names in vain.
type missingColumnError struct {
	name   string
	layout *Layout
}

func (e *missingColumnError) Error() string {
	const mostListed = 8
	labels := e.layout.labels()
	hint := suggest.Hint(e.name, labels)
	if hint == "" && len(labels) > 0 && len(labels) <= mostListed {
		hint = "; it has " + strings.Join(labels, ", ")
	}
	return "the table has no column " + e.name + hint
}

// addColumns is Add for a table. The name of an object or array of JSON stands for the columns within it.
func (v *View) addColumns(reference string) (from int, err error) {
	from = len(v.Columns)
	f, err := v.layout.lookupColumn(reference)
	if err == nil {
		v.Shapes = v.addWithin(v.Shapes, f, nil, 0)
		return from, nil
	}
	for _, f := range v.layout.Root.Children {
		rest, hasPrefix := strings.CutPrefix(FoldName(f.Name), FoldName(reference))
		if hasPrefix && (strings.HasPrefix(rest, ".") || strings.HasPrefix(rest, "[")) {
			v.Shapes = v.addWithin(v.Shapes, f, nil, 0)
		}
	}
	if len(v.Columns) == from {
		return 0, err
	}
	return from, nil
}

// AddNull adds to the view of a table a column that is null in every row, and returns its position.
func (v *View) AddNull(name string) int {
	f := columnField(table.Column{Name: name})
	f.Offset = v.layout.Size
	f.Parent = v.layout.Root
	v.Shapes = v.addWithin(v.Shapes, f, nil, 0)
	return len(v.Columns) - 1
}

func errRowsAreNoRecords() error {
	const toLayout remedy.Setting = "to layout"
	return remedy.Errorf("%w: name one with %s", errors.New("the rows of a table need a layout to become records"), toLayout)
}
