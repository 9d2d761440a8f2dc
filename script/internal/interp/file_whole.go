package interp

import (
	"errors"
	"io/fs"
	"slices"
	"time"

	"amt/recfile"
	"amt/script/internal/fileid"
)

func wholeFileFunctions() []builtin {
	return []builtin{{
		name: "open", signature: "file.OPEN ([NOWAIT] [, EXCLUSIVE])", max: 2,
		help: "Opens the file at its first record. It waits while the file is missing or locked; with NOWAIT, RESOK is false instead. " +
			"EXCLUSIVE locks the file until CLOSE.",
		compile: compileOpen,
	}, {
		name: "create", alias: "createfile", signature: "file.CREATE ([EXCLUSIVE | TEMP])", max: 1,
		help: "Makes an empty file in place of any other. With TEMP it is a locked file with a number added to its name, " +
			"which CLOSE (SAVE) gives the real name and which is otherwise deleted. Its other name is CREATEFILE.",
		compile: compileCreate,
	}, {
		name: "append", signature: "file.APPEND ([EXCLUSIVE])", max: 1,
		help: "Makes the first WRITEFILE add to the file rather than replace it. EXCLUSIVE locks the file until CLOSE.",
		compile: func(c *call) *expr {
			m, pos, f, exclusive := c.m, c.at, fileOf(c.self), c.keyword(0, "exclusive") != ""
			return action(func() { m.check(pos, f.Append(exclusive)) })
		},
	}, {
		name: "close", signature: "file.CLOSE ([SAVE | DELETE | LOCK | RENAME, path])", max: 2,
		help: "Puts the changes on disk, closes the file and unlocks it. The next read starts at its first record. " +
			"LOCK keeps the file locked until the program ends.",
		compile: compileClose,
	}, {
		name: "copyfile", signature: "file.COPYFILE (path)", min: 1, max: 1,
		help: "Copies the file, and makes the folders that are missing.",
		compile: func(c *call) *expr {
			to := c.path(0)
			return c.fileAction(func(f *file) error { return f.CopyTo(to()) })
		},
	}, {
		name: "movefile", signature: "file.MOVEFILE (path)", min: 1, max: 1,
		help: "Closes the file and moves it, with its indexes, in place of any other. The id keeps its path.",
		compile: func(c *call) *expr {
			to := c.path(0)
			return c.fileAction(func(f *file) error { return f.MoveTo(to()) })
		},
	}, {
		name: "deletefile", signature: "file.DELETEFILE ()",
		help:    "Closes the file and deletes it, with its indexes. RESOK is false if it was not there.",
		compile: compileDelete,
	}, {
		name: "getfilecontent", signature: "file.GETFILECONTENT : realstring",
		help: "The file's bytes as they are.",
		compile: func(c *call) *expr {
			m, pos, f := c.m, c.at, fileOf(c.self)
			return textExpr(realstringType, func() []byte {
				content, err := f.Content(maxText)
				m.check(pos, err)
				return content
			})
		},
	}, {
		name: "setfilecontent", signature: "file.SETFILECONTENT (text)", min: 1, max: 1,
		help: "Replaces the file by one that holds just the text.",
		compile: func(c *call) *expr {
			m, pos, f, text := c.m, c.at, fileOf(c.self), c.text(0)
			return action(func() { m.check(pos, f.SetContent(text())) })
		},
	}, {
		name: "containscomp", signature: "file.CONTAINSCOMP ()",
		help: "Makes SORT and READFILE take records as a fixed number of bytes, whatever those are. A layout with packed or binary fields does that by itself.",
		compile: func(c *call) *expr {
			f := fileOf(c.self)
			return action(func() { f.ContainsComp() })
		},
	}}
}

// fileAction compiles a function on the whole file, whose failure a program may handle.
func (c *call) fileAction(act func(*file) error) *expr {
	m, pos, f, status := c.m, c.at, fileOf(c.self), c.status()
	return action(func() {
		m.check(pos, f.Settle())
		err := act(f)
		stops := errors.Is(err, recfile.ErrNotChanged) || errors.Is(err, recfile.ErrLocked) && status.redirect == nil
		if err != nil && !stops {
			err = fileid.OpenError{Err: err}
		}
		status.reportFile(pos, err)
	})
}

func compileCreate(c *call) *expr {
	option := c.keyword(0, "exclusive", "temp")
	if option == "temp" {
		return c.fileAction((*file).CreateTemp)
	}
	return c.fileAction(func(f *file) error { return f.Create(option == "exclusive") })
}

func compileOpen(c *call) *expr {
	m, pos, f, status := c.m, c.at, fileOf(c.self), c.status()
	words := []string{c.keyword(0, "nowait", "exclusive"), c.keyword(1, "nowait", "exclusive")}
	options := fileid.OpenOptions{Exclusive: slices.Contains(words, "exclusive")}
	waits := !slices.Contains(words, "nowait")
	if waits {
		point := c.safePoint(pos)
		options.Sleep = func(duration time.Duration) { m.sleep(duration, point) }
	}
	expectsFailure := !waits || status.redirect != nil
	return action(func() {
		err := f.Open(options)
		if !expectsFailure || !fileid.IsOpenError(err) {
			m.check(pos, err)
		}
		status.report(err)
	})
}

func compileDelete(c *call) *expr {
	pos, f, status := c.at, fileOf(c.self), c.status()
	return action(func() {
		err := f.Delete()
		if errors.Is(err, fs.ErrNotExist) {
			status.answer(false, err.Error())
		} else {
			status.reportRecords(pos, err)
		}
	})
}

func compileClose(c *call) *expr {
	m, pos, f, option := c.m, c.at, fileOf(c.self), c.keyword(0, "save", "delete", "rename", "lock")
	if (option == "rename") != c.has(1) {
		c.errorf(c.at, "only RENAME takes a second argument, and needs it: CLOSE (RENAME, path)")
		return badExpr()
	}
	switch option {
	case "delete":
		return compileDelete(c)
	case "rename":
		if f != nil {
			f.NoteReads()
		}
		to := c.path(1)
		return c.fileAction(func(f *file) error { return f.MoveTo(to()) })
	case "lock":
		return c.fileAction((*file).CloseLocked)
	case "save":
		return action(func() { m.check(pos, f.Save()) })
	}
	return action(func() { m.check(pos, f.Close()) })
}
