package interp

import (
	"cmp"
	"strings"
	"time"

	"amt/internal/base/decimal"
	"amt/internal/base/suggest"
)

func dateFunctionTable() table {
	return table{title: "Date functions", functions: []builtin{{
		name: "dateresult", signature: "DATERESULT : date",
		help: "A date variable that every program has, unless it defines that name itself. It starts as today.",
		compile: func(c *call) *expr {
			type dateResult struct{ slot }
			result := shared(c.compiler, func() *dateResult { return &dateResult{slot{ref: new(now())}} })
			return systemItem(c.hostType("date"), &result.slot)
		},
	}, {
		name: "todate", signature: "TODATE (value [, property]) : date", min: 1, max: 2, ours: true,
		help: "Returns the date that a number or text spells, as CCYYMMDD or CCYY-MM-DD or else as the named property does: `todate (r.due, 'ddmmyy')`. " +
			"A value that is no date stops the run.",
		compile: compileToDate,
	}, {
		name: "adddays", signature: "ADDDAYS (date, days)", min: 2, max: 2, ours: true,
		help: "Returns the date that many days later, or earlier if the number is negative. " +
			"This and the next two functions also take a number CCYYMMDD or a text CCYY-MM-DD or CCYYMMDD, and then return the same form.",
		compile: func(c *call) *expr { return c.moveDate(addDays) },
	}, {
		name: "addmonths", signature: "ADDMONTHS (date, months)", min: 2, max: 2, ours: true,
		help:    "Returns the same day that many months later. Where that month is too short, it returns its last day.",
		compile: func(c *call) *expr { return c.moveDate(addMonths) },
	}, {
		name: "endofmonth", signature: "ENDOFMONTH (date [, months])", min: 1, max: 2, ours: true,
		help:    "Returns the last day of the date's month, or of the month that many later.",
		compile: func(c *call) *expr { return c.moveDate(endOfMonth) },
	}}}
}

func (d date) compare(other date) int { return cmp.Compare(d.day, other.day) }

// dateExpr returns a date that a function computes.
func (c *compiler) dateExpr(compute func() date) *expr {
	result := new(date)
	return refExpr(c.hostType("date"), func() any {
		*result = compute()
		return result
	})
}

func addDays(day, days int64) int64 { return day + days }

func endOfMonth(day, months int64) int64 {
	year, month, _ := dayTime(day).Date()
	return dayNumber(year, int(month)+int(months)+1, 0)
}

func addMonths(day, months int64) int64 {
	year, month, dayOfMonth := dayTime(day).Date()
	return min(dayNumber(year, int(month)+int(months), dayOfMonth), endOfMonth(day, months))
}

// usualFormat returns the format of a date that is given without one.
func usualFormat(text string) dateFormat {
	if len(text) == len("ccyy-mm-dd") {
		return dateFormat{name: "ccyy-mm-dd", pattern: "ccyy-mm-dd"}
	}
	return dateFormat{name: "ccyymmdd", pattern: "ccyymmdd"}
}

// parseDate returns the day that a text spells, and stops the run if it spells none.
func (c *call) parseDate(text string, format dateFormat) int64 {
	day, ok := format.parse(text, 0)
	if !ok {
		c.m.fail(c.argPos(0), "%s is no date as %s", quote([]byte(text)), strings.ToUpper(format.name))
	}
	return day
}

func compileToDate(c *call) *expr {
	value := c.value(0)
	formatOf := usualFormat
	digits := len("ccyymmdd")
	if c.has(1) {
		format := c.namedFormat(1)
		formatOf = func(string) dateFormat { return format }
		digits = len(format.pattern)
	}
	text := c.dateText(value, digits)
	return c.dateExpr(func() date {
		given := text()
		return date{day: c.parseDate(given, formatOf(given))}
	})
}

// namedFormat compiles argument i, a constant that names a property with a year and a day.
func (c *call) namedFormat(i int) dateFormat {
	name := strings.ToLower(c.constantText(c.args[i]))
	var names []string
	for _, format := range dateFormats() {
		if !strings.Contains(format.pattern, "yy") || !strings.Contains(format.pattern, "dd") {
			continue
		}
		if format.name == name {
			return format
		}
		names = append(names, format.name)
	}
	c.errorf(c.argPos(i), "%s is no property that spells a whole date%s", quote([]byte(name)), suggest.Hint(name, names))
	return dateFormat{}
}

// moveDate compiles a function of a date and a count, whose result has the form that the date was given in.
func (c *call) moveDate(move func(day, count int64) int64) *expr {
	value := c.value(0)
	count := func() int64 { return 0 }
	if c.has(1) {
		count = c.integer(1)
	}
	moved := func(day int64) int64 {
		const pastAnyDate = 4_000_000
		day = move(day, min(max(count(), -pastAnyDate), pastAnyDate))
		if !isValidDay(day) {
			c.m.fail(c.at, "the result of %s lies outside the years 1 to 9999", c.title())
		}
		return day
	}
	if value.typ.kind == kindHost {
		self := pointer[date](c.wantHost(value, "date"))
		return c.dateExpr(func() date {
			d := *self()
			d.day = moved(d.day)
			return d
		})
	}
	text := c.dateText(value, len("ccyymmdd"))
	var buf []byte
	result := func() []byte {
		given := text()
		format := usualFormat(given)
		day := moved(c.parseDate(given, format))
		buf = format.append(buf[:0], day)
		if len(given) == len("ccyy-mm-dd") {
			buf[4], buf[7] = given[4], given[7] // The result keeps the separators that it was given.
		}
		return buf
	}
	if value.typ.kind == kindNumber {
		return scaledExpr(numericType(len("ccyymmdd")), func() decimal.Decimal { return decimal.FromDigits(result(), false) })
	}
	return textExpr(stringType, result)
}

const dateTimeLayout = "2006-01-02 15:04:05"

func clockProperties() []builtin {
	return []builtin{{
		name: "datetime", signature: "date.DATETIME : alpha 19", raw: true,
		help: "Gives the date with its time of day, as `2021-03-09 14:30:00`. Only this property and TODAY set the time; a fraction of a second is dropped.",
		compile: func(c *call) *expr {
			self := pointer[date](c.self)
			return stringExpr(alphaType(len(dateTimeLayout)), func() string {
				d := self()
				return dayTime(d.day).Add(time.Duration(d.second) * time.Second).Format(dateTimeLayout)
			})
		},
		set: func(c *call, value *expr) func() { return c.setDate(value, 0, parseDateTime) },
	}, {
		name: "week", signature: "date.WEEK : numeric 2", ours: true,
		help: "The number of the week by ISO 8601, in which weeks start on Monday and week 1 holds 4 January. Read only.",
		compile: func(c *call) *expr {
			self := pointer[date](c.self)
			return coefExpr(numericType(2), func() int64 {
				_, week := dayTime(self().day).ISOWeek()
				return int64(week)
			})
		},
	}}
}

func parseDateTime(text string, _ date) (date, bool) {
	t, err := time.Parse(dateTimeLayout, strings.Replace(text, "T", " ", 1))
	d := dateOf(t)
	return d, err == nil && isValidDay(d.day)
}

func dateOf(t time.Time) date {
	year, month, day := t.Date()
	hour, minute, second := t.Clock()
	return date{day: dayNumber(year, int(month), day), second: (hour*60+minute)*60 + second}
}

func now() date { return dateOf(time.Now()) }
