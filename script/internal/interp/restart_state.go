package interp

import (
	"errors"
	"maps"
	"slices"

	"amt/internal/base/decimal"
	"amt/script/internal/restart"
)

// takePoint does the work of an SRN.
func (m *machine) takePoint(site *restartSite) {
	if len(m.frames) > 1 {
		m.fail(site.at, "%s", performedMessage)
	}
	r := &m.restart
	m.flush(site.at)
	state := m.stateOfChain()
	state.SRN = site.number
	state.Place = restart.Text(site.at.String())
	state.Values = map[string]restart.Value{}
	for _, v := range r.kept {
		if v.counts == nil || v.counts() {
			state.Values[v.name] = saveValue(v.typ, v.find())
		}
	}
	for _, loop := range site.loops {
		state.Loops = append(state.Loops, loop.save())
	}
	m.check(site.at, r.pages.saveState(&state))
	m.check(site.at, m.files.SaveState(&state))
	m.check(site.at, m.announceOtherCommits())
	m.check(site.at, r.keeper.Save(state))
	m.files.NotePoint()
	r.pages.notePoint()
}

// announceOtherCommits goes before a point is stored. Other databases commit before the one that has the point.
func (m *machine) announceOtherCommits() error {
	if !m.databases.HasChangesElsewhere() {
		return nil
	}
	return m.restart.keeper.Undo.BeforeCommit("it stopped while it was committing to several databases")
}

// stateOfChain returns what outlasts the report, and counts for those that it starts.
func (m *machine) stateOfChain() restart.State {
	state := restart.State{ExitStatus: m.exitStatus}
	for _, report := range m.toStart {
		state.ToStart = append(state.ToStart, restart.Report{
			Path: restart.Text(report.Path), Parameter: restart.Text(report.Parameter), SIParam: restart.Text(report.SIParam),
		})
	}
	for _, path := range slices.Sorted(maps.Keys(m.handover.printed)) {
		if m.handover.printed[path] {
			state.Printed = append(state.Printed, restart.Text(path))
		}
	}
	return state
}

func (m *machine) restoreChain(state *restart.State) {
	m.exitStatus = state.ExitStatus
	for _, report := range state.ToStart {
		m.toStart = append(m.toStart, startRequest{Path: string(report.Path), Parameter: string(report.Parameter), SIParam: string(report.SIParam)})
	}
	for _, path := range state.Printed {
		m.handover.printed[string(path)] = true
	}
}

// checkFit refuses a point that is not of this program, although its checksum says so.
func (m *machine) checkFit(state *restart.State) error {
	r := &m.restart
	fits := state.SRN >= 1 && state.SRN <= len(r.sites) && len(state.Loops) == len(r.sites[state.SRN-1].loops)
	if !fits || len(state.Files) != len(m.files.Files()) || !r.pages.fits(state) {
		return errDamagedPoint
	}
	return nil
}

// restoreFiles is the part of a recovery that comes before MAIN is called.
func (m *machine) restoreFiles() error {
	r := &m.restart
	if r.resuming == nil {
		return nil
	}
	state := &r.keeper.Point().State
	if err := m.files.RestoreState(state); err != nil {
		return err
	}
	return r.pages.restoreState(state)
}

// arriveAt is the rest of a recovery, once that has reached its SRN.
func (m *machine) arriveAt(site *restartSite) {
	r := &m.restart
	r.resuming = nil
	r.isRecovered = true
	state := &r.keeper.Point().State
	for _, v := range r.kept {
		if value, isSaved := state.Values[v.name]; isSaved {
			m.check(site.at, restoreValue(v.typ, v.find(), value))
		}
	}
	for i, loop := range site.loops {
		m.check(site.at, loop.restore(state.Loops[i]))
	}
}

// keptLoop is a loop around an SRN that has a state of its own.
type keptLoop interface {
	save() restart.Loop
	restore(restart.Loop) error
}

// keepLoop adds a loop to the SRNs that have been compiled since there were that many.
func (c *compiler) keepLoop(before int, loop keptLoop) {
	for _, site := range c.m.restart.sites[before:] {
		site.loops = append(site.loops, loop)
	}
}

// keptLevels is the LEVEL_BREAKs of a loop.
type keptLevels struct {
	levels []*level
	totals [][]keptTotal
}

type keptTotal struct {
	get func() decimal.Decimal
	set func(decimal.Decimal)
}

// keepLevels is keepLoop for a loop that may have LEVEL_BREAKs.
func (c *compiler) keepLevels(before int, ls *levels) {
	if len(ls.list) == 0 || before == len(c.m.restart.sites) || !c.sound() {
		return
	}
	kept := keptLevels{levels: ls.list}
	for _, l := range ls.list {
		var totals []keptTotal
		for _, total := range l.totals {
			var value decimal.Decimal
			store := c.assign(total, decimalExpr(func() decimal.Decimal { return value }))
			totals = append(totals, keptTotal{get: total.asDecimal(), set: func(d decimal.Decimal) {
				value = d
				store()
			}})
		}
		kept.totals = append(kept.totals, totals)
	}
	c.keepLoop(before, kept)
}

func (k keptLevels) save() (state restart.Loop) {
	for i, l := range k.levels {
		group := restart.Level{Open: l.open}
		if l.open {
			group.Key = restart.Text(l.key)
			if l.past != nil {
				group.Value = saveValue(l.past.kept.typ, l.past.kept.place.fixed)
			}
			for _, total := range k.totals[i] {
				group.Totals = append(group.Totals, restart.Value{Text: restart.Text(total.get().String())})
			}
		}
		state.Levels = append(state.Levels, group)
	}
	return state
}

func (k keptLevels) restore(state restart.Loop) (all error) {
	if len(state.Levels) != len(k.levels) {
		return errDamagedPoint
	}
	for i, l := range k.levels {
		if group := state.Levels[i]; group.Open {
			all = errors.Join(all, restoreGroup(l, k.totals[i], group))
		}
	}
	return all
}

func restoreGroup(l *level, totals []keptTotal, group restart.Level) error {
	l.open = true
	l.key = []byte(group.Key)
	if len(group.Totals) != len(totals) {
		return errDamagedPoint
	}
	for i, total := range totals {
		number, err := decimal.Parse([]byte(group.Totals[i].Text))
		if err != nil {
			return errDamagedPoint
		}
		total.set(number)
	}
	if l.past == nil {
		return nil
	}
	return restoreValue(l.past.kept.typ, l.past.kept.place.fixed, group.Value)
}

// keptSides is the two files of a COMPARE.
type keptSides [2]*side

func (k keptSides) save() restart.Loop {
	return restart.Loop{Keys: []restart.Text{restart.Text(k[0].key), restart.Text(k[1].key)}}
}

func (k keptSides) restore(state restart.Loop) error {
	if len(state.Keys) != len(k) {
		return errDamagedPoint
	}
	for i, s := range k {
		s.key = []byte(state.Keys[i])
		s.repeats = true
	}
	return nil
}
