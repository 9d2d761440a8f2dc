package interp

import (
	"maps"
	"slices"
	"strings"

	"amt/internal/base/suggest"
	"amt/script/internal/syntax"
)

// module is the report, a global routine, or the global definitions.
type module struct {
	name            string
	scope           *scope
	routines        map[string]*routine
	main, interrupt *routine
	isGlobalRoutine bool
	exits           bool // it has an EXIT MODULE
}

func newModule(name string, outer *scope) *module {
	return &module{name: name, scope: newScope(outer), routines: map[string]*routine{}}
}

// load declares all that a file and its insertables hold.
func (c *compiler) load(mod *module, file *syntax.File) {
	defs := slices.Clone(file.Defs)
	routines := slices.Clone(file.Routines)
	for _, inserted := range c.insertablesOf(file) {
		defs = append(defs, inserted.Defs...)
		routines = append(routines, inserted.Routines...)
	}
	c.within(position{module: mod, scope: mod.scope}, func() {
		c.declare(joinPrintLayouts(defs))
		for _, def := range routines {
			c.declareRoutine(def)
		}
	})
	for _, key := range slices.Sorted(maps.Keys(mod.scope.classes)) {
		c.checkComparer(mod.scope.classes[key])
	}
}

func hasMain(file *syntax.File) bool {
	return slices.ContainsFunc(file.Routines, func(r *syntax.Routine) bool { return r.Class == nil && r.Name.Key == "main" })
}

// loadReport takes statements outside any routine as the main routine of a report that has none.
func (c *compiler) loadReport(file *syntax.File) {
	top := syntax.Pos{Source: file.Source}
	if u := c.folder.report; u != nil && slices.ContainsFunc(file.Routines, isOffered) {
		// A global routine is checked on its own, and the others may call it back.
		u.file = file
		u.module = c.report
		c.folder.units[strings.ToLower(u.name)] = u
	}
	if hasMain(file) {
		c.refuseLooseStatements(file)
	} else {
		c.refuseForm(file)
		if len(file.Body) == 0 && c.sound() && c.folder.report == nil {
			c.errorf(top, noMainMessage)
		}
		file.Routines = append(file.Routines, &syntax.Routine{Name: &syntax.Name{Pos: top, Text: "main", Key: "main"}, Body: file.Body})
	}
	c.load(c.report, file)
	if main := c.report.main; main != nil && main.required > 0 && c.folder.report == nil {
		c.errorf(main.def.Name.Pos, "the MAIN of a report has no parameters; it finds the text of --param in SI-PARAM")
	}
}

func (c *compiler) refuseLooseStatements(file *syntax.File) {
	if len(file.Body) > 0 {
		c.errorf(file.Body[0].Position(), "this statement belongs between BEGIN_ROUTINE and END_ROUTINE")
	}
}

func (c *compiler) loadGlobals() {
	if u := c.folder.globals; u != nil {
		file := c.parsed(u)
		c.refuseLooseStatements(file)
		c.load(c.globals, file)
	}
}

// globalRoutine returns the module that a name stands for, or nil after a fault.
func (c *compiler) globalRoutine(name *syntax.Name) *module {
	u := c.folder.units[name.Key]
	if u.module != nil {
		return u.module
	}
	file := c.parsed(u)
	switch {
	case u.shape() == includable:
		c.errorf(name.Pos, "%s holds definitions; include it by writing %[1]s () among the definitions", name.Text)
		return nil
	case u.shape() == insertable:
		c.errorf(name.Pos, "%s is an insertable: write %[1]s () as a statement of its own, without arguments", name.Text)
		return nil
	case !hasMain(file):
		c.errorf(syntax.Pos{Source: file.Source}, "a global routine needs a ROUTINE MAIN, even if it is empty")
	}
	c.refuseLooseStatements(file)
	u.module = newModule(u.name, c.globals.scope)
	u.module.isGlobalRoutine = true
	c.load(u.module, file)
	return u.module
}

func (c *compiler) mainOf(name *syntax.Name) *routine {
	if mod := c.globalRoutine(name); mod != nil {
		return mod.main
	}
	return nil
}

