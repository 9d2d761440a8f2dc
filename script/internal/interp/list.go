package interp

import (
	"bytes"
	"slices"

	"amt/internal/flow/list"
	"amt/script/internal/syntax"
)

// maxListLength stops a loop that adds for ever before it takes all memory.
const maxListLength = 20_000_000

func listTable() table {
	return table{title: "Lists", members: map[string][]builtin{"list": {{
		name: "add", signature: "list.ADD (value)", min: 1, max: 1,
		help:    "Adds an element at the end. The value is of the elements' kind (text, number or boolean), and is fitted as by assignment; an instance is shared, not copied.",
		compile: compileListAdd,
	}, {
		name: "addrange", signature: "list.ADDRANGE (other list)", min: 1, max: 1,
		help:    "Adds all elements of a list of the same type, length and decimals.",
		compile: compileListAddRange,
	}, {
		name: "clear", signature: "list.CLEAR ()",
		help: "Removes all elements.",
		compile: func(c *call) *expr {
			source := c.changedList()
			return action(func() { *source() = elements{} })
		},
	}, {
		name: "count", signature: "list.COUNT : integer",
		help: "How many elements the list has.",
		compile: func(c *call) *expr {
			source := pointer[elements](c.self)
			return integerExpr(func() int64 { return int64(len(source().items)) })
		},
	}, {
		name: "delete", signature: "list.DELETE (index)", min: 1, max: 1,
		help:    "Removes an element; the first has index 1. An index that the list lacks stops the run.",
		compile: compileListDelete,
	}, {
		name: "insert", signature: "list.INSERT (index, value)", min: 2, max: 2,
		help:    "Puts an element at that index, which may be one past the end, and moves the rest along.",
		compile: compileListInsert,
	}, {
		name: "indexof", signature: "list.INDEXOF (value [, start]) : integer", min: 1, max: 2,
		help:    "The index of the first equal element at or after start, or 0. Instances are equal if their COMPARE method gives 0.",
		compile: compileListIndexOf,
	}, {
		name: "sort", signature: "list.SORT ([ASC | DSC])", max: 1,
		help:    "Sorts numbers by value, text as `<` does (alphabetically in the vendor's dialect) and instances by their COMPARE method. Equal elements keep their order.",
		compile: compileListSort,
	}, {
		name: "tojson", signature: "list.TOJSON () : string",
		help:    "The list as a JSON array.",
		compile: compileToJSON,
	}, {
		name: "toxml", signature: "list.TOXML () : string",
		help:    "The list as an ArrayOf... document.",
		compile: compileToXML,
	}, {
		name: "fromjson", signature: "list.FROMJSON (text)", min: 1, max: 1,
		help:    "Adds the elements of a JSON array, or none if one does not fit. Sets RESOK and GETLASTRESULT.",
		compile: func(c *call) *expr { return compileFromDocument(c, (*list.Type).FromJSON) },
	}, {
		name: "fromxml", signature: "list.FROMXML (text)", min: 1, max: 1,
		help:    "Adds the elements of an ArrayOf... document, or none if one does not fit. Sets RESOK and GETLASTRESULT.",
		compile: func(c *call) *expr { return compileFromDocument(c, (*list.Type).FromXML) },
	}}, "class": {{
		name: "tojson", signature: "instance.TOJSON () : string",
		help:    "The public fields as a JSON object.",
		compile: compileToJSON,
	}, {
		name: "toxml", signature: "instance.TOXML () : string",
		help:    "The public fields as a document whose root is named after the class.",
		compile: compileToXML,
	}}}}
}

// changedList returns the list before the point, for a function that changes it.
func (c *call) changedList() func() *elements {
	if place := c.self.place; place != nil && place.readOnly != "" {
		c.writable(c.self)
	}
	return pointer[elements](c.self)
}

// element compiles argument i as a new element of the list.
func (c *call) element(i int) func() slot {
	made := new(slot)
	elem := c.self.typ.elem
	value := c.value(i)
	if elem.isPlain() && value.typ.kind != elem.kind && (!elem.isTextual() || !value.typ.isTextual()) {
		value = c.mismatch(value, "a value for a "+c.self.typ.String())
	}
	store := c.store(scratch(elem, made, "an element of "+c.self.name(), c.argPos(i)), value)
	return func() slot {
		store()
		item := *made
		*made = slot{}
		return item
	}
}

