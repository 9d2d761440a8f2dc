package interp

import (
	"bytes"
	"slices"

	"amt/recfile"
	"amt/script/internal/syntax"
)

// The columns of CSV are all text, so an expression over a table takes a column of text for a number or a boolean
// where the other operand is one.

// column compiles a name, such as address.city or lines[2].amount, if it is that of a table's column. Else it returns nil.
func (c *compiler) column(x syntax.Expr) *expr {
	record := c.scope.record
	if record == nil || !record.member.layout.IsTable() {
		return nil
	}
	name := columnName(x)
	if name == "" {
		return nil
	}
	layout := record.member.layout
	if _, err := layout.Lookup(name); err != nil {
		return nil
	}
	shown, _ := layout.Find(name) // A formula may have replaced the column.
	field := shown.Field
	where := location{fixed: record.slot, find: func() *slot { return record.slot }}
	e := c.loadField(where, &fieldRef{member: fieldMember(field), owner: record}, start(x))
	e.place.readOnly = record.readOnly
	return e
}

// columnName spells out an expression that is only names and constant subscripts, and returns "" for any other.
func columnName(x syntax.Expr) string {
	switch x := x.(type) {
	case *syntax.Name:
		return x.Text
	case *syntax.Member:
		if owner := columnName(x.X); owner != "" {
			return owner + "." + x.Name.Text
		}
	case *syntax.Index:
		name := columnName(x.X)
		for _, subscript := range x.Subscripts {
			number, isNumber := subscript.(*syntax.Number)
			if !isNumber || name == "" {
				return ""
			}
			name += "[" + number.Text + "]"
		}
		return name
	}
	return ""
}

// columnField returns the table's column that e is, or nil.
func (e *expr) columnField() *recfile.Field {
	if e.place == nil || e.place.field == nil || !e.place.field.member.field.IsColumn() {
		return nil
	}
	return e.place.field.member.field
}

func (e *expr) isTextColumn() bool { return e.typ.kind == kindText && e.columnField() != nil }

// columnAs reads a column as another type. As text it is never absent, because null is then blank.
func (c *compiler) columnAs(e *expr, typ *dataType) *expr {
	field := e.columnField()
	retyped := c.loadField(e.place.location, &fieldRef{member: &member{typ: typ, field: field}, owner: e.place.field.owner}, e.at)
	retyped.node = e.node
	unguarded := c.reads.unguarded
	if typ.kind != kindText {
		c.reads.unguarded = append(unguarded, field)
	} else if last := len(unguarded) - 1; last >= 0 && unguarded[last] == field {
		c.reads.unguarded = slices.Clip(unguarded[:last])
	}
	return retyped
}

// matchColumns gives an operand that is a column the type that the operator and the other operand call for.
func (c *compiler) matchColumns(op string, left, right *expr, pos syntax.Pos) (*expr, *expr) {
	switch op {
	case "+":
		if left.isTextColumn() && right.isTextColumn() {
			left = c.columnAs(left, numberType(0))
		}
	case "<", "<=", ">", ">=":
		if left.isTextColumn() && right.isTextColumn() {
			return c.orderedOneWay(left, right, op, pos), right
		}
	case "=", "<>":
	default:
		return left, right
	}
	left = c.columnLike(left, right)
	return left, c.columnLike(right, left)
}

func (c *compiler) columnLike(e, other *expr) *expr {
	switch {
	case e.isTextColumn() && other.typ.kind == kindNumber:
		return c.columnAs(e, numberType(0))
	case e.isTextColumn() && other.typ.kind == kindBool:
		return c.columnAs(e, boolType)
	case e.columnField() != nil && !e.isTextColumn() && other.constant && other.typ.kind == kindText && len(other.text()) == 0:
		return c.columnAs(e, stringType) // This is the test for null.
	}
	return e
}

// orderedOneWay returns left, such that the run stops where two columns of text would order otherwise as numbers.
// Nothing says which of the two orders was meant.
func (c *compiler) orderedOneWay(left, right *expr, op string, pos syntax.Pos) *expr {
	m := c.m
	record := c.reads.record
	fields := [2]*recfile.Field{left.columnField(), right.columnField()}
	return textExpr(stringType, func() []byte {
		rec := record.ref.(*recfile.Record)
		a, b := left.text(), right.text()
		x, leftErr := rec.Value(fields[0], 0)
		y, rightErr := rec.Value(fields[1], 0)
		if leftErr == nil && rightErr == nil && len(a) > 0 && len(b) > 0 && x.Cmp(y) != bytes.Compare(a, b) {
			m.fail(pos, "%s and %s are in one order as text and in another as numbers; write %s + 0 %s %s for numbers, or %[3]s & '' %[4]s %[5]s for text",
				a, b, left.name(), op, right.name())
		}
		return a
	})
}

func isNumberLiteral(x syntax.Expr) bool {
	if signed, isUnary := x.(*syntax.Unary); isUnary {
		x = signed.X
	}
	_, isNumber := x.(*syntax.Number)
	return isNumber
}
