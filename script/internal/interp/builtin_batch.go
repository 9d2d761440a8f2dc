package interp

import (
	"os"
	"strings"
)

// maxExitStatus keeps clear of the statuses by which a shell reports a missing program or a signal.
const maxExitStatus = 125

// batchTable lists what a report uses to work with the job around it.
func batchTable() table {
	return table{title: "Batch control", functions: []builtin{{
		name: "stderr", signature: "STDERR (value [, value])", min: 1, max: 2, ours: true,
		help:    "Writes a line as SME does, but to standard error. `--quiet` does not silence it.",
		compile: compileStderr,
	}, {
		name: "exitstatus", signature: "EXITSTATUS (number)", min: 1, max: 1, ours: true,
		help:    "Sets the exit status, from 0 to 125, that the run has if it ends well. The report goes on; EXIT ALL ends it.",
		compile: compileExitStatus,
	}, {
		name: "assert", signature: "ASSERT (condition [, message])", min: 1, max: 2, ours: true,
		help:    "Stops the run as a fault does, with exit status 2, if the condition is false. The message is computed only then.",
		compile: compileAssert,
	}, {
		name: "getenv", signature: "GETENV (name [, default]) : string", min: 1, max: 2, ours: true,
		help:    "Returns a variable of the environment. If that is missing or empty, it returns the default, or ''.",
		compile: compileGetenv,
	}}}
}

func compileStderr(c *call) *expr {
	m := c.m
	line := c.messageLine()
	return action(func() {
		text := line()
		m.flush(c.at)
		_, err := m.Stderr.Write(text)
		m.check(c.at, err)
	})
}

func compileExitStatus(c *call) *expr {
	value := c.value(0)
	number := c.whole(value)
	status := func() int {
		n := number()
		if n < 0 || n > maxExitStatus {
			c.m.fail(value.at, "an exit status is from 0 to %d, not %d", maxExitStatus, n)
		}
		return int(n)
	}
	if value.constant && number != nil {
		c.now(value.at, func() { status() })
	}
	return action(func() { c.m.exitStatus = status() })
}

func compileAssert(c *call) *expr {
	holds := c.truth(0)
	message := func() string { return "" }
	if c.has(1) {
		text := c.str(1)
		message = func() string { return ": " + text() }
	}
	return action(func() {
		if !holds() {
			c.m.fail(c.at, "the assertion is false%s", message())
		}
	})
}

func compileGetenv(c *call) *expr {
	name := c.str(0)
	fallback := c.optionalStr(1)
	return stringExpr(stringType, func() string {
		value := os.Getenv(name())
		if value == "" {
			return fallback()
		}
		return strings.ToValidUTF8(value, "\uFFFD")
	})
}
