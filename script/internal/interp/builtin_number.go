package interp

import (
	"bytes"
	"slices"
	"strings"

	"amt/internal/base/decimal"
	"amt/script/internal/syntax"
)

func numberTable() table {
	return table{title: "Numbers", functions: []builtin{{
		name: "round", signature: "ROUND (number [, length, decimals])", min: 1, max: 3,
		help: "Rounds half away from zero; the length counts the decimals too. " +
			"As the whole right side of an assignment it may leave both out, and takes those of the variable.",
		compile: compileRound,
	}, {
		name: "trunc", signature: "TRUNC (number, length [, decimals])", min: 2, max: 3,
		help:    "Cuts a number to that many decimals, by default none, and to fewer if the length asks for it.",
		compile: func(c *call) *expr { return c.limitDigits(c.value(0), false) },
	}, {
		name: "format", signature: "FORMAT (number [, NOZERO | ONEZERO | ALLZERO [, decimal sign, thousands sign]]) : string", min: 1, max: 4,
		help: "Returns a literal, variable or result as text: without leading zeros (the default), with one zero before the decimals, " +
			"or with as many as the variable's length. The decimal sign is '.' or ','; the thousands sign may also be an apostrophe, or '' for none.",
		compile: compileFormat,
	}, {
		name: "abs", signature: "ABS (number)", min: 1, max: 1, ours: true,
		help:    "Returns the number without its sign.",
		compile: compileAbs,
	}}, forms: []builtin{{
		name: "picture", signature: "FORMAT (value, picture [, decimal sign])", ours: true,
		help: "Returns a number or a text as a FORMAT clause with that picture would show it: `format (-1234.5, 'Z,ZZ9.99CR')`. " +
			"With the decimal sign ',' the picture is written `Z.ZZ9,99`. The picture of a date is made of CCYY, YY, MM, MMM, DD, DDD and separators.",
	}}}
}

func compileAbs(c *call) *expr {
	e := c.want(c.value(0), kindNumber)
	number := e.asDecimal()
	abs := func() decimal.Decimal { return number().Abs() }
	if e.decimal != nil {
		return decimalExpr(abs)
	}
	return c.fold(scaledExpr(e.typ.withoutPicture(), abs), e)
}

// rounded returns the closure that gives e with exactly that many decimals.
func rounded(e *expr, scale int, round bool) func() decimal.Decimal {
	number := e.asDecimal()
	switch {
	case e.quotient != nil:
		return e.quotient(scale, round)
	case round:
		return func() decimal.Decimal { return number().Round(scale) }
	}
	return func() decimal.Decimal { return number().Trunc(scale) }
}

func compileRound(c *call) *expr {
	e := c.want(c.value(0), kindNumber)
	switch {
	case len(c.args) == 3:
		return c.limitDigits(e, true)
	case len(c.args) == 2:
		c.errorf(c.at, "ROUND takes a length and then the decimals, as in round (x, 9, 2), or neither")
	case c.target != nil && c.target.kind == kindNumber:
		return scaledExpr(numberType(c.target.scale), rounded(e, c.target.scale, true))
	case c.target == nil || c.target.kind != kindBad:
		c.errorf(c.at, "ROUND needs a length and decimals, as in round (x, 9, 2), unless it is all that is assigned to a number")
	}
	return badExpr()
}

// limitDigits compiles ROUND or TRUNC of e, whose further arguments are the length and the decimals.
func (c *call) limitDigits(e *expr, round bool) *expr {
	e = c.want(e, kindNumber)
	lengthArg := c.value(1)
	scaleArg := numberConstant(integerType, decimal.Decimal{})
	if c.has(2) {
		scaleArg = c.value(2)
	}
	m := c.m
	pos := c.at
	title := c.title()
	length := c.whole(lengthArg)
	scale := c.whole(scaleArg)
	if e.isBad() || length == nil || scale == nil {
		return badExpr()
	}
	target := func() (digits, decimals int) {
		n := length()
		d := scale()
		if n < 1 || n > decimal.MaxDigits || d < 0 || d > n {
			m.fail(pos, "%s takes a length from 1 to %d and at most as many decimals, not %d and %d", title, decimal.MaxDigits, n, d)
		}
		return int(n), int(d)
	}
	fit := func(d decimal.Decimal, digits int) decimal.Decimal {
		switch excess := d.Digits() - digits; {
		case excess <= 0:
		case !round && excess <= d.Scale():
			return d.Trunc(d.Scale() - excess).Trunc(d.Scale())
		case m.cutsDigits():
			return d.KeepLow(digits)
		default:
			m.fail(pos, "%s does not fit in the %d digits that %s was given", clip(d.String()), digits, title)
		}
		return d
	}
	if !lengthArg.constant || !scaleArg.constant {
		number := e.asDecimal()
		return decimalExpr(func() decimal.Decimal {
			d := number()
			digits, decimals := target()
			if round {
				return fit(d.Round(decimals), digits)
			}
			return fit(d.Trunc(decimals), digits)
		})
	}
	var digits, decimals int
	if !c.now(pos, func() { digits, decimals = target() }) {
		return badExpr()
	}
	typ := numberType(decimals)
	number := rounded(e, decimals, round)
	typ.length = digits
	return c.fold(scaledExpr(typ, func() decimal.Decimal { return fit(number(), digits) }), e)
}

