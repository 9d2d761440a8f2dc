package interp

import (
	"maps"
	"slices"

	"amt/script/internal/syntax"
)

// class is a type whose values are references to instances.
type class struct {
	name    *syntax.Name
	typ     *dataType
	module  *module
	scope   *scope      // its variables are the fields
	fields  []*variable // as declared; that of a structure has a member
	methods map[string]*routine
	// implements is the word IComparer, if the class has it. Its method compare then takes one instance.
	implements *syntax.Name
}

// instance is the value of a class; an empty reference is nil.
type instance struct{ fields []slot }

func classTable() table {
	return table{title: "Classes", members: map[string][]builtin{"class": {{
		name: "create", signature: "class.CREATE ()",
		help: "Returns a new instance, whose fields are blank, zero, false, empty or NIL unless they have a VALUE.",
		compile: func(c *call) *expr {
			class := c.self.typ.class
			return refExpr(class.typ, func() any { return class.create() })
		},
	}}}}
}

func (k *class) create() *instance {
	created := &instance{fields: make([]slot, len(k.fields))}
	for i, v := range k.fields {
		v.reset(&created.fields[i])
	}
	return created
}

func (k *class) memberNames() []string {
	return slices.Concat(slices.Sorted(maps.Keys(k.scope.variables)), slices.Sorted(maps.Keys(k.scope.shortNames)), slices.Sorted(maps.Keys(k.methods)))
}

// nameClass makes a class known, so that classes can refer to each other.
func (c *compiler) nameClass(d *syntax.Def, name *syntax.Name) {
	if old := c.findClass(name.Key); old != nil {
		c.duplicate(name, old.name)
		return
	}
	c.checkName(name)
	k := &class{name: name, module: c.module, scope: newScope(c.scope), methods: map[string]*routine{}}
	k.typ = &dataType{kind: kindClass, name: name.Text, class: k}
	k.scope.class = k
	c.scope.classes[name.Key] = k
	c.checkExtras(d.Type, nil)
	if d.Dims != nil || d.Value != nil {
		c.errorf(d.Pos, "a class has no size and no VALUE; its variables may")
	}
	if clause := d.Clause("implements"); c.checkClauses(d, "implements") && clause != nil {
		k.implements, _ = clause.Value.(*syntax.Name)
		if k.implements == nil || k.implements.Key != "icomparer" {
			c.errorf(start(clause.Value), "a class can implement IComparer only")
			k.implements = nil
		}
	}
}

func (c *compiler) declareFields(d *syntax.Def, name *syntax.Name) {
	k := c.scope.classes[name.Key]
	if k == nil || k.name != name {
		return
	}
	field := func(def *syntax.Def, name *syntax.Name) *variable {
		v := c.declareVariable(def, name, false)
		v.slot = nil
		v.index = len(k.fields)
		v.private = def.Private
		k.fields = append(k.fields, v)
		return v
	}
	c.within(position{module: c.module, scope: k.scope}, func() {
		for _, def := range c.include(d.Type.Members) {
			for _, name := range def.Names {
				c.declareEach(def, name, field)
			}
		}
	})
}

func (c *compiler) declareMethod(r *routine) {
	owner, name := r.def.Class, r.def.Name
	k := c.findClass(owner.Key)
	switch {
	case k == nil:
		c.unknown(owner, "class")
		return
	case k.module != c.module:
		c.errorf(owner.Pos, "the methods of %s belong in the file that defines it, %s", owner.Text, k.name.Source.Name)
	case k.methods[name.Key] != nil:
		c.duplicate(name, k.methods[name.Key].def.Name)
	case k.scope.variables[name.Key] != nil:
		c.duplicate(name, k.scope.variables[name.Key].name)
	case name.Key == "create":
		c.errorf(name.Pos, "every class has CREATE already; give this method another name")
	default:
		k.methods[name.Key] = r
	}
	r.class = k
	r.name = k.name.Text + "." + name.Text
	r.scope = newScope(k.scope)
}

// checkComparer checks that a class that implements IComparer has the method for it.
func (c *compiler) checkComparer(k *class) {
	const form = "PUBLIC ROUTINE %[1]s.compare (other : %[1]s) : integer"
	switch r := k.methods["compare"]; {
	case k.implements == nil || r != nil && r.def.Broken:
	case r == nil:
		c.errorf(k.implements.Pos, "%[1]s implements IComparer, so it needs "+form, k.name.Text)
	case len(r.params) != 2 || !r.params[1].typ.same(k.typ) || r.params[1].byRef || r.result == nil || r.result.typ.kind != kindNumber:
		c.errorf(r.def.Name.Pos, "for IComparer this must be "+form, k.name.Text)
	}
}

// instance returns the closure that yields the instance that e refers to, and stops the run if there is none.
func (c *compiler) instance(e *expr, pos syntax.Pos) func() *instance {
	m, get := c.m, pointer[instance](e)
	return func() *instance {
		value := get()
		if value == nil {
			m.fail(pos, "%s is NIL; give it an instance first, with %s.create ()", e.name(), e.typ)
		}
		return value
	}
}

func (c *compiler) inMethodOf(k *class) bool { return c.routine != nil && c.routine.class == k }

// field compiles a field of the instance self.
func (c *compiler) field(self *expr, v *variable, pos syntax.Pos) *expr {
	if v.private && !c.inMethodOf(self.typ.class) {
		c.errorf(pos, "%s is private to the class %s", v.name.Text, self.typ)
	}
	if v.typ.kind == kindBad {
		return badExpr()
	}
	get, index := c.instance(self, pos), v.index
	return c.useAt(v, location{find: func() *slot { return &get().fields[index] }}, pos)
}

// classMember compiles a field of c.self, or a member of one of its structures. It returns nil if there is none.
func (c *call) classMember() *expr {
	return c.lookUpIn(c.self.typ.class.scope, c.name, func(v *variable) *expr { return c.field(c.self, v, c.at) })
}

func (c *call) method(r *routine) *expr {
	switch {
	case r.isPublic():
	case !c.inMethodOf(r.class):
		c.errorf(c.at, "%s is private; write PUBLIC before its ROUTINE at %s", r.name, r.def.Name.Pos)
	case !c.routine.isPublic():
		c.errorf(c.at, "%s is private, so only a public routine of %s can call it; write PUBLIC before its ROUTINE at %s", r.name, r.class.name.Text, r.def.Name.Pos)
	}
	return c.invoke(r)
}
