package interp

import (
	"errors"
	"fmt"
	"io"

	"amt/internal/base/phrase"
	"amt/recfile"
	"amt/script/internal/syntax"
)

// query is a table query. Like a file id, there is one of each definition.
type query struct {
	file   *file
	row    *expr // its own record, of the file's layout
	buffer *buffer

	use     *recordUse
	cursor  *recfile.Cursor // nil before GETFIRST
	index   int             // among the file's, or -1 for the order of the file
	equal   []recfile.Bound
	number  int64
	rowSlot slot
}

func queryTable() table {
	return table{title: "Table queries", types: []*hostType{queryType()}, members: map[string][]builtin{"tablequery": {{
		name: "index", signature: "query.INDEX (index)", min: 1, max: 1,
		help: "Makes the query read in the order of one of the file's indexes, and forgets any EQUAL.",
		compile: func(c *call) *expr {
			q := queryOf(c.self)
			if q == nil {
				return badExpr()
			}
			index := c.indexOf(0, q.file)
			return action(func() { q.index, q.equal, q.cursor = index, q.equal[:0], nil })
		},
	}, {
		name: "equal", signature: "query.EQUAL (value, ...)", min: 1, max: many,
		help:    "Limits the query to the records whose first keys in that index have these values.",
		compile: compileEqual,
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
			return integerExpr(func() int64 { return q.number })
		},
	}}}}
}

func queryType() *hostType {
	return &hostType{
		name: "tablequery", usage: asLocal, clauses: []string{"arguments"}, signature: "name : TABLEQUERY (file)",
		help: "Reads a file id that has a LAYOUT as if it were a table. The layout's members are the query's fields. " +
			"`LOOP query ... ENDLOOP` reads all of its records, from the first.",
		lacks: []lack{
			{"a table query only reads; change the file with ADDREC, UPDATEREC and DELETEREC", "insert update delete"},
			{"a table query has INDEX, EQUAL, GETFIRST, GETNEXT and LOOP", "where find findnext getlast getprior"},
		},
		declare: declareQuery,
		field: func(c *call) *expr {
			q := queryOf(c.self)
			if q == nil {
				return badExpr()
			}
			row := *q.row
			row.at, row.node = c.self.at, c.self.node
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
			return func() func() bool { q.cursor = nil; return more }
		},
	}
}

func queryOf(e *expr) *query {
	q, _ := e.typ.info.(*query)
	return q
}

func declareQuery(d *declaration) func() any {
	q, args := &query{index: -1}, d.def.Type.Args
	if len(args) != 1 {
		d.errorf(d.def.Type.Name.Pos, "TABLEQUERY needs a file id, as in tablequery (f_cust)")
	} else if q.file = fileOf(d.wantHost(d.expr(args[0]), "file")); q.file != nil {
		q.declareRow(d, start(args[0]))
	}
	return func() any {
		if q.index, q.equal, q.cursor, q.number = -1, q.equal[:0], nil, 0; q.rowSlot.ref != nil {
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
	q.buffer, d.typ.info = d.bufferOf(q.row), q
}

func (q *query) clear() {
	ref := q.row.place.field
	q.row.place.find().ref.(*recfile.Record).Clear(ref.member.field, ref.offset)
}

func compileEqual(c *call) *expr {
	m, pos, q, values := c.m, c.at, queryOf(c.self), new(keyValues)
	for i := range c.args {
		values.add(c.compiler, "=", c.value(i))
	}
	return action(func() {
		values.compute()
		switch {
		case q.index < 0:
			m.fail(pos, "EQUAL needs an index: call INDEX first")
		case len(values.bounds) > len(q.file.indexes[q.index].Keys):
			index := q.file.indexes[q.index]
			m.fail(pos, "%s has %s, but EQUAL has %d values", index.Name, phrase.Count(len(index.Keys), "key"), len(values.bounds))
		}
		q.equal, q.cursor = append(q.equal[:0], values.bounds...), nil
	})
}

func compileGet(first bool) func(*call) *expr {
	return func(c *call) *expr {
		q, status, pos := queryOf(c.self), c.status(), c.at
		return action(func() {
			if first {
				q.cursor = nil
			}
			if !q.get(status, pos, false) && first {
				q.clear()
			}
		})
	}
}

// get reads the next record, or the first, and reports whether there was one.
func (q *query) get(status status, pos syntax.Pos, endIsFine bool) bool {
	err := q.next()
	if errors.Is(err, io.EOF) {
		status.set(endIsFine, "record not found")
	} else {
		status.reportRecords(q.file, pos, err)
	}
	return err == nil
}

func (q *query) next() (err error) {
	if q.cursor == nil {
		if err := q.start(); err != nil {
			return err
		}
	}
	if err := q.use.catchUp(q.file.peers); err != nil {
		return err
	}
	record, err := q.cursor.Next()
	if err != nil {
		return err
	}
	q.number = record.Number
	return q.buffer.load(record)
}

func (q *query) start() (err error) {
	f := q.file
	if q.number = 0; q.use != nil && (q.use.path != f.path || len(q.use.indexes) < len(f.indexes)) {
		if err := q.use.file.Close(); err != nil {
			return err
		}
		q.use = nil
	}
	if q.use == nil {
		if q.use, err = f.newRecordUse(); err != nil {
			return err
		}
	}
	if q.index < 0 {
		q.cursor = q.use.file.Cursor()
		return nil
	}
	if err := q.use.catchUp(f.peers); err != nil {
		return err
	}
	index, err := q.use.index(f.m, q.index)
	if err != nil {
		return err
	}
	if err := q.use.cursor.Select(index, q.equal); err != nil {
		return fmt.Errorf("EQUAL: %w", err)
	}
	q.cursor = q.use.cursor
	return nil
}
