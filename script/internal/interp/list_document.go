package interp

import (
	"slices"
	"strconv"

	"amt/internal/base/decimal"
	"amt/internal/flow/list"
	"amt/script/internal/syntax"
)

// form takes the value in a slot to JSON or XML and back.
type form struct {
	typ   *list.Type
	write func(w *list.Writer, name string, s *slot)
	// read takes a value that typ has fitted, into a slot that has its initial value.
	read func(v *list.Value, s *slot)
}

// formCompiler compiles the forms that one call needs.
type formCompiler struct {
	*compiler
	at      syntax.Pos
	classes map[*class]*form
}

func (c *call) formOfSelf() *form {
	return (&formCompiler{compiler: c.compiler, at: c.at, classes: map[*class]*form{}}).of(c.self.typ)
}

func compileToJSON(c *call) *expr { return compileToDocument(c, list.NewJSON) }

// compileToXML declares UTF-16 as the vendor's does, whose strings are that.
func compileToXML(c *call) *expr {
	return compileToDocument(c, func() *list.Writer { return list.NewXML("utf-16") })
}

func compileToDocument(c *call, newWriter func() *list.Writer) *expr {
	m := c.m
	pos := c.at
	whole := c.formOfSelf()
	ref := c.self.ref
	if c.self.typ.kind == kindClass {
		get := c.instance(c.self, pos)
		ref = func() any { return get() }
	}
	return textExpr(stringType, func() []byte {
		w := newWriter()
		whole.write(w, whole.typ.Tag(), &slot{ref: ref()})
		text, err := w.Bytes()
		m.check(pos, err)
		return text
	})
}

func compileFromDocument(c *call, parse func(*list.Type, string) (list.Value, error)) *expr {
	source := c.changedList()
	text := c.str(0)
	whole := c.formOfSelf()
	status := c.status()
	return action(func() {
		l := source()
		v, err := parse(whole.typ, text())
		if err == nil {
			c.m.checkListLength(c.at, len(l.items)+len(v.Items))
			whole.read(&v, &slot{ref: l})
		}
		status.report(err)
	})
}

func (f *formCompiler) of(typ *dataType) *form {
	switch typ.kind {
	case kindList:
		return listForm(f.of(typ.elem))
	case kindClass:
		return f.classForm(typ.class)
	case kindArray:
		return arrayForm(f.of(typ.elem), typ)
	default:
		return plainForm(typ)
	}
}

func plainForm(typ *dataType) *form {
	var buf []byte
	f := &form{typ: &list.Type{Name: typ.name, Length: typ.length, Scale: typ.scale}}
	switch typ.kind {
	case kindNumber:
		f.typ.Kind = list.Number
		if typ.unsigned {
			f.typ.Name = "numeric"
		}
		f.write = func(w *list.Writer, name string, s *slot) {
			number := decimal.New(s.n, typ.scale)
			if typ.isWide() {
				number = s.number(typ.scale)
			}
			buf = number.Append(buf[:0])
			w.Plain(list.Number, name, buf)
		}
		f.read = func(v *list.Value, s *slot) {
			number, _ := decimal.Parse(v.Text) // Fit has spelt it
			s.setNumber(number)
		}
	case kindBool:
		f.typ.Kind = list.Bool
		f.write = func(w *list.Writer, name string, s *slot) {
			buf = strconv.AppendBool(buf[:0], s.n != 0)
			w.Plain(list.Bool, name, buf)
		}
		f.read = func(v *list.Value, s *slot) { s.setBool(v.Text == "true") }
	default:
		f.typ.Kind = list.Text
		f.write = func(w *list.Writer, name string, s *slot) { w.Plain(list.Text, name, s.text) }
		f.read = func(v *list.Value, s *slot) { s.setString(v.Text) }
	}
	return f
}

func listForm(element *form) *form {
	tag := element.typ.Tag()
	return &form{
		typ: &list.Type{Kind: list.List, Elem: element.typ},
		write: func(w *list.Writer, name string, s *slot) {
			items := s.ref.(*elements).items
			if w.Begin(list.List, name) {
				for i := range items {
					element.write(w, tag, &items[i])
				}
				w.End()
			}
		},
		read: func(v *list.Value, s *slot) {
			l := s.ref.(*elements)
			l.items = slices.Grow(l.items, len(v.Items))
			for i := range v.Items {
				l.items = append(l.items, slot{})
				element.read(&v.Items[i], &l.items[len(l.items)-1])
			}
		},
	}
}

func arrayForm(element *form, typ *dataType) *form {
	var dims []dimension
	index, stride := new(int), typ.elements()
	for _, size := range typ.dims {
		stride /= size
		dims = append(dims, dimension{size, stride})
	}
	// The element may be an instance with this same array, which must start from 0 again.
	take := func(s *slot) *slot {
		item := &s.ref.(*elements).items[*index]
		*index = 0
		return item
	}
	return tableForm(&form{
		typ:   element.typ,
		write: func(w *list.Writer, name string, s *slot) { element.write(w, name, take(s)) },
		read:  func(v *list.Value, s *slot) { element.read(v, take(s)) },
	}, dims, index)
}

// tableForm makes a list of each dimension of an array. The element's form finds its place in offset.
func tableForm(element *form, dims []dimension, offset *int) *form {
	if len(dims) == 0 {
		return element
	}
	d, inner := dims[0], tableForm(element, dims[1:], offset)
	each := func(count int, visit func(i int)) {
		base := *offset
		for i := range count {
			*offset = base + i*d.stride
			visit(i)
		}
		*offset = base
	}
	tag := inner.typ.Tag()
	return &form{
		typ: &list.Type{Kind: list.List, Length: d.size, Elem: inner.typ},
		write: func(w *list.Writer, name string, s *slot) {
			if w.Begin(list.List, name) {
				each(d.size, func(int) { inner.write(w, tag, s) })
				w.End()
			}
		},
		read: func(v *list.Value, s *slot) { each(len(v.Items), func(i int) { inner.read(&v.Items[i], s) }) },
	}
}
