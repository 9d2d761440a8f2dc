package interp

import (
	"bytes"

	"amt/internal/base/decimal"
	"amt/script/internal/syntax"
)

// expr is a compiled expression. The kind of its type says which closure is set.
type expr struct {
	typ      *dataType
	at       syntax.Pos
	node     syntax.Expr // as written, for messages; may be nil
	place    *place      // set if it can be assigned to
	constant bool
	impure   bool // it calls a routine, which may change any variable
	called   bool // it is a call, and so may stand as a statement

	// A number is either a coefficient at the type's scale or, where decimals vary, a Decimal.
	coef     func() int64
	spill    *decimal.Decimal // the value, just after coef has returned spilled
	cell     *int64           // set if coef only reads this
	decimal  func() decimal.Decimal
	quotient func(scale int, round bool) func() decimal.Decimal // a division, to given decimals
	// The outermost operator, for a statement that can do it without a call; see fuse.go.
	operation *operation
	branch    func(yes, no stmt) stmt

	text  func() []byte            // lent until a variable changes or the closure runs again
	parts []*expr                  // the operands of a join
	piece func(text []byte) []byte // how a piece from COPY is read as a number
	width func() int64             // the length that COPY was asked for
	truth func() bool
	ref   func() any
	loose *looseRef

	do      stmt     // a call that yields nothing
	iterate iterator // a call that can head a LOOP
}

// iterator starts a loop. The function that it returns moves to the next pass, if there is one.
type iterator func() (more func() bool)

func badExpr() *expr { return &expr{typ: badType} }

func (e *expr) isBad() bool { return e.typ.kind == kindBad }

// action returns a call that yields nothing.
func action(run func()) *expr {
	return &expr{typ: noType, do: func() flow { run(); return flowNext }}
}

func boolExpr(truth func() bool) *expr { return &expr{typ: boolType, truth: truth} }

// coefExpr returns a number of type typ whose coefficient always fits in 64 bits.
func coefExpr(typ *dataType, coef func() int64) *expr {
	lowest := decimal.New(spilled, typ.scale)
	return &expr{typ: typ, coef: coef, spill: &lowest}
}

func integerExpr(n func() int64) *expr { return coefExpr(integerType, n) }

// decimalExpr returns a number whose decimals are known only when it is computed.
func decimalExpr(d func() decimal.Decimal) *expr { return &expr{typ: numberType(0), decimal: d} }

// scaledExpr returns a number that always has the decimals of typ.
func scaledExpr(typ *dataType, d func() decimal.Decimal) *expr {
	spill := new(decimal.Decimal)
	return &expr{typ: typ, spill: spill, coef: func() int64 { return narrow(d(), spill) }}
}

// textExpr returns a text. Unless typ keeps blanks, the closure must return none at the end.
func textExpr(typ *dataType, text func() []byte) *expr { return &expr{typ: typ, text: text} }

// stringExpr returns a text of type typ from a Go string.
func stringExpr(typ *dataType, text func() string) *expr {
	var buf []byte
	keep := typ.keepsBlanks()
	return textExpr(typ, func() []byte {
		value := text()
		buf = append(buf[:0], value...)
		if keep {
			return buf
		}
		return trimBlanks(buf)
	})
}

// refExpr returns a list, an instance or a value of a host type. The closure returns a pointer.
func refExpr(typ *dataType, ref func() any) *expr { return &expr{typ: typ, ref: ref} }

func numberConstant(typ *dataType, d decimal.Decimal) *expr {
	e := &expr{typ: typ, constant: true, spill: &d, cell: new(int64)}
	coef := narrow(d, e.spill)
	*e.cell = coef
	e.coef = func() int64 { return coef }
	return e
}

func textConstant(typ *dataType, text []byte) *expr {
	return &expr{typ: typ, constant: true, text: func() []byte { return text }}
}

func boolConstant(b bool) *expr {
	return &expr{typ: boolType, constant: true, truth: func() bool { return b }}
}

// narrow returns the coefficient of d, or spilled after putting d in spill.
func narrow(d decimal.Decimal, spill *decimal.Decimal) int64 {
	if coef, ok := d.Coefficient(); ok && coef != spilled {
		return coef
	}
	*spill = d
	return spilled
}

// widen returns the number that e.coef has just returned as coef.
func (e *expr) widen(coef int64) decimal.Decimal {
	if coef == spilled {
		return *e.spill
	}
	return decimal.New(coef, e.typ.scale)
}

// asDecimal returns the closure that computes a number of either form.
func (e *expr) asDecimal() func() decimal.Decimal {
	if e.decimal != nil {
		return e.decimal
	}
	coef := e.coef
	return func() decimal.Decimal { return e.widen(coef()) }
}

// derive returns a copy of e that is a mere value.
func (e *expr) derive() *expr {
	d := *e
	d.place = nil
	d.called = false
	return &d
}

// stable returns e such that its text outlasts a call of a routine.
func (e *expr) stable() *expr {
	if e.text == nil || e.constant {
		return e
	}
	d, text := e.derive(), e.text
	d.text = func() []byte { return bytes.Clone(text()) }
	d.parts = nil
	return d
}

// discard returns the statement that computes e for its effects alone.
func (e *expr) discard() stmt {
	switch {
	case e.do != nil:
		return e.do
	case e.coef != nil:
		return dropResult(e.coef)
	case e.decimal != nil:
		return dropResult(e.decimal)
	case e.text != nil:
		return dropResult(e.text)
	case e.truth != nil:
		return dropResult(e.truth)
	case e.ref != nil:
		return dropResult(e.ref)
	}
	return nothing
}

func dropResult[T any](f func() T) stmt { return func() flow { f(); return flowNext } }

// load returns the value of the slot at where, as a place.
func load(typ *dataType, where location) *expr {
	e := &expr{typ: typ, place: &place{location: where}}
	s, find := where.fixed, where.find
	switch {
	case typ.kind == kindNumber:
		loadNumber(e, where)
	case typ.kind == kindText && s != nil:
		e.text = func() []byte { return s.text }
	case typ.kind == kindText:
		e.text = func() []byte { return find().text }
	case typ.kind == kindBool && s != nil:
		e.truth = func() bool { return s.n != 0 }
	case typ.kind == kindBool:
		e.truth = func() bool { return find().n != 0 }
	case s != nil:
		e.ref = func() any { return s.ref }
	default:
		e.ref = func() any { return find().ref }
	}
	return e
}

func loadNumber(e *expr, where location) {
	spill := decimal.New(spilled, e.typ.scale) // the lowest integer is its own coefficient
	e.spill = &spill
	s, find := where.fixed, where.find
	switch {
	case e.typ.isWide():
		e.coef = func() int64 {
			s := find()
			if s.n == spilled {
				spill = s.ref.(decimal.Decimal)
			}
			return s.n
		}
	case s != nil:
		e.cell = &s.n
		e.coef = func() int64 { return s.n }
	default:
		e.coef = func() int64 { return find().n }
	}
}
