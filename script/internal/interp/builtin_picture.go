package interp

import (
	"fmt"
	"slices"
	"strings"

	"amt/internal/base/decimal"
	"amt/internal/base/picture"
	"amt/script/internal/syntax"
)

// hasPicture reports whether the second argument of FORMAT is a picture, and not one of the vendor's zero options.
func (c *call) hasPicture() bool {
	switch x := c.arg(1).(type) {
	case nil, *syntax.Empty:
		return false
	case *syntax.Text:
		word := strings.ToLower(strings.TrimSpace(x.Value))
		return word != "" && !slices.Contains(zeroOptions(), word)
	case *syntax.Name:
		return c.isVariable(x.Key) && !slices.Contains(zeroOptions(), x.Key)
	}
	return true
}

// formatWithPicture compiles FORMAT (value, picture [, decimal sign]).
func (c *call) formatWithPicture() *expr {
	value := c.value(0)
	source := c.value(1)
	if value.isTextColumn() && !isTextPicture(source) {
		value = c.want(value, kindNumber)
	}
	isDate := value.typ.kind == kindHost && value.typ.name == "date"
	if len(c.args) > 3 || len(c.args) > 2 && value.typ.kind != kindNumber {
		c.errorf(c.argPos(len(c.args)-1), "after its picture, FORMAT takes only the decimal sign of a number")
	}
	switch {
	case value.typ.kind == kindNumber:
		return c.formatNumber(value, source)
	case isDate:
		return c.formatDate(value, source)
	case value.typ.isTextual():
		return c.formatText(value, source)
	}
	return c.mismatch(value, "a number, text or a date")
}

// isTextPicture reports whether e is a constant picture that has a position for any character.
func isTextPicture(e *expr) bool {
	if !e.constant || e.typ.kind != kindText {
		return false
	}
	p, err := picture.Parse(string(e.text()), false)
	return err == nil && p.Text
}

func (c *call) formatNumber(value, source *expr) *expr {
	point := "."
	if c.has(2) {
		point = c.constantText(c.args[2])
	}
	if point != "." && point != "," {
		c.errorf(c.argPos(2), "the decimal sign is '.' or ','")
	}
	edit := parsedArg(c, source, func(text string) (*picture.Picture, error) {
		p, err := picture.Parse(text, point == ",")
		if err == nil && (p.Text || p.Digits == 0) {
			return nil, fmt.Errorf("%s is no picture of a number, which has 9 or Z for a digit", quote([]byte(text)))
		}
		return p, err
	})
	number := value.asDecimal()
	var buf []byte
	return textExpr(textType, func() []byte {
		d := number()
		p := edit()
		buf = c.m.appendEdited(buf[:0], p, d, value)
		return buf
	})
}

// appendEdited appends d, the value of e, as a picture shows it.
func (m *machine) appendEdited(dst []byte, p *picture.Picture, d decimal.Decimal, e *expr) []byte {
	edited, err := p.AppendNumber(dst, d)
	if err == nil {
		return edited
	}
	if !m.cutsDigits() {
		m.fail(e.at, "%s is %s: %w", e.name(), d, err)
	}
	edited, _ = p.AppendNumber(dst, d.Trunc(p.Scale).KeepLow(p.Digits)) // What is left does fit.
	return edited
}

func (c *call) formatText(value, source *expr) *expr {
	text := c.lasting(0, value.text)
	edit := parsedArg(c, source, func(text string) (*picture.Picture, error) { return picture.Parse(text, false) })
	var buf []byte
	return textExpr(stringType, func() []byte {
		given := text()
		p := edit()
		buf = p.AppendText(buf[:0], given)
		return trimBlanks(buf)
	})
}

func (c *call) formatDate(value, source *expr) *expr {
	self := pointer[date](value)
	format := parsedArg(c, source, parseDatePicture)
	var buf []byte
	return textExpr(textType, func() []byte {
		day := self().day
		f := format()
		buf = f.append(buf[:0], day)
		return buf
	})
}

// parseDatePicture reads a picture such as DD/MM/CCYY.
func parseDatePicture(text string) (*dateFormat, error) {
	pattern := strings.ReplaceAll(strings.ToLower(text), "yyyy", "ccyy")
	for rest := pattern; rest != ""; {
		part := firstPart(rest)
		isSeparator := strings.Contains(" -/.,", rest[:1])
		if !isSeparator && !slices.Contains([]string{"cc", "yy", "mm", "mmm", "dd", "ddd"}, part) {
			return nil, fmt.Errorf("%s is no picture of a date, which is made of CCYY, YY, MM, MMM, DD, DDD, blanks and - / . ,", quote([]byte(text)))
		}
		rest = rest[len(part):]
	}
	return &dateFormat{name: pattern, pattern: pattern}, nil
}
