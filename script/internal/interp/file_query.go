package interp

import (
	"errors"
	"io"

	"amt/recfile"
	"amt/script/internal/fileid"
	"amt/script/internal/syntax"
)

// query is a table query of a file id. Like a file id, there is one of each definition.
type query struct {
	fileid.Query
	file    *file
	row     *expr // its own record, of the file's layout
	buffer  *buffer
	rowSlot slot

	equal, start []recfile.Bound
	// filter is nil without a WHERE.
	filter func() bool
	// starts is how many values of START the present stretch of the index goes by; see limit.
	starts int
}

func queryTable() table {
	return table{title: "Table queries of files", types: []*hostType{queryType()}, members: map[string][]builtin{"tablequery": {{
		name: "index", signature: "query.INDEX (index)", min: 1, max: 1,
		help: "Makes the query read in the order of one of the file's indexes, and forgets its EQUAL, START and WHERE.",
		compile: func(c *call) *expr {
			q := queryOf(c.self)
			if q == nil {
				return badExpr()
			}
			index := c.indexOf(0, q.file)
			return action(func() {
				q.UseIndex(index)
				q.forgetCriteria()
			})
		},
	}, {
		name: "equal", signature: "query.EQUAL (value, ...)", min: 1, max: many,
		help:    "Limits the query to the records whose first keys in that index have these values.",
		compile: compileKeyValues,
	}, {
		name: "start", signature: "query.START (value, ...)", min: 1, max: many,
		help:    "Makes the query start at these values of the keys that follow those of EQUAL, or at the next record after them.",
		compile: compileKeyValues,
	}, {
		name: "where", signature: "query.WHERE ([condition])", max: 1,
		help:    "Limits the query to the records that meet a condition, which has the form that it has for a SQL table.",
		compile: compileFileWhere,
	}, {
		name: "getfirst", signature: "query.GETFIRST ()",
		help:    "Reads the first record. If there is none, RESOK is false and the fields are blank or zero.",
		compile: compileGet(true),
	}, {
		name: "getnext", signature: "query.GETNEXT ()", ours: true,
		help:    "Reads the next record; at the end RESOK is false.",
		compile: compileGet(false),
	}, {
		name: "lionrecno", signature: "query.LIONRECNO : integer",
		help: "The number in the file of the record that was read last.",
		compile: func(c *call) *expr {
			q := queryOf(c.self)
			return integerExpr(func() int64 { return q.Number() })
		},
	}}}}
}

func queryType() *hostType {
	return &hostType{
		name: "tablequery", usage: asLocal, clauses: []string{"arguments"}, signature: "name : TABLEQUERY (file)",
		help: "Reads a file id that has a LAYOUT as if it were a table. The layout's members are the query's fields. " +
			"`LOOP query ... ENDLOOP` reads all of its records, from the first.",
		lacks: []lack{
			{"the table query of a file only reads; change the file with ADDREC, UPDATEREC and DELETEREC", "insert update delete"},
			{"the table query of a file has INDEX, EQUAL, START, WHERE, GETFIRST, GETNEXT and LOOP", "find findnext getlast getprior locked retainptr"},
		},
		declare: declareQuery,
		field: func(c *call) *expr {
			q := queryOf(c.self)
			if q == nil {
				return badExpr()
			}
			row := *q.row
			row.at = c.self.at
			row.node = c.self.node
			return c.structureMember(&row, c.name)
		},
		fieldNames: func(t *dataType) []string {
			if q, ok := t.info.(*query); ok {
				return q.row.memberNames()
			}
			return nil
		},
		loop: func(c *call) iterator {
			q, status, pos := queryOf(c.self), c.status(), c.at
			more := func() bool { return q.get(status, pos, true) }
			return func() func() bool {
				q.rewind(c.m, pos)
				return more
			}
		},
	}
}

func queryOf(e *expr) *query {
	q, _ := e.typ.info.(*query)
	return q
}

func declareQuery(d *declaration) func() any {
	if t := d.tableArgument(); t != nil {
		d.typ.host = d.lib.types[sqlQueryName]
		return declareSQLQuery(d, t)
	}
	q, args := new(query), d.def.Type.Args
	if len(args) != 1 {
		d.errorf(d.def.Type.Name.Pos, "TABLEQUERY needs a table or a file id, as in tablequery (f_cust)")
	} else {
		q.file = fileOf(d.wantHost(d.expr(args[0]), "file"))
	}
	if q.file != nil {
		q.File = q.file.File
		q.File.NoteReads()
		q.declareRow(d, start(args[0]))
	}
	return func() any {
		q.Reset()
		q.forgetCriteria()
		if q.rowSlot.ref != nil {
			q.clear()
		}
		return q
	}
}

func (q *query) declareRow(d *declaration, pos syntax.Pos) {
	b := q.file.buffer
	if b == nil || b.variable.typ.kind != kindStructure {
		d.errorf(pos, "a table query needs a file id whose LAYOUT is a structure")
		return
	}
	// The record is copied on first use, since the layout's variable may get its own only after the query does.
	q.row = d.loadField(location{find: func() *slot {
		if q.rowSlot.ref == nil {
			q.rowSlot.ref = b.variable.place.find().ref.(*recfile.Record).Clone()
			q.clear()
		}
		return &q.rowSlot
	}}, b.variable.place.field, pos)
	q.buffer = d.bufferOf(q.row)
	d.typ.info = q
}

func (q *query) clear() {
	ref := q.row.place.field
	q.row.place.find().ref.(*recfile.Record).Clear(ref.member.field, ref.offset)
}

func compileGet(first bool) func(*call) *expr {
	return func(c *call) *expr {
		q, status, pos := queryOf(c.self), c.status(), c.at
		return action(func() {
			if first {
				q.rewind(c.m, pos)
			}
			if !q.get(status, pos, false) && first {
				q.clear()
			}
		})
	}
}

// get reads the next record, or the first, and reports whether there was one.
func (q *query) get(status status, pos syntax.Pos, endIsFine bool) bool {
	err := q.nextMatch()
	if errors.Is(err, io.EOF) {
		status.answer(endIsFine, "record not found")
	} else {
		status.reportRecords(pos, err)
	}
	return err == nil
}
