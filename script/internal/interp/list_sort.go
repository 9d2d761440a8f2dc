package interp

import (
	"cmp"
	"math"
	"slices"

	"amt/internal/flow/list"
)

func compileListSort(c *call) *expr {
	source := c.changedList()
	descending := c.keyword(0, "asc", "dsc") == "dsc"
	if c.self.typ.elem.kind == kindText && c.m.Vendor && !c.m.EBCDIC {
		return action(func() {
			l := source()
			l.items = list.SortedAlphabetically(l.items, func(s *slot) string { return string(s.text) }, descending)
		})
	}
	order := list.Order[slot]{Compare: c.elementOrder(), Rank: c.elementRank()}
	callsRoutine := c.self.typ.elem.kind == kindClass
	return action(func() {
		l := source()
		items := l.items
		if callsRoutine {
			items = slices.Clone(items)
		}
		sorted := order.Sorted(items, descending)
		if callsRoutine && !slices.EqualFunc(items, l.items, func(a, b slot) bool { return a.ref == b.ref }) {
			c.m.fail(c.at, "%s.compare changed %s while it was being sorted", c.self.typ.elem, c.self.name())
		}
		l.items = sorted
	})
}

// elementOrder returns how two elements of the list compare.
func (c *call) elementOrder() func(a, b *slot) int {
	switch elem := c.self.typ.elem; {
	case elem.kind == kindClass:
		return c.instanceOrder(elem.class)
	case elem.kind == kindText:
		order := c.m.textOrder(elem.isRealstring())
		return func(a, b *slot) int { return order(a.text, b.text) }
	case elem.isWide():
		return func(a, b *slot) int { return a.number(elem.scale).Cmp(b.number(elem.scale)) }
	}
	return func(a, b *slot) int { return cmp.Compare(a.n, b.n) }
}

// elementRank returns a rank that agrees with elementOrder, or nil.
func (c *call) elementRank() func(*slot) uint64 {
	switch elem := c.self.typ.elem; {
	case elem.kind == kindClass || elem.kind == kindText && c.m.EBCDIC:
		return nil
	case elem.isRealstring():
		return func(s *slot) uint64 { return list.TextRank(s.text, 0) }
	case elem.kind == kindText:
		return func(s *slot) uint64 { return list.TextRank(s.text, ' ') }
	}
	return func(s *slot) uint64 {
		if s.n == spilled && s.number(0).Sign() > 0 {
			return math.MaxUint64
		}
		return list.NumberRank(s.n)
	}
}

// instanceOrder calls the class's COMPARE method. NIL comes before every instance.
func (c *call) instanceOrder(k *class) func(a, b *slot) int {
	if k.implements == nil {
		c.errorf(c.at, "%s needs to compare instances: write CLASS IMPLEMENTS IComparer at %s, and give %s a routine Compare", c.title(), k.name.Pos, k.name.Text)
	}
	c.calls++
	m := c.m
	pos := c.at
	compare := k.methods["compare"]
	args := make([]slot, 2)
	return func(a, b *slot) int {
		switch {
		case a.ref == nil && b.ref == nil:
			return 0
		case a.ref == nil:
			return -1
		case b.ref == nil:
			return 1
		}
		args[0].ref, args[1].ref = a.ref, b.ref
		m.call(compare, pos, args)
		return compare.returned.number(0).Sign()
	}
}
