package interp

import (
	"maps"
	"slices"
	"strings"

	"amt/internal/base/suggest"
	"amt/script/internal/syntax"
)

// reference compiles a name or a member, with its arguments and RESULTOKTO if it has them.
func (c *compiler) reference(x syntax.Expr, target *dataType) *expr {
	use := &call{compiler: c, target: target}
	redirected, _ := x.(*syntax.ResultOK)
	if redirected != nil {
		x = redirected.X
		use.redirect = redirected.Target
	}
	withArgs, _ := x.(*syntax.Call)
	if withArgs != nil {
		x = withArgs.Fun
		use.args = withArgs.Args
	}
	var e *expr
	switch x := x.(type) {
	case *syntax.Name:
		use.at = x.Pos
		use.name = x
		e = use.named(withArgs != nil)
	case *syntax.Member:
		use.at = x.Pos
		use.name = x.Name
		e = use.member(x.X, withArgs != nil)
	default:
		e = c.expr(x)
		if withArgs != nil {
			return c.mismatch(e, "a routine")
		}
	}
	if redirected != nil && !use.reports && !e.isBad() {
		c.errorf(redirected.Pos, "%s reports no status for RESULTOKTO to take", describe(x))
	}
	return e
}

// named compiles a bare name. With parentheses it means a routine even if a variable has that name.
func (c *call) named(parens bool) *expr {
	key := c.name.Key
	if !parens {
		if e := c.lookUp(c.name); e != nil {
			return e
		}
	}
	if r := c.ownRoutine(key); r != nil {
		if r.class != nil {
			c.self = c.use(c.routine.self, c.at)
			return c.method(r)
		}
		return c.invoke(r)
	}
	hidden := c.isVariable(key)
	if !hidden && c.folder.units[key] != nil {
		return c.invoke(c.mainOf(c.name))
	}
	if b := findBuiltin(c.lib.items, key); b != nil {
		e := c.builtin(b)
		e.called = false
		return e
	}
	if b := findBuiltin(c.lib.functions, key); b != nil && (hidden || !c.yieldsToLibrary(b)) {
		// Without its arguments, the name may be that of a print field, such as length.
		if !parens && b.min > 0 {
			if e := c.barePrintField(c.name); e != nil {
				return e
			}
		}
		return c.builtin(b)
	}
	if hidden {
		c.errorf(c.at, "%s is a variable, not a routine; subscripts stand in [ ]", c.name.Text)
		return badExpr()
	}
	if r, found := c.publicRoutine(c.name); found {
		return c.invoke(r)
	}
	if c.findClass(key) != nil {
		c.errorf(c.at, "%s is a class; make an instance with %[1]s.create ()", c.name.Text)
		return badExpr()
	}
	if parens {
		return c.unknown(c.name, "routine")
	}
	if e := c.barePrintField(c.name); e != nil {
		return e
	}
	return c.unknown(c.name, "name")
}

// member compiles owner.name.
func (c *call) member(owner syntax.Expr, parens bool) *expr {
	if name, ok := owner.(*syntax.Name); ok {
		if e := c.qualified(name); e != nil {
			return e
		}
	}
	c.self = c.owner(owner)
	typ, key := c.self.typ, c.name.Key
	entries := c.lib.membersOf(typ)
	entry := findBuiltin(entries, key)
	if !parens || entry == nil {
		if e := c.ownMember(parens); e != nil {
			return e
		}
	}
	if typ.kind == kindClass && typ.class.methods[key] != nil {
		return c.method(typ.class.methods[key])
	}
	if entry != nil {
		return c.builtin(entry)
	}
	if typ.kind != kindBad && !c.refuseMember(typ, c.name) {
		names := append(c.self.memberNames(), builtinNames(entries)...)
		hint := c.subtractionHint(c.name.Text, func(key string) bool { return containsFold(names, key) })
		if hint == "" {
			hint = suggest.Hint(c.name.Text, names)
		}
		c.errorf(c.at, "%s (%s) has no member %s%s", c.self.name(), typ, c.name.Text, hint)
	}
	return badExpr()
}

// qualified compiles class.create and global.routine. It returns nil if owner is neither.
func (c *call) qualified(owner *syntax.Name) *expr {
	class := c.findClass(owner.Key)
	hidden := c.isVariable(owner.Key)
	switch {
	case class != nil && c.name.Key == "create":
		c.self = &expr{typ: class.typ}
		return c.builtin(findBuiltin(c.lib.members["class"], "create"))
	case !hidden && c.folder.units[owner.Key] != nil:
		return c.invoke(c.routineOf(owner, c.name))
	}
	return nil
}

// ownMember compiles a member that the program declared, or returns nil.
func (c *call) ownMember(parens bool) *expr {
	var e *expr
	switch typ := c.self.typ; {
	case typ.kind == kindClass:
		if !parens || typ.class.methods[c.name.Key] == nil {
			e = c.classMember()
		}
	case c.self.loose != nil:
		e = c.lookUpIn(c.self.loose.parts, c.name, c.self.loose.use)
	case typ.kind == kindHost && typ.host.field != nil:
		e = typ.host.field(c)
	case c.self.place != nil && c.self.place.field != nil:
		e = c.structureMember(c.self, c.name)
	}
	if e != nil && parens && !e.isBad() {
		c.errorf(c.at, "%s is a field, not a routine; subscripts stand in [ ]", c.name.Text)
		return badExpr()
	}
	return e
}

func (e *expr) memberNames() []string {
	switch typ := e.typ; {
	case typ.kind == kindClass:
		return typ.class.memberNames()
	case e.loose != nil:
		return slices.Sorted(maps.Keys(e.loose.parts.variables))
	case typ.kind == kindHost && typ.host.fieldNames != nil:
		return typ.host.fieldNames(typ)
	case e.place != nil && e.place.field != nil:
		return e.place.field.member.names()
	}
	return nil
}

func containsFold(names []string, key string) bool {
	for _, name := range names {
		if strings.EqualFold(name, key) {
			return true
		}
	}
	return false
}
