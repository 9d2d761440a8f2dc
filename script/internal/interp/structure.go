package interp

import (
	"slices"
	"strings"

	"amt/recfile"
	"amt/script/internal/syntax"
)

// member is a structure, or a part of one: a field of a recfile.Record with its LION type.
type member struct {
	name, key string // empty for a filler
	typ       *dataType
	dims      []int
	field     *recfile.Field
	members   []*member
	renames   []*member          // the level 66 names of a copybook
	value     syntax.Expr        // after VALUE
	condition *recfile.Condition // set for a level-88 name, whose field is its parent's
	foreign   bool               // from a copybook: its short name works at any depth
	layout    *recfile.Layout    // set if it is all of its record
	detached  *recfile.Layout    // else its layout as a record of its own, once that is needed
	shared    *sharedMemory      // set if SHARED_LAYOUTS names it
}

// declareRecord makes v a structure, or another variable whose storage is a record because it is shared.
func (c *compiler) declareRecord(v *variable, d *syntax.Def, overlaid bool) {
	redefines := d.Clause("redefines")
	v.redefined = overlaid || redefines != nil
	m := c.newMember(d, v.name, v.redefined)
	if m == nil {
		return
	}
	var source *expr
	if redefines != nil {
		source = c.redefinedItem(v, redefines)
		if source == nil {
			return
		}
		m.field.At = source.place.field.member.field.Offset + 1
	}
	layout, err := m.place(source == nil)
	switch {
	case err != nil:
		c.errorf(d.Pos, "%v", err)
	case source != nil:
		c.overlay(v, m, source)
	case c.spend(layout.Size, d.Pos):
		first := c.initialRecord(m, layout)
		v.typ = m.typ
		v.member = m
		v.reset = func(s *slot) {
			if record, ok := s.ref.(*recfile.Record); ok {
				record.CopyFrom(first)
			} else {
				s.ref = first.Clone()
			}
		}
	}
}

// place gives m and its members their columns. If it is free to, a structure becomes the layout itself.
func (m *member) place(free bool) (layout *recfile.Layout, err error) {
	switch whole := free && m.typ.kind == kindStructure && m.dims == nil; {
	case whole && m.layout != nil:
		return m.layout, nil
	case whole:
		m.layout, err = recfile.NewLayout(m.name, m.field.Children)
		if err == nil {
			layout = m.layout
			m.field = m.layout.Root
		}
	default:
		m.layout = nil
		layout, err = recfile.NewLayout("", []*recfile.Field{m.field})
	}
	if err == nil {
		m.measure()
	}
	return layout, err
}

func (m *member) measure() {
	if m.typ.kind == kindStructure {
		m.typ.length = m.field.Size
	}
	for _, inner := range m.members {
		inner.measure()
	}
}

// newMember describes one name of a definition as a field. It returns nil after a fault.
func (c *compiler) newMember(d *syntax.Def, name *syntax.Name, shared bool) *member {
	if d.Type == nil || !c.spend(costOfMember, d.Pos) {
		return nil
	}
	if c.routine != nil {
		c.routine.storage -= costOfMember // a call does not pay it
	}
	var m *member
	switch d.Type.Name.Key {
	case "structure":
		m = c.newStructure(d, shared)
	case "copybook":
		m = c.copybookMember(d)
	default:
		m = c.plainMember(d, shared)
	}
	if m == nil {
		return nil
	}
	m.value = d.Value
	if name.Key != "filler" {
		m.name = name.Text
		m.key = name.Key
	}
	m.field.Name = m.name
	if d.Dims != nil {
		m.dims = c.dimensions(d.Dims)
		if m.dims == nil {
			return nil
		}
		m.field.Occurs = (&dataType{dims: m.dims}).elements()
	}
	return m
}

func (c *compiler) plainMember(d *syntax.Def, shared bool) *member {
	typ := c.definedType(d)
	f := &recfile.Field{Kind: recfile.Zoned, Digits: typ.length, Scale: typ.scale, Signed: !typ.unsigned}
	switch {
	case typ.kind == kindBad:
		return nil
	case typ.kind == kindBool:
		f = &recfile.Field{Kind: recfile.Boolean}
	case typ.name == "alpha":
		f = &recfile.Field{Kind: recfile.Text, Size: typ.length}
	case shared && (typ.kind != kindNumber || typ.isInteger()):
		c.errorf(d.Type.Name.Pos, "REDEFINES needs items of a fixed size, which %s is not", typ)
		return nil
	case typ.kind == kindText:
		c.errorf(d.Type.Name.Pos, "this structure needs items of a fixed size, which %s is not; use ALPHA with a length", typ)
		return nil
	case typ.kind != kindNumber:
		c.errorf(d.Type.Name.Pos, "a structure cannot hold a value of type %s", typ)
		return nil
	case typ.isInteger():
		typ.length = integerDigits
		f.Digits = integerDigits
	case typ.name == "packed":
		f.Kind = recfile.Packed
	case typ.name == "binary":
		f.Kind = recfile.Binary
	}
	return &member{typ: typ, field: f}
}

