package interp

import (
	"slices"

	"amt/recfile"
	"amt/script/internal/syntax"
)

// redefinedNames returns the names that stand alone after a REDEFINES of defs.
func redefinedNames(defs []*syntax.Def) map[string]bool {
	names := map[string]bool{}
	for _, d := range defs {
		if clause := d.Clause("redefines"); clause != nil {
			if name, ok := clause.Value.(*syntax.Name); ok {
				names[name.Key] = true
			}
		}
	}
	return names
}

// liftRedefinedFields gives each redefined field of a print layout a variable of its own, named layout.field,
// since only a variable can share its storage.
func (c *compiler) liftRedefinedFields(defs []*syntax.Def) []*syntax.Def {
	var lifted []*syntax.Def
	for i, d := range defs {
		name, field := c.redefinedField(defs, d.Clause("redefines"))
		if field == nil {
			continue
		}
		user := withoutClause(d, "redefines")
		user.Clauses = append(user.Clauses, syntax.Clause{Name: d.Clause("redefines").Name, Value: name})
		defs[i] = user
		if !slices.ContainsFunc(lifted, func(old *syntax.Def) bool { return old.Names[0].Key == name.Key }) {
			own := withoutClause(field, "at")
			own.Names = []*syntax.Name{name}
			lifted = append(lifted, own)
		}
	}
	return append(lifted, defs...)
}

// redefinedField returns the field of a print layout among defs that a clause names, or nil.
func (c *compiler) redefinedField(defs []*syntax.Def, clause *syntax.Clause) (*syntax.Name, *syntax.Def) {
	if clause == nil {
		return nil, nil
	}
	source, ok := clause.Value.(*syntax.Member)
	if !ok {
		return nil, nil
	}
	if owner, ok := source.X.(*syntax.Name); ok {
		if layout := defOf(defs, owner); layout != nil && layout.Type != nil && layout.Type.Name.Key == "printlayout" {
			return qualifiedName(owner, source.Name), defOf(c.include(layout.Type.Members), source.Name)
		}
	}
	return nil, nil
}

func defOf(defs []*syntax.Def, name *syntax.Name) *syntax.Def {
	for _, d := range defs {
		if slices.ContainsFunc(d.Names, func(own *syntax.Name) bool { return own.Key == name.Key }) {
			return d
		}
	}
	return nil
}

func withoutClause(d *syntax.Def, key string) *syntax.Def {
	own := *d
	own.Clauses = slices.DeleteFunc(slices.Clone(d.Clauses), func(clause syntax.Clause) bool { return clause.Name.Key == key })
	return &own
}

// qualifiedName returns owner.name as one name, which no program can define.
func qualifiedName(owner, name *syntax.Name) *syntax.Name {
	return &syntax.Name{Pos: name.Pos, Text: owner.Text + "." + name.Text, Key: owner.Key + "." + name.Key}
}

// redefinedItem compiles what v redefines. It returns nil after a fault.
func (c *compiler) redefinedItem(v *variable, clause *syntax.Clause) *expr {
	if c.scope.class != nil {
		c.errorf(clause.Name.Pos, "a member of a class cannot redefine another, except within a structure")
		return nil
	}
	source := c.expr(clause.Value)
	if source.isBad() {
		return nil
	}
	if source.place == nil || source.place.field == nil || source.place.fixed == nil {
		c.errorf(source.at, "%s cannot be redefined: that takes a variable of a fixed size among the same definitions", source.name())
		return nil
	}
	switch ref := source.place.field; {
	case len(ref.open) > len(ref.member.dims):
		c.errorf(source.at, "%s lies in an array; redefine it within its structure", source.name())
	case ref.member.typ.isInteger() || ref.member.condition != nil:
		c.errorf(source.at, "REDEFINES needs items of a fixed size, which %s is not", ref.member.typ)
	case ref.owner.retained && !v.retained:
		c.errorf(source.at, "%s is retained, and can be redefined under RETAINED_VAR only", source.name())
	default:
		return source
	}
	return nil
}

// overlay makes v, whose member has been placed, another view of the storage of source.
func (c *compiler) overlay(v *variable, m *member, source *expr) {
	size := m.field.Extent()
	room := source.place.field.member.field.Extent()
	if size > room {
		c.errorf(v.name.Pos, "%s takes %d positions, but %s has only %d", v.name.Text, size, source.name(), room)
		return
	}
	refuseValue := func(path []*member) {
		if value := path[len(path)-1].value; value != nil {
			c.errorf(start(value), "an item that redefines another has that one's value; give the VALUE to %s", source.name())
		}
	}
	refuseValue([]*member{m})
	m.walk(nil, refuseValue)
	v.typ = m.typ
	v.member = m
	v.slot = source.place.fixed
	if source.place.readOnly != "" {
		v.readOnly = source.place.readOnly
	}
}

// redefinedSibling returns the earlier member of a structure that a clause names, or nil after a fault.
func (c *compiler) redefinedSibling(structure *member, clause *syntax.Clause) *recfile.Field {
	name, _ := clause.Value.(*syntax.Name)
	if qualified, ok := clause.Value.(*syntax.Member); ok {
		name = qualified.Name
	}
	i := slices.IndexFunc(structure.members, func(m *member) bool { return name != nil && m.key == name.Key })
	if i < 0 {
		c.errorf(start(clause.Value), "a member can redefine only an earlier member of the same structure")
		return nil
	}
	return structure.members[i].field
}
