package interp

import "amt/script/internal/syntax"

// Limits of size. docs/lion-dialect.md states them.
const (
	maxSource    = 16 << 20
	maxCallDepth = 100_000
	maxText      = 1 << 28
	maxElements  = 10_000_000
	maxDepth     = 50 // of structures, includables and boolean functions within each other

	// maxMemory bounds, in estimated bytes, the definitions of a program and likewise its calls under way.
	maxMemory    = 2 << 30
	costOfSlot   = 48
	costOfMember = 10_000 // keeps names that multiply in nested structures from taking long to refuse
	costOfSource = 200    // for each byte that is pasted in
	costOfLevel  = 1000   // for each level of blocks and expressions, so that the Go stack never runs out
)

// spend counts memory towards the limit, and reports whether the program is still within it.
func (c *compiler) spend(bytes int, pos syntax.Pos) bool {
	if c.spent > maxMemory {
		return false
	}
	c.spent += int64(bytes)
	if c.spent > maxMemory {
		c.errorf(pos, "the definitions up to here need more than 2 GB of memory")
		return false
	}
	if c.routine != nil {
		c.routine.storage += int64(bytes)
	}
	return true
}

// deeper goes one level into things that lie within each other, unless that is too deep. Undo it with depth--.
func (c *compiler) deeper(pos syntax.Pos, things string) bool {
	if c.depth >= maxDepth {
		c.errorf(pos, "%s lie more than %d deep within each other", things, maxDepth)
		return false
	}
	c.depth++
	return true
}

// nest goes one level into a block or expression, and notes how deep the routine gets. Undo it with nesting--.
func (c *compiler) nest() {
	c.nesting++
	if c.routine != nil {
		c.routine.levels = max(c.routine.levels, c.nesting)
	}
}

// cost estimates the memory of one call.
func (r *routine) cost() int64 { return r.storage + int64(r.levels)*costOfLevel }

func (m *machine) push(f frame) {
	m.load += f.cost
	if len(m.frames) >= maxCallDepth || m.load > maxMemory && f.site.Source != nil {
		m.fail(f.site, "calls are nested %d deep, which is the limit; does this recursion ever end?", len(m.frames))
	}
	m.frames = append(m.frames, f)
}
