package interp

import (
	"errors"
	"fmt"

	"amt/internal/base/decimal"
	cells "amt/internal/base/table"
	"amt/script/internal/sqltable"
	"amt/script/internal/syntax"
)

type freeQuery = sqltable.FreeQuery

func freeQueryType() *hostType {
	return &hostType{
		name: "query", usage: asLocal, signature: "name : QUERY",
		help: "Runs a statement in the database's own SQL. `LOOP query ... ENDLOOP` passes over its rows. " +
			"If the database refuses the statement, RESOK is false and GETLASTRESULT says why.",
		declare: func(*declaration) func() any { return func() any { return new(freeQuery) } },
		loop:    compileFreeLoop,
	}
}

func freeQueryMembers() []builtin {
	return []builtin{{
		name: "sql", signature: "query.SQL : realstring",
		help: "The statement. `+=` and `&=` extend it, and add no blank of their own.",
		compile: func(c *call) *expr {
			query := c.freeQuery()
			return stringExpr(realstringType, func() string { return query().SQL() })
		},
		set: func(c *call, value *expr) func() {
			query := c.freeQuery()
			return func() { query().SetSQL(string(value.text())) }
		},
	}, {
		name: "database", signature: "query.DATABASE : string",
		help: "The alias of another database, as `--db ALIAS=ADDRESS` names it. It is blank for the report's own.",
		compile: func(c *call) *expr {
			query := c.freeQuery()
			return stringExpr(stringType, func() string { return query().Alias })
		},
		set: func(c *call, value *expr) func() {
			query := c.freeQuery()
			return func() { query().Alias = string(value.text()) }
		},
	}, {
		name: "param", signature: "query.PARAM (value, ...)", min: 1, max: many, ours: true,
		help:    "Gives the next parameters, which the statement writes as `?`, or as `$1`, `$2` and so on. After a run, PARAM starts a new list.",
		compile: compileParam,
	}, {
		name: "execsql", signature: "query.EXECSQL ()",
		help:    "Runs the statement. If it gives rows, the first is the current one.",
		compile: compileExecSQL,
	}, {
		name: "asstring", signature: "query.ASSTRING (column) : string", min: 1, max: 1,
		help: "Returns a column of the current row as text. A NULL is empty.",
		compile: func(c *call) *expr {
			value := c.freeValue()
			return textExpr(stringType, func() []byte { return trimBlanks(value().Data) })
		},
	}, {
		name: "asnumeric", signature: "query.ASNUMERIC (column)", min: 1, max: 1,
		help:    "Returns it as a number, with all its decimals. A NULL is 0.",
		compile: func(c *call) *expr { return decimalExpr(c.freeNumber()) },
	}, {
		name: "asinteger", signature: "query.ASINTEGER (column) : integer", min: 1, max: 1,
		help: "Returns it as a number without its decimals.",
		compile: func(c *call) *expr {
			number := c.freeNumber()
			return scaledExpr(numberType(0), func() decimal.Decimal { return number().Trunc(0) })
		},
	}}
}

func (c *call) freeQuery() func() *freeQuery {
	c.m.usesDatabase = true
	return pointer[freeQuery](c.self)
}

func compileParam(c *call) *expr {
	query, values := c.freeQuery(), c.sqlValues(c.allValues())
	return action(func() {
		for _, value := range values() {
			query().AddParameter(value)
		}
	})
}

func (c *call) freeValue() func() cells.Cell {
	m, pos, query, name := c.m, c.at, c.freeQuery(), c.text(0)
	return func() cells.Cell {
		value, err := query().Value(trimBlanks(name()))
		m.check(pos, err)
		return value
	}
}

func (c *call) freeNumber() func() decimal.Decimal {
	m, pos, value := c.m, c.at, c.freeValue()
	return func() decimal.Decimal {
		cell := value()
		// SQLite gives the result of a comparison as a number, and PostgreSQL as a boolean.
		if cell.Kind == cells.Bool && sqltable.IsTrue(cell) {
			return decimal.FromInt(1)
		}
		number, ok := parseNumber(cell.Data)
		if !ok && cell.Kind != cells.Bool {
			m.fail(pos, "the column holds %s, which is no number", quote(cell.Data))
		}
		return number
	}
}

// runFree returns nil if the database has refused the statement, which the status then tells.
func (m *machine) runFree(query *freeQuery, own status, pos syntax.Pos) *sqltable.Result {
	hadChanges := m.databases.HasChanges()
	result, err := query.Run(&m.databases)
	if errors.Is(err, sqltable.ErrUnknownAlias) {
		err = fmt.Errorf("%w; name one with --db %s=ADDRESS", err, query.Alias)
	}
	if !hadChanges && m.databases.HasChanges() {
		m.lastChange = pos
	}
	own.reportSQL(pos, err)
	return result
}

func compileExecSQL(c *call) *expr {
	m, query, own, pos := c.m, c.freeQuery(), c.status(), c.at
	return action(func() {
		if result := m.runFree(query(), own, pos); result != nil {
			_, err := query().Advance(result)
			result.Close()
			m.check(pos, err)
		}
	})
}

func compileFreeLoop(c *call) iterator {
	m, query, own, pos := c.m, c.freeQuery(), c.status(), c.at
	return func() func() bool {
		q := query()
		result := m.runFree(q, own, pos)
		if result == nil {
			return func() bool { return false }
		}
		hasRead := false
		m.queryLoops = append(m.queryLoops, func(isLeft bool) {
			result.Close()
			if !isLeft {
				own.reportRead(pos, hasRead, nil)
			}
		})
		return func() bool {
			found, err := q.Advance(result)
			m.check(pos, err)
			hasRead = hasRead || found
			return found
		}
	}
}
