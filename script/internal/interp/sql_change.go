package interp

import (
	"errors"
	"slices"

	cells "amt/internal/base/table"
	"amt/script/internal/syntax"
)

func changingFunctions() []builtin {
	return []builtin{{
		name: "clear", signature: "query.CLEAR ()",
		help:    "Gives the fields their VALUE or else blank, zero or false, and leaves the query without a current record.",
		compile: onQuery(func(*call, *queryInfo) func(*sqlQuery) { return (*sqlQuery).empty }, "tablequery", "cursorquery", "view"),
	}, {
		name: "insert", signature: "query.INSERT ([other query [, CLEAR]])", max: 2,
		help: "Adds the fields as a new record, which becomes the current one. The other query gets it too, and CLEAR then clears this one. " +
			"A key that a unique index already has changes nothing and makes RESOK false. So does any change while ERROR is true.",
		compile: onQuery(compileInsert, "tablequery", "cursorquery"),
	}, {
		name: "update", signature: "query.UPDATE (*)\nquery.UPDATE (field, ...)", max: many,
		help:    "Stores all fields, or those that are named, in the current record.",
		compile: onQuery(compileUpdate, "tablequery", "cursorquery"),
	}, {
		name: "delete", signature: "query.DELETE ()",
		help:    "Removes the current record.",
		compile: onQuery(compileQueryDelete, "tablequery", "cursorquery"),
	}}
}

func (q *sqlQuery) empty() {
	q.Forget()
	q.clear()
}

// changing wraps a change with its status. The result reports whether the change was made.
func (c *call) changing(change func(*sqlQuery) error) func(*sqlQuery) bool {
	m, own, pos := c.m, c.status(), c.at
	return func(q *sqlQuery) bool {
		if m.errorFlag.n != 0 {
			m.dbStatus.n = dbRefused
			q.status(own).report(errors.New("no record is changed while ERROR is true"))
			return false
		}
		m.lastChange = pos
		err := change(q)
		q.status(own).reportSQL(pos, err)
		return err == nil
	}
}

// fieldValues returns the closure that computes what is to be stored for the fields at some places.
func (c *call) fieldValues(t *tableInfo, places []int) func() ([]cells.Cell, error) {
	var fields []*expr
	for _, place := range places {
		fields = append(fields, c.queryField(c.self, place))
	}
	compute := c.sqlValues(fields)
	return func() ([]cells.Cell, error) {
		values := compute()
		for i, place := range places {
			if err := t.fields[place].checkTime(values[i].Data); err != nil {
				return nil, err
			}
		}
		return values, nil
	}
}

func (t *tableInfo) allPlaces() (places []int) {
	for place := range t.fields {
		places = append(places, place)
	}
	return places
}

func compileInsert(c *call, info *queryInfo) func(*sqlQuery) {
	values := c.fieldValues(info.table, info.table.allPlaces())
	stamp := info.table.stamping(stampIfBlank, stampOnInsert, stampOnChange)
	insert := c.changing(func(q *sqlQuery) error {
		stamp(q)
		row, err := values()
		if err == nil {
			err = q.Insert(row)
		}
		if err != nil {
			return err
		}
		return q.loadRecordNumber()
	})
	var handOn stmt
	if c.has(0) {
		other := c.value(0)
		handOn = c.assignQuery(other, c.self)
		if handOn == nil {
			c.mismatch(other, "another query of the table "+info.table.Name)
		}
	}
	clears := c.keyword(1, "clear") != ""
	return func(q *sqlQuery) {
		if !insert(q) {
			return
		}
		handOn.run()
		if clears {
			q.empty()
		}
	}
}

func compileUpdate(c *call, info *queryInfo) func(*sqlQuery) {
	places := c.updatedPlaces(info.table)
	values := c.fieldValues(info.table, places)
	stamp := info.table.stamping(stampOnChange)
	update := c.changing(func(q *sqlQuery) error {
		stamp(q)
		row, err := values()
		if err != nil {
			return err
		}
		return q.Update(places, row)
	})
	return func(q *sqlQuery) { update(q) }
}

func (c *call) updatedPlaces(t *tableInfo) (places []int) {
	if len(c.args) == 0 {
		c.errorf(c.at, "UPDATE needs the names of the fields to store, or * for all of them")
	}
	for _, arg := range c.args {
		if _, isAll := arg.(*syntax.Star); isAll {
			return t.allPlaces()
		}
		places = append(places, c.tablePlaces(t, arg)...)
	}
	places = append(places, t.placesWith(stampOnChange)...)
	slices.Sort(places)
	return slices.Compact(places)
}

func compileQueryDelete(c *call, _ *queryInfo) func(*sqlQuery) {
	remove := c.changing((*sqlQuery).Delete)
	return func(q *sqlQuery) { remove(q) }
}
