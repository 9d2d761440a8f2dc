package interp

import (
	"amt/script/internal/syntax"
)

// A recovery calls MAIN as any run does, while restartState.resuming names the SRN to go to. Each block around that
// SRN then skips to the statement which holds it. An IF or a STARTCASE is passed without its tests, and a loop starts
// in the middle of a pass.

// blockEntries holds, for each SRN in a block, what goes on there.
type blockEntries map[*restartSite]stmt

// noteRestartSites is told that statement i of a block has been compiled, before which there were that many SRNs.
func (c *compiler) noteRestartSites(b *block, i int, s syntax.Stmt, before int) {
	for _, site := range c.m.restart.sites[before:] {
		enter := site.enter
		switch s := s.(type) {
		case *syntax.For, *syntax.ForEach:
			c.errorf(site.at, "SRN cannot stand inside LOOP FOR; count in the recovery variable, with LOOP WHILE")
		case *syntax.Loop:
			if s.Over != nil && !isReadFile(s.Over) {
				c.errorf(site.at, "SRN cannot stand inside a loop over a query; keep the last key in the recovery variable, and START after it in each pass of a plain loop")
			}
			enter = nil
		case *syntax.Compare:
			enter = nil
		}
		if enter == nil {
			enter = b.statements[i]
		}
		if b.entries == nil {
			b.entries = blockEntries{}
		}
		site.enter = c.m.finishingBlock(b, i, enter)
		site.statement = i
		b.entries[site] = site.enter
	}
}

func isReadFile(x syntax.Expr) bool {
	if redirected, ok := x.(*syntax.ResultOK); ok {
		x = redirected.X
	}
	call, ok := x.(*syntax.Call)
	return ok && isNamed(call.Fun, "readfile")
}

// finishingBlock returns what runs enter in place of statement i, and then the rest of the block.
func (m *machine) finishingBlock(b *block, i int, enter stmt) stmt {
	return func() flow {
		next := i + 1
		switch f := enter(); {
		case f == flowGoto && m.label.block == b:
			next = m.label.first
		case f != flowNext:
			return f
		}
		if next == len(b.statements) {
			return flowNext
		}
		return m.runBlock(b, next, len(b.statements))
	}
}

// enterable returns run, which runs a block, such that a recovery can enter that block.
func (m *machine) enterable(b *block, run stmt) stmt {
	if b.entries == nil {
		return run
	}
	return func() flow {
		if site := m.restart.resuming; site != nil {
			return b.entries[site]()
		}
		return run()
	}
}

// passesFrom returns more, which tells whether a loop has another pass. A recovery first ends the pass of its SRN.
func (m *machine) passesFrom(more func() bool) func() bool {
	if m.restart.resuming == nil {
		return more
	}
	return func() bool { return m.restart.resuming != nil || more() }
}

// refusePerformedSites reports the SRNs in the paragraphs of a PERFORM.
func (c *compiler) refusePerformedSites(first, last *label) {
	for site := range first.block.entries {
		if first.first <= site.statement && site.statement < last.end {
			c.errorf(site.at, "%s", performedMessage)
		}
	}
}

const performedMessage = "SRN cannot stand in a paragraph that PERFORM runs, or in a MAIN that is called, since a restart cannot go back into a call"
