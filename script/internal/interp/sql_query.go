package interp

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"amt/internal/base/decimal"
	cells "amt/internal/base/table"
	"amt/script/internal/sqltable"
	"amt/script/internal/syntax"
)

// sqlQueryName is the host type that a TABLEQUERY has if its argument is a table. Cursor queries and views share its members.
const sqlQueryName = "table query"

// queryInfo is the definition of a table query, cursor query or view.
type queryInfo struct {
	table *tableInfo
	// isUsed marks the fields that the program looks at, and after them LIONRECNO. The others are never fetched.
	isUsed []bool
	// only is the query of a definition outside any routine. A routine gets a new one at each call.
	only *sqlQuery
	// styles has the way of reading that each module uses, as the name of the first function that it calls.
	styles map[*module]string
}

// sqlQuery is such a query while the program runs.
type sqlQuery struct {
	sqltable.Query
	info *queryInfo
	// slots are those of the fields, and then that of LIONRECNO.
	slots []slot
	// arrays has a slot for each array of the table, whose elements are among the slots above.
	arrays []slot
	// redirect is set by the function RESULTOKTO.
	redirect *status
}

func newQueryType(name, signature, help string) *hostType {
	return &hostType{
		name: name, signature: signature, help: help, usage: asLocal, clauses: []string{"arguments"}, sharesMembersWith: sqlQueryName,
		lacks:   []lack{{"read the other way with START DESC, or with a CURSORQUERY", "getlast getprior"}},
		declare: func(d *declaration) func() any { return declareSQLQuery(d, d.tableArgument()) },
		field:   compileQueryField,
		fieldNames: func(t *dataType) []string {
			if info, ok := t.info.(*queryInfo); ok {
				return info.table.fieldNames()
			}
			return nil
		},
		loop: compileQueryLoop,
	}
}

func sqlQueryType() *hostType {
	return newQueryType(sqlQueryName, "name : TABLEQUERY (table)",
		"Holds one record of a table, whose fields it has, with the read-only LIONRECNO. `LOOP query ... ENDLOOP` reads the records that "+
			"meet its criteria, and leaves RESOK true if there was any. `a := b` gives a query the record of another.")
}

func cursorQueryType() *hostType {
	return newQueryType("cursorquery", "name : CURSORQUERY (table)", "Is like a table query, but is read with the FIND functions, and keeps a position in each index.")
}

func viewType() *hostType {
	return newQueryType("view", "name : VIEW (table)",
		"Is a table query that only reads. A TABLE that has no other query describes a view of the database, and is never made.")
}

func declareSQLQuery(d *declaration, t *tableInfo) func() any {
	if t == nil || len(d.def.Type.Args) != 1 {
		d.errorf(d.def.Type.Name.Pos, "%s needs the name of a TABLE, as in %s (t_acct)", strings.ToUpper(d.typ.name), d.typ.name)
		d.typ.kind = kindBad
		return func() any { return nil }
	}
	t.hasView = t.hasView || d.typ.name == "view"
	t.hasQuery = t.hasQuery || d.typ.name != "view"
	info := &queryInfo{table: t, isUsed: make([]bool, len(t.fields)+1), styles: map[*module]string{}}
	d.typ.info = info
	latest := newSQLQuery(info)
	if d.routine == nil {
		info.only = latest
		return func() any { return info.only }
	}
	return func() any {
		latest.Release()
		latest = newSQLQuery(info)
		return latest
	}
}

func newSQLQuery(info *queryInfo) *sqlQuery {
	t := info.table
	q := &sqlQuery{Query: sqltable.NewQuery(t.Table, info.isUsed), info: info, slots: make([]slot, len(t.fields)+1)}
	for _, array := range t.arrays {
		q.arrays = append(q.arrays, slot{ref: &elements{items: q.slots[array.first:][:array.typ.elements()]}})
	}
	q.clear()
	return q
}

// sqlQueryOf returns the definition of a query, and what finds it while the program runs.
func (c *compiler) sqlQueryOf(e *expr) (*queryInfo, func() *sqlQuery) {
	c.m.usesDatabase = true
	return e.typ.info.(*queryInfo), pointer[sqlQuery](e)
}

func compileQueryField(c *call) *expr {
	info, _ := c.sqlQueryOf(c.self)
	if c.name.Key == sqltable.RecordNumber {
		info.table.NeedsRecordNumber = true
		e := c.queryField(c.self, len(info.table.fields))
		e.place.readOnly = "the number that the database gave the record"
		return e
	}
	var e *expr
	if array := info.table.arrayNamed(c.name.Key); array != nil {
		e = c.queryArray(c.self, array)
	} else if place := info.table.fieldNamed(c.name.Key); place >= 0 {
		e = c.queryField(c.self, place)
	} else {
		return nil
	}
	if c.self.typ.name == "view" {
		e.place.readOnly = "a field of a view"
	}
	return e
}

func (c *compiler) queryField(self *expr, place int) *expr {
	info, query := c.sqlQueryOf(self)
	info.isUsed[place] = true
	where := location{find: func() *slot { return &query().slots[place] }}
	if info.only != nil {
		where = at(&info.only.slots[place])
	}
	e := load(info.table.field(place).typ, where)
	e.place.part = "a field of a query"
	if info.table.field(place).stamp >= stampOnInsert {
		e.place.readOnly = keptByTheRun
	}
	return e
}

func (c *compiler) queryArray(self *expr, array *tableArray) *expr {
	info, query := c.sqlQueryOf(self)
	for _, place := range array.places() {
		info.isUsed[place] = true
	}
	n := slices.Index(info.table.arrays, array)
	e := load(array.typ, location{find: func() *slot { return &query().arrays[n] }})
	e.place.part = "a field of a query"
	return e
}

