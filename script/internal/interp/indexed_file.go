package interp

import (
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"strings"
	"time"

	"amt/recfile"
)

// tenure is how a file id holds its file from OPEN, CREATE or APPEND until CLOSE.
type tenure struct {
	opened       bool
	exclusive    bool
	locksRecords bool
	// original is the id's own path, while it stands for a temporary file.
	original string
}

func wholeFileFunctions() []builtin {
	return []builtin{{
		name: "open", signature: "file.OPEN ([NOWAIT] [, EXCLUSIVE])", max: 2,
		help: "Opens the file at its first record. It waits while the file is missing or locked; with NOWAIT, RESOK is false instead. " +
			"EXCLUSIVE locks the file until CLOSE.",
		compile: compileOpen,
	}, {
		name: "create", signature: "file.CREATE ([EXCLUSIVE | TEMP])", max: 1,
		help: "Makes an empty file in place of any other. With TEMP it is a locked file with a number added to its name, " +
			"which CLOSE (SAVE) gives the real name and which is otherwise deleted.",
		compile: func(c *call) *expr {
			option := c.keyword(0, "exclusive", "temp")
			return c.fileAction(func(f *file) error { return f.create(option) })
		},
	}, {
		name: "append", signature: "file.APPEND ([EXCLUSIVE])", max: 1,
		help: "Makes the first WRITEFILE add to the file rather than replace it. EXCLUSIVE locks the file until CLOSE.",
		compile: func(c *call) *expr {
			m, pos, f, exclusive := c.m, c.at, fileOf(c.self), c.keyword(0, "exclusive") != ""
			return action(func() {
				if f.appends, f.clears = true, false; exclusive && f.path != standardStream {
					m.check(pos, f.appendExclusive())
				}
			})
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
			return c.fileAction(func(f *file) error { return f.peers.disk.Copy(f.path, to()) })
		},
	}, {
		name: "movefile", signature: "file.MOVEFILE (path)", min: 1, max: 1,
		help: "Closes the file and moves it, with its indexes, in place of any other. The id keeps its path.",
		compile: func(c *call) *expr {
			to := c.path(0)
			return c.fileAction(func(f *file) error { return f.moveTo(to()) })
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
				if f.path != standardStream {
					m.check(pos, f.onDisk())
				}
				content, err := f.peers.content(m, f.path)
				m.check(pos, err)
				return content
			})
		},
	}, {
		name: "setfilecontent", signature: "file.SETFILECONTENT (text)", min: 1, max: 1,
		help: "Replaces the file by one that holds just the text.",
		compile: func(c *call) *expr {
			m, pos, f, text := c.m, c.at, fileOf(c.self), c.text(0)
			return action(func() {
				content := text()
				m.check(pos, errors.Join(f.rewind(), f.ready()))
				m.check(pos, f.peers.setContent(m, f.path, content))
				f.clears = false
			})
		},
	}, {
		name: "containscomp", signature: "file.CONTAINSCOMP ()",
		help: "Makes SORTFILE and READFILE take records as a fixed number of bytes, whatever those are. A layout with packed or binary fields does that by itself.",
		compile: func(c *call) *expr {
			f := fileOf(c.self)
			return action(func() { f.format.Cut, f.format.Width = recfile.BySize, recfile.Bytes })
		},
	}}
}

// path compiles argument i as the name of a file.
func (c *call) path(i int) func() string {
	text := c.str(i)
	return func() string { return strings.TrimRight(text(), " ") }
}

// fileAction compiles a function on the whole file, whose failure a program may handle.
func (c *call) fileAction(act func(*file) error) *expr {
	m, pos, f, status := c.m, c.at, fileOf(c.self), c.status()
	return action(func() {
		m.check(pos, errors.Join(f.onDisk(), f.peers.flush()))
		switch err := act(f); {
		case err == nil:
			status.set(true, "")
		case errors.Is(err, recfile.ErrNotChanged), errors.Is(err, recfile.ErrLocked) && status.redirect == nil:
			m.raise(pos, err)
		default:
			status.failToOpen(pos, unopened{err})
		}
	})
}

func (f *file) exists() bool {
	info, err := os.Stat(f.path)
	return f.path == standardStream || err == nil && !info.IsDir()
}

func (f *file) lock() (err error) {
	if !f.exclusive {
		err = f.peers.disk.Lock(f.path)
	}
	f.exclusive = err == nil
	return err
}

// endTenure gives up the id's locks, and deletes a temporary file.
func (f *file) endTenure() (err error) {
	if f.original != "" {
		if err = f.peers.disk.Delete(f.path); errors.Is(err, fs.ErrNotExist) {
			err = nil
		}
	}
	if f.locksRecords {
		err = errors.Join(err, f.peers.disk.UnlockRecords(f.path))
	}
	if f.exclusive {
		err = errors.Join(err, f.peers.disk.Unlock(f.path))
	}
	if f.original != "" {
		f.path, f.appends = f.original, false
	}
	f.tenure = tenure{}
	return err
}

