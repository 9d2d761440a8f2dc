package interp

// formTable lists the statements and operators that the guide does not describe in full.
func formTable() table {
	return table{title: "Statements and operators", functions: []builtin{{
		name: "bk", signature: "BK", help: "Is short for BREAK.",
		compile: func(c *call) *expr { return &expr{typ: noType, do: c.loopJump("break", c.at)} },
	}}, forms: []builtin{{
		name: "outmost", signature: "BREAK OUTMOST", help: "Leaves all the loops around it in this routine.",
	}, {
		name: "with", signature: "WITH object\n    ...\nENDWITH",
		help: "Within it, `.name` stands for `object.name`. A subscript in the object is computed at each use.",
	}, {
		name: "in", signature: "value [NOT] IN [a, b..c, ...]\nvalue [NOT] IN list",
		help: "Tells whether the value equals one of those in the brackets, or lies in one of the ranges, which include their ends. The form with a list or an array is ours.",
	}, {
		name: "like", signature: "text [NOT] LIKE pattern", ours: true,
		help: "Tells whether the whole text fits a pattern in which `%` is any text and `_` is any one character. Case counts, and trailing blanks do not.",
	}, {
		name: ".*", signature: "a.* := b.*",
		help: "Assigns each field of b to the field of a that has its name, and leaves the others. Each side is a structure, a layout, a query or an instance.",
	}}}
}
