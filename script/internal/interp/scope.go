package interp

import (
	"maps"
	"slices"
	"strings"

	"amt/internal/base/suggest"
	"amt/script/internal/syntax"
)

// maxShortDepth is how deep in a structure a member can be named without its structure.
const maxShortDepth = 3

// scope holds the definitions of a routine, a class or a module.
type scope struct {
	outer      *scope
	variables  map[string]*variable
	order      []*variable
	shortNames map[string][]shortName
	classes    map[string]*class
	dictionary map[string]*dataType
	class      *class    // set if the variables are the fields of this class
	record     *variable // set if all names are the fields of this record
}

// shortName leads from a variable to one of its members.
type shortName struct {
	variable *variable
	path     []*member
}

func (s shortName) String() string { return pathName(s.variable.name.Text, s.path) }

// variable is anything named in a section: also a constant or a boolean function.
type variable struct {
	name     *syntax.Name
	typ      *dataType
	slot     *slot       // nil for the field of a class
	index    int         // of the field in an instance
	reset    func(*slot) // gives the initial value; nil where the slot is another variable's
	member   *member     // set if the slot holds a record, of which this is a part
	parts    *scope      // the members of a loose structure
	computed func() *expr
	readOnly string
	watch    *statusWatch // set if it takes a status after RESULTOKTO

	byRef, local, redefined, private, retained, inStructure bool
}

func newScope(outer *scope) *scope {
	return &scope{outer: outer, variables: map[string]*variable{}, shortNames: map[string][]shortName{},
		classes: map[string]*class{}, dictionary: map[string]*dataType{}}
}

// define adds v to the current scope, under the manual's naming rules.
func (c *compiler) define(v *variable) {
	name, s := v.name, c.scope
	if name.Key == "" {
		return
	}
	if old := s.variables[name.Key]; old != nil {
		c.duplicate(name, old.name)
		return
	}
	if s.class == nil {
		c.checkName(name)
	}
	s.variables[name.Key] = v
	s.order = append(s.order, v)
	if v.member != nil {
		s.addShortNames(v)
	}
}

func (c *compiler) duplicate(name, old *syntax.Name) {
	if name.Pos == old.Pos {
		c.errorf(name.Pos, "%s is included twice", name.Text)
		return
	}
	c.errorf(name.Pos, "%s is already defined at %s", name.Text, old.Pos)
}

func (c *compiler) checkName(name *syntax.Name) {
	global := c.globals.scope.variables[name.Key]
	switch {
	case syntax.Reserved(name.Key):
		c.errorf(name.Pos, "%s is a reserved word; choose another name", name.Text)
	case findBuiltin(c.lib.items, name.Key) != nil:
		c.errorf(name.Pos, "%s is a system item; choose another name", name.Text)
	case global != nil:
		c.errorf(name.Pos, "%s is a global definition (%s), and cannot be defined again", name.Text, global.name.Pos)
	case c.scope.classes[name.Key] != nil:
		c.duplicate(name, c.scope.classes[name.Key].name)
	}
}

func (s *scope) addShortNames(v *variable) {
	v.member.walk(nil, func(path []*member) {
		m := path[len(path)-1]
		if len(path) <= maxShortDepth || m.foreign {
			s.addShortName(m.key, shortName{v, slices.Clone(path)})
		}
	})
}

func (s *scope) addShortName(key string, name shortName) {
	s.shortNames[key] = append(s.shortNames[key], name)
}

// shortNamesOf returns the members that a bare name may stand for.
func (s *scope) shortNamesOf(key string) []shortName {
	if s.record == nil {
		if found := s.shortNames[key]; found != nil {
			return found
		}
		return slices.DeleteFunc(slices.Clone(s.shortNames[foldKey(key)]), func(n shortName) bool { return n.path == nil || !n.path[len(n.path)-1].foreign })
	}
	var found []shortName
	for _, path := range s.record.member.find(key) {
		found = append(found, shortName{s.record, path})
	}
	if found == nil && foldKey(key) == foldKey(s.record.member.key) {
		found = []shortName{{variable: s.record}}
	}
	return found
}

// lookUp compiles the variable or short member name that a name stands for, or returns nil.
func (c *compiler) lookUp(name *syntax.Name) *expr {
	for s := c.scope; s != nil; s = s.outer {
		if e := c.lookUpIn(s, name, func(v *variable) *expr { return c.use(v, name.Pos) }); e != nil {
			return e
		}
	}
	return nil
}

func (c *compiler) lookUpIn(s *scope, name *syntax.Name, use func(*variable) *expr) *expr {
	if v := s.variables[name.Key]; v != nil {
		c.lint.noteNamed(v)
		return c.useWhole(v, use)
	}
	switch found := s.shortNamesOf(name.Key); len(found) {
	case 0:
		return nil
	case 1:
		c.lint.noteNamed(found[0].variable)
		return c.selectPath(c.useWhole(found[0].variable, use), found[0].path, name.Pos)
	default:
		c.errorf(name.Pos, "%s is ambiguous: write %s or %s", name.Text, found[0], found[1])
		return badExpr()
	}
}

