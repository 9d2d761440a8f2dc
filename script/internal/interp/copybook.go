package interp

import (
	"path/filepath"
	"slices"
	"strings"

	"amt/internal/base/decimal"
	"amt/recfile"
	"amt/script/internal/syntax"
)

// copybookMember reads the layout of `copybook 'path' [record name]`. It returns nil after a fault.
func (c *compiler) copybookMember(d *syntax.Def) *member {
	if !c.checkExtras(d.Type, []string{"path"}) || !c.checkClauses(d, "redefines", "record") {
		return nil
	}
	if d.Type.Path == nil {
		c.errorf(d.Type.Name.Pos, "COPYBOOK needs a file name, as in copybook 'account.cpy'")
		return nil
	}
	path := d.Type.Path.Value
	record, _ := (&declaration{compiler: c, def: d}).clause("record")
	if colon := strings.LastIndexByte(path, ':'); colon > 1 && record == "" && !strings.ContainsAny(path[colon:], `/\.`) {
		path, record = path[:colon], path[colon+1:]
	}
	if !filepath.IsAbs(path) {
		path = filepath.Join(filepath.Dir(d.Source.Name), path)
	}
	layout, err := recfile.LoadCopybook(path, record, recfile.Dialect{})
	if err != nil {
		c.errorf(d.Type.Path.Pos, "%v", err)
		return nil
	}
	c.noteCopybook(layout)
	return layoutMember(layout)
}

// layoutMember describes a layout that was not written in LION.
func layoutMember(layout *recfile.Layout) *member {
	m := fieldMember(layout.Root)
	m.layout = layout
	if layout != layout.Stored() {
		m.showFormulas(layout)
	}
	for _, f := range layout.Renames() {
		m.renames = append(m.renames, fieldMember(f))
	}
	return m
}

func fieldMember(f *recfile.Field) *member {
	m := &member{name: f.Name, key: strings.ToLower(f.Name), typ: fieldType(f), field: f, foreign: true}
	if f.Occurs > 0 {
		m.dims = []int{f.Occurs}
	}
	for _, child := range f.Children {
		m.members = append(m.members, fieldMember(child))
	}
	for i, condition := range f.Conditions {
		m.members = append(m.members, &member{name: condition.Name, key: strings.ToLower(condition.Name), typ: boolType,
			field: f, condition: &f.Conditions[i], foreign: true})
	}
	return m
}

func fieldType(f *recfile.Field) *dataType {
	switch {
	case f.Kind == recfile.Group:
		typ := structureType()
		typ.length = f.Size
		return typ
	case f.Kind == recfile.Boolean:
		return boolType
	case f.IsColumn() && !f.IsNumber():
		return stringType
	case f.Kind == recfile.National:
		return alphaType(f.Size / 2)
	case f.Kind == recfile.Float, f.IsColumn():
		return numberType(0)
	case !f.IsNumber():
		return alphaType(f.Size)
	}
	typ := &dataType{kind: kindNumber, name: "signed", length: f.Digits + max(-f.Scale, 0), scale: max(f.Scale, 0), unsigned: !f.Signed}
	if typ.unsigned {
		typ.name = "numeric"
	}
	if f.FullRange {
		typ.length = max(typ.length, f.Size*5/2+1) // the field itself knows its range
	}
	return typ
}

// literalNumber returns a literal as a number, if both it and its field are one.
func literalNumber(f *recfile.Field, literal recfile.Literal) (decimal.Decimal, bool) {
	number, err := decimal.Parse(literal.Text)
	return number, err == nil && f.IsNumber() && literal.IsNumber
}

// conditionTest compiles a level-88 name. The values that are no numbers go first, so that a name for
// SPACES or LOW-VALUES can guard a number that would not decode.
func (c *compiler) conditionTest(ref *fieldRef, locate locator, pos syntax.Pos) func() bool {
	f, m := ref.member.field, c.m
	var texts []recfile.ValueRange
	var numbers [][2]decimal.Decimal
	for _, values := range ref.member.condition.Values {
		low, lowIsNumber := literalNumber(f, values.Low)
		high, highIsNumber := literalNumber(f, values.High)
		if lowIsNumber && highIsNumber {
			numbers = append(numbers, [2]decimal.Decimal{low, high})
		} else {
			texts = append(texts, values)
		}
	}
	return func() bool {
		record, shift := locate()
		for _, values := range texts {
			if record.Holds(f, shift, values.Low) >= 0 && record.Holds(f, shift, values.High) <= 0 {
				return true
			}
		}
		if numbers == nil {
			return false
		}
		value, err := record.Value(f, shift)
		m.check(pos, err)
		return slices.ContainsFunc(numbers, func(r [2]decimal.Decimal) bool { return value.Cmp(r[0]) >= 0 && value.Cmp(r[1]) <= 0 })
	}
}
