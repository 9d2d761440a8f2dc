package interp

import (
	"maps"
	"slices"

	"amt/internal/base/suggest"
	"amt/script/internal/syntax"
)

// block is a list of statements that may be entered in the middle.
type block struct {
	statements []stmt
	labels     []*label
	entries    blockEntries // nil unless it holds an SRN
}

// label starts a paragraph, which is the statements of its block from first up to end.
type label struct {
	name       *syntax.Name
	routine    *routine
	block      *block
	first, end int
	nested     bool // inside an IF, a loop or the like
}

func (c *compiler) block(list []syntax.Stmt) stmt {
	b := &block{statements: make([]stmt, len(list))}
	for i, s := range list {
		if s, ok := s.(*syntax.Label); ok {
			c.defineLabel(&label{name: s.Name, routine: c.routine, block: b, first: i, end: len(list), nested: len(c.blocks) > 0})
		}
	}
	c.blocks = append(c.blocks, b)
	c.nest()
	c.checkReachable(list)
	showHeading := c.takeChanged()
	for i, s := range list {
		sites := len(c.m.restart.sites)
		b.statements[i] = c.observed(s)
		c.noteRestartSites(b, i, s, sites)
	}
	c.nesting--
	c.blocks = c.blocks[:len(c.blocks)-1]
	m := c.m
	run := func() flow { return m.runBlock(b, 0, len(list)) }
	if len(b.labels) == 0 {
		run = sequence(b.statements)
	}
	if showHeading != nil {
		run = sequence([]stmt{showHeading, run})
	}
	return m.enterable(b, run)
}

func (c *compiler) defineLabel(l *label) {
	if old := c.labels[l.name.Key]; old != nil {
		c.duplicate(l.name, old.name)
		return
	}
	c.labels[l.name.Key] = l
	if b := l.block; len(b.labels) > 0 {
		b.labels[len(b.labels)-1].end = l.first
	}
	l.block.labels = append(l.block.labels, l)
}

// runBlock runs from statement first until the one before end has run to its end.
func (m *machine) runBlock(b *block, first, end int) flow {
	for i := first; i < len(b.statements); {
		switch f := b.statements[i](); {
		case f == flowGoto && m.label.block == b:
			i = m.label.first
		case f != flowNext:
			return f
		case i+1 == end:
			return flowNext
		default:
			i++
		}
	}
	return flowExit // a GOTO took a PERFORM past its end, and on to the end of the routine
}

func (c *compiler) findLabel(labels map[string]*label, name *syntax.Name) *label {
	l := labels[name.Key]
	if l == nil && !c.errs.Full() {
		c.errorf(name.Pos, "unknown label %s%s", name.Text, suggest.Hint(name.Text, slices.Sorted(maps.Keys(labels))))
	}
	return l
}

func (c *compiler) gotoLabel(s *syntax.Goto) stmt {
	name, ok := s.Label.(*syntax.Name)
	if !ok {
		c.errorf(start(s.Label), "GOTO cannot lead to another routine; use PERFORM")
		return nothing
	}
	var target *label
	labels, around := c.labels, slices.Clone(c.blocks)
	c.later = append(c.later, func() {
		target = c.findLabel(labels, name)
		if target != nil && !slices.Contains(around, target.block) {
			c.errorf(name.Pos, "GOTO cannot lead into the IF, loop or CASE that holds %s", name.Text)
		}
	})
	m, point := c.m, c.safePoint(s.Pos)
	return func() flow {
		m.poll(point)
		m.label = target
		return flowGoto
	}
}

func (c *compiler) perform(s *syntax.Perform) stmt {
	var first, last *label
	here := c.position
	c.later = append(c.later, func() {
		first = c.paragraph(here, s.First)
		last = first
		if s.Last != nil {
			last = c.paragraph(here, s.Last)
		}
		if first != nil && last != nil && (first.block != last.block || last.first < first.first) {
			c.errorf(start(s.Last), "%s must come after %s, in the same routine", last.name.Text, first.name.Text)
		} else if first != nil && last != nil {
			c.refusePerformedSites(first, last)
		}
	})
	m, point := c.m, c.safePoint(s.Pos)
	return func() flow {
		m.push(frame{site: s.Pos, cost: int64(first.routine.levels) * costOfLevel, saved: len(m.saved)})
		m.poll(point)
		f := m.runBlock(first.block, first.first, last.end)
		m.leave()
		if f == flowExitPerform {
			return flowNext
		}
		return f
	}
}

// paragraph finds the label of a PERFORM, which is written label or routine.label.
func (c *compiler) paragraph(from position, x syntax.Expr) *label {
	labels := from.labels
	name, _ := x.(*syntax.Name)
	if qualified, ok := x.(*syntax.Member); ok {
		owner := qualified.X.(*syntax.Name)
		r := from.module.routines[owner.Key]
		if r == nil {
			c.errorf(owner.Pos, "unknown routine %s%s", owner.Text, suggest.Hint(owner.Text, slices.Sorted(maps.Keys(from.module.routines))))
			return nil
		}
		// The paragraph may run while its routine does not, so the routine's variables need values.
		c.statics = append(append(c.statics, r.params...), r.locals...)
		name, labels = qualified.Name, r.labels
	}
	l := c.findLabel(labels, name)
	if l != nil && l.nested {
		c.errorf(name.Pos, "PERFORM cannot lead into the IF, loop or CASE that holds %s", name.Text)
		return nil
	}
	return l
}
