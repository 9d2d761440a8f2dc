package interp

import (
	"slices"
	"strings"

	"amt/script/internal/syntax"
)

// lack is a part of the vendor's product that amt does not have, and the names that belong to it.
type lack struct{ reason, names string }

func lacks() []lack {
	return []lack{
		{"amt has no forms", "closeform gotoform refresh showpopup switchto si-currform si-focusedfield si-initiator"},
		{"amt prints text reports only", "printergraphical"},
		{"amt runs no stored procedures; a free query can call one", "storedproc"},
		{"amt has no jobs; start other programs from the shell", "wakeup createjob task job"},
		{"amt loads no DLLs; write CALL name.routine (...) for a global routine", "call"},
		{"amt has no print queue", "freeoutput"},
		{"amt computes in exact decimals; use SIGNED with a length", "real float double"},
		{"its rules are not published", "si-century"},
	}
}

// refuse reports a name of the vendor's that we lack, and returns whether it is one.
func (c *compiler) refuse(name *syntax.Name) bool {
	for _, l := range lacks() {
		if slices.Contains(strings.Fields(l.names), name.Key) {
			c.unsupported(name.Pos, name.Key, "%s is not supported: %s", strings.ToUpper(name.Key), l.reason)
			return true
		}
	}
	return false
}

// refuseForm reports a program that starts where a form does.
func (c *compiler) refuseForm(file *syntax.File) {
	for _, r := range file.Routines {
		if len(file.Body) == 0 && (r.Name.Key == "display_main" || r.Name.Key == "process_main") {
			c.unsupported(r.Name.Pos, r.Name.Key, "%s is not supported: amt has no forms, and a report starts at ROUTINE MAIN", strings.ToUpper(r.Name.Key))
		}
	}
}

// refuseMember is refuse for a method or property.
func (c *compiler) refuseMember(typ *dataType, name *syntax.Name) bool {
	if typ.kind != kindHost {
		return false
	}
	for _, l := range typ.host.lacks {
		if slices.Contains(strings.Fields(l.names), name.Key) {
			c.unsupported(name.Pos, name.Key, "%s is not supported: %s", strings.ToUpper(name.Key), l.reason)
			return true
		}
	}
	return false
}

// refuseCall reports a CALL of something that is no routine of the program or its library.
func (c *compiler) refuseCall(x syntax.Expr) bool {
	if call, ok := x.(*syntax.Call); ok {
		x = call.Fun
	}
	member, ok := x.(*syntax.Member)
	if !ok {
		return false
	}
	owner, ok := member.X.(*syntax.Name)
	if !ok || c.folder.units[owner.Key] != nil || c.isVariable(owner.Key) {
		return false
	}
	c.unsupported(owner.Pos, "call", "no --lib folder has %s.lion, and CALL of a DLL is not supported", owner.Text)
	return true
}
