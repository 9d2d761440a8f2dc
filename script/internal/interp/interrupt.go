package interp

import (
	"amt/script/internal/mailbox"
	"amt/script/internal/syntax"
)

// maxWaitingInterrupts is how many may have been sent and not yet run.
const maxWaitingInterrupts = 100

func interruptTable() table { return table{finish: finishInterrupts} }

// interrupts runs the report's INTERRUPT routine once for each value that is sent, in order.
type interrupts struct {
	m       *machine
	routine *routine
	pages   *printing
	waiting chan int
	stop    func()
}

func finishInterrupts(c *compiler) {
	if c.report.interrupt == nil {
		return
	}
	i := &interrupts{m: c.m, routine: c.report.interrupt, pages: c.printing(), waiting: make(chan int, maxWaitingInterrupts), stop: func() {}}
	c.m.onSignal = i.attend
	c.m.atStart = append(c.m.atStart, i.listen)
	c.m.atEnd = append(c.m.atEnd, func(error) error { i.stop(); return nil })
}

// listen lets the report run even if it cannot be reached.
func (i *interrupts) listen() error {
	if stop, err := mailbox.Listen(i.receive); err != nil {
		i.m.Warn("this report cannot be interrupted: " + err.Error())
	} else {
		i.stop = stop
	}
	return nil
}

func (i *interrupts) receive(value int) bool {
	select {
	case i.waiting <- value:
		i.m.alert()
		return true
	default:
		return false
	}
}

// attend is called at a safe point of the report's own code.
func (i *interrupts) attend(at syntax.Pos) {
	for len(i.waiting) > 0 {
		if i.routine.active > 0 || i.pages.inMargin() {
			i.m.signal.Store(true) // try again at the next
			return
		}
		i.run(<-i.waiting, at)
	}
}

// run keeps the status items as they were: the statement after may be about to look at them.
func (i *interrupts) run(value int, at syntax.Pos) {
	m := i.m
	items := [...]*slot{&m.resok, &m.lastResult, &m.fileID, &m.length}
	var kept [len(items)]slot
	for n, item := range items {
		kept[n].copyFrom(item)
	}
	resok, latest := m.failures.resok, m.failures.latest
	m.failures.resok.failed = nil
	m.reportResult.n = int64(value)
	m.call(i.routine, at, nil)
	m.overwrite(&m.failures.resok)
	m.failures.resok = resok
	m.failures.latest = latest
	for n, item := range items {
		*item = kept[n]
	}
}
