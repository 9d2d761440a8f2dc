package interp

import (
	"amt/recfile"
	"amt/script/internal/fileid"
	"amt/script/internal/syntax"
)

func compileSort(c *call) *expr {
	f := c.file(0)
	return c.sortStatement(f, f, 1)
}

func compileSortFile(c *call) *expr { return c.sortStatement(c.file(0), c.file(1), 2) }

// sortStatement compiles a sort whose layout is argument i, and whose keys follow that.
func (c *call) sortStatement(from, to *file, i int) *expr {
	b, status, pos := c.buffer(i), c.status(), c.at
	keys := c.sortKeys(i+1, b)
	if from != nil && to != nil && from != to {
		from.NoteReads()
		to.NoteWrites()
	}
	if from != nil && b != nil && b.whole != nil {
		from.NoteSharedLayout(b.whole)
	}
	return action(func() { status.reportFile(pos, fileid.Sort(from.File, to.File, b.Layout, keys)) })
}

// sortKeys compiles the arguments from first on as members of b, each perhaps with ASC or DSC. b may be nil.
func (c *call) sortKeys(first int, b *buffer) []recfile.Key {
	var keys []recfile.Key
	for i := first; i < len(c.args); i++ {
		if word := c.word(i, "asc", "dsc", "desc"); word != "" && keys != nil && !c.isVariable(word) {
			keys[len(keys)-1].Descending = word != "asc"
			continue
		}
		x, descending := withoutOrder(c.args[i])
		e := c.keyOf(b, x)
		if b == nil || e.isBad() {
			keys = append(keys, recfile.Key{})
			continue
		}
		key, ok := b.key(e)
		if !ok {
			c.errorf(e.at, "a key is a member of the layout %s, with constant subscripts if any", b.variable.name())
		}
		key.Descending = descending
		keys = append(keys, key)
	}
	return keys
}

// keyOf compiles a key. A bare name is first looked for in the layout, so other structures may have it too.
func (c *call) keyOf(b *buffer, x syntax.Expr) *expr {
	if name, ok := x.(*syntax.Name); ok && b != nil && b.variable.typ.kind == kindStructure {
		if e := c.structureMember(b.variable, name); e != nil {
			e.node = x
			return e
		}
	}
	return c.expr(x)
}

func withoutOrder(x syntax.Expr) (_ syntax.Expr, descending bool) {
	if ordered, ok := x.(*syntax.Ordered); ok {
		return ordered.X, ordered.Descending
	}
	return x, false
}
