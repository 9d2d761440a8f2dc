package interp

import (
	"amt/internal/base/decimal"
	"amt/recfile"
	"amt/script/internal/syntax"
)

// Expression is a number, a text or a truth that is computed from the fields of a record. It is for one goroutine.
type Expression struct {
	// Kind is that of the result, and Scale its decimals, or -1 if they differ from record to record.
	Kind  recfile.ValueKind
	Scale int

	over   *Condition
	result Result
}

// Result is the value of an Expression. Its Text lasts until the next one is computed.
type Result struct {
	// IsNull says that the expression reads a value that the record lacks.
	IsNull bool
	Number decimal.Decimal
	Text   []byte
	Truth  bool
}

// CompileExpression checks an expression, whose faults are placed in a source of the given name. Unless wanted is
// NoValue, the result is converted to that kind as by an assignment.
func CompileExpression(name, text string, layout *recfile.Layout, wanted recfile.ValueKind) (*Expression, error) {
	x := &Expression{Scale: -1}
	reads := &recordReads{countsShortRecords: true}
	var err error
	x.over, err = compileOver(name, text, layout, reads, func(c *compiler, parsed syntax.Expr, _ *Condition) func() {
		compute := x.computation(c.convertedTo(c.expr(parsed), wanted))
		lacksAny := c.absenceTest(reads.unguarded, start(parsed))
		return func() {
			x.result.IsNull = lacksAny()
			if !x.result.IsNull {
				compute()
			}
		}
	})
	if err != nil {
		return nil, err
	}
	return x, nil
}

func (c *compiler) convertedTo(e *expr, wanted recfile.ValueKind) *expr {
	switch {
	case e.isBad():
		return e
	case wanted == recfile.NumberValue && e.typ.isTextual() && !e.isTextColumn():
		return c.toNumber(e)
	case wanted == recfile.NumberValue:
		return c.want(e, kindNumber)
	case wanted == recfile.BoolValue:
		return c.want(e, kindBool)
	case wanted == recfile.NoValue && (e.typ.kind == kindNumber || e.typ.kind == kindBool):
		return e
	}
	return c.convertText(e, stringType)
}

// computation notes the type of e, and returns what puts its value in the result.
func (x *Expression) computation(e *expr) func() {
	switch {
	case e.isBad():
		return nil
	case e.typ.kind == kindBool:
		x.Kind = recfile.BoolValue
		return func() { x.result.Truth = e.truth() }
	case e.typ.kind != kindNumber:
		x.Kind = recfile.TextValue
		return func() { x.result.Text = e.text() }
	}
	x.Kind = recfile.NumberValue
	if e.decimal == nil {
		x.Scale = e.typ.scale
	}
	number := e.asDecimal()
	return func() { x.result.Number = number() }
}

// Evaluate computes the value for a record. An error has no place in the source, which is only one expression.
func (x *Expression) Evaluate(record *recfile.Record) (Result, error) {
	err := x.over.runOn(record)
	return x.result, cause(err)
}

// showFormulas gives a record's member the computed fields of its layout. One that replaces a field takes its place,
// without its level-88 names, which would test the stored value.
func (m *member) showFormulas(layout *recfile.Layout) {
	m.showReplacements(layout)
	for f := range layout.Fields() {
		if f.IsComputed() {
			m.members = append(m.members, fieldMember(f))
		}
	}
}

func (m *member) showReplacements(layout *recfile.Layout) {
	for i, below := range m.members {
		if below.condition != nil {
			continue
		}
		if below.field.Kind == recfile.Group {
			below.showReplacements(layout)
		} else if shown, found := layout.Find(below.field.Label()); found && shown.Field.IsComputed() {
			m.members[i] = fieldMember(shown.Field)
		}
	}
}
