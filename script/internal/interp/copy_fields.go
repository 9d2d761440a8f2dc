package interp

import (
	"maps"
	"slices"
	"strings"

	"amt/script/internal/syntax"
)

// namedValue is a field of one side of a.* := b.*.
type namedValue struct {
	// key is its own name, and path has those of the groups around it too. In both, - and _ are alike.
	key, path string
	x         syntax.Expr
	// redefines is set for a field that lies in a REDEFINES branch other than the first.
	redefines bool
}

// copyFields compiles a.* := b.* as one assignment for each pair of fields of the same name.
func (c *compiler) copyFields(s *syntax.Assign, target *syntax.AllFields) stmt {
	source, ok := s.Value.(*syntax.AllFields)
	if !ok || s.Op != "" {
		c.errorf(target.Pos, "fields are copied as in a.* := b.*")
		return nothing
	}
	targets := c.fieldsOfSide(target.X)
	sources := c.fieldsOfSide(source.X)
	if targets == nil || sources == nil {
		return nothing
	}
	sourcesByPath := groupValues(sources, func(v namedValue) string { return v.path })
	sourcesByKey := groupValues(sources, func(v namedValue) string { return v.key })
	targetsByKey := groupValues(targets, func(v namedValue) string { return v.key })
	var copies []stmt
	for _, to := range targets {
		partners := sourcesByPath[to.path]
		if partners == nil {
			partners = sourcesByKey[to.key]
		}
		isRepeated := len(targetsByKey[to.key]) > 1
		switch {
		case partners == nil || to.key == "lionrecno" || to.redefines && partners[0].redefines:
		case isRepeated && partners[0].path != to.path:
			// Where the target has a name twice, only the groups around it say which is meant.
			if !slices.ContainsFunc(targetsByKey[to.key], func(v namedValue) bool { return sourcesByPath[v.path] != nil }) {
				c.errorf(target.Pos, "%s has more than one field %s, so .* cannot tell which to fill", describe(target.X), to.key)
			}
		case len(partners) > 1:
			c.errorf(source.Pos, "%s could be copied from %s or from %s", describe(to.x), describe(partners[0].x), describe(partners[1].x))
		default:
			copies = append(copies, c.copyField(c.expr(to.x), c.expr(partners[0].x)))
		}
	}
	if copies == nil && c.sound() {
		c.errorf(target.Pos, "%s and %s have no field of the same name, so nothing would be copied", describe(target.X), describe(source.X))
	}
	return sequence(copies)
}

func groupValues(values []namedValue, by func(namedValue) string) map[string][]namedValue {
	groups := map[string][]namedValue{}
	for _, v := range values {
		groups[by(v)] = append(groups[by(v)], v)
	}
	return groups
}

// fieldsOfSide returns the fields of what stands before .*, or nil after a fault.
func (c *compiler) fieldsOfSide(x syntax.Expr) []namedValue {
	owner := c.owner(x)
	if owner.impure {
		c.errorf(owner.at, "what stands before .* cannot call a routine, which would run once for each field")
		return nil
	}
	fields := c.fieldsOf(owner, namedValue{x: x})
	if fields == nil {
		c.mismatch(owner, "a structure, a layout, a query or an instance")
	}
	return fields
}

// inside returns the value of that name within v.
func (v namedValue) inside(name string) namedValue {
	at := start(v.x)
	key := strings.ToLower(name)
	v.key = foldKey(key)
	v.path += "." + v.key
	v.x = &syntax.Member{Pos: at, X: v.x, Name: &syntax.Name{Pos: at, Text: name, Key: key}}
	return v
}

// fieldsOf lists the fields of e that are not groups themselves. Whole is how the program names e.
func (c *compiler) fieldsOf(e *expr, whole namedValue) []namedValue {
	if e.typ.kind == kindStructure && e.place != nil && e.place.field != nil {
		return appendLeaves(nil, e.place.field.member, whole)
	}
	var fields []namedValue
	for _, name := range fieldNames(e) {
		field := whole.inside(name)
		inner := c.owner(field.x)
		isGroup := inner.typ.kind == kindStructure || inner.loose != nil
		isCondition := inner.place != nil && inner.place.field != nil && inner.place.field.member.condition != nil
		switch {
		case isGroup && e.typ.kind == kindHost, isCondition:
			// A host type lists the members of its groups as fields of its own.
		case isGroup:
			fields = append(fields, c.fieldsOf(inner, field)...)
		default:
			fields = append(fields, field)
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
	return slices.DeleteFunc(names, func(name string) bool { return strings.EqualFold(name, "filler") })
}

func appendLeaves(fields []namedValue, group *member, whole namedValue) []namedValue {
	for _, m := range group.members {
		field := whole
		field.redefines = field.redefines || m.field.Redefines != nil
		if m.name != "" {
			field = field.inside(m.name)
		}
		switch {
		case m.condition != nil:
		case m.typ.kind == kindStructure:
			fields = appendLeaves(fields, m, field)
		case m.name != "":
			fields = append(fields, field)
		}
	}
	return fields
}

// copyField is assign, except that it copies an array element by element.
func (c *compiler) copyField(target, source *expr) stmt {
	if target.typ.kind != kindArray || source.typ.kind != kindArray {
		return c.assign(target, source)
	}
	if !slices.Equal(target.typ.dims, source.typ.dims) {
		c.errorf(target.at, "arrays of different sizes cannot be copied: %s and %s", target.description(), source.description())
		return nothing
	}
	count := target.typ.elements()
	var nth int
	var subscripts []*expr
	remaining := count
	for _, size := range target.typ.dims {
		remaining /= size
		stride := remaining
		subscripts = append(subscripts, integerExpr(func() int64 { return int64(nth/stride%size + 1) }))
	}
	copyOne := c.assign(c.elementOf(target, subscripts), c.elementOf(source, subscripts))
	return func() flow {
		for nth = range count {
			copyOne()
		}
		return flowNext
	}
}

func (c *compiler) elementOf(array *expr, subscripts []*expr) *expr {
	pick := c.arrayElement
	if array.place.field != nil {
		pick = c.fieldElement
	}
	element := pick(array, subscripts)
	element.at = array.at
	element.node = array.node
	return element
}
