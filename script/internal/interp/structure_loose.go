package interp

import (
	"slices"

	"amt/script/internal/syntax"
)

// A structure that holds a string has no positions, so it is no record. It only groups its members, each of
// which is a variable named structure.member.
var looseType = &dataType{kind: kindLoose, name: "structure"}

// isLoose reports whether d is a structure with a string in it, where that is allowed.
func (c *compiler) isLoose(d *syntax.Def) bool {
	if d.Type == nil || d.Type.Name.Key != "structure" || d.Dims != nil || d.Value != nil || d.Clauses != nil {
		return false
	}
	members := d.Type.Members
	return !slices.ContainsFunc(members, func(m *syntax.Def) bool { return m.Clause("redefines") != nil }) &&
		slices.ContainsFunc(members, func(m *syntax.Def) bool { return c.isString(m.Type) || c.isLoose(m) })
}

func (c *compiler) isString(t *syntax.Type) bool {
	if t != nil && t.Name.Key == "dct" {
		item := c.dictionaryItem(t.Item.Key)
		return item != nil && item.kind == kindText && item.length == 0
	}
	return t != nil && (t.Name.Key == "string" || t.Name.Key == "realstring")
}

// declareEach calls declare for one name of a definition or, if that is a loose structure, for each of its members.
func (c *compiler) declareEach(d *syntax.Def, name *syntax.Name, declare func(*syntax.Def, *syntax.Name) *variable) *variable {
	if !c.isLoose(d) || !c.checkExtras(d.Type, nil) || !c.spend(costOfMember, d.Pos) || !c.deeper(d.Pos, "structures") {
		return declare(d, name)
	}
	defer func() { c.depth-- }()
	whole := &variable{name: name, typ: looseType, parts: newScope(nil)}
	for _, def := range c.include(d.Type.Members) {
		def := *def
		def.Private = d.Private
		for _, inner := range def.Names {
			if inner.Key != "filler" {
				c.addPart(whole, inner, c.declareEach(&def, qualifiedName(name, inner), declare))
			}
		}
	}
	c.define(whole)
	return whole
}

func (c *compiler) addPart(whole *variable, name *syntax.Name, v *variable) {
	typ := v.typ
	if typ.kind == kindArray {
		typ = typ.elem
	}
	if typ.kind == kindList || typ.kind == kindClass || typ.kind == kindHost {
		c.errorf(name.Pos, "a structure cannot hold a value of type %s", typ)
	}
	parts := whole.parts
	v.inStructure, parts.variables[name.Key] = true, v
	c.scope.addShortName(name.Key, shortName{variable: v})
	if v.member != nil {
		parts.addShortNames(v)
	}
	if v.parts == nil {
		return
	}
	for key, inner := range v.parts.variables {
		parts.addShortName(key, shortName{variable: inner})
	}
	for key, deeper := range v.parts.shortNames {
		parts.shortNames[key] = append(parts.shortNames[key], deeper...)
	}
}

// useWhole is use, which knows plain variables, for what may be a loose structure.
func (c *compiler) useWhole(v *variable, use func(*variable) *expr) *expr {
	if v.parts == nil {
		return use(v)
	}
	return &expr{typ: looseType, loose: &looseRef{v.parts, use}}
}

// looseRef leads to the members of a loose structure, which may be that of an instance.
type looseRef struct {
	parts *scope
	use   func(*variable) *expr
}