func compileOpen(c *call) *expr {
	const interval = 50 * time.Millisecond
	m, pos, point, f, status := c.m, c.at, c.safePoint(c.at), fileOf(c.self), c.status()
	options := c.keyword(0, "nowait", "exclusive") + c.keyword(1, "nowait", "exclusive")
	waits, exclusive := !strings.Contains(options, "nowait"), strings.Contains(options, "exclusive")
	return action(func() {
		if f.path == standardStream {
			f.opened = status.report(nil)
			return
		}
		m.check(pos, errors.Join(f.onDisk(), f.rewind(), f.peers.flush()))
		err := f.open(waits, exclusive)
		for start, told := time.Now(), false; waits && errors.Is(err, fs.ErrNotExist); err = f.open(waits, exclusive) {
			if m.Wait > 0 && time.Since(start) >= m.Wait {
				err = fmt.Errorf("%s does not exist (waited %v)", f.path, m.Wait)
				break
			}
			if !told {
				told = true
				m.warn("%s does not exist yet; waiting for it", f.path)
			}
			m.sleep(interval, point)
		}
		if f.opened, f.eof = err == nil, err != nil; waits && status.redirect == nil {
			m.check(pos, err)
		}
		status.report(err)
	})
}

func (f *file) open(waits, exclusive bool) error {
	if disk := &f.peers.disk; !waits {
		defer func(bound time.Duration) { disk.Wait = bound }(disk.Wait)
		disk.Wait = 200 * time.Millisecond // enough for another's commit, as a rule
	}
	switch info, err := os.Stat(f.path); {
	case err != nil:
		return err
	case info.IsDir():
		return fmt.Errorf("%s is a folder, not a file", f.path)
	case exclusive:
		return f.lock()
	}
	return f.peers.disk.Await(f.path, false)
}

func (f *file) create(option string) error {
	if err := f.close(); err != nil {
		return err
	}
	path := f.path
	if option == "temp" {
		path = fmt.Sprintf("%s.%012d", path, rand.Int64N(1e12))
	}
	if err := f.peers.disk.Create(path); err != nil {
		return err
	}
	if option == "temp" {
		if old, err := os.Stat(f.path); err == nil {
			_ = os.Chmod(path, old.Mode()|0o200) // some file systems have no modes
		}
		f.original, f.path = f.path, path
	}
	if f.opened, f.appends, f.clears, f.number = true, false, false, 0; option == "" {
		return nil
	}
	return f.lock()
}

func (f *file) appendExclusive() error {
	if err := f.onDisk(); err != nil {
		return err
	}
	if !f.exists() {
		file, err := os.OpenFile(f.path, os.O_WRONLY|os.O_CREATE, 0o666)
		if err != nil {
			return err
		}
		_ = file.Close() // nothing was written
	}
	f.opened = true
	return f.lock()
}

func (f *file) moveTo(path string) error {
	if err := f.rewind(); err != nil {
		return err
	}
	if err := f.peers.disk.Move(f.path, path); err != nil {
		return err
	}
	return f.close()
}

// save closes the file, and gives a temporary one the id's own name.
func (f *file) save() error {
	if f.original == "" {
		return f.close()
	}
	return f.moveTo(f.original)
}

// closeLocked closes the file, with its content on disk, and never unlocks it.
func (f *file) closeLocked() (err error) {
	if out := f.output; out != nil && out.file != nil {
		err = errors.Join(out.writer.Flush(), out.file.Sync())
	}
	if f.original != "" {
		err = errors.Join(err, f.save())
	}
	if err = errors.Join(err, f.rewind()); err == nil {
		err = f.peers.disk.Lock(f.path)
	}
	return errors.Join(err, f.close())
}

func compileDelete(c *call) *expr {
	m, pos, f, status := c.m, c.at, fileOf(c.self), c.status()
	return action(func() {
		m.check(pos, errors.Join(f.onDisk(), f.rewind()))
		err := f.peers.disk.Delete(f.path)
		m.check(pos, f.close())
		if err == nil || errors.Is(err, fs.ErrNotExist) {
			status.report(err)
		} else {
			status.reportRecords(f, pos, err)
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
		to := c.path(1)
		return c.fileAction(func(f *file) error { return f.moveTo(to()) })
	case "lock":
		return c.fileAction((*file).closeLocked)
	case "save":
		return action(func() { m.check(pos, f.save()) })
	}
	return action(func() { m.check(pos, f.close()) })
}
