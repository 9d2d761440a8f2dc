package interp

import (
	"slices"

	"amt/script/internal/syntax"
)

// declaration is one definition of a host type, as the type's declare function sees it.
type declaration struct {
	*compiler
	def      *syntax.Def
	variable *variable
	typ      *dataType // this variable's alone, so typ.info may be set
}

// clause returns the constant text or bare word after a clause's word, and its place. Without one it is "".
func (d *declaration) clause(key string) (string, syntax.Pos) {
	clause := d.def.Clause(key)
	if clause == nil {
		return "", d.def.Pos
	}
	if name, ok := clause.Value.(*syntax.Name); ok && !d.isVariable(name.Key) {
		return name.Key, name.Pos
	}
	return d.constantText(clause.Value), start(clause.Value)
}

func (c *compiler) constantText(x syntax.Expr) string {
	if e := c.want(c.constant(x), kindText); !e.isBad() {
		return string(e.text())
	}
	return ""
}

// initializer returns the function that gives a slot the initial value of v.
func (c *compiler) initializer(v *variable, d *syntax.Def) func(*slot) {
	typ := v.typ
	if typ.kind != kindArray {
		return c.initialValue(v, typ, d)
	}
	n := typ.elements()
	c.spend(n*costOfSlot, d.Pos)
	reset := c.initialValue(v, typ.elem, d)
	return func(s *slot) {
		array, _ := s.ref.(*elements)
		if array == nil {
			array = &elements{items: make([]slot, n)}
			s.ref = array
		}
		for i := range array.items {
			reset(&array.items[i])
		}
	}
}

func (c *compiler) initialValue(v *variable, typ *dataType, d *syntax.Def) func(*slot) {
	if d.Value != nil && !typ.isPlain() && typ.kind != kindBad {
		c.errorf(start(d.Value), "a variable of type %s takes no VALUE", typ)
	}
	switch {
	case typ.kind == kindList:
		return func(s *slot) { s.ref = new(elements) }
	case typ.kind == kindHost:
		create := typ.host.declare(&declaration{compiler: c, def: d, variable: v, typ: typ})
		return func(s *slot) { s.ref = create() }
	case !typ.isPlain():
		return func(s *slot) { s.ref = nil }
	case d.Value == nil:
		return func(s *slot) { s.n, s.text = 0, s.text[:0] }
	}
	first := new(slot)
	c.storeConstant(scratch(typ, first, v.name.Text, v.name.Pos), d.Value)
	if typ.kind == kindText {
		c.spend(len(first.text)*v.typ.elements(), d.Pos)
		first.text = slices.Clip(first.text)
		return func(s *slot) { s.setText(first.text) }
	}
	return func(s *slot) { s.n, s.ref = first.n, first.ref }
}
