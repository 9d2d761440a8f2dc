package interp

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"hash"

	"amt/recfile"
	"amt/script/internal/restart"
	"amt/script/internal/sqltable"
	"amt/script/internal/syntax"
)

// This file compiles the statements that concern restart points. restart_entry.go leads a run back to an SRN,
// restart_state.go says what is saved there, and restart_run.go starts and ends a run that takes points.

// restartState is what a run knows of restart points.
type restartState struct {
	// sites has the report's SRNs, in the order of the source.
	sites []*restartSite
	kept  []*keptVariable
	// sources is the checksum of all that the program is compiled from.
	sources hash.Hash
	pages   *printing

	// keeper is set while the run answers for a restart point.
	keeper *restart.Keeper
	// resuming is the SRN that a recovery is on its way to. No statement runs until it is there.
	resuming    *restartSite
	isRecovered bool
}

// restartSite is one SRN in the source.
type restartSite struct {
	at     syntax.Pos
	number int
	// enter leads to it from the start of the widest block around it that has been compiled so far.
	enter stmt
	// statement is the number of the statement of that block which holds it.
	statement int
	loops     []keptLoop
}

// restartChecks is what can only be judged once it is known whether the report has an SRN.
type restartChecks struct{ with, without []func() }

func (c *compiler) restartChecks() *restartChecks {
	return shared(c, func() *restartChecks { return new(restartChecks) })
}

// ifRestartable runs a function at the end of the compilation, if the report has an SRN.
func (c *compiler) ifRestartable(check func()) {
	checks := c.restartChecks()
	checks.with = append(checks.with, check)
}

func restartTable() table {
	return table{title: "Restart points", functions: []builtin{{
		name: "saverecoveryname", alias: "srn", signature: "SAVERECOVERYNAME ([seconds] [, FREEOUTPUT | NOFREEOUTPUT])", max: 2,
		help: "Commits, stores a [restart point](lion-restart.md), and then pauses for the seconds. Its short name is SRN. " +
			"It stands in MAIN, outside LOOP FOR and query loops. FREEOUTPUT shows what has been printed for standard output so far.",
		compile: compileSRN,
	}, {
		name: "si-recover", signature: "SI-RECOVER : boolean",
		help: "Whether this run has gone on from a restart point.",
		compile: func(c *call) *expr {
			m := c.m
			c.restartHints().knowsOfRecovery = true
			return boolExpr(func() bool { return m.restart.isRecovered })
		},
	}}, finish: finishRestart}
}

func compileSRN(c *call) *expr {
	if c.routine == nil || c.routine != c.report.main {
		c.errorf(c.at, "SRN can only stand in the report's MAIN routine, since a restart cannot go back into a call")
		return badExpr()
	}
	words := []string{"freeoutput", "nofreeoutput"}
	option, pause := c.keyword(1, words...), func() {}
	if word := c.word(0, words...); word != "" && len(c.args) == 1 && !c.isVariable(word) {
		option = word
	} else if c.has(0) {
		wait := *c
		wait.args = c.args[:1]
		waiting := compileWait(&wait)
		pause = func() { waiting.do() }
	}
	m := c.m
	site := &restartSite{at: c.at, number: len(m.restart.sites) + 1}
	m.restart.sites = append(m.restart.sites, site)
	c.noteSiteForHints(site)
	return action(func() {
		if m.restart.resuming == nil {
			m.takePoint(site)
		} else {
			m.arriveAt(site)
		}
		if option == "freeoutput" {
			m.check(site.at, m.restart.pages.showHeldBack())
		}
		pause()
	})
}

func finishRestart(c *compiler) {
	checks := c.restartChecks().without
	c.m.restart.pages = c.printing()
	if len(c.m.restart.sites) > 0 {
		checks = c.restartChecks().with
		c.keepStatus()
		c.keepRecoveryVariable()
		c.warnOfLostQueries()
	}
	for _, check := range checks {
		check()
	}
	c.warnOfLostTotals()
}

// compileCommit makes sure that no recovery goes back past a COMMIT.
func compileCommit(c *call) *expr {
	m, pos := c.m, c.at
	c.ifRestartable(func() {
		c.warnf(pos, "a run that stops between this COMMIT and the next SRN cannot be recovered; SRN commits too, so use that alone")
	})
	commit := c.endTransaction((*sqltable.Databases).Commit)
	return action(func() {
		if keeper := m.restart.keeper; keeper != nil && m.databases.HasChanges() {
			m.check(pos, keeper.Undo.BeforeCommit(fmt.Sprintf("the COMMIT at %s has run after the restart point", pos)))
		}
		commit.do()
	})
}

// afterAbort is what ABORT asks to be done with the restart point.
type afterAbort uint8

const (
	discardPoint afterAbort = iota
	keepPoint
	restartAtPoint
)

// takeAbortOptions takes SAVERECOVERY and RESTART from the arguments of ABORT.
func (c *call) takeAbortOptions() afterAbort {
	after := discardPoint
	isLast := func(word string) bool {
		last := len(c.args) - 1
		return last >= 0 && c.word(last, word) != "" && (last > 0 || !c.isVariable(word))
	}
	if isLast("restart") {
		after = restartAtPoint
		c.args = c.args[:len(c.args)-1]
	}
	switch {
	case isLast("saverecovery"):
		after = max(after, keepPoint)
		c.args = c.args[:len(c.args)-1]
	case after == restartAtPoint:
		c.errorf(c.at, "RESTART follows SAVERECOVERY: ABORT ([message,] SAVERECOVERY, RESTART)")
		return discardPoint
	default:
		return discardPoint
	}
	checks := c.restartChecks()
	checks.without = append(checks.without, func() {
		if c.folder.report == nil {
			c.warnf(c.at, "the report has no SRN, so SAVERECOVERY has no restart point to keep")
		}
	})
	return after
}

// noteSource adds a text to what tells this program from a changed one.
func (c *compiler) noteSource(text string) {
	state := &c.m.restart
	if state.sources == nil {
		state.sources = sha256.New()
	}
	_, _ = fmt.Fprintf(state.sources, "%d:%s", len(text), text) // A hash never fails.
}

// noteCopybook is noteSource for what counts of a copybook.
func (c *compiler) noteCopybook(layout *recfile.Layout) {
	for f := range layout.Fields() {
		c.noteSource(fmt.Sprintln(f.Name, f.Offset, f.Size, f.Digits, f.Scale, f.Signed, f.Occurs))
	}
}

func (r *restartState) programChecksum() string { return hex.EncodeToString(r.sources.Sum(nil)) }
