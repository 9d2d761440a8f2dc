package interp

import (
	"bytes"
	"maps"
	"slices"
	"strings"

	"amt/internal/decimal"
	"amt/internal/suggest"
	"amt/script/internal/syntax"
)

// expr compiles an expression that must yield a value.
func (c *compiler) expr(x syntax.Expr) *expr { return c.exprFor(x, nil) }

// exprFor is expr for the whole right side of an assignment to a variable of type target.
func (c *compiler) exprFor(x syntax.Expr, target *dataType) *expr {
	return c.valued(c.anything(x, target))
}

// owner is expr for what stands before a point, which may be a loose structure.
func (c *compiler) owner(x syntax.Expr) *expr {
	e := c.anything(x, nil)
	if e.loose != nil {
		return e
	}
	return c.valued(e)
}

// valued returns e if it yields a value.
func (c *compiler) valued(e *expr) *expr {
	if e.typ.kind == kindNone {
		c.errorf(e.at, "%s gives no value", strings.TrimSuffix(e.name(), " (...)"))
		return badExpr()
	}
	if e.loose != nil {
		c.errorf(e.at, "%s holds a string, so it has no fixed size and cannot be used as a whole; use its members, or ALPHA with a length", e.name())
		return badExpr()
	}
	return e
}

// anything compiles an expression or a call that yields nothing.
func (c *compiler) anything(x syntax.Expr, target *dataType) *expr {
	calls := c.calls
	c.nest()
	e := c.dispatch(x, target)
	c.nesting--
	e.at, e.node, e.impure = start(x), x, c.calls != calls
	return e
}

func (c *compiler) dispatch(x syntax.Expr, target *dataType) *expr {
	switch x := x.(type) {
	case *syntax.Number:
		return c.numberLiteral(x)
	case *syntax.Text:
		return textConstant(textType, []byte(x.Value))
	case *syntax.Bool:
		return boolConstant(x.Value)
	case *syntax.Nil:
		return refExpr(nilType, func() any { return nil })
	case *syntax.Paren:
		e := c.expr(x.X).derive()
		if e.typ.isRealstring() {
			e.typ = textType
		}
		return e
	case *syntax.Unary:
		return c.unary(x)
	case *syntax.Binary:
		left, right := c.expr(x.X), c.expr(x.Y)
		return c.fold(c.binary(x.Op, left, right, x.Pos), left, right)
	case *syntax.Index:
		return c.index(x)
	case *syntax.Name, *syntax.Member, *syntax.Call, *syntax.ResultOK:
		return c.reference(x, target)
	case *syntax.Empty:
		c.errorf(x.Pos, "a value is missing here")
	case *syntax.Relation:
		c.errorf(x.Pos, "expected a value before %s", x.Op)
	case *syntax.Ordered:
		c.errorf(x.Pos, "ASC and DSC do not belong with this argument")
	}
	return badExpr()
}

func (c *compiler) numberLiteral(x *syntax.Number) *expr {
	d, err := decimal.Parse(x.Text)
	if err != nil {
		c.errorf(x.Pos, "%v", err)
		return badExpr()
	}
	if _, small := d.Coefficient(); small && d.Scale() == 0 {
		return numberConstant(integerType, d)
	}
	return numberConstant(numberType(d.Scale()), d)
}

// fold computes e now if its operands are constants. A fault is left for the run to meet.
func (c *compiler) fold(e *expr, operands ...*expr) *expr {
	const mostDigits, mostBytes = 200, 1 << 16
	for _, operand := range operands {
		if !operand.constant || e.isBad() {
			return e
		}
	}
	folded := e
	defer func() { folded.at, folded.node = e.at, e.node }()
	_ = c.m.catch(func() {
		switch e.typ.kind {
		case kindNumber:
			if d := e.asDecimal()(); d.Fits(mostDigits) && d.Scale() <= mostDigits {
				typ := e.typ
				if e.decimal != nil {
					typ = numberType(d.Scale())
				}
				folded = numberConstant(typ, d)
			}
		case kindText:
			if text := e.text(); len(text) <= mostBytes {
				folded = textConstant(e.typ, bytes.Clone(text))
			}
		case kindBool:
			folded = boolConstant(e.truth())
		default:
		}
	})
	return folded
}

func (c *compiler) unary(x *syntax.Unary) *expr {
	operand := c.expr(x.X)
	if x.Op != "not" {
		return c.fold(c.arithmetic(x.Op, numberConstant(integerType, decimal.Decimal{}), operand, x.Pos), operand)
	}
	if operand = c.want(operand, kindBool); operand.isBad() {
		return operand
	}
	truth := operand.truth
	return c.fold(&expr{typ: boolType, truth: func() bool { return !truth() },
		branch: func(yes, no stmt) stmt { return branch(operand, no, yes) }}, operand)
}

func (c *compiler) binary(op string, left, right *expr, pos syntax.Pos) *expr {
	if left.isBad() || right.isBad() {
		return badExpr()
	}
	switch op {
	case "and", "or":
		if left, right = c.want(left, kindBool), c.want(right, kindBool); left.isBad() || right.isBad() {
			return badExpr()
		}
		a, b := left.truth, right.truth
		if op == "and" {
			return &expr{typ: boolType, truth: func() bool { return a() && b() },
				branch: func(yes, no stmt) stmt { return branch(left, branch(right, yes, no), no) }}
		}
		return &expr{typ: boolType, truth: func() bool { return a() || b() },
			branch: func(yes, no stmt) stmt { return branch(left, yes, branch(right, yes, no)) }}
	case "=", "<>", "<", "<=", ">", ">=":
		return c.comparison(op, left, right, pos)
	}
	if op == "&" || op == "+" && (left.typ.isTextual() || right.typ.isTextual()) {
		return c.join(op, left, right, pos)
	}
	return c.arithmetic(op, left, right, pos)
}

// reference compiles a name or a member, with its arguments and RESULTOKTO if it has them.
func (c *compiler) reference(x syntax.Expr, target *dataType) *expr {
	use := &call{compiler: c, target: target}
	redirected, _ := x.(*syntax.ResultOK)
	if redirected != nil {
		x, use.redirect = redirected.X, redirected.Target
	}
	withArgs, _ := x.(*syntax.Call)
	if withArgs != nil {
		x, use.args = withArgs.Fun, withArgs.Args
	}
	var e *expr
	switch x := x.(type) {
	case *syntax.Name:
		use.at, use.name = x.Pos, x
		e = use.named(withArgs != nil)
	case *syntax.Member:
		use.at, use.name = x.Pos, x.Name
		e = use.member(x.X, withArgs != nil)
	default:
		if e = c.expr(x); withArgs != nil {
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
	class, hidden := c.findClass(owner.Key), c.isVariable(owner.Key)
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
