package interp

import "slices"

func fileTable() table {
	return table{title: "Sequential files", types: []*hostType{fileType()}, forms: []builtin{{
		name: "compare",
		signature: "COMPARE (file, layout [, start line] [, SKIPCLEAR], file, layout [, start line] [, SKIPCLEAR])\n" +
			"    KEY (value, value [, ASC | DSC])\n    ...\nENDCOMPARE",
		help: "Walks two files that are in key order, and runs its statements for each step. SI-FILEID is blank where the keys match; both files then advance. " +
			"Otherwise it names the file whose key comes first, and only that advances. If a file cannot be opened, nothing runs and RESOK is false.",
	}}, functions: []builtin{{
		name: "namefile", signature: "NAMEFILE (file, path [, REMOVEFILE] [, CLEARATFIRSTREAD])", min: 2, max: 4,
		help:    "Closes the file id and gives it a path. REMOVEFILE deletes a file that is there. With CLEARATFIRSTREAD, a read that is the first use empties the file.",
		compile: compileNameFile,
	}, {
		name: "removefile", signature: "REMOVEFILE (file)", min: 1, max: 1,
		help:    "Is the file's DELETEFILE.",
		compile: compileRemoveFile,
	}, {
		name: "readfile", signature: "READFILE (file, layout, ... [, start])\n    ...\nENDREAD", min: 2, max: many,
		help: "Runs its statements for each record that is left or, at the end of the file, for all of them again. Each layout gets the record; a string gets a line. " +
			"With a start, it begins after that many records. Without ENDREAD it reads one record, and at the end RESOK is false and the file's EOF true. " +
			"A file that cannot be opened makes RESOK false, and stops a program that never looks at its status.",
		compile: compileReadFile,
	}, {
		name: "writefile", alias: "write", signature: "WRITEFILE (file, layout)", min: 2, max: 2,
		help:    "Writes the layout as one record, or any other text as one line. The first write after the start or NAMEFILE replaces the file, unless APPEND came before it. Its short name is WRITE.",
		compile: compileWriteFile,
	}, {
		name: "sort", signature: "SORT (file, layout, [DSC] field, ...)", min: 3, max: many,
		help:    "Sorts a file of any size in its place; equal keys keep their order. The file is replaced only when the sort is complete.",
		compile: compileSort,
	}, {
		name: "sortfile", signature: "SORTFILE (input, output, layout, field [ASC | DSC], ...)", min: 4, max: many, ours: true,
		help:    "Is SORT to another file, which leaves the input as it is.",
		compile: compileSortFile,
	}}, items: []builtin{{
		name: "si-fileid", signature: "SI-FILEID : string",
		help:    "Within COMPARE: blank, or the file id in upper case whose key comes first. Assign the other id, or blank for both, to choose what is read next.",
		compile: func(c *call) *expr { return systemItem(stringType, &c.m.fileID) },
	}}}
}

func compileNameFile(c *call) *expr {
	m, pos, f, path := c.m, c.at, c.file(0), c.path(1)
	options := []string{c.keyword(2, "clearatfirstread", "removefile"), c.keyword(3, "clearatfirstread", "removefile")}
	clears, removes := slices.Contains(options, "clearatfirstread"), slices.Contains(options, "removefile")
	return action(func() {
		m.check(pos, f.Rename(path(), clears))
		if removes {
			m.check(pos, f.Remove())
		}
	})
}

func compileRemoveFile(c *call) *expr {
	c.self = c.host(0, "file")
	return compileDelete(c)
}

func compileWriteFile(c *call) *expr {
	m, pos, f, source := c.m, c.at, c.file(0), c.value(1)
	if f != nil {
		f.NoteWrites()
	}
	if isLine(source) {
		line := c.display(source).text
		return action(func() { m.check(pos, f.WriteLine(line())) })
	}
	b := c.bufferOf(source)
	if f != nil && b != nil {
		f.NoteWriteLayout(b.Layout)
	}
	return action(func() { m.check(pos, f.Write(&b.Buffer)) })
}
