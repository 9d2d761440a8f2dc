package interp

import (
	"errors"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strconv"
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
	// A report may have lost its SRNs since it stopped.
	if !takesPoints && (!isFile || !restart.HasPoint(name)) {
		return true, nil
	}
	keeper, err := m.openKeeper(name)
	if err != nil {
		return false, err
	}
	isFound := false
	if !m.FromStart {
		isFound, err = keeper.Find()
	}
	switch {
	case err != nil:
		return false, fmt.Errorf("%s cannot be run or recovered: %w%s", name, err, fromStartHint)
	case isFound && !m.Recover:
		return false, fmt.Errorf("%s has a restart point in %s: an earlier run %s\nadd --recover to go on from there%s",
			name, keeper.Where(), describeStop(keeper.Point()), fromStartHint)
	case isFound:
		if err := m.takeBack(keeper); err != nil {
			return false, fmt.Errorf("%s cannot be recovered: %w%s", name, err, fromStartHint)
		}
	case m.Recover && m.handover.restarts == 0 && m.handover.started == nil:
		m.Warn(fmt.Sprintf("%s has no restart point in %s, so it starts from the top", name, keeper.Where()))
	}
	if !takesPoints {
		return true, keeper.Discard()
	}
	point := keeper.Point()
	if point.Number == 0 {
		if err := keeper.Begin(m.restart.programChecksum(), m.restartSettings()); err != nil {
			return false, err
		}
		point = keeper.Point()
	}
	m.restart.keeper = keeper
	m.restoreChain(&point.State)
	if point.Ended {
		return false, keeper.LeaveTable()
	}
	if point.Number > 0 {
		m.restart.resuming = m.restart.sites[point.SRN-1]
	}
	m.files.UseRestartPoints(keeper)
	return true, errors.Join(m.files.RefuseStreams(), m.restart.pages.refuseStreams())
}

const fromStartHint = "\n--from-start discards the restart point and runs from the top; it takes back nothing that was committed or written"

func (m *machine) openKeeper(name string) (_ *restart.Keeper, err error) {
	if m.handover.folder == nil {
		if m.handover.folder, err = restart.OpenFolder(name); err != nil {
			return nil, err
		}
	}
	if !m.usesDatabase {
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
		return "has done its work, but stopped before it had tidied up"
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

// restartSettings returns the options that change what a run does, by their flags.
func (m *machine) restartSettings() map[string]restart.Text {
	settings := map[string]restart.Text{}
	set := func(flag, value string) {
		if value != "" {
			settings[flag] = restart.Text(value)
		}
	}
	set("--param", m.Param)
	if m.Print != "" {
		set("--print", filepath.Clean(m.Print))
	}
	for id, path := range m.Files {
		set("--file "+strings.ToLower(id), filepath.Clean(path))
	}
	for alias, address := range m.Databases {
		if alias != "" {
			set("--db "+alias, database.Name(address))
		}
	}
	if m.Signs != "" && m.Signs != defaultSigns() {
		set("--sign", string(m.Signs))
	}
	for option, isOn := range map[[2]string]bool{
		{"--dialect", "vendor"}: m.Vendor, {"--collate", "ebcdic"}: m.EBCDIC, {"--overflow", "truncate"}: m.Truncate, {"--overflow", "fail"}: m.FailOnOverflow,
	} {
		if isOn {
			set(option[0], option[1])
		}
	}
	return settings
}

func compareSettings(then, now map[string]restart.Text) error {
	show := func(value restart.Text) string {
		if value == "" {
			return "not given"
		}
		return strconv.Quote(string(value))
	}
	flags := slices.Concat(slices.Sorted(maps.Keys(then)), slices.Sorted(maps.Keys(now)))
	for _, flag := range flags {
		if then[flag] != now[flag] {
			return fmt.Errorf("%s was %s when the run started, and is %s now", flag, show(then[flag]), show(now[flag]))
		}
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
	err := errors.Join(r.pages.showHeldBack(), r.keeper.Discard())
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
