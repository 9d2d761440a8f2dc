package interp

import (
	"bytes"
	"math"
	"slices"
	"strings"
	"unicode/utf8"

	"amt/script/internal/sqltable"
	"amt/script/internal/syntax"
)

// where is the condition of a query's WHERE. The parts of it that do not read the query are its values, which
// are computed once, when WHERE is called.
type where struct {
	*call
	// table is nil for the query of a file.
	table  *tableInfo
	root   wherePart
	values []*expr
	holds  []func()
}

// wherePart is a part of the condition, for a database to test and for a file's query to test itself.
type wherePart struct {
	node *sqltable.Node
	*expr
}

// maxWhereValues leaves room for the keys within SQLite's limit of parameters.
const maxWhereValues = 30000

// where compiles the first argument as the condition of a WHERE.
func (c *call) where(t *tableInfo) *where {
	w := &where{call: c, table: t}
	faults := c.faults
	w.root = w.condition(c.args[0])
	switch {
	case c.faults > faults:
	case w.root.node.Kind == sqltable.ValueNode:
		c.errorf(c.argPos(0), "WHERE needs a comparison with a field of %s, such as %[1]s.field = 1", c.self.name())
	case len(w.values) > maxWhereValues:
		c.errorf(c.argPos(0), "a WHERE has at most %d values", maxWhereValues)
	}
	return w
}

func (w *where) computeValues() {
	for _, hold := range w.holds {
		hold()
	}
}

// readsQuery reports whether an expression has a field of the query in it.
func (w *where) readsQuery(x syntax.Expr) bool {
	var parts []syntax.Expr
	switch x := x.(type) {
	case *syntax.Member:
		if sameVariable(x.X, w.self.node) {
			return true
		}
		parts = append(parts, x.X)
	case *syntax.Unary:
		parts = append(parts, x.X)
	case *syntax.Paren:
		parts = append(parts, x.X)
	case *syntax.Binary:
		parts = append(parts, x.Y, x.X)
	case *syntax.Index:
		parts = append(slices.Clone(x.Subscripts), x.X)
	case *syntax.Call:
		parts = append(slices.Clone(x.Args), x.Fun)
	case *syntax.In:
		parts = append(parts, x.X, x.Over)
		for _, value := range x.Values {
			parts = append(parts, value.Low, value.High)
		}
	}
	return slices.ContainsFunc(parts, w.readsQuery)
}

func (w *where) refuse(x syntax.Expr, format string, args ...any) wherePart {
	w.errorf(start(x), format, args...)
	return wherePart{new(sqltable.Node), badExpr()}
}

func (w *where) condition(x syntax.Expr) wherePart {
	if !w.readsQuery(x) {
		return w.held(w.want(w.expr(x), kindBool))
	}
	w.nest()
	defer func() { w.nesting-- }()
	switch x := x.(type) {
	case *syntax.Paren:
		return w.condition(x.X)
	case *syntax.In:
		return w.among(x)
	case *syntax.Unary:
		if x.Op == "not" {
			inner := w.condition(x.X)
			node := &sqltable.Node{Kind: sqltable.LogicNode, Name: "not", Operands: []*sqltable.Node{inner.node}}
			return wherePart{node, boolExpr(func() bool { return !inner.truth() })}
		}
	case *syntax.Binary:
		switch x.Op {
		case "and", "or":
			return combine(x.Op, w.condition(x.X), w.condition(x.Y))
		case "=", "<>", "<", "<=", ">", ">=", "like":
			return w.compare(x.Op, w.operand(x.X), w.operand(x.Y), x.Pos)
		}
	}
	return w.refuse(x, "expected a comparison in WHERE; a boolean field is tested as in %s.field = true", w.self.name())
}

// combine joins conditions with AND or OR.
func combine(operator string, parts ...wherePart) wherePart {
	node := &sqltable.Node{Kind: sqltable.LogicNode, Name: operator}
	for _, part := range parts {
		if part.node.Name == operator {
			node.Operands = append(node.Operands, part.node.Operands...)
		} else {
			node.Operands = append(node.Operands, part.node)
		}
	}
	decisive := operator == "or"
	isDecisive := func(part wherePart) bool { return part.truth() == decisive }
	return wherePart{node, boolExpr(func() bool { return slices.ContainsFunc(parts, isDecisive) == decisive })}
}

func (w *where) compare(operator string, left, right wherePart, pos syntax.Pos) wherePart {
	node := &sqltable.Node{Kind: sqltable.ComparisonNode, Name: operator, Operands: []*sqltable.Node{left.node, right.node}}
	return wherePart{node, w.binary(operator, left.expr, right.expr, pos)}
}

