package interp

import (
	"context"
	"io"
	"strings"

	"amt/script/internal/syntax"
)

// compiler checks and compiles one program.
type compiler struct {
	position
	m        *machine
	lib      *library
	errs     *syntax.Errors
	report   *module
	globals  *module
	folder   folder
	pending  []*routine // declared, but not yet compiled
	later    []func()   // checks that need every routine compiled
	statics  []*variable
	shared   []any
	calls    int   // how many calls of routines have been compiled; see expr.impure
	depth    int   // see deeper
	nesting  int   // see nest
	spent    int64 // see spend
	faults   int   // how many have been reported, repeats included
	warnings []warning
	lint     *lint            // nil unless the program is only checked
	traced   *tracedStatement // nil unless statements are observed
	reads    *recordReads     // nil unless the source is an expression over a record
	options  reportOptions
	// breaksOutmost is set from a BREAK OUTMOST to the end of the loop that it leaves.
	breaksOutmost bool
}

// position is where in the program the compiler is.
type position struct {
	module  *module
	routine *routine // nil among the definitions of a module
	scope   *scope
	blocks  []*block // those around the statement, innermost last
	labels  map[string]*label
	loops   int
	levels  *levels // of the innermost loop over a file or a query
	inserts int
}

func newCompiler(options Options) *compiler {
	if options.Stdin == nil {
		options.Stdin = strings.NewReader("")
	}
	if options.Stdout == nil {
		options.Stdout = io.Discard
	}
	if options.Stderr == nil {
		options.Stderr = io.Discard
	}
	if options.Warn == nil {
		options.Warn = func(string) {}
	}
	m := &machine{Options: options, ctx: context.Background(), wake: make(chan struct{}, 1)}
	m.resok.setBool(true)
	m.param.setString(strings.TrimRight(options.Param, " "))
	m.failures.resok = statusWatch{name: "RESOK", slot: &m.resok}
	m.atEnd = append(m.atEnd, m.files.Close)
	c := &compiler{m: m, lib: newLibrary(), errs: &syntax.Errors{}}
	c.globals = newModule("globals", nil)
	return c
}

// within runs f at another position.
func (c *compiler) within(p position, f func()) {
	outer := c.position
	c.position = p
	f()
	c.position = outer
}

func (c *compiler) errorf(at syntax.Pos, format string, args ...any) {
	c.faults++
	c.errs.Add(at, format, args...)
}

// sound reports whether the program is free of faults so far. If not, closures may be missing.
func (c *compiler) sound() bool { return len(c.errs.List) == 0 }

// mismatch reports that e is not what was wanted, unless it is already known to be bad.
func (c *compiler) mismatch(e *expr, wanted string) *expr {
	if !e.isBad() {
		c.errorf(e.at, "expected %s, but %s", wanted, e.description())
	}
	return badExpr()
}

// want returns e if it is of the given kind.
func (c *compiler) want(e *expr, k kind) *expr {
	switch {
	case e.typ.kind == k:
		return e
	case k == kindNumber && e.isTextColumn():
		return c.columnAs(e, numberType(0))
	case k == kindBool && e.isTextColumn():
		return c.columnAs(e, boolType)
	case k == kindNumber:
		return c.mismatch(e, "a number")
	case k == kindBool:
		return c.mismatch(e, "a condition")
	case k == kindList:
		return c.mismatch(e, "a list")
	case k == kindStructure:
		return c.mismatch(e, "a structure")
	case e.typ.isTextual():
		return e
	}
	return c.mismatch(e, "text")
}

func (c *compiler) safePoint(at syntax.Pos) *safePoint {
	return &safePoint{at: at, own: c.module == c.report}
}

// description says what e is, for a message: "total is numeric 7.2".
func (e *expr) description() string {
	if e.typ.name == "number" {
		return e.name() + " is a number"
	}
	return e.name() + " is " + e.typ.String()
}

func (e *expr) name() string { return describe(e.node) }

// describe writes a short expression out again.
func describe(x syntax.Expr) string {
	switch x := x.(type) {
	case *syntax.Name:
		return x.Text
	case *syntax.Number:
		return clip(x.Text)
	case *syntax.Text:
		return quote([]byte(x.Value))
	case *syntax.Member:
		return describe(x.X) + "." + x.Name.Text
	case *syntax.Index:
		subscripts := make([]string, len(x.Subscripts))
		for i, s := range x.Subscripts {
			subscripts[i] = describe(s)
			if subscripts[i] == describe(nil) {
				subscripts[i] = "..."
			}
		}
		return describe(x.X) + "[" + strings.Join(subscripts, ", ") + "]"
	case *syntax.Call:
		return describe(x.Fun) + " (...)"
	}
	return "this value"
}

// start returns where the text of an expression begins.
func start(x syntax.Expr) syntax.Pos {
	switch x := x.(type) {
	case *syntax.Binary:
		return start(x.X)
	case *syntax.Member:
		return start(x.X)
	case *syntax.Index:
		return start(x.X)
	case *syntax.Call:
		return start(x.Fun)
	case *syntax.ResultOK:
		return start(x.X)
	case *syntax.Unary:
		if x.Infix {
			return start(x.X)
		}
	case *syntax.In:
		return start(x.X)
	case *syntax.AllFields:
		return start(x.X)
	}
	return x.Position()
}

func clip(text string) string {
	const most = 60
	if end := advance([]byte(text[:min(len(text), 4*most+1)]), most); end < len(text) {
		return text[:end] + "..."
	}
	return text
}

// quote shows a text in a message.
func quote(text []byte) string {
	return "'" + strings.ReplaceAll(clip(string(text[:min(len(text), 400)])), "\n", "#$0A") + "'"
}
