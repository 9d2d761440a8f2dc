package interp

import (
	"errors"
	"io"
	"os"

	"amt/merge"
	"amt/recfile"
	"amt/script/internal/syntax"
)

// collation returns the order of text in this run, for keys of records.
func (m *machine) collation() *recfile.Collation {
	if !m.EBCDIC {
		return nil
	}
	collation, _ := recfile.NewCollation(ebcdicPage) // a known name
	return collation
}

func compileSortFile(c *call) *expr {
	from, to, b, status, pos := c.file(0), c.file(1), c.buffer(2), c.status(), c.at
	keys := c.sortKeys(3, b)
	return action(func() {
		if err := sortFile(from, to, b.layout, keys); err != nil {
			status.failToOpen(pos, err)
		} else {
			status.set(true, "")
		}
	})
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

func sortFile(from, to *file, layout *recfile.Layout, keys []recfile.Key) (err error) {
	if from.path == standardStream && from.input != nil {
		return errors.New("SORTFILE cannot take standard input once it is being read")
	}
	if err := errors.Join(to.rewind(), to.ready()); err != nil {
		return err
	}
	if isSameFile(from.path, to.path) { // what is added between reading and replacing it would be lost
		if err := to.peers.disk.Lock(to.path); err != nil && !errors.Is(err, os.ErrPermission) {
			return err
		}
		defer func() { err = errors.Join(err, to.peers.disk.Unlock(to.path)) }()
	}
	source, err := from.openInput(layout)
	if err != nil {
		return err
	}
	defer from.endInput()
	if from.input.layout.Size < layout.Size {
		return errors.New("this layout is longer than the LAYOUT of the file id " + from.id)
	}
	m := from.m
	reader, err := recfile.NewReader(source, from.input.layout, from.format)
	if err != nil {
		return from.explain(err)
	}
	_, format := to.writeFormat(layout)
	if from == to {
		format = reader.Format()
	}
	sort := func(out io.Writer) error {
		writer, err := recfile.NewWriter(cancellableWriter{m, out}, reader.Layout(), format)
		if err != nil {
			return err
		}
		options := merge.SortOptions{Options: merge.Options{Collation: m.collation()}}
		return merge.Sort(writer, []merge.Input{{Reader: reader, Keys: keys}}, options)
	}
	if to.path == standardStream {
		return sort(m.stdout())
	}
	return to.peers.disk.Replace(to.path, func(out io.Writer) error {
		defer from.endInput()
		to.appends, to.clears = true, false
		return sort(out)
	})
}

func isSameFile(a, b string) bool {
	first, _ := os.Stat(a)
	second, err := os.Stat(b)
	return err == nil && a != standardStream && second.Mode().IsRegular() && os.SameFile(first, second)
}

// cancellableWriter is an output that ends with the run.
type cancellableWriter struct {
	m   *machine
	out io.Writer
}

func (w cancellableWriter) Write(p []byte) (int, error) {
	if err := w.m.ctx.Err(); err != nil {
		return 0, err
	}
	return w.out.Write(p)
}
