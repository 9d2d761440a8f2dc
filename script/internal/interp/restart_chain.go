package interp

import (
	"context"
	"fmt"
	"maps"
	"strings"
)

// mostRestarts is how often a report is restarted by itself.
const mostRestarts = 5

// runWithRestarts runs the report, and again from its restart point for as long as it asks for that.
// Call leaveRestartPoint afterwards.
func (p *Program) runWithRestarts(ctx context.Context) error {
	printed := maps.Clone(p.m.handover.printed)
	for {
		m := p.m
		err := p.runOnce(ctx)
		if err == nil || m.restart.keeper == nil || !asksForRestart(err) || ctx.Err() != nil {
			return err
		}
		if m.handover.restarts == mostRestarts {
			m.Warn(fmt.Sprintf("the report has been restarted %d times, and is now given up", mostRestarts))
			return err
		}
		from := m.handover
		from.restarts++
		clear(from.printed)
		maps.Copy(from.printed, printed)
		cause, _, _ := strings.Cut(err.Error(), "\n")
		m.Warn(fmt.Sprintf("%s; restart %d of %d", cause, from.restarts, mostRestarts))
		if err := p.compileAgain(from); err != nil {
			return err
		}
	}
}

// compileAgain makes p a program that has yet to run, and that recovers.
func (p *Program) compileAgain(from handover) error {
	given := p.options
	options := given
	options.Recover = true
	options.FromStart = false
	options.Warn = nil // The warnings of the check have been shown.
	next, err := compile(p.m.sourcePath, p.content, options, from)
	if err != nil {
		return err
	}
	next.m.Warn = p.m.Warn
	next.options = given
	*p = *next
	return nil
}

// noteStarted stores, in the point of a report that has ended, which of the reports that it starts are left.
func (p *Program) noteStarted() error {
	keeper := p.m.restart.keeper
	if keeper == nil {
		return nil
	}
	return keeper.SaveEnd(p.m.stateOfChain())
}

// prepareToStart goes before a report that this one has started. If that may have to be recovered, this one needs
// a point too, which keeps the recovery from running it again.
func (p *Program) prepareToStart(next *Program) error {
	m := p.m
	own, _ := m.reportName()
	if other, _ := next.m.reportName(); other == own {
		return p.leaveRestartPoint(nil) // The report starts itself, and the new run needs the folder.
	}
	if m.restart.keeper != nil || len(next.m.restart.sites) == 0 {
		return nil
	}
	keeper, err := m.openKeeper(false)
	if err != nil {
		return err
	}
	if err := keeper.BeginEnded(m.restart.programChecksum(), m.restartSettings(), m.stateOfChain()); err != nil {
		return err
	}
	m.restart.keeper = keeper
	return nil
}

// leaveRestartPoint is the last step of a run, and returns its outcome. Unless there is something to recover, it
// removes the point.
func (p *Program) leaveRestartPoint(outcome error) error {
	m := p.m
	switch keeper := m.restart.keeper; {
	case keeper == nil:
	case outcome == nil || isPlainAbort(outcome):
		outcome = addFailure(outcome, keeper.Finish())
	default:
		name, _ := m.reportName()
		m.Warn(fmt.Sprintf("%s %s; add --recover to go on from there", name, describeStop(keeper.Point())))
	}
	if m.handover.folder != nil {
		m.handover.folder.Close()
	}
	m.restart.keeper = nil
	m.handover.folder = nil
	return outcome
}
