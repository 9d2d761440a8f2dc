package interp

import (
	"amt/script/internal/syntax"
)

// routine is a routine or a method.
type routine struct {
	name     string // as the call stack shows it
	def      *syntax.Routine
	module   *module
	class    *class
	scope    *scope
	self     *variable
	params   []*variable // self first, if there is one
	required int         // how many of them a call must give
	locals   []*variable // the result too
	result   *variable
	labels   map[string]*label
	body     stmt
	point    *safePoint
	storage  int64 // the memory of its variables, and how deep its code nests; see cost
	levels   int

	active   int  // how many calls of it are under way
	returned slot // the result of the call that ended last
}

func (r *routine) isPublic() bool { return r.def.Access == "public" }

// ownRoutine returns the method or routine that a bare name stands for here, or nil.
func (c *compiler) ownRoutine(key string) *routine {
	if c.routine != nil && c.routine.class != nil && c.routine.class.methods[key] != nil {
		return c.routine.class.methods[key]
	}
	return c.module.routines[key]
}

// declareRoutine makes a routine known to its callers. Its body is compiled later.
func (c *compiler) declareRoutine(def *syntax.Routine) *routine {
	r := &routine{name: def.Name.Text, def: def, module: c.module, scope: newScope(c.scope), labels: map[string]*label{}}
	r.point = c.safePoint(def.Name.Pos)
	if def.Class != nil {
		c.declareMethod(r)
	} else if def.Name.Key != "" {
		c.nameRoutine(r)
	}
	c.within(r.position(), func() {
		if r.class != nil {
			r.self = c.parameter(&syntax.Param{Name: &syntax.Name{Pos: def.Class.Pos, Text: "self", Key: "self"}}, r.class.typ)
			r.self.readOnly = "the method's own instance"
		}
		c.declareHeading(r)
	})
	c.checkInterrupt(r)
	c.lint.noteRoutine(r)
	c.pending = append(c.pending, r)
	return r
}

func (r *routine) position() position {
	return position{module: r.module, routine: r, scope: r.scope, labels: r.labels}
}

func (c *compiler) nameRoutine(r *routine) {
	name, mod := r.def.Name, c.module
	switch {
	case mod.routines[name.Key] != nil:
		c.duplicate(name, mod.routines[name.Key].def.Name)
		return
	case mod == c.globals:
		c.errorf(name.Pos, "globals.lion holds definitions and the methods of its classes; put %s in a global routine", name.Text)
	case mod.scope.variables[name.Key] != nil:
		c.duplicate(name, mod.scope.variables[name.Key].name)
	case syntax.Reserved(name.Key):
		c.errorf(name.Pos, "%s is a reserved word; choose another name", name.Text)
	case name.Key != "main" && c.folder.units[name.Key] != nil:
		c.errorf(name.Pos, "%s is already the name of a global routine (%s)", name.Text, c.folder.units[name.Key].path)
	case r.isPublic() && mod == c.report && c.folder.report == nil:
		c.errorf(name.Pos, "PUBLIC ROUTINE belongs in a global routine (a file in a --lib folder), or in a class")
	}
	mod.routines[name.Key] = r
	if name.Key == "main" {
		mod.main = r
	}
	if mod != c.report {
		r.name = mod.name + "." + r.name
	}
}

func (c *compiler) declareHeading(r *routine) {
	def := r.def
	if def.Result != nil {
		name := &syntax.Name{Pos: def.Result.Name.Pos, Text: "result", Key: "result"}
		r.result = &variable{name: name, typ: c.headingType(def, def.Result, asResult), slot: new(slot), local: true}
		r.result.reset = c.initializer(r.result, &syntax.Def{Pos: name.Pos, Type: def.Result})
		c.define(r.result)
		c.keep(r.result)
	}
	optional := false
	for _, p := range def.Params {
		use := asParam
		if p.Mode == "var" {
			use = asVarParam
		}
		typ := c.headingType(def, p.Type, use)
		if typ.kind == kindList && p.Mode != "var" {
			c.errorf(p.Name.Pos, "a list is passed by reference only: write VAR before %s", p.Name.Text)
		}
		if optional && !p.Optional && !def.Broken {
			c.errorf(p.Name.Pos, "%s follows an OPTIONAL parameter; only the last parameters can be optional", p.Name.Text)
		}
		optional = optional || p.Optional
		c.parameter(p, typ)
	}
}

