package interp

import (
	"time"

	"amt/internal/base/decimal"
)

func messageTable() table {
	return table{title: "Messages and stopping", functions: []builtin{{
		name: "sme", alias: "sendmessage", signature: "SME (value [, [value] [, destination]])", min: 1, max: 3,
		help:    "Writes a line to standard output, with a blank between the two values. Every destination is standard output. Its long name is SENDMESSAGE.",
		compile: compileMessage,
	}, {
		name: "smex", signature: "SMEX (value [, value])", min: 1, max: 3,
		help:    "Writes a line as SME does, sets ERROR, and leaves the routine.",
		compile: compileMessageAndExit,
	}, {
		name: "abort", signature: "ABORT ([message] [, SAVERECOVERY [, RESTART]])", max: 3,
		help: "Ends the run with exit status 1 and the message on standard error. What was written so far is kept. " +
			"SAVERECOVERY keeps the restart point too, and with RESTART the report goes on from there at once, at most five times.",
		compile: compileAbort,
	}, {
		name: "wait", signature: "WAIT (seconds [, variable])", min: 1, max: 2,
		help:    "Pauses; the seconds may have decimals. The variable is for data from WAKEUP, and so keeps its value.",
		compile: compileWait,
	}}}
}

// messageLine compiles the first two arguments as a line, with a blank between them.
func (c *call) messageLine() func() []byte {
	parts := []*expr{c.display(c.value(0))}
	if c.has(1) {
		parts = append(parts, textConstant(textType, []byte(" ")), c.display(c.value(1)))
	}
	return c.joinParts(append(parts, textConstant(textType, []byte("\n"))), c.at).text
}

func compileMessage(c *call) *expr {
	line := c.messageLine()
	if c.has(2) {
		c.want(c.value(2), kindText)
	}
	m, pos := c.m, c.at
	return action(func() {
		text := line()
		m.printed.Release()
		_, err := m.out.Write(text)
		m.check(pos, err)
	})
}

func compileMessageAndExit(c *call) *expr {
	if c.has(2) {
		c.unsupported(c.argPos(2), "smex", "the focus field of SMEX is not supported: amt has no forms")
		return badExpr()
	}
	m, send := c.m, compileMessage(c).do
	return &expr{typ: noType, do: func() flow {
		send()
		m.errorFlag.setBool(true)
		return flowExit
	}}
}

func compileAbort(c *call) *expr {
	after := c.takeAbortOptions()
	if len(c.args) > 1 {
		c.unsupported(c.argPos(1), "abort", "ABORT with a form is not supported: amt has no forms")
		return badExpr()
	}
	message, pos := func() string { return "" }, c.at
	if c.has(0) {
		message = c.str(0)
	}
	return action(func() { panic(stop{&AbortError{Pos: pos, Message: message(), after: after}}) })
}

func compileWait(c *call) *expr {
	m := c.m
	seconds := c.number(0)
	point := c.safePoint(c.at)
	if c.has(1) {
		c.writable(c.want(c.value(1), kindText))
	}
	return action(func() {
		given := seconds()
		nanoseconds, ok := given.Shift(9).Int64()
		if !ok || given.Cmp(decimal.Decimal{}) < 0 {
			m.fail(point.at, "WAIT cannot take %s seconds", clip(given.String()))
		}
		m.sleep(time.Duration(nanoseconds), point)
	})
}