func (m *machine) checkListLength(at syntax.Pos, length int) {
	if length > maxListLength {
		m.fail(at, "a list has at most %d elements", maxListLength)
	}
}

func compileListAdd(c *call) *expr {
	m := c.m
	pos := c.at
	source := c.changedList()
	element := c.element(0)
	return action(func() {
		l := source()
		item := element()
		if len(l.items) == cap(l.items) { // append's own small steps copy a long list too often
			m.checkListLength(pos, len(l.items)+1)
			l.items = slices.Grow(l.items, min(len(l.items)+1, maxListLength-len(l.items)))
		}
		l.items = append(l.items, item)
	})
}

func compileListAddRange(c *call) *expr {
	other := c.exprFor(c.args[0], c.self.typ)
	if !c.self.typ.same(other.typ) {
		return c.mismatch(other, "another "+c.self.typ.String())
	}
	m := c.m
	pos := c.at
	source := c.changedList()
	from := pointer[elements](other)
	return action(func() {
		l := source()
		added := from().items
		m.checkListLength(pos, len(l.items)+len(added))
		first := len(l.items)
		l.items = append(l.items, added...)
		for i := range added {
			l.items[first+i].copyFrom(&added[i])
		}
	})
}

// checkIndex stops the run if the list's engine refused an index.
func (c *call) checkIndex(err error) {
	if err != nil {
		c.m.fail(c.argPos(0), "%s: %w", c.self.name(), err)
	}
}

func compileListDelete(c *call) *expr {
	source := c.changedList()
	index := c.integer(0)
	return action(func() {
		l := source()
		n := index()
		rest, err := list.Delete(l.items, n)
		c.checkIndex(err)
		l.items = rest
	})
}

func compileListInsert(c *call) *expr {
	source := c.changedList()
	index := c.integer(0)
	element := c.element(1)
	return action(func() {
		l := source()
		n := index()
		item := element()
		c.m.checkListLength(c.at, len(l.items)+1)
		longer, err := l.room.Insert(l.items, n, item)
		c.checkIndex(err)
		l.items = longer
	})
}

func compileListIndexOf(c *call) *expr {
	source := pointer[elements](c.self)
	matcher := c.matcher(0)
	start := func() int64 { return 1 }
	if c.has(1) {
		start = c.integer(1)
	}
	return integerExpr(func() int64 {
		l := source()
		matches := matcher()
		from := start()
		return list.IndexOf(l.items, from, matches)
	})
}

// matcher compiles argument i as the value to look for. It is not cut to fit, so what no element can hold is not found.
func (c *call) matcher(i int) func() func(*slot) bool {
	switch elem := c.self.typ.elem; elem.kind {
	case kindNumber:
		value := c.value(i)
		if value.typ.isTextual() {
			value = c.toNumber(value)
		}
		number := c.want(value, kindNumber).asDecimal()
		return func() func(*slot) bool {
			wanted := number()
			scaled := wanted.Trunc(elem.scale)
			if coef, ok := scaled.Coefficient(); ok && coef != spilled && scaled.Cmp(wanted) == 0 {
				return func(s *slot) bool { return s.n == coef }
			}
			return func(s *slot) bool { return s.n == spilled && s.number(elem.scale).Cmp(wanted) == 0 }
		}
	case kindText:
		unbounded := stringType
		if elem.isRealstring() {
			unbounded = realstringType
		}
		text := c.convertText(c.value(i), unbounded).text
		return func() func(*slot) bool {
			wanted := bytes.Clone(text())
			return func(s *slot) bool { return bytes.Equal(s.text, wanted) }
		}
	default:
		element := c.element(i)
		order := c.elementOrder()
		return func() func(*slot) bool {
			wanted := element()
			return func(s *slot) bool { return order(s, &wanted) == 0 }
		}
	}
}
