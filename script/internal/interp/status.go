package interp

import (
	"errors"

	"amt/script/internal/syntax"
)

// status is where a command reports how it went: RESOK, or the variable after RESULTOKTO.
type status struct {
	m        *machine
	redirect func(ok bool)
	site     *statusSite
}

// failureMark is what a text after RESULTOKTO gets for a failure.
const failureMark = "*****"

// statusSite is one command in the source that reports a status.
type statusSite struct {
	at      syntax.Pos
	title   string
	watch   *statusWatch // of what takes the status, or nil if reads of that cannot be seen
	unheard int64        // how many of its failures nothing has read
}

// set reports success, or failure with its reason for GETLASTRESULT. A failure that the program never reads
// becomes a warning.
func (s status) set(ok bool, reason string) {
	s.answer(ok, reason)
	watch := s.site.watch
	if ok || watch == nil {
		return
	}
	watch.failed = s.site
	watch.reason = reason
	s.m.failures.latest = watch
}

// answer is set for a false status that is no failure: nothing was found, or nothing is left.
func (s status) answer(ok bool, reason string) {
	m := s.m
	if ok {
		reason = ""
	}
	if reason != "" || len(m.lastResult.text) > 0 {
		m.lastResult.setString(reason)
		m.failures.latest = nil
	}
	if s.redirect != nil {
		s.redirect(ok)
		return
	}
	m.resok.setBool(ok)
	m.overwrite(&m.failures.resok)
}

// leaveAlone is success for a command that then does not touch RESOK.
func (s status) leaveAlone() {
	if s.redirect != nil {
		s.redirect(true)
	}
}

// notFound is an error that only says that nothing was found, and so is no failure.
type notFound string

func (e notFound) Error() string { return string(e) }

// report sets success if err is nil, and returns whether it is.
func (s status) report(err error) bool {
	if err == nil {
		s.answer(true, "")
		return true
	}
	s.m.stopIfCancelled(err)
	if _, ok := errors.AsType[notFound](err); ok {
		s.answer(false, err.Error())
	} else {
		s.set(false, inLION(err))
	}
	return false
}

// status returns where this call reports success and failure. A built-in that asks for it accepts RESULTOKTO.
func (c *call) status() status {
	c.reports = true
	s := status{m: c.m, site: &statusSite{at: c.at, title: c.title(), watch: &c.m.failures.resok}}
	if c.redirect == nil {
		return s
	}
	target := c.expr(c.redirect)
	var good, bad *expr
	switch target.typ.kind {
	case kindBool:
		good = boolConstant(true)
		bad = boolConstant(false)
	case kindText:
		good = textConstant(textType, nil)
		bad = textConstant(textType, []byte(failureMark))
		c.lint.checkStatusLength(target)
	default:
		c.mismatch(target, "a boolean or alpha variable after RESULTOKTO")
		return s
	}
	s.site.watch = nil
	if target.place != nil {
		s.site.watch = target.place.watch
	}
	succeed, fail := c.assign(target, good), c.assign(target, bad)
	s.redirect = func(ok bool) {
		if ok {
			succeed()
		} else {
			fail()
		}
	}
	return s
}
