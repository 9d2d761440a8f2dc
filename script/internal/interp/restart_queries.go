package interp

import (
	"slices"
	"strings"

	"amt/script/internal/syntax"
)

// A restart does not restore queries. One that MAIN sets up before an SRN and uses after it would silently read other
// records, and so gets a warning.

// restartHints is what the compiler gathers to warn of what a restart would miss.
type restartHints struct {
	// calls has the calls of the functions of queries in MAIN, in the order of the source.
	calls []queryUse
	// loopStart is how many came before the outermost loop that is being compiled.
	loopStart int
	// outerLoops counts the loops in no other that have been begun.
	outerLoops int
	cuts       []restartCut
	// knowsOfRecovery says that the program looks at SI-RECOVER, and so may set its queries up again.
	knowsOfRecovery bool
}

type queryUse struct{ query, function string }

// restartCut is an SRN, with how many calls a recovery there leaves out, and how many outer loops had been begun.
type restartCut struct {
	at        syntax.Pos
	skipped   int
	outerLoop int
}

func (c *compiler) restartHints() *restartHints {
	return shared(c, func() *restartHints { return new(restartHints) })
}

// noteQueryUse is told of each call of a built-in, and of each loop over something.
func (c *compiler) noteQueryUse(self *expr, function string) {
	if self == nil || c.routine == nil || c.routine != c.report.main {
		return
	}
	if slices.Contains([]string{"tablequery", "cursorquery", "view"}, self.typ.name) {
		hints := c.restartHints()
		hints.calls = append(hints.calls, queryUse{strings.ToLower(self.name()), function})
	}
}

// noteLoopForHints is told that the body of a loop is about to be compiled.
func (c *compiler) noteLoopForHints() {
	if hints := c.restartHints(); c.loops == 0 {
		hints.loopStart = len(hints.calls)
		hints.outerLoops++
	}
}

func (c *compiler) noteSiteForHints(site *restartSite) {
	hints := c.restartHints()
	cut := restartCut{at: site.at, skipped: len(hints.calls), outerLoop: hints.outerLoops}
	if c.loops > 0 {
		cut.skipped = hints.loopStart
	}
	hints.cuts = append(hints.cuts, cut)
}

func (c *compiler) warnOfLostQueries() {
	hints := c.restartHints()
	if hints.knowsOfRecovery {
		return
	}
	for _, cut := range hints.cuts {
		later := hints.calls[cut.skipped:]
		for _, call := range slices.Backward(hints.calls[:cut.skipped]) {
			if call.isMissedBy(later) {
				c.warnf(cut.at, "a restart here does not restore the query %s, which then lacks its %s; repeat that after the SRN", call.query, strings.ToUpper(call.function))
				break
			}
		}
	}
}

// isMissedBy reports whether some later calls count on this one, and do not repeat it.
func (call queryUse) isMissedBy(later []queryUse) bool {
	has := func(functions ...string) bool {
		return slices.ContainsFunc(later, func(other queryUse) bool {
			return other.query == call.query && slices.Contains(functions, other.function)
		})
	}
	reads := has("getfirst", "getnext", "find", "findnext", "loop")
	switch call.function {
	case "index", "equal", "start", "start desc", "where":
		return reads && !has(call.function, "index")
	case "locked", "resultokto":
		return reads && !has(call.function)
	case "getfirst", "find":
		return has("getnext", "findnext", "find", "update", "delete") && !has("getfirst", "loop", "index", "start")
	}
	return false
}
