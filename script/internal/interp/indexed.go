package interp

import (
	"errors"

	"amt/internal/safefile"
)

func fileFunctionTable() table {
	return table{title: "File functions", members: map[string][]builtin{"file": {{
		name: "append", signature: "file.APPEND ()",
		help: "Makes the first WRITEFILE add to the file rather than replace it.",
		compile: func(c *call) *expr {
			f := fileOf(c.self)
			return action(func() { f.appends, f.clears = true, false })
		},
	}, {
		name: "close", signature: "file.CLOSE ()",
		help: "Closes the file. The next read starts at its first record.",
		compile: func(c *call) *expr {
			f := fileOf(c.self)
			return action(func() { c.m.check(c.at, f.close()) })
		},
	}, {
		name: "eof", signature: "file.EOF : boolean",
		help: "Whether a read has tried to go past the last record.",
		compile: func(c *call) *expr {
			f := fileOf(c.self)
			return boolExpr(func() bool { return f.eof })
		},
	}, {
		name: "setfilecontent", signature: "file.SETFILECONTENT (text)", min: 1, max: 1,
		help: "Replaces the file by one that holds the text.",
		compile: func(c *call) *expr {
			f, text := fileOf(c.self), c.text(0)
			return action(func() {
				c.m.check(c.at, errors.Join(f.close(), f.ready()))
				c.m.check(c.at, safefile.WriteFile(f.path, text()))
				f.clears = false
			})
		},
	}}}}
}

func queryTable() table { return table{title: "Table queries"} }