// headingType resolves the type of a parameter or a result.
func (c *compiler) headingType(def *syntax.Routine, t *syntax.Type, use usage) *dataType {
	if def.Broken {
		return badType
	}
	typ := c.resolveType(withParameterLength(t, use))
	if typ.kind == kindStructure || typ.kind == kindHost && typ.host.usage&use == 0 {
		role := map[usage]string{asParam: "a parameter", asVarParam: "a VAR parameter", asResult: "a result"}[use]
		c.errorf(t.Name.Pos, "%s cannot be of type %s", role, typ)
		return badType
	}
	return typ
}

// withParameterLength reads the length that the manual allows after any parameter's type. It bounds a string
// that is passed by value; elsewhere it says nothing.
func withParameterLength(t *syntax.Type, use usage) *syntax.Type {
	own := *t
	switch key := t.Name.Key; {
	case t.Length == 0 || t.Scale > 0 || use == asResult:
	case key == "string" && use == asParam:
		own.Name = &syntax.Name{Pos: t.Name.Pos, Text: t.Name.Text, Key: "alpha"}
	case key == "string" || key == "integer" || key == "boolean":
		own.Length = 0
	}
	return &own
}

func (c *compiler) parameter(p *syntax.Param, typ *dataType) *variable {
	r := c.routine
	v := &variable{name: p.Name, typ: typ, slot: new(slot), local: true, byRef: p.Mode == "var"}
	v.reset = c.initializer(v, &syntax.Def{Pos: p.Name.Pos, Type: p.Type})
	blank := v.reset
	if v.byRef {
		v.reset = func(s *slot) {
			target := new(slot)
			blank(target)
			s.ref = target
		}
	}
	if p.Mode == "const" {
		v.readOnly = "a CONST parameter"
	}
	c.define(v)
	r.params = append(r.params, v)
	if !p.Optional {
		r.required = len(r.params)
	}
	return v
}

func (c *compiler) checkInterrupt(r *routine) {
	def := r.def
	switch {
	case !def.Interrupt:
	case def.Name.Key == "main":
		c.errorf(def.Name.Pos, "MAIN cannot be the INTERRUPT routine")
	case len(def.Params) > 0 || def.Result != nil || def.Class != nil:
		c.errorf(def.Name.Pos, "an INTERRUPT routine has no parameters, no result and no class")
	case c.module != c.report:
		c.errorf(def.Name.Pos, "only a report can have an INTERRUPT routine")
	case c.module.interrupt != nil:
		c.errorf(def.Name.Pos, "only one routine can be INTERRUPT, and %s already is", c.module.interrupt.name)
	default:
		c.module.interrupt = r
	}
}

func (c *compiler) compileBody(r *routine) {
	c.within(r.position(), func() {
		c.declare(r.def.Defs)
		r.storage += int64(len(r.params)+len(r.locals)) * costOfSlot
		r.body = c.block(r.def.Body)
	})
}

// call runs r. It takes the values out of args, which has a slot for each parameter, and leaves the
// result in r.returned.
func (m *machine) call(r *routine, site syntax.Pos, args []slot) {
	r.active++
	if r.active > 1 {
		m.save(r.params)
		m.save(r.locals)
	}
	m.push(frame{routine: r, site: site, cost: r.cost(), saved: len(m.saved)})
	for i, p := range r.params {
		*p.slot, args[i] = args[i], *p.slot // each keeps a text buffer to use again
	}
	for _, v := range r.locals {
		v.reset(v.slot)
	}
	m.poll(r.point)
	r.body()
	m.leave()
}

// leave ends the innermost frame.
func (m *machine) leave() {
	f := &m.frames[len(m.frames)-1]
	r := f.routine
	m.load -= f.cost
	m.frames = m.frames[:len(m.frames)-1]
	if r == nil {
		return
	}
	if r.result != nil {
		r.returned, *r.result.slot = *r.result.slot, r.returned
	}
	r.active--
	if r.active > 0 {
		m.restore(r.locals)
		m.restore(r.params)
	}
}

func (m *machine) save(variables []*variable) {
	for _, v := range variables {
		m.saved = append(m.saved, *v.slot)
		*v.slot = slot{}
	}
}

func (m *machine) restore(variables []*variable) {
	base := len(m.saved) - len(variables)
	for i, v := range variables {
		*v.slot = m.saved[base+i]
	}
	m.saved = m.saved[:base]
}
