package interp

import (
	"fmt"
	"slices"
	"strings"

	"amt/script/internal/syntax"
)

// lint gathers, while a program is compiled for Check, what is legal and yet probably a mistake.
// For any other purpose it is nil, and its methods do nothing.
type lint struct {
	// declared holds the variables that are worth a warning if nothing names them.
	declared []*variable
	routines []*routine
	// Variables are known by their place in the source, which the copies of a definition share.
	named, written map[syntax.Pos]bool
	warnings       []warning
}

func newLint() *lint {
	return &lint{named: map[syntax.Pos]bool{}, written: map[syntax.Pos]bool{}}
}

func (l *lint) warnf(at syntax.Pos, code, format string, args ...any) {
	if l != nil {
		l.warnings = append(l.warnings, warning{at, code, fmt.Sprintf(format, args...)})
	}
}

// noteDeclared passes over constants, and over definitions such as a table or an index, which have an effect by themselves.
func (l *lint) noteDeclared(v *variable, d *syntax.Def) {
	if l != nil && d.Section != "const" && d.Type != nil && len(d.Type.Args) == 0 && !d.Type.IsTable {
		l.declared = append(l.declared, v)
	}
}

func (l *lint) noteNamed(v *variable) {
	if l != nil {
		l.named[v.name.Pos] = true
	}
}

func (l *lint) noteWritten(v *variable) {
	if l != nil && v != nil {
		l.written[v.name.Pos] = true
	}
}

func (l *lint) noteRoutine(r *routine) {
	if l != nil && r.result != nil {
		l.routines = append(l.routines, r)
	}
}

// checkStatusLength looks at the variable after RESULTOKTO.
func (l *lint) checkStatusLength(target *expr) {
	const length = len(failureMark)
	if target.typ.name == "alpha" && target.typ.length != length {
		l.warnf(target.at, codeStatusLength, "%s, but an alpha that takes a status should be %d long, as '%s' is", target.description(), length, failureMark)
	}
}

// lintsOf returns the warnings about one file. Those about the files that it uses come when these are checked.
func (c *compiler) lintsOf(file *syntax.File) []warning {
	l := c.lint
	// A file of nothing but definitions is there for others to use.
	if slices.ContainsFunc(file.Routines, func(r *syntax.Routine) bool { return r.Class == nil && len(r.Body) > 0 }) {
		for _, v := range l.declared {
			isMember := v.slot == nil || v.inStructure || v.redefined
			if !isMember && !l.named[v.name.Pos] && v.name.Key != "" && (c.sound() || isNamedOnce(v)) {
				l.warnf(v.name.Pos, codeUnused, "the variable %s is never used", v.name.Text)
			}
		}
	}
	for _, r := range l.routines {
		at := r.result.name.Pos
		// A list or an instance is filled by its methods, so it is enough that the routine names it.
		isSet := l.written[at] || l.named[at] && (!r.result.typ.isPlain() || !c.sound())
		if !isSet && !r.def.Broken && (c.sound() || !c.hasFaultInRoutine(r.def.Name.Pos)) {
			l.warnf(r.def.Name.Pos, codeResultUnset, "the routine %s never sets RESULT", r.def.Name.Text)
		}
	}
	return slices.DeleteFunc(l.warnings, func(w warning) bool { return w.at.Source != file.Source })
}

// isNamedOnce is for a program with faults, parts of which were never compiled.
func isNamedOnce(v *variable) bool {
	return v.typ.kind != kindBad && v.member == nil && v.typ.kind != kindHost && v.typ.kind != kindLoose &&
		strings.Count(strings.ToLower(v.name.Source.Text), v.name.Key) == 1
}

// hasFaultInRoutine reports whether a fault may have hidden a statement of the routine that starts at a place.
func (c *compiler) hasFaultInRoutine(start syntax.Pos) bool {
	length := strings.Index(strings.ToLower(start.Source.Text[start.Offset:]), "end_routine")
	return length < 0 || slices.ContainsFunc(c.errs.List, func(err *syntax.Error) bool {
		return err.Pos.Source == start.Source && err.Pos.Offset >= start.Offset && err.Pos.Offset <= start.Offset+length
	})
}

// checkReachable warns of the first statement of each run that control cannot get to.
func (c *compiler) checkReachable(list []syntax.Stmt) {
	if c.lint == nil {
		return
	}
	isCutOff, hasWarned := false, false
	for _, s := range list {
		if _, isLabel := s.(*syntax.Label); isLabel {
			isCutOff, hasWarned = false, false
			continue
		}
		if isCutOff && !hasWarned {
			c.lint.warnf(startOfStatement(s), codeUnreachable, "this statement is unreachable: control never gets past the one before it")
			hasWarned = true
		}
		isCutOff = isCutOff || c.neverContinues(s)
	}
}

// neverContinues reports whether control certainly does not pass from a statement to the next.
func (c *compiler) neverContinues(s syntax.Stmt) bool {
	switch s := s.(type) {
	case *syntax.Jump:
		return s.Kind != "exit perform" // Outside a PERFORM, that one may do nothing.
	case *syntax.Goto:
		return true
	case *syntax.Do:
		return c.isLeavingCall(s.X)
	case *syntax.With:
		return c.endsAbruptly(s.Body)
	case *syntax.If:
		return c.endsAbruptly(s.Else) && !slices.ContainsFunc(s.Arms, func(arm syntax.IfArm) bool { return !c.endsAbruptly(arm.Body) })
	case *syntax.Case:
		return c.endsAbruptly(s.Else) && !slices.ContainsFunc(s.Arms, func(arm syntax.CaseArm) bool { return !c.endsAbruptly(arm.Body) })
	}
	return false
}

// endsAbruptly reports whether control never reaches the end of a block.
func (c *compiler) endsAbruptly(list []syntax.Stmt) bool {
	for _, s := range slices.Backward(list) {
		if _, isLabel := s.(*syntax.Label); isLabel {
			return false
		}
		if c.neverContinues(s) {
			return true
		}
	}
	return false
}

func (c *compiler) isLeavingCall(x syntax.Expr) bool {
	if call, isCall := x.(*syntax.Call); isCall {
		x = call.Fun
	}
	name, isName := x.(*syntax.Name)
	return isName && (name.Key == "abort" || name.Key == "smex") && c.ownRoutine(name.Key) == nil && c.folder.units[name.Key] == nil
}

func startOfStatement(s syntax.Stmt) syntax.Pos {
	switch s := s.(type) {
	case *syntax.Assign:
		return start(s.Target)
	case *syntax.Do:
		if !s.Explicit {
			return start(s.X)
		}
	}
	return s.Position()
}
