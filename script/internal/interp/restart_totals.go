package interp

import (
	"slices"
	"strings"

	"amt/script/internal/syntax"
)

// The commonest mistake with restart points is a running total that lies outside the recovery variable. Check warns of it.

// runningTotals is what a program's assignments show of its totals.
type runningTotals struct {
	additions []addition
	// cleared has the names that are assigned anew as the report goes on, and so may not outlast a pass.
	cleared []string
}

type addition struct {
	target *expr
	slot   *slot
	// outerLoop is the number of the outermost loop around it in MAIN, and 0 in another routine.
	outerLoop int
}

// noteAssignment is told of each assignment, with its target.
func (c *compiler) noteAssignment(s *syntax.Assign, target *expr) {
	if c.lint == nil || c.routine == nil || target.place == nil || target.typ.kind != kindNumber {
		return
	}
	isInMain := c.routine == c.report.main
	if isInMain && c.loops == 0 {
		return
	}
	v := target.place.variable
	if target.place.field != nil {
		v = target.place.field.owner
	}
	if v == nil || v.slot == nil || v.byRef || !isInMain && (v.local || slices.Contains(c.routine.locals, v)) {
		return
	}
	totals := shared(c, func() *runningTotals { return new(runningTotals) })
	sum, isComputed := s.Value.(*syntax.Binary)
	if s.Op == "" && (!isComputed || !sameVariable(s.Target, sum.X)) {
		totals.cleared = append(totals.cleared, strings.ToLower(target.name()))
		return
	}
	added := addition{target: target, slot: v.slot}
	if isInMain {
		added.outerLoop = c.restartHints().outerLoops
	}
	totals.additions = append(totals.additions, added)
}

func (c *compiler) warnOfLostTotals() {
	totals := shared(c, func() *runningTotals { return new(runningTotals) })
	hints := c.restartHints()
	passedOver := totals.cleared
	for _, added := range totals.additions {
		name := strings.ToLower(added.target.name())
		isKept := slices.ContainsFunc(c.m.restart.kept, func(v *keptVariable) bool { return v.slot == added.slot })
		mayMeetSRN := slices.ContainsFunc(hints.cuts, func(cut restartCut) bool { return cut.outerLoop >= added.outerLoop })
		if mayMeetSRN && !isKept && !hints.knowsOfRecovery && !slices.Contains(passedOver, name) {
			c.warnf(added.target.at, "a restart gives %s its first value again; to keep this total, put it in the recovery variable", added.target.name())
			passedOver = append(passedOver, name)
		}
	}
}
