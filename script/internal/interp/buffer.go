package interp

import (
	"amt/recfile"
	"amt/script/internal/fileid"
)

// buffer is a structure, or an alpha, that serves as the record layout of a file statement.
type buffer struct {
	fileid.Buffer
	variable *expr
	// whole is the layout of the memory that a read fills, if the variable shares that with others.
	whole *recfile.Layout
}

// buffer compiles argument i as a record layout. It returns nil after a fault.
func (c *call) buffer(i int) *buffer { return c.bufferOf(c.value(i)) }

// filled is buffer for a layout that is read into.
func (c *call) filled(i int) *buffer {
	b := c.buffer(i)
	if b == nil || !c.writable(b.variable) {
		return nil
	}
	return b
}

func (c *compiler) bufferOf(e *expr) *buffer {
	if !e.typ.isTextual() || e.typ.length == 0 || e.place == nil || e.place.set != nil {
		c.mismatch(e, "a structure or an alpha as the record layout")
		return nil
	}
	b := &buffer{variable: e}
	ref := e.place.field
	if ref != nil && ref.member.layout != nil {
		b.Layout = ref.member.layout
		directly(b)
		return b
	}
	layout, err := ownLayout(e)
	if err != nil {
		c.errorf(e.at, "%v", err)
	}
	if err != nil || !c.spend(layout.Size, e.at) {
		return nil
	}
	b.Layout = layout
	own := recfile.NewRecord(layout, c.m.Signs)
	if ref != nil {
		c.throughPart(b, own)
	} else {
		throughText(b, own)
	}
	if ref != nil && ref.member.shared != nil {
		ref.member.shared.readInto(b, own)
	}
	return b
}

// ownLayout returns the layout of a variable that is not all of a record.
func ownLayout(e *expr) (*recfile.Layout, error) {
	if e.typ.kind != kindStructure {
		return recfile.NewLayout("", []*recfile.Field{{Name: e.name(), Kind: recfile.Text, Size: e.typ.length}})
	}
	m := e.place.field.member
	if m.detached != nil {
		return m.detached, nil
	}
	var err error
	m.detached, err = recfile.NewLayout(m.name, copyField(m.field, map[*recfile.Field]*recfile.Field{}).Children)
	return m.detached, err
}

func copyField(f *recfile.Field, copies map[*recfile.Field]*recfile.Field) *recfile.Field {
	own := *f
	copies[f] = &own
	own.Children = nil
	own.Redefines = copies[f.Redefines]
	own.DependsOn = copies[f.DependsOn]
	for _, child := range f.Children {
		own.Children = append(own.Children, copyField(child, copies))
	}
	return &own
}

// directly makes b use the record that its variable is.
func directly(b *buffer) {
	layout, p := b.Layout, b.variable.place
	if s, _ := p.field.fixedAt(p.location); s != nil {
		b.Record = func() *recfile.Record { return s.ref.(*recfile.Record) }
		b.Load = func(src *recfile.Record) error { return s.ref.(*recfile.Record).Load(src, layout) }
		return
	}
	locate := p.field.locator(p.location)
	b.Record = func() *recfile.Record {
		record, _ := locate()
		return record
	}
	b.Load = func(src *recfile.Record) error { return b.Record().Load(src, layout) }
}

// throughPart makes b pass its records through own, to and from a part of a larger record.
func (c *compiler) throughPart(b *buffer, own *recfile.Record) {
	m, p, whole, mover := c.m, b.variable.place, b.Layout.Root, new(recfile.Mover)
	part, locate := p.field.member.field, p.field.locator(p.location)
	b.Record = func() *recfile.Record {
		record, shift := locate()
		m.check(b.variable.at, mover.Move(own, whole, 0, record, part, shift))
		return own
	}
	b.Load = func(src *recfile.Record) error {
		if err := own.Load(src, b.Layout); err != nil {
			return err
		}
		record, shift := locate()
		return mover.Move(record, part, shift, own, whole, 0)
	}
}

// throughText makes b pass its records through own, to and from an alpha outside any structure.
func throughText(b *buffer, own *recfile.Record) {
	var text []byte
	b.Record = func() *recfile.Record {
		own.SetColumns(0, b.Layout.Size, b.variable.text())
		return own
	}
	b.Load = func(src *recfile.Record) error {
		err := own.Load(src, b.Layout)
		text = own.AppendColumns(text[:0], 0, b.Layout.Size)
		b.variable.place.find().setText(trimBlanks(text))
		return err
	}
}

// key returns e as a key of the buffer's records, if it is a member of the buffer at a fixed position.
func (b *buffer) key(e *expr) (key recfile.Key, ok bool) {
	whole := b.variable.place
	if e.place == nil || e.place.fixed == nil || e.place.fixed != whole.fixed {
		return key, false
	}
	part := e.place.field
	if part == nil {
		return recfile.Key{Field: b.Layout.Root.Children[0]}, true
	}
	if part.shift != nil || whole.field.shift != nil || len(part.open) > 0 || part.member.condition != nil {
		return key, false
	}
	key = recfile.Key{Field: part.member.field, Shift: part.offset - whole.field.offset - whole.field.member.field.Offset}
	start := key.Field.Offset + key.Shift
	return key, start >= 0 && start+key.Field.Size <= b.Layout.Size
}
