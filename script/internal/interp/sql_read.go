package interp

import "amt/script/internal/sqltable"

// onQuery returns the compile function of a member that goes with some types of query. Compile gives what the member does.
func onQuery(compile func(c *call, info *queryInfo) func(*sqlQuery), types ...string) func(*call) *expr {
	return func(c *call) *expr {
		if !c.allows(types...) {
			return badExpr()
		}
		info, query := c.sqlQueryOf(c.self)
		run := compile(c, info)
		return action(func() { run(query()) })
	}
}

func criteriaFunctions() []builtin {
	return []builtin{{
		name: "index", signature: "query.INDEX ([index] [, LOCKED])", max: 2,
		help: "Makes the query read in the order of an index, or else of LIONRECNO, and forgets its EQUAL, START and WHERE. " +
			"With LOCKED, the records that it reads until the next INDEX are locked until the next commit.",
		compile: onQuery(compileUseIndex, "tablequery", "view"),
	}, {
		name: "equal", signature: "query.EQUAL (value, ...)", min: 1, max: many,
		help:    "Limits the query to the records whose first keys have these values.",
		compile: onQuery(compileSetEqual, "tablequery", "view"),
	}, {
		name: "start", signature: "query.START (value, ...)", max: many,
		help:    "Makes the query start at these values of the keys that follow those of EQUAL, or at the next record after them.",
		compile: onQuery(compileSetStart, "tablequery", "view"),
	}, {
		name: "start desc", signature: "query.START DESC ([value, ...])", max: many,
		help:    "Is START, but reads the index backwards.",
		compile: onQuery(compileSetStart, "tablequery", "view"),
	}, {
		name: "where", signature: "query.WHERE ([condition])", max: 1,
		help: "Limits the query to the records that meet a condition, in place of any earlier one. The database tests it: it compares fields " +
			"with values or with each other, also with LIKE and IN, and may apply LEFT, RIGHT, SUBSTRING, UPPER and LOWER to a field.",
		compile: onQuery(compileSetFilter, "tablequery", "cursorquery", "view"),
	}, {
		name: "locked", signature: "query.LOCKED ()",
		help:    "Makes all later reads of the query lock their records until the next commit.",
		compile: onQuery(func(*call, *queryInfo) func(*sqlQuery) { return (*sqlQuery).Lock }, "tablequery", "cursorquery"),
	}, {
		name: "resultokto", signature: "query.RESULTOKTO (variable)", min: 1, max: 1,
		help:    "Sends the status of the query's later functions to a boolean or an alpha, in place of RESOK.",
		compile: onQuery(compileRedirect, "tablequery", "cursorquery", "view"),
	}, {
		name: "retainptr", signature: "query.RETAINPTR (boolean)", min: 1, max: 1,
		help:    "If true, GETFIRST and LOOP go on after the record that was read last, until the next commit or another index or EQUAL.",
		compile: onQuery(compileRetain, "tablequery"),
	}}
}

func compileUseIndex(c *call, info *queryInfo) func(*sqlQuery) {
	var index *sqltable.Index
	locked := len(c.args) == 1 && c.word(0, "locked") != "" && !c.isVariable("locked")
	if !locked {
		index = c.tableIndex(0, info.table)
		locked = c.keyword(1, "locked") != ""
	}
	if locked && c.self.typ.name == "view" {
		c.errorf(c.at, "a view is only read, so it cannot be LOCKED")
	}
	return func(q *sqlQuery) { q.UseIndex(index, locked) }
}

func compileSetEqual(c *call, _ *queryInfo) func(*sqlQuery) {
	m, pos, values := c.m, c.at, c.sqlValues(c.allValues())
	return func(q *sqlQuery) { m.check(pos, q.SetEqual(values())) }
}

func compileSetStart(c *call, _ *queryInfo) func(*sqlQuery) {
	m, pos, values := c.m, c.at, c.sqlValues(c.allValues())
	reverse := c.name.Key != "start"
	return func(q *sqlQuery) { m.check(pos, q.SetStart(values(), reverse)) }
}

func compileSetFilter(c *call, info *queryInfo) func(*sqlQuery) {
	if !c.has(0) {
		return func(q *sqlQuery) { q.SetFilter(nil, nil) }
	}
	w := c.where(info.table)
	count := shared(c.compiler, func() *filterCount { return new(filterCount) })
	*count++
	filter := &sqltable.Filter{Number: int(*count), Root: w.root.node}
	values := c.sqlValues(w.values)
	return func(q *sqlQuery) {
		w.computeValues()
		q.SetFilter(filter, values())
	}
}

