package interp

import (
	"maps"
	"slices"
	"strings"

	"amt/script/internal/syntax"
)

// namedField is a field, or a group of fields, of one side of a.* := b.*.
type namedField struct {
	// key is its own name, and path has those of the groups around it too. In both, - and _ are alike.
	key, path string
	value     *expr
	// redefines is set for a field that lies in a REDEFINES branch other than the first.
	redefines bool
}

func (f namedField) isGroup() bool { return f.value.typ.kind == kindStructure || f.value.loose != nil }

func (f namedField) isSetByDatabase() bool {
	return f.key == "lionrecno" || f.value.place != nil && f.value.place.readOnly == keptByTheRun
}

// member returns what the field is in its record, or nil if it lies in none.
func (f namedField) member() *member {
	if f.value.place == nil || f.value.place.field == nil {
		return nil
	}
	return f.value.place.field.member
}

// liesWithin reports whether every position of f belongs to one of the others, which are in the order of their record.
func (f namedField) liesWithin(others []namedField) bool {
	own := f.member().field
	next := own.Offset
	for _, other := range others {
		if m := other.member(); m != nil && other.value.place.field.owner == f.value.place.field.owner && m.field.Offset <= next {
			next = max(next, m.field.Offset+m.field.Extent())
		}
	}
	return next >= own.Offset+own.Extent()
}

// inner returns the field of f that has that name and value.
func (f namedField) inner(name string, value *expr) namedField {
	key := strings.ToLower(name)
	value.at = f.value.at
	value.node = &syntax.Member{Pos: value.at, X: f.value.node, Name: &syntax.Name{Pos: value.at, Text: name, Key: key}}
	key = foldKey(key)
	return namedField{key: key, path: f.path + "." + key, value: value, redefines: f.redefines}
}

// fieldsOfSide returns the fields of what stands before .*, or nil after a fault.
func (c *compiler) fieldsOfSide(x syntax.Expr) []namedField {
	owner := c.owner(x)
	if owner.impure {
		c.errorf(owner.at, "what stands before .* cannot call a routine, which would run once for each field")
		return nil
	}
	fields := c.fieldsOf(owner)
	if fields == nil {
		c.mismatch(owner, "a structure, a layout, a query or an instance")
	}
	return fields
}

// fieldsOf lists the fields of e, each group before its members.
func (c *compiler) fieldsOf(e *expr) []namedField {
	if q := queryOf(e); q != nil {
		row := *q.row
		row.at = e.at
		row.node = e.node
		e = &row
	}
	return c.appendFields(nil, namedField{value: e})
}

func (c *compiler) appendFields(fields []namedField, whole namedField) []namedField {
	if whole.value.typ.kind == kindStructure && whole.member() != nil {
		return c.appendMembers(fields, whole)
	}
	for _, name := range fieldNames(whole.value) {
		use := c.callOn(whole.value, strings.ToLower(name))
		value := use.ownMember(false)
		if value == nil || value.isBad() {
			continue
		}
		field := whole.inner(name, value)
		if m := field.member(); m != nil && m.condition != nil {
			continue
		}
		fields = append(fields, field)
		if field.isGroup() {
			fields = c.appendFields(fields, field)
		}
	}
	return fields
}

// appendMembers is appendFields for a structure. The members of a group without a name count as the structure's own.
func (c *compiler) appendMembers(fields []namedField, whole namedField) []namedField {
	for _, m := range whole.member().members {
		if m.condition != nil {
			continue
		}
		field := whole.inner(m.name, c.selectPath(whole.value, []*member{m}, whole.value.at))
		field.redefines = field.redefines || m.field.Redefines != nil
		if m.name == "" {
			field.path = whole.path
			field.value.node = whole.value.node
		} else {
			fields = append(fields, field)
		}
		if field.isGroup() {
			fields = c.appendMembers(fields, field)
		}
	}
	return fields
}

// fieldNames lists the names that can follow e and a point, other than methods and private fields.
func fieldNames(e *expr) []string {
	var names []string
	switch {
	case e.loose != nil:
		names = slices.Sorted(maps.Keys(e.loose.parts.variables))
	case e.typ.kind == kindClass:
		for _, v := range e.typ.class.scope.order {
			if !v.private && !v.inStructure {
				names = append(names, v.name.Text)
			}
		}
	case e.typ.kind == kindHost:
		names = e.memberNames()
	}
	return names
}
