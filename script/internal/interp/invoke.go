package interp

import (
	"slices"

	"amt/script/internal/syntax"
)

// site is one call of a routine in the source.
type site struct {
	args    []slot // where the arguments are put together
	prepare []stmt // one for each of them
	loans   []*loan
}

// loan passes a variable of the caller by reference. A recursive call would move that variable aside, so the
// routine works on a stand-in that is copied back; nothing else can see the variable meanwhile.
type loan struct {
	variable *variable
	params   []int
	standIns []*slot // by depth of recursion
	depth    int
}

// invoke compiles a call of r, which is nil after a fault.
func (c *call) invoke(r *routine) *expr {
	if r == nil || r.def.Broken || !c.checkArgumentCount(r) {
		for _, arg := range c.args {
			if _, empty := arg.(*syntax.Empty); !empty {
				c.expr(arg)
			}
		}
		return badExpr()
	}
	s := &site{args: make([]slot, len(r.params))}
	for i := range r.params {
		s.prepare = append(s.prepare, c.argument(r, s, i))
	}
	c.calls++
	run := c.runner(r, s)
	e := action(run)
	if r.result != nil {
		e = load(r.result.typ, location{find: func() *slot { run(); return &r.returned }})
		e.place = nil
	}
	e.called = true
	return e
}

// unwritten returns how many parameters of r are not written in a call.
func (r *routine) unwritten() int {
	if r.self != nil {
		return 1
	}
	return 0
}

func (c *call) checkArgumentCount(r *routine) bool {
	least := r.required - r.unwritten()
	most := len(r.params) - r.unwritten()
	if len(c.args) < least || len(c.args) > most {
		c.errorf(c.at, "%s takes %s, not %d (see %s)", r.name, argumentCount(least, most), len(c.args), r.def.Name.Pos)
		return false
	}
	return true
}

// argument compiles what fills parameter i.
func (c *call) argument(r *routine, s *site, i int) stmt {
	p := r.params[i]
	into := &s.args[i]
	n := i - r.unwritten()
	switch {
	case n < 0:
		self := c.instance(c.self, c.at)
		return func() flow { into.ref = self(); return flowNext }
	case !c.has(n) && i >= r.required:
		return func() flow { p.reset(into); return flowNext }
	}
	value := c.value(n)
	if value.isBad() || p.typ.kind == kindBad {
		return nothing
	}
	if !p.byRef {
		return c.store(scratch(p.typ, into, "the parameter "+p.name.Text, value.at), value)
	}
	if !c.checkReference(p, value) {
		return nothing
	}
	if value.place != nil {
		c.noteChanged(value)
	}
	if p.typ.kind == kindList {
		holder, list := new(slot), value.ref
		return func() flow { // a list is shared, and assignment never replaces it
			if l := list(); holder.ref != l {
				holder = &slot{ref: l}
			}
			into.ref = holder
			return flowNext
		}
	}
	if v := value.place.variable; v != nil && v.local && !v.byRef {
		s.lend(v, i)
		if v.watch != nil { // The routine may read the status, which the watch would not see.
			return value.discard()
		}
		return nothing
	}
	find := value.place.find
	return func() flow { into.ref = find(); return flowNext }
}

// checkReference applies the manual's rules for the argument of a VAR parameter.
func (c *call) checkReference(p *variable, value *expr) bool {
	place, name := value.place, p.name.Text
	switch {
	case p.typ.kind == kindList && place == nil && p.typ.same(value.typ):
		return true
	case place == nil || place.set != nil:
		c.errorf(value.at, "the VAR parameter %s needs a variable", name)
	case place.readOnly != "":
		c.errorf(value.at, "%s is %s, and cannot be passed to the VAR parameter %s", value.name(), place.readOnly, name)
	case place.part != "" || place.field != nil:
		part := place.part
		if part == "" {
			part = "a structure"
		}
		c.errorf(value.at, "%s is %s, and cannot be passed to the VAR parameter %s", value.name(), part, name)
	case !p.typ.same(value.typ):
		c.errorf(value.at, "the VAR parameter %s needs exactly %s, but %s", name, p.typ, value.description())
	default:
		return true
	}
	return false
}

func (s *site) lend(v *variable, param int) {
	i := slices.IndexFunc(s.loans, func(l *loan) bool { return l.variable == v })
	if i < 0 {
		i = len(s.loans)
		s.loans = append(s.loans, &loan{variable: v})
	}
	s.loans[i].params = append(s.loans[i].params, param)
}

func (l *loan) begin(args []slot) {
	if l.depth == len(l.standIns) {
		l.standIns = append(l.standIns, new(slot))
	}
	standIn := l.standIns[l.depth]
	l.depth++
	*standIn = *l.variable.slot
	for _, i := range l.params {
		args[i].ref = standIn
	}
}

func (l *loan) end() {
	l.depth--
	*l.variable.slot = *l.standIns[l.depth]
}

// runner returns the function that makes the call.
func (c *call) runner(r *routine, s *site) func() {
	m := c.m
	pos := c.at
	prepare := sequence(s.prepare)
	if c.lastImpure+r.unwritten() > 1 {
		prepare = m.prepareAside(s)
	}
	if len(s.loans) == 0 && !r.module.isGlobalRoutine {
		return func() { prepare(); m.call(r, pos, s.args) }
	}
	within := r.module == c.module
	return func() {
		prepare()
		for _, l := range s.loans {
			l.begin(s.args)
		}
		exited := false
		if r.module.exits {
			exited = m.callExitable(r, pos, s.args)
		} else {
			m.call(r, pos, s.args)
		}
		for _, l := range s.loans {
			l.end()
		}
		if exited && within {
			m.exitCall()
		}
	}
}

// prepareAside keeps the arguments safe from one that calls a routine, and so may come back to this site.
func (m *machine) prepareAside(s *site) stmt {
	return func() flow {
		base := len(m.saved)
		for i, prepare := range s.prepare {
			prepare()
			m.saved = append(m.saved, s.args[i])
			s.args[i] = slot{}
		}
		copy(s.args, m.saved[base:])
		m.saved = m.saved[:base]
		return flowNext
	}
}