// filterCount is how many times a program calls WHERE of a SQL query.
type filterCount int

func compileRedirect(c *call, _ *queryInfo) func(*sqlQuery) {
	redirected := *c
	redirected.redirect = c.args[0]
	target := redirected.status()
	return func(q *sqlQuery) { q.redirect = &target }
}

func compileRetain(c *call, _ *queryInfo) func(*sqlQuery) {
	retains := c.truth(0)
	return func(q *sqlQuery) { q.Retain(retains()) }
}

func readingFunctions() []builtin {
	return []builtin{{
		name: "getfirst", signature: "query.GETFIRST ()",
		help:    "Reads the first record that meets the criteria. If there is none, RESOK is false and the fields are as after CLEAR.",
		compile: onQuery(compileQueryRead, "tablequery", "view"),
	}, {
		name: "getnext", signature: "query.GETNEXT ()", ours: true,
		help:    "Reads the next such record. At the end RESOK is false.",
		compile: onQuery(compileQueryRead, "tablequery", "view"),
	}, {
		name: "find", signature: "query.FIND (FIRST | NEXT)", min: 1, max: 1,
		help:    "Is the older form of GETFIRST and GETNEXT. One source cannot use both forms on the same query.",
		compile: onQuery(compileQueryRead, "tablequery", "view"),
	}, {
		name: "findfirst", signature: "cursor.FINDFIRST ([index])", max: 1,
		help: "Reads the first record that meets the WHERE just before it. After a miss the cursor stands where a record with the keys " +
			"that the WHERE asks for would be, or else after the last record.",
		compile: onQuery(compileCursorMove(sqltable.First), "cursorquery"),
	}, {
		name: "findlast", signature: "cursor.FINDLAST ([index])", max: 1,
		help:    "Reads the last such record. After a miss the cursor stands before the first record.",
		compile: onQuery(compileCursorMove(sqltable.Last), "cursorquery"),
	}, {
		name: "findnext", signature: "cursor.FINDNEXT ([index])\nquery.FINDNEXT ()", max: 1,
		help:    "Reads the next such record from the cursor's position, which a miss leaves alone. For a table query it is FIND (NEXT).",
		compile: onQuery(compileFindNext, "cursorquery", "tablequery", "view"),
	}, {
		name: "findprior", signature: "cursor.FINDPRIOR ([index])", max: 1,
		help:    "Is FINDNEXT in the other direction.",
		compile: onQuery(compileCursorMove(sqltable.Prior), "cursorquery"),
	}, {
		name: "findcurrent", signature: "cursor.FINDCURRENT ([index])", max: 1,
		help:    "Reads the record at the cursor's position again.",
		compile: onQuery(compileCursorMove(sqltable.Current), "cursorquery"),
	}}
}

func compileQueryRead(c *call, _ *queryInfo) func(*sqlQuery) {
	read, style := (*sqlQuery).Next, "FIND and FINDNEXT"
	if c.name.Key == "getfirst" || c.name.Key == "find" && c.keyword(0, "first", "next") == "first" {
		read = (*sqlQuery).First
	}
	if c.name.Key == "getfirst" || c.name.Key == "getnext" {
		style = "GETFIRST and LOOP"
	}
	c.noteStyle(style)
	c.traceRecord()
	own, pos := c.status(), c.at
	return func(q *sqlQuery) {
		found, err := read(q)
		q.finishRead(own, pos, found, err)
	}
}

func compileFindNext(c *call, info *queryInfo) func(*sqlQuery) {
	if c.self.typ.name == "cursorquery" {
		return compileCursorMove(sqltable.Next)(c, info)
	}
	if c.has(0) {
		c.errorf(c.argPos(0), "FINDNEXT of a table query takes no index; INDEX sets that")
	}
	return compileQueryRead(c, info)
}

func compileCursorMove(move sqltable.Move) func(*call, *queryInfo) func(*sqlQuery) {
	return func(c *call, info *queryInfo) func(*sqlQuery) {
		index := c.tableIndex(0, info.table)
		c.traceRecord()
		own, pos := c.status(), c.at
		return func(q *sqlQuery) {
			found, err := q.Find(index, move)
			q.finishRead(own, pos, found, err)
		}
	}
}
