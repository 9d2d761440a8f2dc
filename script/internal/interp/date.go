package interp

import (
	"strings"

	"amt/internal/base/decimal"
	"amt/internal/base/picture"
)

// date is the value of a date variable. Dates compare by their days alone.
type date struct {
	day    int64 // since 1 January 1900
	second int   // since midnight
}

func cloneDate(value any) any { return new(*value.(*date)) }

// dayOf returns the day number of a date.
func dayOf(e *expr) *expr {
	self := pointer[date](e)
	return coefExpr(&dataType{kind: kindNumber, name: "signed", length: 6}, func() int64 { return self().day })
}

func dateTable() table {
	var properties []builtin
	for _, p := range dateFormats() {
		properties = append(properties, p.property())
	}
	properties = append(properties, builtin{
		name: "daynum", signature: "date.DAYNUM : signed 6", raw: true,
		help:    "Counts days from 1 January 1900, which is day 0. Add to it to move the date.",
		compile: func(c *call) *expr { return dayOf(c.self) },
		set:     func(c *call, value *expr) func() { return c.setDate(value, 0, keepingTime(parseDayNumber)) },
	}, builtin{
		name: "weekday", signature: "date.WEEKDAY : numeric 1", ours: true,
		help: "Is 1 for Monday up to 7 for Sunday. Read only.",
		compile: func(c *call) *expr {
			self := pointer[date](c.self)
			return coefExpr(numericType(1), func() int64 { return (self().day%7+7)%7 + 1 })
		},
	})
	properties = append(properties, clockProperties()...)
	return table{title: "Dates", members: map[string][]builtin{"date": properties}, types: []*hostType{{
		name: "date", signature: "name : DATE", usage: asLocal | asParam | asVarParam | asResult | asTarget,
		help: "Holds one day, at first 1 January 1900. Assign to any property and read any other; two dates can be compared. A value that is no date gives today and makes RESOK false. " +
			"A year of two digits is the one within fifty years from now.",
		declare: func(*declaration) func() any { return func() any { return new(date) } },
		clone:   cloneDate,
	}}, items: []builtin{{
		name: "today", signature: "TODAY : date", help: "The local date and time. Read only.",
		compile: func(c *call) *expr { return c.dateExpr(now) },
	}}}
}

func (f dateFormat) property() builtin {
	typ := numericType(len(f.pattern))
	if !f.isNumber() {
		typ = alphaType(len(f.pattern))
	}
	return builtin{
		name: f.name, signature: "date." + strings.ToUpper(f.name) + " : " + typ.String(), ours: f.ours, raw: true,
		help: "Gives 9 March 2021 as `" + string(f.append(nil, dayNumber(2021, 3, 9))) + "`.",
		compile: func(c *call) *expr {
			var buf []byte
			self := pointer[date](c.self)
			text := func() []byte { buf = f.append(buf[:0], self().day); return buf }
			if typ.kind == kindText {
				return textExpr(typ, text)
			}
			return scaledExpr(f.withZeros(*typ), func() decimal.Decimal { return decimal.FromDigits(text(), false) })
		},
		set: func(c *call, value *expr) func() { return c.setDate(value, len(f.pattern), keepingTime(f.parse)) },
	}
}

// withZeros makes a number of several parts show all its digits, since 1112021 could be 11 January or 1 November.
// A single part, such as the day, is a number like any other.
func (f dateFormat) withZeros(typ dataType) *dataType {
	if firstPart(f.pattern) != f.pattern {
		typ.picture, _ = picture.Parse(strings.Repeat("9", typ.length), false) // This picture is valid.
	}
	return &typ
}

// dateParser returns the date that a text spells. What the text leaves out stays as in the old date.
type dateParser func(text string, old date) (date, bool)

func keepingTime(parseDay func(text string, old int64) (int64, bool)) dateParser {
	return func(text string, old date) (date, bool) {
		day, ok := parseDay(text, old.day)
		return date{day: day, second: old.second}, ok
	}
}

// dateText returns a value as the text to parse for a date. A number gets at least that many digits.
func (c *call) dateText(value *expr, digits int) func() string {
	if value.typ.kind != kindNumber {
		text := c.want(value, kindText).text
		return func() string { return strings.TrimSpace(string(text())) }
	}
	var buf []byte
	number := value.asDecimal()
	return func() string {
		d := number().Trunc(0)
		buf = buf[:0]
		if d.Sign() < 0 {
			buf = append(buf, '-')
		}
		buf = d.AppendDigits(buf, max(digits, 1))
		return string(buf)
	}
}

// setDate compiles the assignment to a property.
func (c *call) setDate(value *expr, digits int, parse dateParser) func() {
	if !c.writable(c.self) {
		return nil
	}
	text := c.dateText(value, digits)
	self := pointer[date](c.self)
	status := c.status()
	title := c.title()
	return func() {
		given := text()
		d := self()
		parsed, ok := parse(given, *d)
		if ok {
			*d = parsed
			status.set(true, "")
		} else {
			*d = now()
			status.set(false, quote([]byte(given))+" is no date as "+title)
		}
	}
}
