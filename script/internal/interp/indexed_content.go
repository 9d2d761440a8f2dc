package interp

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"amt/internal/base/charset"
	"amt/recfile"
)

// content returns all bytes of a file.
func (fs *files) content(m *machine, path string) ([]byte, error) {
	source := m.Stdin
	if path != standardStream {
		if err := errors.Join(fs.flush(), fs.disk.Await(path, false)); err != nil {
			return nil, err
		}
		file, err := m.openFile(path, os.O_RDONLY)
		if err != nil {
			return nil, err
		}
		defer func() { _ = file.Close() }() // it was only read
		if info, err := file.Stat(); err == nil && info.Size() > maxText {
			return nil, errTooLong(path)
		}
		source = file
	}
	content, err := io.ReadAll(io.LimitReader(stream{m, source}, maxText+1))
	if len(content) > maxText {
		return nil, errTooLong(path)
	}
	return content, err
}

func errTooLong(path string) error { return fmt.Errorf("%s is longer than a text can be, 1 GB", path) }

func (fs *files) setContent(m *machine, path string, content []byte) error {
	write := func(w io.Writer) error {
		_, err := w.Write(content)
		return err
	}
	if path == standardStream {
		return write(m.stdout())
	}
	return fs.disk.Replace(path, write)
}

// fileControl has no state: each call names its file.
type fileControl struct{}

func fileControlType() *hostType {
	return &hostType{
		name: "filecontrol", ours: true, usage: asLocal, signature: "name : FILECONTROL",
		help:    "Reads and writes whole text files by their paths.",
		declare: func(*declaration) func() any { return func() any { return new(fileControl) } },
	}
}

func fileControlFunctions() []builtin {
	return []builtin{{
		name: "givefilecontent", signature: "filecontrol.GIVEFILECONTENT (path, -1) : realstring", min: 1, max: 2,
		help:    "The text of a file in UTF-8, UTF-16 or Windows-1252. If it cannot be read, that is empty and RESOK is false.",
		compile: compileGiveFileContent,
	}, {
		name: "writefile", signature: "filecontrol.WRITEFILE (path, 0, text, FALSE)", min: 4, max: 4,
		help:    "Replaces a file by one that holds the text, in UTF-8. With TRUE as the last argument, it adds the text to the file.",
		compile: compileControlWrite,
	}}
}

// only compiles argument i, of which one value is all that is known.
func (c *call) only(i int, known int64) {
	if e := c.want(c.constant(c.args[i]), kindNumber); !e.isBad() && c.whole(e)() != known {
		c.errorf(e.at, "only %d is supported here: what other values mean is not published", known)
	}
}

func compileGiveFileContent(c *call) *expr {
	m, pos, files, path, status := c.m, c.at, c.files(), c.path(0), c.status()
	if c.has(1) {
		c.only(1, -1)
	}
	return stringExpr(realstringType, func() (text string) {
		name := path()
		content, err := files.content(m, name)
		if err != nil {
			status.failToOpen(pos, unopened{err})
			return ""
		}
		if text, err = charset.Decode(content); err != nil {
			m.fail(pos, "%s: %w", name, err)
		}
		status.set(true, "")
		return text
	})
}

func compileControlWrite(c *call) *expr {
	m, pos, files, path, text, appends, status := c.m, c.at, c.files(), c.path(0), c.text(2), c.truth(3), c.status()
	c.only(1, 0)
	return action(func() {
		name, content := path(), text()
		var err error
		if appends() && name != standardStream {
			err = files.appendContent(name, content)
		} else {
			err = files.setContent(m, name, content)
		}
		if errors.Is(err, fs.ErrNotExist) || errors.Is(err, fs.ErrPermission) {
			status.failToOpen(pos, unopened{err})
			return
		}
		m.check(pos, err)
		status.set(true, "")
	})
}

func (fs *files) appendContent(path string, content []byte) error {
	if err := fs.flush(); err != nil {
		return err
	}
	return fs.disk.Append(path, content)
}

// appender adds to a file that others may be changing, or replacing by a changed one, between two writes.
type appender struct {
	disk *recfile.Files
	path string
}

func (a appender) Write(p []byte) (int, error) {
	if err := a.disk.Append(a.path, p); err != nil {
		return 0, err
	}
	return len(p), nil
}
