package interp

import (
	"strings"

	"amt/internal/flow/list"
	"amt/script/internal/syntax"
)

// classField is a public field, or a member of a structure that is one.
type classField struct {
	name, path string
	index      int
	*form
}

func (f *formCompiler) classForm(k *class) *form {
	if known := f.classes[k]; known != nil {
		return known
	}
	var fields []classField
	whole := &form{typ: &list.Type{Kind: list.Object, Name: k.name.Text}}
	f.classes[k] = whole
	whole.write = func(w *list.Writer, name string, s *slot) {
		if s.ref == nil {
			w.Plain(list.Null, name, nil)
		} else if w.Begin(list.Object, name) {
			for i, field := range fields {
				field.write(w, whole.typ.Fields[i].Name, &s.ref.(*instance).fields[field.index])
			}
			w.End()
		}
	}
	whole.read = func(v *list.Value, s *slot) {
		if v.Kind == list.Null {
			return
		}
		created := k.create()
		for i, field := range fields {
			if v.Items[i].Kind != list.Null {
				field.read(&v.Items[i], &created.fields[field.index])
			}
		}
		s.ref = created
	}
	fields = f.publicFields(k)
	whole.typ.Fields = namedFields(fields)
	return whole
}

func (f *formCompiler) publicFields(k *class) (fields []classField) {
	for _, v := range k.fields {
		switch {
		case v.private || v.typ.kind == kindBad || v.reset == nil:
		case v.member != nil:
			fields = f.appendMembers(fields, v, (&fieldRef{}).into(v.member), v.name.Text)
		default:
			own := v.name.Text[strings.LastIndexByte(v.name.Text, '.')+1:] // without any loose structure's name
			fields = append(fields, classField{own, v.name.Text, v.index, f.of(v.typ)})
		}
	}
	return fields
}

// namedFields gives a member its structure's name too if its own is taken twice.
func namedFields(fields []classField) []list.Field {
	uses := map[string]int{}
	for _, field := range fields {
		uses[strings.ToUpper(field.name)]++
	}
	named := make([]list.Field, len(fields))
	for i, field := range fields {
		named[i] = (list.Field{Name: field.name, Type: field.typ})
		if uses[strings.ToUpper(field.name)] > 1 {
			named[i].Name = field.path
		}
	}
	return named
}

// appendMembers flattens a structure: the structure itself leaves no trace, nor do fillers and REDEFINES.
func (f *formCompiler) appendMembers(fields []classField, v *variable, ref *fieldRef, path string) []classField {
	m := ref.member
	switch {
	case m.condition != nil || m.field.Redefines != nil || m.typ.kind == kindBad:
	case m.typ.kind == kindStructure:
		for _, inner := range m.members {
			fields = f.appendMembers(fields, v, ref.into(inner), pathName(path, []*member{inner}))
		}
	case m.name != "":
		fields = append(fields, classField{m.name, path, v.index, f.memberForm(ref)})
	}
	return fields
}

// memberForm moves a member of a record through a slot of its own.
func (f *formCompiler) memberForm(ref *fieldRef) *form {
	var record *slot
	shift, typ, own := new(int), *ref.member.typ, new(slot)
	typ.picture = nil
	field := f.loadField(location{find: func() *slot { return record }}, &fieldRef{member: ref.member, shift: func() int { return *shift }}, f.at)
	field.typ = &typ
	field.node = &syntax.Name{Text: ref.member.name}
	between := scratch(&typ, own, ref.member.name, f.at)
	fetch := f.assign(between, field)
	put := f.assign(field, between)
	plain := plainForm(&typ)
	return tableForm(&form{
		typ:   plain.typ,
		write: func(w *list.Writer, name string, s *slot) { record = s; fetch(); plain.write(w, name, own) },
		read:  func(v *list.Value, s *slot) { plain.read(v, own); record = s; put() },
	}, ref.open, shift)
}
