package interp

import (
	"fmt"
	"strings"

	"amt/internal/base/decimal"
	"amt/internal/base/phrase"
	"amt/script/internal/syntax"
)

// traceStore returns the statement that store makes of a value, followed by the trace of what the target then holds.
func (c *compiler) traceStore(target, value *expr, store func(value *expr) stmt) stmt {
	if !c.isTracing() || isScratch(target) {
		return store(value)
	}
	if canReadBack(target) {
		return sequence([]stmt{store(value), c.showValue(target, withoutWatch(target))})
	}
	// The trace shows the value as it is stored: rounded, or cut to its length.
	areNumbers := target.typ.kind == kindNumber && value.typ.kind == kindNumber
	if target.place.set == nil && areNumbers || target.place.isSlot() && target.typ.isPlain() {
		value = c.convert(value, target)
	}
	if value.isBad() {
		return nothing
	}
	tapped, copied := tap(value)
	return sequence([]stmt{store(tapped), c.showValue(target, copied)})
}

// isScratch reports whether a target is one that the program cannot name.
func isScratch(target *expr) bool {
	name, isName := target.node.(*syntax.Name)
	return target.node == nil || isName && name.Key == ""
}

// canReadBack reports whether a target can be computed again after an assignment, with no effect and at the same place.
func canReadBack(target *expr) bool {
	return !isScratch(target) && !target.impure && target.place.set == nil && hasSteadyPlace(target.node)
}

func hasSteadyPlace(x syntax.Expr) bool {
	switch x := x.(type) {
	case *syntax.Name:
		return true
	case *syntax.Member:
		return hasSteadyPlace(x.X)
	case *syntax.Index:
		for _, subscript := range x.Subscripts {
			if !isSimpleSubscript(subscript) {
				return false
			}
		}
		return hasSteadyPlace(x.X)
	}
	return false
}

// isSimpleSubscript is false for a subscript that might read the very element that is assigned.
func isSimpleSubscript(x syntax.Expr) bool {
	switch x := x.(type) {
	case *syntax.Name, *syntax.Number:
		return true
	case *syntax.Binary:
		return isSimpleSubscript(x.X) && isSimpleSubscript(x.Y)
	}
	return false
}

// withoutWatch keeps the trace from counting as the program's reading of a status.
func withoutWatch(target *expr) *expr {
	if target.place.watch == nil {
		return target
	}
	return load(target.typ, at(target.place.watch.slot))
}

// tap returns a value that keeps a copy whenever it is computed, and that copy.
func tap(value *expr) (tapped, copied *expr) {
	kept := new(slot)
	tapped = value.derive()
	// Without these short cuts, whoever takes the value must call its closure.
	tapped.cell = nil
	tapped.operation = nil
	tapped.branch = nil
	tapped.parts = nil
	switch {
	case value.coef != nil:
		tapped.coef = func() int64 {
			coef := value.coef()
			kept.ref = value.widen(coef)
			return coef
		}
	case value.decimal != nil:
		tapped.decimal = func() decimal.Decimal { return keepNumber(kept, value.decimal()) }
	case value.text != nil:
		tapped.text = func() []byte {
			text := value.text()
			kept.setText(text)
			return text
		}
		return tapped, load(textType, at(kept))
	case value.truth != nil:
		tapped.truth = func() bool {
			kept.setBool(value.truth())
			return kept.n != 0
		}
		return tapped, load(boolType, at(kept))
	default:
		return value, value
	}
	if value.quotient != nil {
		tapped.quotient = func(scale int, round bool) func() decimal.Decimal {
			quotient := value.quotient(scale, round)
			return func() decimal.Decimal { return keepNumber(kept, quotient()) }
		}
	}
	return tapped, decimalExpr(func() decimal.Decimal {
		number, _ := kept.ref.(decimal.Decimal)
		return number
	})
}

func keepNumber(kept *slot, number decimal.Decimal) decimal.Decimal {
	kept.ref = number
	return number
}

// nameWithSubscripts returns what spells a steady place with the values that its subscripts have, as in total[3].
func (c *compiler) nameWithSubscripts(x syntax.Expr) func() string {
	switch x := x.(type) {
	case *syntax.Member:
		owner := c.nameWithSubscripts(x.X)
		return func() string { return owner() + "." + x.Name.Text }
	case *syntax.Index:
		owner := c.nameWithSubscripts(x.X)
		var subscripts []*expr
		for _, subscript := range x.Subscripts {
			subscripts = append(subscripts, c.expr(subscript))
		}
		return func() string {
			values := make([]string, len(subscripts))
			for i, subscript := range subscripts {
				values[i] = subscript.name()
				if subscript.typ.kind == kindNumber {
					values[i] = subscript.asDecimal()().String()
				}
			}
			return owner() + "[" + strings.Join(values, ", ") + "]"
		}
	}
	return func() string { return describe(x) }
}

// showValue returns the statement that traces a value under the name of a target.
func (c *compiler) showValue(target, value *expr) stmt {
	m, place, name := c.m, c.traced.place, target.name
	if canReadBack(target) {
		name = c.nameWithSubscripts(target.node)
	}
	spell := spelling(value)
	return func() flow {
		if m.out == nil {
			return flowNext // Constants get their values before the run.
		}
		text := target.name() + " cannot be read"
		_ = m.catch(func() { text = name() + " = " + spell() }) // The program itself meets that fault if it reads the value.
		m.trace(place, "    "+text)
		return flowNext
	}
}

// spelling returns what writes a value as a trace shows it.
func spelling(value *expr) func() string {
	switch {
	case value.typ.kind == kindNumber:
		number := value.asDecimal()
		return func() string { return number().String() }
	case value.typ.kind == kindBool:
		return func() string { return strings.ToUpper(fmt.Sprint(value.truth())) }
	case value.typ.isTextual() && value.text != nil:
		return func() string {
			text := value.text()
			return "'" + phrase.Clip(string(text[:min(len(text), 4*longestTraced+1)]), longestTraced) + "'"
		}
	case value.typ.kind == kindNil:
		return func() string { return "NIL" }
	case value.typ.kind == kindList && value.place != nil:
		list := pointer[elements](value)
		return func() string { return "a list of " + phrase.Count(len(list().items), "element") }
	}
	return func() string { return "a value of type " + value.typ.String() }
}

// traceRecord makes the trace show the record that a SQL query reads, as far as the program uses its fields.
func (c *call) traceRecord() {
	if !c.isTracing() {
		return
	}
	m, place, name := c.m, c.traced.place, c.self.name()
	info, query := c.sqlQueryOf(c.self)
	c.traced.changed = append(c.traced.changed, func() flow {
		q := query()
		for i := range info.table.fields {
			if field := &info.table.fields[i]; info.isUsed[i] && len(q.Row()) > 0 {
				spell := spelling(load(field.typ, at(&q.slots[i])))
				m.trace(place, "    "+name+"."+field.name.Text+" = "+spell())
			}
		}
		return flowNext
	})
}