// numberStyle is how FORMAT writes a number.
type numberStyle struct {
	zeros            string
	wholeDigits      int
	point, thousands []byte
}

func compileFormat(c *call) *expr {
	if c.hasPicture() {
		return c.formatWithPicture()
	}
	x := c.args[0]
	for paren, ok := x.(*syntax.Paren); ok; paren, ok = x.(*syntax.Paren) {
		x = paren.X
	}
	if _, computed := x.(*syntax.Binary); computed {
		c.errorf(c.argPos(0), "FORMAT takes a literal, a variable or a result, not an expression; assign it to a variable first")
	}
	if len(c.args) == 3 {
		c.errorf(c.argPos(2), "FORMAT takes the decimal and the thousands sign together; write '' for no thousands sign")
	}
	e := c.want(c.value(0), kindNumber)
	style := numberStyle{zeros: c.zeroOption(), wholeDigits: e.typ.length - e.typ.scale}
	number := e.asDecimal()
	point := c.formatSign(2, ".,")
	thousands := c.formatSign(3, ".,'")
	var buf, digits []byte
	return textExpr(stringType, func() []byte {
		d := number()
		s := style
		s.point = point()
		s.thousands = thousands()
		digits = d.AppendDigits(digits[:0], d.Scale())
		buf = s.append(buf[:0], d, digits)
		return buf
	})
}

func zeroOptions() []string { return []string{"nozero", "onezero", "allzero"} }

func (c *call) zeroOption() string {
	options := zeroOptions()
	if c.has(1) {
		if quoted, ok := c.args[1].(*syntax.Text); ok {
			if word := strings.ToLower(strings.TrimSpace(quoted.Value)); word == "" || slices.Contains(options, word) {
				return word
			}
		}
	}
	return c.keyword(1, options...)
}

// formatSign compiles an argument that is blank or one of the allowed characters.
func (c *call) formatSign(i int, allowed string) func() []byte {
	if !c.has(i) {
		return func() []byte { return nil }
	}
	e := c.want(c.value(i), kindText)
	m, signs := c.m, []byte(allowed)
	sign := func() []byte {
		text := trimBlanks(e.text())
		at := bytes.Index(signs, text)
		if len(text) > 1 || at < 0 {
			m.fail(e.at, "this sign of FORMAT is blank or one of %s, not %s", strings.Join(strings.Split(allowed, ""), " "), quote(text))
		}
		return signs[at : at+len(text)]
	}
	if e.constant {
		c.now(e.at, func() { sign() })
	}
	return sign
}

// append writes d, whose digits are given with at least all its decimals.
func (s numberStyle) append(dst []byte, d decimal.Decimal, digits []byte) []byte {
	split := len(digits) - d.Scale()
	whole, width := bytes.TrimLeft(digits[:split], "0"), 0
	switch {
	case s.zeros == "allzero":
		width = max(s.wholeDigits, 1-min(d.Scale(), 1))
	case s.zeros == "onezero":
		width = 1
	case d.IsZero() && len(s.point) == 0:
		return dst
	}
	if d.Sign() < 0 {
		dst = append(dst, '-')
	}
	for left := max(width, len(whole)); left > 0; left-- {
		digit := byte('0')
		if left <= len(whole) {
			digit = whole[len(whole)-left]
		}
		dst = append(dst, digit)
		if left%3 == 1 && left > 1 {
			dst = append(dst, s.thousands...)
		}
	}
	switch {
	case d.Scale() == 0:
		return dst
	case len(s.point) > 0:
		dst = append(dst, s.point...)
	case string(s.thousands) == ".":
		dst = append(dst, ',')
	default:
		dst = append(dst, '.')
	}
	return append(dst, digits[split:]...)
}
