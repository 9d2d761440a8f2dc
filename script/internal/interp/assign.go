package interp

import (
	"slices"

	"amt/internal/base/decimal"
	"amt/script/internal/syntax"
)

func (c *compiler) assignment(s *syntax.Assign) stmt {
	if fields, ok := s.Target.(*syntax.AllFields); ok {
		return c.copyFields(s, fields)
	}
	target := c.expr(s.Target)
	c.noteAssignment(s, target)
	if s.Op == "" {
		value := c.exprFor(s.Value, target.typ)
		if copyQuery := c.assignQuery(target, value); copyQuery != nil {
			return copyQuery
		}
		if len(value.parts) > 1 && !target.impure && sameVariable(target.node, value.parts[0].node) && c.canAppend(target) {
			return c.tracedAppend(target, c.joinParts(value.parts[1:], s.Pos))
		}
		return c.assign(target, value)
	}
	operand := c.expr(s.Value)
	if (s.Op == "+" || s.Op == "&") && c.canAppend(target) {
		return c.tracedAppend(target, c.joined(operand, s.Op))
	}
	value := c.binary(s.Op, target, operand, s.Pos)
	value.at = operand.at
	value.impure = target.impure || operand.impure
	return c.assign(target, value)
}

// sameVariable reports whether two expressions are written alike, of names and literal subscripts alone.
func sameVariable(x, y syntax.Expr) bool {
	switch x := x.(type) {
	case *syntax.Name:
		y, ok := y.(*syntax.Name)
		return ok && x.Key == y.Key
	case *syntax.Number:
		y, ok := y.(*syntax.Number)
		return ok && x.Text == y.Text
	case *syntax.Member:
		y, ok := y.(*syntax.Member)
		return ok && x.Name.Key == y.Name.Key && sameVariable(x.X, y.X)
	case *syntax.Index:
		y, ok := y.(*syntax.Index)
		return ok && sameVariable(x.X, y.X) && slices.EqualFunc(x.Subscripts, y.Subscripts, sameVariable)
	}
	return false
}

func changesInPlace(target *expr) bool {
	t := target.typ
	return t.kind == kindText && t.picture == nil &&
		target.place.isSlot() && target.place.readOnly == "" && !target.impure
}

// canAppend is false also where a trace could show the result only if it is computed as a whole.
func (c *compiler) canAppend(target *expr) bool {
	return changesInPlace(target) && (!c.isTracing() || canReadBack(target))
}

func (c *compiler) tracedAppend(target, more *expr) stmt {
	c.lint.noteWritten(target.place.variable)
	return c.traceStore(target, more, func(more *expr) stmt { return c.appendText(target, more) })
}

// appendText adds to a text without copying what it holds.
func (c *compiler) appendText(target, more *expr) stmt {
	if !target.typ.keepsBlanks() {
		more = c.trimmed(more)
	}
	m := c.m
	find := target.place.find
	text := more.text
	length := target.typ.length
	return func() flow {
		s := find()
		old, lent := s.text, s.n&textLent
		s.n |= textLent // computing the rest may assign to the target
		rest := text()
		s.n &^= textLent
		m.checkTextSize(target.at, int64(len(old))+int64(len(rest)))
		s = find()
		switch {
		case lent != 0:
			s.n = 0
			s.text = slices.Clone(old)
		case len(s.text) != len(old) || len(old) > 0 && &s.text[0] != &old[0]:
			s.n = 0
			s.text = old
		}
		s.appendText(rest)
		if length > 0 && len(s.text) > length && s.characters().count() > length {
			s.n = 0
			s.text = trimBlanks(s.text[:advance(s.text, length)])
		}
		return flowNext
	}
}

// writable is assignable for a target that a call changes in its own way.
func (c *compiler) writable(target *expr) bool {
	if !c.assignable(target) {
		return false
	}
	c.noteChanged(target)
	return true
}

// assignable reports whether target can be changed, and says why if not.
func (c *compiler) assignable(target *expr) bool {
	switch {
	case target.isBad():
	case target.place != nil && target.place.readOnly != "":
		c.errorf(target.at, "%s cannot be changed: it is %s", target.name(), target.place.readOnly)
	case target.place == nil && target.constant:
		c.errorf(target.at, "%s cannot be changed: it is a constant", target.name())
	case target.place == nil:
		c.errorf(target.at, "%s cannot be changed: it is read-only", target.name())
	default:
		return true
	}
	return false
}

// assign returns the statement that converts value to the type of target and stores it there.
func (c *compiler) assign(target, value *expr) stmt {
	if !c.assignable(target) || value.isBad() {
		return nothing
	}
	c.lint.noteWritten(target.place.variable)
	return c.traceStore(target, value, func(value *expr) stmt { return c.storeAnywhere(target, value) })
}

// storeAnywhere picks the way to store that suits the target.
func (c *compiler) storeAnywhere(target, value *expr) stmt {
	if target.impure {
		value = value.stable()
	}
	p, typ := target.place, target.typ
	if typ.kind == kindHost && typ.host.usage&asTarget == 0 && p.set == nil {
		c.errorf(target.at, "a variable of type %s cannot be assigned to", typ)
		return nothing
	}
	switch {
	case p.field != nil:
		return c.storeField(target, value)
	case p.set != nil:
		if !p.raw {
			value = c.convert(value, target)
		}
		if value.isBad() {
			return nothing
		}
		return p.set(value)
	case p.watch != nil:
		return c.storeWatched(target, value)
	}
	return c.store(target, value)
}

