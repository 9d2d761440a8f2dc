package interp

import "amt/script/internal/syntax"

// statusWatch sees to it that no failure in RESOK, or in a variable after RESULTOKTO, goes unnoticed.
type statusWatch struct {
	name   string
	slot   *slot
	failed *statusSite // the command whose failure is waiting to be read, or nil
	reason string
}

// failures is what a run knows of the failures that its program may not have noticed.
type failures struct {
	resok   statusWatch
	watches []*statusWatch // those of variables
	latest  *statusWatch   // the one whose failure GETLASTRESULT tells of, or nil
	sites   []*statusSite  // those that have been warned of
}

// overwrite notes that a status has got a new value.
func (m *machine) overwrite(watch *statusWatch) {
	if watch.failed != nil {
		m.warnOfUnread(watch)
	}
}

// warnOfUnread tells of the first unread failure of each command, and counts the others.
func (m *machine) warnOfUnread(watch *statusWatch) {
	site := watch.failed
	watch.failed = nil
	site.unheard++
	// Conditions and constants are computed outside any run.
	if site.unheard > 1 || m.out == nil {
		return
	}
	m.failures.sites = append(m.failures.sites, site)
	neglect := "nothing read"
	if watch == &m.failures.resok && !m.heedsStatus {
		neglect = "the program never looks at"
	}
	m.warn("%s: %s failed, and %s %s: %s", site.at, site.title, neglect, watch.name, watch.reason)
}

// warnOfAllUnread ends a run with the failures that are still unread, and the counts of those that were repeated.
func (m *machine) warnOfAllUnread() {
	m.overwrite(&m.failures.resok)
	for _, watch := range m.failures.watches {
		m.overwrite(watch)
	}
	for _, site := range m.failures.sites {
		if site.unheard > 1 {
			m.warn("%s: in all, %s failed %d times without its status being read", site.at, site.title, site.unheard)
		}
	}
}

// hearLatest notes that the program, or a message, has passed on what GETLASTRESULT holds.
// It reports whether that was a failure which nothing had read.
func (m *machine) hearLatest() bool {
	watch := m.failures.latest
	if watch == nil || watch.failed == nil {
		return false
	}
	watch.failed = nil
	return true
}

// location is where the status is. Each read of it goes through find, and so is seen.
func (w *statusWatch) location() location {
	return location{find: func() *slot {
		w.failed = nil
		return w.slot
	}}
}

func compileResOK(c *call) *expr {
	c.m.heedsStatus = true
	watch := &c.m.failures.resok
	e := load(boolType, watch.location())
	e.place.watch = watch
	return e
}

func compileLastResult(c *call) *expr {
	m := c.m
	m.heedsStatus = true
	return load(stringType, location{find: func() *slot {
		m.hearLatest()
		return &m.lastResult
	}})
}

// isWatched reports whether v is a variable by itself that the source which defines it names after RESULTOKTO.
// A routine's result is not watched, since its caller reads it.
func (c *compiler) isWatched(v *variable) bool {
	holdsStatus := v.member == nil && (v.typ.kind == kindBool || v.typ.kind == kindText)
	isResult := c.routine != nil && v == c.routine.result
	return holdsStatus && !isResult && v.name.Source != nil && v.name.Source.TakesStatus(v.name.Key)
}

// useWatched is use for a variable that is watched.
func (c *compiler) useWatched(v *variable, pos syntax.Pos) *expr {
	if v.watch == nil {
		v.watch = &statusWatch{name: v.name.Text, slot: v.slot}
		c.m.failures.watches = append(c.m.failures.watches, v.watch)
	}
	e := c.useAt(v, v.watch.location(), pos)
	e.place.watch = v.watch
	return e
}

// storeWatched is store for a target that is watched. It does not count as a read.
func (c *compiler) storeWatched(target, value *expr) stmt {
	m, watch := c.m, target.place.watch
	unwatched := *target
	unwatched.place = &place{location: at(watch.slot)}
	store := c.store(&unwatched, value)
	return func() flow {
		store()
		m.overwrite(watch)
		return flowNext
	}
}
