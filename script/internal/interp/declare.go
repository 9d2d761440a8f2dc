package interp

import (
	"bytes"
	"slices"

	"amt/script/internal/syntax"
)

// declare adds the definitions of a module or routine to the current scope. Kinds are taken in turn,
// so that sections may come in any order.
func (c *compiler) declare(defs []*syntax.Def) {
	defs = slices.DeleteFunc(c.include(defs), func(d *syntax.Def) bool { return !c.checkSection(d) })
	defs = c.liftRedefinedFields(defs)
	isClass := func(d *syntax.Def) bool { return d.Type != nil && d.Type.Name.Key == "class" }
	var hosts []*declaration
	overlaid := redefinedNames(defs)
	noteSharedNames(defs, overlaid)
	each := func(wanted func(*syntax.Def) bool, declare func(*syntax.Def, *syntax.Name)) {
		for _, d := range defs {
			for i := 0; i < len(d.Names) && wanted(d); i++ {
				declare(d, d.Names[i])
			}
		}
	}
	in := func(sections ...string) func(*syntax.Def) bool {
		return func(d *syntax.Def) bool { return slices.Contains(sections, d.Section) && !isClass(d) }
	}
	plain := func(d *syntax.Def, name *syntax.Name) *variable {
		v := c.declareVariable(d, name, overlaid[name.Key])
		if v.typ.kind == kindHost {
			hosts = append(hosts, &declaration{compiler: c, def: d, variable: v, typ: v.typ})
		}
		return v
	}
	declareOne := func(d *syntax.Def, name *syntax.Name) {
		switch {
		case d.Section == "const" && !c.isLoose(d):
			c.declareConstant(d, name, overlaid[name.Key])
		case overlaid[name.Key]:
			plain(d, name)
		default:
			c.declareEach(d, name, plain)
		}
	}
	each(isClass, c.nameClass)
	each(in("dictionary"), c.declareItem)
	each(in("const"), declareOne)
	each(isClass, c.declareFields)
	each(in("var", "retained_var"), declareOne)
	c.shareLayouts(defs)
	each(in("booleans"), c.declareBoolean)
	// Those with arguments go last: an index or a query refers to a file.
	slices.SortStableFunc(hosts, func(a, b *declaration) int { return min(len(a.def.Type.Args), 1) - min(len(b.def.Type.Args), 1) })
	for _, d := range hosts {
		d.variable.reset = c.initializer(d.variable, d.def)
	}
}

func (c *compiler) checkSection(d *syntax.Def) bool {
	isClass := d.Type != nil && d.Type.Name.Key == "class"
	switch {
	case c.routine != nil && (isClass || d.Section != "const" && d.Section != "var" && d.Section != "booleans"):
		c.errorf(d.Pos, "a routine has CONST, VAR and BOOLEANS only; define this between BEGIN_DEFINITIONS and END_DEFINITIONS")
	case d.Section == "type" && d.Type != nil && !isClass:
		c.errorf(d.Pos, "the TYPE section holds classes only; name other types in a DICTIONARY section")
	default:
		return true
	}
	return false
}

// declareItem adds an item to the dictionary.
func (c *compiler) declareItem(d *syntax.Def, name *syntax.Name) {
	typ := c.definedType(d)
	switch {
	case typ.kind == kindBad:
	case c.dictionaryItem(name.Key) != nil:
		c.errorf(name.Pos, "the dictionary already has an item %s", name.Text)
	case !typ.isPlain() && typ.name != "date" || d.Value != nil || d.Dims != nil || d.Clause("redefines") != nil:
		c.errorf(name.Pos, "a dictionary item gives a plain type and perhaps a FORMAT, nothing more")
		typ = badType
	}
	c.scope.dictionary[name.Key] = typ
}

func (c *compiler) declareConstant(d *syntax.Def, name *syntax.Name, overlaid bool) {
	if d.Type != nil && (d.Dims != nil || overlaid || holdsRecord(d)) {
		c.declareVariable(d, name, overlaid)
		return
	}
	value := badExpr()
	switch typ := c.definedType(d); {
	case d.Value != nil && d.Type == nil:
		value = c.constant(d.Value)
	case typ.kind == kindBad:
	case !typ.isPlain():
		c.errorf(name.Pos, "a constant cannot be of type %s", typ)
	case d.Value == nil:
		c.errorf(name.Pos, "a constant needs a VALUE")
	default:
		s := new(slot)
		target := scratch(typ, s, name.Text, name.Pos)
		if c.storeConstant(target, d.Value) {
			value = constantOf(target)
		}
	}
	c.define(&variable{name: name, typ: value.typ, computed: value.derive})
}