// isVariable reports whether a name stands for a variable or a member here.
func (c *compiler) isVariable(key string) bool {
	for s := c.scope; s != nil; s = s.outer {
		if s.variables[key] != nil || len(s.shortNamesOf(key)) > 0 {
			return true
		}
	}
	return false
}

// use compiles a variable. The field of a class is that of the method's own instance.
func (c *compiler) use(v *variable, pos syntax.Pos) *expr {
	c.lint.noteNamed(v)
	switch {
	case v.computed != nil:
		return v.computed()
	case v.typ.kind == kindBad:
		return badExpr()
	case v.slot == nil && (c.routine == nil || c.routine.self == nil):
		c.errorf(pos, "%s belongs to an instance, and has no value here", v.name.Text)
		return badExpr()
	case v.slot == nil:
		return c.field(c.use(c.routine.self, pos), v, pos)
	case v.byRef:
		s := v.slot
		return c.useAt(v, location{find: func() *slot { return s.ref.(*slot) }}, pos)
	case c.isWatched(v):
		return c.useWatched(v, pos)
	}
	return c.useAt(v, at(v.slot), pos)
}

func (c *compiler) useAt(v *variable, where location, pos syntax.Pos) *expr {
	var e *expr
	if v.member != nil {
		e = c.loadField(where, fieldRef{owner: v}.into(v.member), pos)
	} else {
		e = load(v.typ, where)
	}
	e.at = pos
	e.place.variable = v
	e.place.readOnly = v.readOnly
	if v.inStructure {
		e.place.part = "a structure item"
	}
	if v.redefined {
		e.place.part = "a redefining or redefined item"
	}
	return e
}

func (c *compiler) findClass(key string) *class {
	for s := c.scope; s != nil; s = s.outer {
		if class := s.classes[key]; class != nil {
			return class
		}
	}
	return nil
}

// unknown reports a name that stands for nothing, with the likeliest cure.
func (c *compiler) unknown(name *syntax.Name, what string) *expr {
	if c.errs.Full() || c.refuse(name) {
		return badExpr()
	}
	hint := c.subtractionHint(name.Text, c.isVariable)
	if c.scope.record != nil && what == "name" {
		what = "field"
	}
	if name.Key == "result" && c.routine != nil {
		hint = "; only a routine with a result type has one"
	}
	if isInspectStep(name.Key) {
		hint = "; " + strings.ToUpper(name.Key) + " stands between INSPECT and ENDINSPECT"
	}
	if name.Key == "return" {
		hint = "; EXIT leaves a routine, and its value is assigned to RESULT"
	}
	if hint == "" && c.scope.record == nil && c.folder.units[name.Key] == nil {
		hint = libraryHint(name)
	}
	if hint == "" {
		hint = suggest.Hint(name.Text, c.visibleNames())
	}
	c.errorf(name.Pos, "unknown %s %s%s", what, name.Text, hint)
	return badExpr()
}

// subtractionHint notices that a-b was meant as a - b. The first part must pass isFirst.
func (c *compiler) subtractionHint(text string, isFirst func(key string) bool) string {
	for i, r := range text[:min(len(text), 200)] {
		if r != '-' || !isFirst(strings.ToLower(text[:i])) {
			continue
		}
		rest := text[i+1:]
		if key := strings.ToLower(rest); c.isVariable(key) || c.module.routines[key] != nil || strings.Trim(rest, "0123456789") == "" {
			return "; did you mean " + text[:i] + " - " + rest + "?"
		}
		if hint := c.subtractionHint(rest[:min(len(rest), 40)], c.isVariable); hint != "" {
			return "; did you mean " + text[:i] + " - " + strings.TrimPrefix(hint, "; did you mean ")
		}
		break
	}
	return ""
}

func (c *compiler) visibleNames() []string {
	var names []string
	for s := c.scope; s != nil; s = s.outer {
		for _, v := range s.order {
			names = append(names, v.name.Text)
		}
		if s.record != nil {
			return s.record.member.names()
		}
		names = append(names, slices.Sorted(maps.Keys(s.shortNames))...)
		names = append(names, slices.Sorted(maps.Keys(s.classes))...)
	}
	return slices.Concat(names, slices.Sorted(maps.Keys(c.module.routines)), slices.Sorted(maps.Keys(c.folder.units)),
		c.folder.offeredNames(), builtinNames(c.lib.items), builtinNames(c.lib.functions), syntax.FlowWords(), []string{"true", "false"})
}
