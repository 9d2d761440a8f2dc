package interp

import (
	"slices"
	"strings"

	"amt/script/internal/syntax"
)

// A restart does not restore queries. One that MAIN sets up before an SRN and uses after it would silently read other
// records, and so gets a warning.

// queryUses is the calls of the functions of queries in MAIN, in the order of the source.
type queryUses struct {
	calls []queryUse
	// loopStart is how many came before the outermost loop that is being compiled.
	loopStart int
	cuts      []queryCut
	// knowsOfRecovery says that the program looks at SI-RECOVER, and so may set its queries up again.
	knowsOfRecovery bool
}

type queryUse struct{ query, function string }

// queryCut says how many calls a recovery at an SRN leaves out.
type queryCut struct {
	at      syntax.Pos
	skipped int
}

func (c *compiler) queryUses() *queryUses {
	return shared(c, func() *queryUses { return new(queryUses) })
}

// noteQueryUse is told of each call of a built-in, and of each loop over something.
func (c *compiler) noteQueryUse(self *expr, function string) {
	if self == nil || c.routine == nil || c.routine != c.report.main {
		return
	}
	if slices.Contains([]string{"tablequery", "cursorquery", "view"}, self.typ.name) {
		uses := c.queryUses()
		uses.calls = append(uses.calls, queryUse{strings.ToLower(self.name()), function})
	}
}

// noteLoopAmongQueries is told that the body of a loop is about to be compiled.
func (c *compiler) noteLoopAmongQueries() {
	if uses := c.queryUses(); c.loops == 0 {
		uses.loopStart = len(uses.calls)
	}
}

func (c *compiler) noteRestartAmongQueries(site *restartSite) {
	uses := c.queryUses()
	cut := queryCut{at: site.at, skipped: len(uses.calls)}
	if c.loops > 0 {
		cut.skipped = uses.loopStart
	}
	uses.cuts = append(uses.cuts, cut)
}

func (c *compiler) warnOfLostQueries() {
	uses := c.queryUses()
	if uses.knowsOfRecovery {
		return
	}
	for _, cut := range uses.cuts {
		later := uses.calls[cut.skipped:]
		for _, call := range slices.Backward(uses.calls[:cut.skipped]) {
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