// routineOf returns owner.name, or nil after a fault.
func (c *compiler) routineOf(owner, name *syntax.Name) *routine {
	mod := c.globalRoutine(owner)
	if mod == nil {
		return nil
	}
	r := mod.routines[name.Key]
	switch {
	case r == nil && mod.scope.variables[name.Key] != nil:
		c.errorf(name.Pos, "%s is private to the global routine %s; give that a PUBLIC ROUTINE that returns it", name.Text, owner.Text)
	case r == nil:
		c.errorf(name.Pos, "the global routine %s has no routine %s%s", owner.Text, name.Text, suggest.Hint(name.Text, slices.Sorted(maps.Keys(mod.routines))))
	case !r.isPublic() && r != mod.main && mod != c.module:
		c.errorf(name.Pos, "%s is private; write PUBLIC before its ROUTINE at %s", r.name, r.def.Name.Pos)
	default:
		return r
	}
	return nil
}

// owners returns the global routines that have a routine of that name.
func (c *compiler) owners(name *syntax.Name) (public, private []*syntax.Name) {
	named := func(def *syntax.Routine) bool { return def.Class == nil && def.Name.Key == name.Key }
	for _, key := range slices.Sorted(maps.Keys(c.folder.units)) {
		u := c.folder.units[key]
		routines := u.parse().Routines
		i := slices.IndexFunc(routines, named)
		if i < 0 || name.Key == "main" || u.shape() != performable {
			continue
		}
		owner := (&syntax.Name{Pos: name.Pos, Text: u.name, Key: key})
		if isOffered(routines[i]) {
			public = append(public, owner)
		} else {
			private = append(private, owner)
		}
	}
	return public, private
}

// precedeLibrary lists the built-ins that go before a public routine of the same name. It never grows, so that
// a new built-in cannot change what an existing program calls.
const precedeLibrary = "sme smex abort wait copy replace unstring length round trunc format " +
	"namefile writefile print header footer prout"

// yieldsToLibrary reports whether a public routine takes the place of b.
func (c *call) yieldsToLibrary(b *builtin) bool {
	if slices.Contains(strings.Fields(precedeLibrary), b.name) {
		return false
	}
	public, _ := c.owners(c.name)
	return len(public) > 0
}

// routineArg returns the routine that argument i names, or nil. Run it with machine.call.
func (c *call) routineArg(i int) *routine {
	switch x := c.args[i].(type) {
	case *syntax.Name:
		switch {
		case c.isVariable(x.Key):
		case c.module.routines[x.Key] != nil:
			return c.module.routines[x.Key]
		case c.folder.units[x.Key] != nil:
			return c.mainOf(x)
		default:
			r, _ := c.publicRoutine(x)
			return r
		}
	case *syntax.Member:
		if owner, ok := x.X.(*syntax.Name); ok && !c.isVariable(owner.Key) && c.folder.units[owner.Key] != nil {
			return c.routineOf(owner, x.Name)
		}
	}
	return nil
}

// publicRoutine looks for a routine of that name in all global routines. After a fault it is found, but nil.
func (c *compiler) publicRoutine(name *syntax.Name) (r *routine, found bool) {
	public, private := c.owners(name)
	if len(public) > 1 {
		c.errorf(name.Pos, "%s is ambiguous: write %s.%[1]s or %[3]s.%[1]s", name.Text, public[0].Text, public[1].Text)
		return nil, true
	}
	if owners := append(public, private...); len(owners) > 0 {
		return c.routineOf(owners[0], name), true
	}
	return nil, false
}

// exitCall takes EXIT MODULE out of the innermost call.
func (m *machine) exitCall() {
	m.exiting = true
	panic(stop{})
}

func (c *compiler) exitModule(pos syntax.Pos) stmt {
	if !c.module.isGlobalRoutine && c.folder.report == nil {
		c.errorf(pos, "EXIT MODULE belongs in a global routine; EXIT ALL ends a report")
	}
	c.module.exits = c.module.isGlobalRoutine
	return action(c.m.exitCall).do
}

// callExitable is call for a routine that EXIT MODULE may end, and reports whether it did.
func (m *machine) callExitable(r *routine, site syntax.Pos, args []slot) (exited bool) {
	depth := len(m.frames)
	defer func() {
		exited = m.exiting
		if !exited {
			return // any other panic goes on untouched
		}
		_ = recover()
		for m.exiting = false; len(m.frames) > depth; m.leave() {
			m.saved = m.saved[:m.frames[len(m.frames)-1].saved]
		}
	}()
	m.call(r, site, args)
	return false
}