// constantOf returns the present value of a plain variable.
func constantOf(e *expr) *expr {
	switch e.typ.kind {
	case kindNumber:
		return numberConstant(e.typ, e.asDecimal()())
	case kindBool:
		return boolConstant(e.truth())
	default:
		return textConstant(e.typ, bytes.Clone(e.text()))
	}
}

// constant compiles an expression whose value must be known now.
func (c *compiler) constant(x syntax.Expr) *expr {
	e := c.expr(x)
	if !e.constant && !e.isBad() {
		c.errorf(e.at, "expected a literal or a constant here")
		return badExpr()
	}
	return e
}

// storeConstant gives target the value of x while the program is being checked.
func (c *compiler) storeConstant(target *expr, x syntax.Expr) bool {
	faults := c.faults
	value := c.constant(x)
	store := c.assign(target, value)
	return !value.isBad() && !target.isBad() && c.faults == faults && c.now(value.at, func() { store() })
}

// now runs f while the program is being checked; what would stop a run is a fault at pos.
func (c *compiler) now(pos syntax.Pos, f func()) bool {
	err := c.m.catch(f)
	if err != nil {
		c.errorf(pos, "%v", cause(err))
	}
	return err == nil
}

// declareBoolean defines a boolean function. It is compiled on first use, when the routines are known.
func (c *compiler) declareBoolean(d *syntax.Def, name *syntax.Name) {
	var condition *expr
	here, busy := c.position, false
	compile := func() *expr {
		switch {
		case condition != nil:
		case busy:
			c.errorf(name.Pos, "%s depends on itself", name.Text)
			return badExpr()
		case d.Value == nil || !c.deeper(name.Pos, "boolean functions"):
			condition = badExpr()
		default:
			busy = true
			c.within(here, func() { condition = c.want(c.expr(d.Value), kindBool) })
			c.depth--
		}
		if condition.impure {
			c.calls++
		}
		use := condition.derive()
		use.place = &place{readOnly: "a boolean function"}
		return use
	}
	c.define(&variable{name: name, typ: boolType, computed: compile})
	c.later = append(c.later, func() { compile() })
}

func holdsRecord(d *syntax.Def) bool {
	return d.Type != nil && (d.Type.Name.Key == "structure" || d.Type.Name.Key == "copybook") || d.Clause("redefines") != nil
}

// declareVariable defines a variable. One of a host type still lacks its reset function.
func (c *compiler) declareVariable(d *syntax.Def, name *syntax.Name, overlaid bool) *variable {
	v := &variable{name: name, typ: badType, slot: new(slot), local: c.routine != nil, retained: d.Section == "retained_var"}
	if d.Section == "const" {
		v.readOnly = "a constant"
	}
	if d.Type != nil && (holdsRecord(d) || overlaid) {
		c.declareRecord(v, d, overlaid)
	} else {
		v.typ = c.arrayOf(c.definedType(d), d.Dims)
		c.checkPlacement(v, d)
		if v.typ.kind != kindHost {
			v.reset = c.initializer(v, d)
		}
	}
	c.define(v)
	c.lint.noteDeclared(v, d)
	if v.reset != nil || v.typ.kind == kindHost {
		c.keep(v)
	}
	return v
}

// keep gives v its initial value at the start of the run or, in a routine, of each call.
func (c *compiler) keep(v *variable) {
	switch {
	case c.scope.class != nil:
		v.slot = nil
	case c.routine != nil:
		c.routine.locals = append(c.routine.locals, v)
	default:
		c.statics = append(c.statics, v)
	}
}

func (c *compiler) checkPlacement(v *variable, d *syntax.Def) {
	typ := v.typ
	switch {
	case typ.kind == kindList && v.retained:
		c.errorf(d.Pos, "a list cannot be retained; define it under VAR")
	case c.scope.class != nil && (typ.kind == kindHost || typ.kind == kindArray && typ.elem.kind == kindHost):
		c.errorf(d.Type.Name.Pos, "a member of a class cannot be of type %s", typ)
	case typ.kind == kindHost && v.local && typ.host.usage&asLocal == 0:
		c.errorf(d.Type.Name.Pos, "a routine cannot have its own %s; define it between BEGIN_DEFINITIONS and END_DEFINITIONS", typ)
	default:
		return
	}
	v.typ = badType
}
