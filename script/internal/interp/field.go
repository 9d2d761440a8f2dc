package interp

import (
	"fmt"
	"slices"

	"amt/internal/base/decimal"
	"amt/recfile"
	"amt/script/internal/syntax"
)

// fieldRef is a member of a record, and which occurrence of it.
type fieldRef struct {
	member *member
	owner  *variable
	offset int         // the constant part of the shift
	shift  func() int  // the rest of it, or nil
	open   []dimension // those that still lack a subscript
}

// dimension is one subscript of a table in a record.
type dimension struct{ size, stride int }

// locator finds a field at run time.
type locator func() (record *recfile.Record, shift int)

func (ref *fieldRef) locator(where location) locator {
	s := where.fixed
	find := where.find
	offset := ref.offset
	shift := ref.shift
	switch {
	case shift != nil:
		return func() (*recfile.Record, int) { n := shift(); return find().ref.(*recfile.Record), offset + n }
	case s != nil:
		return func() (*recfile.Record, int) { return s.ref.(*recfile.Record), offset }
	}
	return func() (*recfile.Record, int) { return find().ref.(*recfile.Record), offset }
}

// fixedAt returns the slot and the shift of a field that never moves, else nil. Using them saves the locator's call.
func (ref *fieldRef) fixedAt(where location) (s *slot, shift int) {
	if ref.shift != nil {
		return nil, 0
	}
	return where.fixed, ref.offset
}

// into returns the reference to m, which lies directly below ref's member.
func (ref fieldRef) into(m *member) *fieldRef {
	ref.member = m
	ref.open = slices.Clip(ref.open)
	stride := m.field.Extent()
	for _, size := range m.dims {
		stride /= size
		ref.open = append(ref.open, dimension{size, stride})
	}
	return &ref
}

// selectPath compiles a member below e.
func (c *compiler) selectPath(e *expr, path []*member, pos syntax.Pos) *expr {
	if e.isBad() || len(path) == 0 {
		return e
	}
	ref := e.place.field
	for _, m := range path {
		ref = ref.into(m)
	}
	return c.partOf(e, ref, "a structure item", pos)
}

func (c *compiler) partOf(whole *expr, ref *fieldRef, part string, pos syntax.Pos) *expr {
	e := c.loadField(whole.place.location, ref, pos)
	e.place.part = part
	if e.place.readOnly == "" {
		e.place.readOnly = whole.place.readOnly
	}
	return e
}

// structureMember compiles e.name, or returns nil if e has no such member.
func (c *compiler) structureMember(e *expr, name *syntax.Name) *expr {
	paths := e.place.field.member.find(name.Key)
	switch len(paths) {
	case 0:
		return nil
	case 1:
		return c.selectPath(e, paths[0], name.Pos)
	}
	c.errorf(name.Pos, "%s is ambiguous: write %s or %s", name.Text, pathName(e.name(), paths[0]), pathName(e.name(), paths[1]))
	return badExpr()
}

func pathName(name string, path []*member) string {
	for _, m := range path {
		if name != "" && m.name != "" {
			name += "."
		}
		name += m.name
	}
	return name
}

// loadField returns the value of a member of the record at where, as a place.
func (c *compiler) loadField(where location, ref *fieldRef, pos syntax.Pos) *expr {
	typ := ref.member.typ
	f := ref.member.field
	m := c.m
	locate := ref.locator(where)
	e := &expr{typ: typ, at: pos, place: &place{location: where, field: ref}}
	switch {
	case typ.kind == kindBad:
	case len(ref.open) > 0:
		e.typ = &dataType{kind: kindArray, name: "array", elem: typ}
		for _, d := range ref.open {
			e.typ.dims = append(e.typ.dims, d.size)
		}
	case ref.member.condition != nil:
		e.truth = c.conditionTest(ref, locate, pos)
		e.place.readOnly = "a level-88 name"
	case typ.kind == kindBool:
		e.truth = func() bool {
			record, shift := locate()
			truth, err := record.Bool(f, shift)
			m.check(pos, err)
			return truth
		}
	case typ.kind == kindNumber:
		c.loadNumberField(e, locate)
	case typ.kind == kindStructure:
		e.text = c.structureText(ref.member, locate, pos)
	default:
		var buf []byte
		s, offset := ref.fixedAt(where)
		e.text = func() []byte {
			var record *recfile.Record
			shift := offset
			if s != nil {
				record = s.ref.(*recfile.Record)
			} else {
				record, shift = locate()
			}
			text, err := record.Text(f, shift, &buf)
			m.check(pos, err)
			return text
		}
	}
	return e
}

func (c *compiler) loadNumberField(e *expr, locate locator) {
	ref, m, pos := e.place.field, c.m, e.at
	f := ref.member.field
	value := func(record *recfile.Record, shift int) decimal.Decimal {
		d, err := record.Value(f, shift)
		m.check(pos, err)
		return d
	}
	if f.Kind == recfile.Float || f.Scale < 0 || f.IsColumn() {
		e.decimal = func() decimal.Decimal { return value(locate()) }
		return
	}
	spill := new(decimal.Decimal)
	slow := func(record *recfile.Record, shift int) int64 {
		d := value(record, shift).Reduce(f.Scale)
		if d.Scale() > f.Scale {
			stored, start := record.Stored(f.Offset+shift, f.Size)
			m.check(pos, &recfile.DataError{File: record.File(), Record: record.Number, Field: f.Label(), Offset: record.Offset + int64(start),
				Bytes: slices.Clone(stored), Cause: fmt.Sprintf("%s has more decimals than %s", d, f.Type()), Cure: "give the field more decimals"})
		}
		return narrow(d, spill)
	}
	s, offset := ref.fixedAt(e.place.location)
	e.spill = spill
	e.coef = func() int64 {
		var record *recfile.Record
		shift := offset
		if s != nil {
			record = s.ref.(*recfile.Record)
		} else {
			record, shift = locate()
		}
		if n, ok := record.Int(f, shift); ok && n != spilled {
			return n
		}
		return slow(record, shift)
	}
}
