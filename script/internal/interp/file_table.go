package interp

import (
	"errors"
	"strings"

	"amt/script/internal/syntax"
)

func fileTable() table {
	return table{title: "Sequential files", types: []*hostType{fileType()}, forms: []builtin{{
		name: "compare",
		signature: "COMPARE (file, layout [, start line] [, SKIPCLEAR], file, layout [, start line] [, SKIPCLEAR])\n" +
			"    KEY (value, value [, ASC | DSC])\n    ...\nENDCOMPARE",
		help: "Walks two files that are in key order, and runs its statements for each step. SI-FILEID is blank where the keys match; both files then advance. " +
			"Otherwise it names the file whose key comes first, and only that advances. If a file cannot be opened, nothing runs and RESOK is false.",
	}}, functions: []builtin{{
		name: "namefile", signature: "NAMEFILE (file, path [, CLEARATFIRSTREAD])", min: 2, max: 3,
		help:    "Closes the file id and gives it a path. With CLEARATFIRSTREAD, a read that is the first use empties the file.",
		compile: compileNameFile,
	}, {
		name: "readfile", signature: "READFILE (file, layout)", min: 2, max: 2, ours: true,
		help: "Reads the next record; at the end RESOK is false and the file's EOF true. `LOOP READFILE (file, layout)` reads all that are left or, at the end, all of them again. " +
			"A file that cannot be opened makes RESOK false, and stops a program that never looks at its status.",
		compile: compileReadFile,
	}, {
		name: "writefile", alias: "write", signature: "WRITEFILE (file, layout)", min: 2, max: 2,
		help:    "Writes the layout as one record. The first write after the start or NAMEFILE replaces the file, unless APPEND came before it. Its short name is WRITE.",
		compile: compileWriteFile,
	}, {
		name: "sortfile", signature: "SORTFILE (input, output, layout, field [ASC | DSC], ...)", min: 4, max: many, ours: true,
		help:    "Sorts a file of any size; equal keys keep their order. The output, which may be the input, is replaced only when it is complete.",
		compile: compileSortFile,
	}}, items: []builtin{{
		name: "si-fileid", signature: "SI-FILEID : string",
		help:    "Within COMPARE: blank, or the file id in upper case whose key comes first. Assign the other id, or blank for both, to choose what is read next.",
		compile: func(c *call) *expr { return systemItem(stringType, &c.m.fileID) },
	}}}
}

func compileNameFile(c *call) *expr {
	m, pos, f, path := c.m, c.at, c.file(0), c.str(1)
	clears := c.keyword(2, "clearatfirstread") != ""
	return action(func() {
		m.check(pos, f.rename(strings.TrimRight(path(), " ")))
		f.clears = clears
	})
}

func compileWriteFile(c *call) *expr {
	m, pos, f, b := c.m, c.at, c.file(0), c.buffer(1)
	return action(func() { m.check(pos, f.write(b)) })
}

func compileReadFile(c *call) *expr {
	f, b, status, pos := c.file(0), c.filled(1), c.status(), c.at
	if f == nil || b == nil {
		return badExpr()
	}
	f.noteLayout(b.layout)
	read := func(endIsFine bool) bool {
		found, err := f.read(b)
		if err != nil {
			status.failToOpen(pos, err)
		} else {
			status.set(found || endIsFine, "end of file")
		}
		return found
	}
	e, more := action(func() { read(false) }), func() bool { return read(true) }
	e.iterate = func() func() bool {
		if f.eof && f.path != standardStream {
			f.endInput()
		}
		return more
	}
	return e
}

// failToOpen reports a file that cannot be opened, provided that the program can notice. Any other fault stops the run.
func (s status) failToOpen(pos syntax.Pos, err error) {
	if _, ok := errors.AsType[unopened](err); !ok || s.redirect == nil && !s.m.heedsStatus {
		s.m.raise(pos, err)
	}
	s.reportUnopened(pos, err)
}

// reportUnopened also warns, unless RESULTOKTO shows that the program expects the failure.
func (s status) reportUnopened(pos syntax.Pos, err error) {
	if s.report(err); s.redirect == nil {
		s.m.warn("%s: %v", pos, err)
	}
}