// store puts value in the slot of target, whether or not the program may.
func (c *compiler) store(target, value *expr) stmt {
	if target.typ.kind == kindNumber {
		return c.storeNumber(target, value)
	}
	value = c.convert(value, target)
	find := target.place.find
	text := value.text
	truth := value.truth
	ref := value.ref
	switch value.typ.kind {
	case kindBad:
		return nothing
	case kindText:
		return func() flow { t := text(); find().setText(t); return flowNext }
	case kindBool:
		return func() flow { b := truth(); find().setBool(b); return flowNext }
	case kindList, kindArray:
		return func() flow { from := ref().(*elements); find().ref.(*elements).copyFrom(from); return flowNext }
	default:
		return func() flow { r := ref(); find().ref = r; return flowNext }
	}
}

// fitting is a number on its way into a target. Coefficients from low to high fit as they are.
type fitting struct {
	coef      func() int64
	low, high int64
	operation *operation // set if that is what coef computes
	// slow returns the value for any other coefficient, or stops the run.
	slow func(coef int64) decimal.Decimal
}

// fit returns nil if value cannot become a number.
func (c *compiler) fit(target, value *expr) *fitting {
	if value.typ.isTextual() {
		value = c.toNumber(value)
	}
	value = c.want(value, kindNumber)
	if value.isBad() {
		return nil
	}
	m, typ := c.m, target.typ
	value = c.rescale(value, typ.scale)
	f := &fitting{coef: value.coef, operation: value.operation, slow: func(coef int64) decimal.Decimal {
		d, ok := m.cut(value.widen(coef), typ)
		if !ok {
			m.fail(target.at, "%s does not fit in %s (%s)%s", clip(d.String()), target.name(), typ, signHint(d, typ))
		}
		return d
	}}
	f.low, f.high = typ.bounds()
	return f
}

func signHint(d decimal.Decimal, typ *dataType) string {
	if d.Sign() < 0 && typ.unsigned {
		return ", which has no sign; define it as signed"
	}
	return ""
}

// cutsDigits reports whether a number that is too long for its target loses its leftmost digits.
func (m *machine) cutsDigits() bool { return m.Truncate || m.Vendor && !m.FailOnOverflow }

// cut returns d if it fits in typ or, where digits may be cut, as much of it as does.
// Only Truncate drops a sign too, since the vendor is not known to do that.
func (m *machine) cut(d decimal.Decimal, typ *dataType) (decimal.Decimal, bool) {
	switch {
	case typ.holds(d):
		return d, true
	case !m.cutsDigits() || typ.unsigned && d.Sign() < 0 && !m.Truncate:
		return d, false
	case typ.length == 0:
		return d.KeepLow(decimal.SmallDigits), true
	case typ.unsigned:
		d = d.Abs()
	}
	return d.KeepLow(typ.length), true
}

func (c *compiler) storeNumber(target, value *expr) stmt {
	f := c.fit(target, value)
	if f == nil {
		return nothing
	}
	s := target.place.fixed
	find := target.place.find
	coef := f.coef
	low := f.low
	high := f.high
	if s != nil {
		if fused := accumulate(s, f); fused != nil {
			return fused
		}
		return func() flow {
			if n := coef(); low <= n && n <= high {
				s.n = n
			} else {
				s.setNumber(f.slow(n))
			}
			return flowNext
		}
	}
	return func() flow {
		if n := coef(); low <= n && n <= high {
			find().n = n
		} else {
			d := f.slow(n)
			find().setNumber(d)
		}
		return flowNext
	}
}

// convert returns value as it would be after assignment to target, of which only the type and name count.
func (c *compiler) convert(value, target *expr) *expr {
	typ := target.typ
	switch {
	case value.isBad() || target.isBad():
		return badExpr()
	case typ.kind == kindNumber:
		f := c.fit(target, value)
		if f == nil {
			return badExpr()
		}
		return scaledExpr(typ, func() decimal.Decimal { return f.slow(f.coef()) })
	case typ.isTextual():
		return c.convertText(value, typ)
	case value.typ.kind == kindNil && typ.isReference():
		return value
	case typ.kind == kindHost && value.typ.kind == kindHost && typ.name == "xmlnodes" && value.typ.name == "xmlnode":
		return c.asNodes(value)
	case !typ.same(value.typ):
		return c.mismatch(value, "a value of type "+typ.String())
	case typ.kind == kindArray && value.ref == nil:
		c.refuseWholeArray(value)
		return badExpr()
	case typ.kind == kindHost && typ.host.clone != nil:
		ref, clone := value.ref, typ.host.clone
		return refExpr(typ, func() any { return clone(ref()) })
	}
	return value
}

func (c *compiler) convertText(value *expr, typ *dataType) *expr {
	value = c.display(value)
	if value.isBad() {
		return value
	}
	length := typ.length
	switch {
	case typ.isRealstring():
		value = c.padded(value)
	case length > 0 && (value.typ.length == 0 || value.typ.length > length):
		return c.retext(value, alphaType(length), func(text []byte) []byte { return trimBlanks(text[:advance(text, length)]) })
	default:
		value = c.trimmed(value)
	}
	if value.typ.kind == kindStructure {
		return textExpr(alphaType(value.typ.length), value.text)
	}
	return value
}

// scratch returns a variable that the program cannot name. Messages call it name.
func scratch(typ *dataType, s *slot, name string, pos syntax.Pos) *expr {
	e := load(typ, at(s))
	e.at = pos
	e.node = &syntax.Name{Pos: pos, Text: name}
	return e
}
