package interp

import (
	"slices"

	"amt/internal/base/phrase"
	"amt/internal/flow/list"
	"amt/script/internal/syntax"
)

// elements is the value of a list, or of an array outside a structure.
type elements struct {
	items []slot
	room  list.Room[slot]
}

func (e *elements) copyFrom(from *elements) {
	if e == from {
		return
	}
	// An array keeps its slots, since those of a query's array are its fields too.
	if len(e.items) != len(from.items) {
		e.items = make([]slot, len(from.items))
	}
	for i := range e.items {
		e.items[i].copyFrom(&from.items[i])
		if day, ok := e.items[i].ref.(*date); ok {
			e.items[i].ref = cloneDate(day)
		}
	}
}

// index compiles subscripts; a[i][j] is a[i, j].
func (c *compiler) index(x *syntax.Index) *expr {
	owner, subscripts := x.X, x.Subscripts
	for inner, ok := owner.(*syntax.Index); ok; inner, ok = owner.(*syntax.Index) {
		owner = inner.X
		subscripts = slices.Concat(inner.Subscripts, subscripts)
	}
	base := c.expr(owner)
	typ, wanted := base.typ, max(len(base.typ.dims), 1)
	if typ.kind == kindHost && typ.host.index != nil {
		use := c.callOn(base, "index")
		use.args = subscripts
		return typ.host.index(use)
	}
	values := make([]*expr, len(subscripts))
	for i, subscript := range subscripts {
		values[i] = c.want(c.expr(subscript), kindNumber)
	}
	switch {
	case typ.isTextual():
		c.errorf(base.at, "%s, not an array; COPY takes a piece of a text", base.description())
	case typ.kind != kindArray && typ.kind != kindList || typ.kind == kindArray && base.place == nil:
		c.mismatch(base, "an array or a list")
	case len(values) != wanted:
		c.errorf(base.at, "%s, so it takes %s, not %d", base.description(), phrase.Count(wanted, "subscript"), len(values))
	case slices.ContainsFunc(values, (*expr).isBad):
	case typ.kind == kindList:
		return c.listElement(base, values[0])
	case base.place.field != nil:
		return c.fieldElement(base, values)
	default:
		return c.arrayElement(base, values)
	}
	return badExpr()
}

// subscript compiles one subscript of an array, as a step from its first element.
func (c *compiler) subscript(array, value *expr, d dimension) func() int {
	m := c.m
	whole := c.whole(value)
	cell := value.cell
	outside := func(n int64) int {
		m.fail(value.at, "the index %d is outside %s, which runs from 1 to %d", n, array.name(), d.size)
		return 0
	}
	if cell != nil && value.typ.scale == 0 {
		return func() int {
			if n := uint64(*cell - 1); n < uint64(d.size) {
				return int(n) * d.stride
			}
			return outside(whole())
		}
	}
	return func() int {
		n := whole()
		if uint64(n-1) < uint64(d.size) {
			return int(n-1) * d.stride
		}
		return outside(n)
	}
}

func addSteps(first, second func() int) func() int {
	if first == nil {
		return second
	}
	return func() int { return first() + second() }
}

func (c *compiler) arrayElement(array *expr, values []*expr) *expr {
	var step func() int
	stride := array.typ.elements()
	for i, size := range array.typ.dims {
		stride /= size
		step = addSteps(step, c.subscript(array, values[i], dimension{size, stride}))
	}
	where := location{}
	s, find := array.place.fixed, array.place.find
	if s != nil {
		where.find = func() *slot { n := step(); return &s.ref.(*elements).items[n] }
	} else {
		where.find = func() *slot { n := step(); return &find().ref.(*elements).items[n] }
	}
	e := load(array.typ.elem, where)
	e.place.part = "an array item"
	e.place.readOnly = array.place.readOnly
	return e
}

func (c *compiler) fieldElement(array *expr, values []*expr) *expr {
	ref := *array.place.field
	for i, d := range ref.open {
		step := c.subscript(array, values[i], d)
		if !values[i].constant || c.m.catch(func() { ref.offset += step() }) != nil {
			ref.shift = addSteps(ref.shift, step)
		}
	}
	ref.open = nil
	return c.partOf(array, &ref, "an array item", array.at)
}

func (c *compiler) listElement(list, value *expr) *expr {
	m := c.m
	source := pointer[elements](list)
	index := c.whole(value)
	e := load(list.typ.elem, location{find: func() *slot {
		l := source()
		n := index()
		if uint64(n-1) >= uint64(len(l.items)) {
			m.fail(value.at, "the index %d is outside %s, which has %s", n, list.name(), phrase.Count(len(l.items), "element"))
		}
		return &l.items[n-1]
	}})
	e.place.part = "a list item"
	return e
}