// field returns the field at a place, where the one after the last is LIONRECNO.
func (t *tableInfo) field(place int) tableField {
	if place == len(t.fields) {
		return tableField{typ: integerType}
	}
	return t.fields[place]
}

// status returns where a function of the query reports: where the call says, or else where the query has been told to.
func (q *sqlQuery) status(own status) status {
	if own.redirect == nil && q.redirect != nil {
		own.redirect = q.redirect.redirect
		own.site.watch = q.redirect.site.watch
	}
	return own
}

func (q *sqlQuery) clear() {
	fields := q.info.table.fields
	for i := range fields {
		q.slots[i].copyFrom(&fields[i].initial)
	}
	q.slots[len(fields)].n = 0
}

// load gives the fields the values of the current row.
func (q *sqlQuery) load() error {
	row, t := q.Row(), q.info.table
	for i := range t.fields {
		var cell cells.Cell
		cell, row = row.Next()
		if !q.info.isUsed[i] {
			continue
		}
		if field := &t.fields[i]; !q.slots[i].setCell(cell, field.typ) {
			return fmt.Errorf("the table %s has the value %s, which does not fit its field %s (%s)", t.Name, quote(cell.Data), field.name.Text, field.typ)
		}
	}
	return q.loadRecordNumber()
}

func (q *sqlQuery) loadRecordNumber() error {
	last := len(q.slots) - 1
	if q.info.isUsed[last] && !q.slots[last].setCell(q.RecordNumber(), integerType) {
		return fmt.Errorf("the table %s has the LIONRECNO %s, which is no whole number", q.info.table.Name, quote(q.RecordNumber().Data))
	}
	return nil
}

// setCell stores a value from a database, and reports whether it fits the type without any loss.
func (s *slot) setCell(cell cells.Cell, typ *dataType) bool {
	switch typ.kind {
	case kindBool:
		s.setBool(sqltable.IsTrue(cell))
		return s.n != 0 || slices.Contains([]string{"", "false", "F", "f", "0"}, string(trimBlanks(cell.Data)))
	case kindText:
		text := trimBlanks(cell.Data)
		s.setText(text)
		return typ.length == 0 || len(text) <= typ.length || utf8.RuneCount(text) <= typ.length
	default:
	}
	if len(cell.Data) == 0 {
		s.n = 0
		return true
	}
	number, err := decimal.Parse(cell.Data)
	if err != nil {
		return false
	}
	scaled := number
	if number.Scale() != typ.scale {
		scaled = number.Trunc(typ.scale)
		if scaled.Cmp(number) != 0 {
			return false
		}
	}
	s.setNumber(scaled)
	return typ.holds(scaled)
}

// finishRead loads the row that a read has found, and sets the status.
func (q *sqlQuery) finishRead(own status, pos syntax.Pos, found bool, err error) {
	if found {
		err = q.load()
	} else {
		q.Forget()
		q.clear()
	}
	q.status(own).reportRead(pos, found, err)
}

func compileQueryLoop(c *call) iterator {
	if !c.allows("tablequery", "view") {
		return nil
	}
	c.noteStyle("GETFIRST and LOOP")
	c.traceRecord()
	_, query := c.sqlQueryOf(c.self)
	m, own, pos := c.m, c.status(), c.at
	return func() func() bool {
		q := query()
		scan, err := q.Scan()
		m.check(pos, err)
		hasRead := false
		m.queryLoops = append(m.queryLoops, func(isLeft bool) {
			q.EndScan(scan)
			if !isLeft {
				q.status(own).reportRead(pos, hasRead, nil)
			}
		})
		return func() bool {
			found, err := q.Advance(scan)
			m.check(pos, err)
			if found {
				hasRead = true
				q.finishRead(own, pos, true, nil)
			}
			return found
		}
	}
}

// allows reports whether the query before the point is of one of those types, and says so if not.
func (c *call) allows(types ...string) bool {
	if slices.Contains(types, c.self.typ.name) {
		return true
	}
	c.reports = true
	if c.self.typ.name == "view" {
		c.errorf(c.at, "%s does not go with a view, which is only read, with GETFIRST or LOOP", c.title())
	} else {
		c.errorf(c.at, "%s does not go with a %s", c.title(), strings.ToUpper(c.self.typ.name))
	}
	return false
}

// noteStyle refuses a module that reads one query in both of the vendor's ways.
func (c *call) noteStyle(style string) {
	info, _ := c.sqlQueryOf(c.self)
	if other := info.styles[c.module]; other != "" && other != style {
		c.errorf(c.at, "%s is read with %s elsewhere, which cannot be mixed with %s", c.self.name(), other, style)
		return
	}
	info.styles[c.module] = style
}

// assignQuery compiles a := b for two queries. It returns nil if the target is none.
func (c *compiler) assignQuery(target, source *expr) stmt {
	to, ok := target.typ.info.(*queryInfo)
	if !ok {
		return nil
	}
	from, _ := source.typ.info.(*queryInfo)
	if from == nil || from.table != to.table || target.typ.name == "view" {
		c.errorf(target.at, "a query can be assigned another of the same table, unless it is a view; a.* := b.* copies the fields that share a name")
		return nothing
	}
	_, receiver := c.sqlQueryOf(target)
	_, giver := c.sqlQueryOf(source)
	for i := range from.isUsed {
		from.isUsed[i] = true
	}
	return func() flow {
		a, b := receiver(), giver()
		if a == b {
			return flowNext
		}
		a.TakeRow(&b.Query)
		for i := range a.slots {
			a.slots[i].copyFrom(&b.slots[i])
		}
		return flowNext
	}
}
