package interp

import (
	"slices"

	"amt/recfile"
	"amt/script/internal/fileid"
)

// reading is what a READFILE reads into.
type reading struct {
	layout *recfile.Layout // by which the records are found; nil for a string
	next   func() (found bool, err error)
}

func compileReadFile(c *call) *expr {
	f, status, pos := c.file(0), c.status(), c.at
	var targets []*expr
	for i := 1; i < len(c.args); i++ {
		targets = append(targets, c.value(i))
	}
	var skipped func() int64
	if last := len(targets) - 1; last > 0 && targets[last].typ.kind == kindNumber {
		skipped = c.whole(targets[last])
		targets = targets[:last]
	}
	into := c.reading(f, targets)
	if into == nil {
		return badExpr()
	}
	next := into.next
	read := func(endIsFine bool) bool {
		found, err := next()
		if err != nil {
			status.reportFile(pos, err)
		} else {
			status.answer(found || endIsFine, "end of file")
		}
		return found
	}
	// position reports whether there is a file to read.
	position := func() bool {
		count := skipped()
		if count < 0 {
			c.m.fail(pos, "READFILE cannot start after record %d; 0 starts at the first", count)
		}
		err := f.StartAfter(into.layout, count)
		if err != nil {
			status.reportFile(pos, err)
		}
		return err == nil
	}
	e := action(func() {
		if skipped == nil || position() {
			read(false)
		}
	})
	more := func() bool { return read(true) }
	e.iterate = func() func() bool {
		switch {
		case c.m.restart.resuming != nil:
		case skipped == nil:
			f.RewindAtEnd()
		case !position():
			return func() bool { return false }
		}
		return more
	}
	return e
}

// reading compiles the layouts of a READFILE, or its string. It returns nil after a fault.
func (c *call) reading(f *file, targets []*expr) *reading {
	for _, target := range targets {
		c.keepRecord(f, target)
	}
	if len(targets) == 1 && isLine(targets[0]) {
		return c.readingLines(f, targets[0])
	}
	var buffers []*buffer
	for _, target := range targets {
		if b := c.bufferOf(target); b != nil && c.writable(target) {
			buffers = append(buffers, b)
		}
	}
	if f == nil || len(buffers) < len(targets) {
		return nil
	}
	longest := slices.MaxFunc(buffers, func(a, b *buffer) int { return a.Layout.Size - b.Layout.Size })
	for _, b := range buffers {
		if b.Layout.Size == longest.Layout.Size {
			f.noteReadInto(b)
		}
	}
	all := &longest.Buffer
	if len(buffers) > 1 {
		all = &fileid.Buffer{Layout: longest.Layout, Load: loadingEach(buffers)}
	}
	return &reading{layout: all.Layout, next: func() (bool, error) { return f.Read(all) }}
}

// noteReadInto tells the file id, before the run, of a layout that it is read into from start to end.
func (f *file) noteReadInto(b *buffer) {
	f.NoteReadLayout(b.Layout)
	if b.whole != nil {
		f.NoteSharedLayout(b.whole)
	}
}

func loadingEach(buffers []*buffer) func(*recfile.Record) error {
	return func(src *recfile.Record) error {
		for _, b := range buffers {
			if err := b.Load(src); err != nil {
				return err
			}
		}
		return nil
	}
}

// isLine reports whether READFILE and WRITEFILE take e as a line of any length, and not as a record layout.
func isLine(e *expr) bool {
	return e.typ.kind == kindText && (e.typ.length == 0 || e.place == nil)
}

func (c *call) readingLines(f *file, target *expr) *reading {
	var line []byte
	store := c.assign(target, textExpr(textType, func() []byte { return line }))
	if f == nil {
		return nil
	}
	f.NoteReads()
	return &reading{next: func() (found bool, err error) {
		line, found, err = f.ReadLine()
		if found {
			store()
		}
		return found, err
	}}
}
