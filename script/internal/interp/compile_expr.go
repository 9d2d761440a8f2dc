package interp

import (
	"bytes"
	"strings"

	"amt/internal/base/decimal"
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
	var e *expr
	if c.reads == nil {
		e = c.dispatch(x, target)
	} else {
		e = c.compileOverRecord(x, target)
	}
	c.nesting--
	e.at = start(x)
	e.node = x
	e.impure = c.calls != calls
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
		left := c.expr(x.X)
		right := c.expr(x.Y)
		return c.fold(c.binary(x.Op, left, right, x.Pos), left, right)
	case *syntax.In:
		return c.in(x)
	case *syntax.AllFields:
		c.errorf(x.Pos, ".* stands on both sides of an assignment, as in a.* := b.*")
	case *syntax.Values:
		c.errorf(x.Pos, "expected one value here, not several in [ ]")
	case *syntax.Index:
		return c.index(x)
	case *syntax.Name, *syntax.Member, *syntax.Call, *syntax.ResultOK:
		return c.reference(x, target)
	case *syntax.Star:
		c.errorf(x.Pos, "expected a value here; * stands for all fields only in UPDATE")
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
	var operand *expr
	if x.Infix {
		// NOT IN is one test, as <> is. For a field that a record lacks it is false, and not the opposite of false.
		operand = c.dispatch(x.X, nil)
	} else {
		operand = c.expr(x.X)
	}
	if x.Op != "not" {
		return c.fold(c.arithmetic(x.Op, numberConstant(integerType, decimal.Decimal{}), operand, x.Pos), operand)
	}
	operand = c.want(operand, kindBool)
	if operand.isBad() {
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
	left, right = c.matchColumns(op, left, right, pos)
	switch op {
	case "and", "or":
		left = c.want(left, kindBool)
		right = c.want(right, kindBool)
		if left.isBad() || right.isBad() {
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
	case "like":
		return c.like(left, right)
	}
	if op == "&" || op == "+" && (left.typ.isTextual() || right.typ.isTextual()) {
		return c.join(op, left, right, pos)
	}
	return c.arithmetic(op, left, right, pos)
}