func (w *where) among(x *syntax.In) wherePart {
	if x.Over != nil {
		return w.refuse(x.Over, "in WHERE, the values after IN stand in [ ]")
	}
	subject := w.operand(x.X)
	var tests []wherePart
	for _, value := range x.Values {
		low, pos := w.operand(value.Low), start(value.Low)
		if value.High == nil {
			tests = append(tests, w.compare("=", subject, low, pos))
		} else {
			tests = append(tests, combine("and", w.compare(">=", subject, low, pos), w.compare("<=", subject, w.operand(value.High), pos)))
		}
	}
	return combine("or", tests...)
}

func (w *where) operand(x syntax.Expr) wherePart {
	if !w.readsQuery(x) {
		return w.held(w.expr(x))
	}
	switch x := x.(type) {
	case *syntax.Paren:
		return w.operand(x.X)
	case *syntax.Call:
		if name, ok := x.Fun.(*syntax.Name); ok {
			return w.function(name, x)
		}
	case *syntax.Member, *syntax.Index:
		if field, ok := w.field(x); ok {
			return field
		}
	}
	return w.refuse(x, "WHERE compares a field as it is, and cannot compute with one; test this with IF after the read")
}

func (w *where) field(x syntax.Expr) (_ wherePart, isField bool) {
	node := &sqltable.Node{Kind: sqltable.FieldNode}
	if w.table != nil {
		member, ok := x.(*syntax.Member)
		if !ok || !sameVariable(member.X, w.self.node) {
			return wherePart{}, false
		}
		node.Place = w.table.fieldNamed(member.Name.Key)
		if node.Place < 0 && member.Name.Key != sqltable.RecordNumber && findBuiltin(w.lib.membersOf(w.self.typ), member.Name.Key) != nil {
			return wherePart{}, false
		}
		if node.Place < 0 {
			node.Place = sqltable.RecordNumberPlace
		}
	}
	return wherePart{node, w.expr(x)}, true
}

// held makes e one of the values.
func (w *where) held(e *expr) wherePart {
	node := &sqltable.Node{Kind: sqltable.ValueNode, Place: len(w.values)}
	if e.isBad() {
		return wherePart{node, e}
	}
	if e.typ.isTextual() {
		var own []byte
		source := e.text
		e = &expr{typ: stringType, at: e.at, node: e.node, text: func() []byte {
			text := trimBlanks(source())
			own = append(own[:0], text...)
			return own
		}}
	}
	hold, held := w.hold(e)
	w.holds = append(w.holds, hold)
	w.values = append(w.values, held)
	return wherePart{node, held}
}

// function compiles one of the functions that a WHERE can apply to a field.
func (w *where) function(name *syntax.Name, x *syntax.Call) wherePart {
	key := strings.TrimSuffix(name.Key, "case")
	least, most := 1, 1
	switch key {
	case "upper", "lower":
	case "left", "right":
		least, most = 2, 2
	case "substring":
		least, most = 2, 3
	default:
		return w.refuse(x, "WHERE can apply only LEFT, RIGHT, SUBSTRING, UPPER and LOWER to a field; test this with IF after the read")
	}
	if len(x.Args) < least || len(x.Args) > most || slices.ContainsFunc(x.Args[1:], w.readsQuery) {
		return w.refuse(x, "%s takes %s, of which only the first is a field", strings.ToUpper(key), argumentCount(least, most))
	}
	subject := w.operand(x.Args[0])
	text := w.want(subject.expr, kindText).text
	node := &sqltable.Node{Kind: sqltable.FunctionNode, Name: key, Operands: []*sqltable.Node{subject.node}}
	var counts []func() int64
	for i, arg := range x.Args[1:] {
		count := w.count(arg, key == "substring" && i == 0)
		node.Operands = append(node.Operands, count.node)
		counts = append(counts, count.coef)
	}
	e := textExpr(stringType, func() []byte { return trimBlanks(applyToText(key, trimBlanks(text()), counts)) })
	e.at = start(x)
	e.node = x
	return wherePart{node, e}
}

// count compiles a position or a length, which the databases would each take in their own way if it were out of range.
func (w *where) count(x syntax.Expr, isPosition bool) wherePart {
	m, pos, given := w.m, start(x), w.whole(w.expr(x))
	return w.held(integerExpr(func() int64 {
		n := given()
		if isPosition && n < 1 {
			m.fail(pos, "SUBSTRING counts positions from 1, not from %d", n)
		}
		return min(max(n, 0), math.MaxInt32/2)
	}))
}

func applyToText(function string, text []byte, counts []func() int64) []byte {
	switch function {
	case "upper":
		return bytes.ToUpper(text)
	case "lower":
		return bytes.ToLower(text)
	case "left":
		return text[:advance(text, int(counts[0]()))]
	case "right":
		return text[advance(text, max(utf8.RuneCount(text)-int(counts[0]()), 0)):]
	}
	text = text[advance(text, int(counts[0]())-1):]
	if len(counts) == 1 {
		return text
	}
	return text[:advance(text, int(counts[1]()))]
}
