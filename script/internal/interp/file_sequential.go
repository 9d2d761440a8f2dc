package interp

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
	m, pos, f, path := c.m, c.at, c.file(0), c.path(1)
	clears := c.keyword(2, "clearatfirstread") != ""
	return action(func() { m.check(pos, f.Rename(path(), clears)) })
}

func compileWriteFile(c *call) *expr {
	m, pos, f, b := c.m, c.at, c.file(0), c.buffer(1)
	return action(func() { m.check(pos, f.Write(&b.Buffer)) })
}

func compileReadFile(c *call) *expr {
	f, b, status, pos := c.file(0), c.filled(1), c.status(), c.at
	if f == nil || b == nil {
		return badExpr()
	}
	f.NoteReadLayout(b.Layout)
	read := func(endIsFine bool) bool {
		found, err := f.Read(&b.Buffer)
		if err != nil {
			status.reportFile(pos, err)
		} else {
			status.answer(found || endIsFine, "end of file")
		}
		return found
	}
	e, more := action(func() { read(false) }), func() bool { return read(true) }
	e.iterate = func() func() bool {
		f.RewindAtEnd()
		return more
	}
	return e
}