// integerDigits is the positions of an integer in a structure: as many as in the vendor's tables.
const integerDigits = 18

func structureType() *dataType { return &dataType{kind: kindStructure, name: "structure"} }

func (c *compiler) newStructure(d *syntax.Def, shared bool) *member {
	if !c.checkExtras(d.Type, nil) || !c.checkClauses(d, "redefines") || !c.deeper(d.Pos, "structures") {
		return nil
	}
	defer func() { c.depth-- }()
	m := &member{typ: structureType(), field: &recfile.Field{Kind: recfile.Group}}
	defs := c.include(d.Type.Members)
	overlaid := redefinedNames(defs)
	names := map[string]*syntax.Name{}
	sound := true
	for _, def := range defs {
		for _, name := range def.Names {
			if old := names[name.Key]; old != nil && name.Key != "filler" {
				c.duplicate(name, old)
			}
			names[name.Key] = name
			redefines := def.Clause("redefines")
			inner := c.newMember(def, name, shared || overlaid[name.Key] || redefines != nil)
			if inner == nil {
				sound = false
				inner = &member{name: name.Text, key: name.Key, typ: badType, field: &recfile.Field{Kind: recfile.Text, Size: 1}}
			} else if redefines != nil {
				inner.field.Redefines = c.redefinedSibling(m, redefines)
			}
			inner.layout = nil
			m.members = append(m.members, inner)
			m.field.Children = append(m.field.Children, inner.field)
		}
	}
	if len(m.members) == 0 {
		if sound {
			c.errorf(d.Pos, "a structure needs at least one member")
		}
		return nil
	}
	return m
}

// initialRecord returns the record that a structure starts as.
func (c *compiler) initialRecord(m *member, layout *recfile.Layout) *recfile.Record {
	record := recfile.NewRecord(layout, c.m.Signs)
	c.storeValues(&slot{ref: record}, m, nil)
	return record
}

// storeValues stores each VALUE of m and below, in every occurrence.
func (c *compiler) storeValues(s *slot, m *member, around []*member) {
	if m.dims != nil {
		around = append(slices.Clip(around), m)
	}
	record := s.ref.(*recfile.Record)
	switch {
	case m.condition != nil:
	case m.value != nil:
		shift := 0
		target := c.loadField(at(s), &fieldRef{member: m, shift: func() int { return shift }}, start(m.value))
		target.node = &syntax.Name{Text: m.name}
		if c.storeConstant(target, m.value) && around != nil {
			store := c.assign(target, c.constant(m.value))
			eachOccurrence(around, 0, func(at int) { shift = at; store() })
		}
	case m.field.Value != nil:
		eachOccurrence(around, 0, func(shift int) { record.SetInitial(m.field, shift) })
	}
	for _, inner := range m.members {
		c.storeValues(s, inner, around)
	}
}

func eachOccurrence(tables []*member, shift int, visit func(shift int)) {
	if len(tables) == 0 {
		visit(shift)
		return
	}
	for i := range tables[0].field.Occurs {
		eachOccurrence(tables[1:], shift+i*tables[0].field.Size, visit)
	}
}

// find returns the paths to the members that a name may mean: one directly below m, else all further down.
func (m *member) find(key string) [][]*member {
	if i := slices.IndexFunc(m.members, func(inner *member) bool { return inner.key == key }); i >= 0 {
		return [][]*member{{m.members[i]}}
	}
	var paths [][]*member
	m.walk(nil, func(path []*member) {
		if foldKey(path[len(path)-1].key) == foldKey(key) {
			paths = append(paths, slices.Clone(path))
		}
	})
	// Inside another structure a copybook's fields have moved, and its level 66 names have not moved with them.
	for _, other := range m.renames {
		if len(paths) == 0 && m.field.Parent == nil && foldKey(other.key) == foldKey(key) {
			paths = append(paths, []*member{other})
		}
	}
	if len(paths) > 1 {
		if direct := slices.IndexFunc(paths, func(path []*member) bool { return len(path) == 1 }); direct >= 0 {
			return paths[direct : direct+1]
		}
	}
	return paths
}

// foldKey makes - and _ alike, as they are in the names of a copybook.
func foldKey(key string) string { return strings.ReplaceAll(key, "_", "-") }

// walk visits the path to each named member below m.
func (m *member) walk(path []*member, visit func(path []*member)) {
	for _, inner := range m.members {
		path := append(path, inner)
		if inner.key != "" {
			visit(path)
		}
		inner.walk(path, visit)
	}
}

func (m *member) names() []string {
	var names []string
	m.walk(nil, func(path []*member) { names = append(names, path[len(path)-1].name) })
	return names
}
