package interp

import (
	"amt/internal/base/charset"
	"amt/script/internal/fileid"
)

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
	m, pos, path, status := c.m, c.at, c.path(0), c.status()
	if c.has(1) {
		c.only(1, -1)
	}
	return stringExpr(realstringType, func() string {
		name := path()
		content, err := m.files.Content(name, maxText)
		if err != nil {
			status.reportFile(pos, fileid.OpenError{Err: err})
			return ""
		}
		text, err := charset.Decode(content)
		if err != nil {
			m.fail(pos, "%s: %w", name, err)
		}
		status.set(true, "")
		return text
	})
}

func compileControlWrite(c *call) *expr {
	m, pos := c.m, c.at
	path := c.path(0)
	text := c.text(2)
	appends := c.truth(3)
	status := c.status()
	c.only(1, 0)
	return action(func() {
		name, content := path(), text()
		var err error
		if appends() {
			err = m.files.AppendContent(name, content)
		} else {
			err = m.files.SetContent(name, content)
		}
		if isMissingOrForbidden(err) {
			err = fileid.OpenError{Err: err}
		}
		status.reportFile(pos, err)
	})
}
