package interp

import (
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"amt/internal/flow/database"
	"amt/script/internal/restart"
)

// reportName returns the name under which the report's restart point is kept. Programs that are no files share one.
func (m *machine) reportName() (name string, isFile bool) {
	if m.sourcePath == "-e" || m.sourcePath == "standard input" || m.sourcePath == "" {
		return "statements", false
	}
	base := filepath.Base(m.sourcePath)
	return strings.ToLower(strings.TrimSuffix(base, filepath.Ext(base))), true
}

// startRestartPoints deals with a point that an earlier run has left, before anything else is touched.
// It reports whether MAIN is to be called.
func (m *machine) startRestartPoints() (runs bool, _ error) {
	name, isFile := m.reportName()
	takesPoints := len(m.restart.sites) > 0
	// A report without SRN has a point if it once had an SRN, or if it has started a report that has one.
	mayHavePoint := isFile || m.Recover || m.FromStart
	if !takesPoints && (!mayHavePoint || !restart.HasPoint(name)) {
		return true, nil
	}
	keeper, err := m.openKeeper(m.usesDatabase)
	if err != nil {
		return false, err
	}
	if err := m.settleEarlierRun(keeper, name); err != nil {
		return false, err
	}
	switch point := keeper.Point(); {
	case point.Ended:
		m.restart.keeper = keeper
		m.restoreChain(&point.State)
		return false, keeper.LeaveTable()
	case !takesPoints:
		return true, keeper.Discard()
	case point.Number > 0:
		m.restart.resuming = m.restart.sites[point.SRN-1]
		m.restoreChain(&point.State)
	default:
		if err := keeper.Begin(m.restart.programChecksum(), m.restartSettings()); err != nil {
			return false, err
		}
	}
	m.restart.keeper = keeper
	m.files.UseRestartPoints(keeper)
	return true, errors.Join(m.files.RefuseStreams(), m.restart.pages.refuseStreams())
}

// settleEarlierRun discards an earlier run's point, takes the files back to it, or refuses to go on.
func (m *machine) settleEarlierRun(keeper *restart.Keeper, name string) error {
	if m.FromStart {
		return keeper.DiscardAny()
	}
	isFound, err := keeper.Find()
	switch {
	case err != nil:
		return fmt.Errorf("%s cannot be run or recovered: %w%s", name, err, fromStartHint)
	case isFound && !m.Recover:
		return fmt.Errorf("%s has a restart point in %s: an earlier run %s\n--recover goes on from there%s",
			name, keeper.Where(), describeStop(keeper.Point()), fromStartHint)
	case isFound:
		if err := m.takeBack(keeper); err != nil {
			return fmt.Errorf("%s cannot be recovered: %w%s", name, err, fromStartHint)
		}
	case m.Recover && m.handover.restarts == 0 && m.handover.started == nil:
		m.Warn(fmt.Sprintf("%s has no restart point in %s, so it starts from the top", name, keeper.Where()))
	}
	return nil
}

const fromStartHint = "\n--from-start discards the restart point and runs from the top; it takes back nothing that was committed or written"

func (m *machine) openKeeper(inDatabase bool) (_ *restart.Keeper, err error) {
	if m.handover.folder == nil {
		name, _ := m.reportName()
		if m.handover.folder, err = restart.OpenFolder(name); err != nil {
			return nil, err
		}
	}
	if !inDatabase {
		return restart.NewKeeper(m.handover.folder, nil), nil
	}
	table, err := m.databases.Points()
	if err != nil {
		return nil, err
	}
	return restart.NewKeeper(m.handover.folder, table), nil
}

func describeStop(point *restart.Point) string {
	switch {
	case point.Ended && len(point.ToStart) > 0:
		return fmt.Sprintf("has done its work, but %s, which it starts, has not", point.ToStart[0].Path)
	case point.Ended:
		return "has done its work, but stopped before it had shown its print and removed its restart point"
	case point.Number == 0:
		return "stopped before its first SRN, and has changed files"
	}
	return fmt.Sprintf("stopped after the SRN at %s", point.Place)
}

// takeBack takes the files back to the point that was found, if this run may go on from there.
func (m *machine) takeBack(keeper *restart.Keeper) error {
	point := keeper.Point()
	if err := keeper.CheckRecoverable(); err != nil {
		return err
	}
	// Nothing of a run that took no point is used again, so the program may have been mended.
	if point.Number > 0 {
		if point.Program != m.restart.programChecksum() {
			return errors.New("the program has changed since the restart point was stored")
		}
		if err := compareSettings(point.Settings, m.restartSettings()); err != nil {
			return err
		}
	}
	if point.Number > 0 && !point.Ended {
		if err := m.checkFit(&point.State); err != nil {
			return err
		}
	}
	if err := m.files.TakeBack(keeper); err != nil {
		return err
	}
	if m.handover.restarts == 0 {
		m.Warn("recovering: the earlier run " + describeStop(point))
	}
	return nil
}

// endRestartPoints follows the closing of a run's files. After a run that went well it commits.
func (m *machine) endRestartPoints(failure error) error {
	r := &m.restart
	if r.keeper == nil {
		return nil
	}
	m.endQueryLoops(0, true)
	switch {
	case failure == nil:
		if err := m.commitEnd(); err != nil {
			return err
		}
		return r.pages.showHeldBack()
	case r.keeper.Point().Ended || asksForRestart(failure):
		return nil
	case isPlainAbort(failure):
		return m.discardPoint()
	case r.keeper.IsUntouched():
		// The database may be out of reach by now. A point that stays there does not hinder the next run.
		_ = m.discardPoint()
	}
	return nil
}

func (m *machine) commitEnd() error {
	keeper := m.restart.keeper
	if keeper.Point().Ended {
		return nil
	}
	err := m.announceOtherCommits()
	if err == nil {
		err = keeper.SaveEnd(m.stateOfChain())
	}
	if err != nil {
		return fmt.Errorf("the report could not store that it has ended: %w", err)
	}
	return nil
}

func (m *machine) discardPoint() error {
	r := &m.restart
	err := errors.Join(r.pages.showHeldBack(), r.keeper.Discard(), m.files.RemoveUnsaved())
	r.keeper = nil
	return err
}

func isPlainAbort(failure error) bool {
	abort, ok := errors.AsType[*AbortError](failure)
	return ok && abort.after == discardPoint
}

func asksForRestart(failure error) bool {
	abort, ok := errors.AsType[*AbortError](failure)
	return ok && abort.after == restartAtPoint || errors.Is(failure, database.ErrDeadlock)
}
