package interp

import (
	"errors"
	"fmt"
	"slices"

	"amt/internal/base/charset"
	cells "amt/internal/base/table"
	"amt/internal/flow/database"
	"amt/script/internal/sqltable"
	"amt/script/internal/syntax"
)

// sqlState is what a run knows of its databases.
type sqlState struct {
	databases sqltable.Databases
	// usesDatabase is set if the report defines a table, or if its code uses a table or a free query.
	usesDatabase bool
	tables       []*tableInfo
	// queryLoops holds what ends each loop over a SQL query that is under way, the innermost last.
	queryLoops []func(isLeft bool)
	dbStatus   slot
	// lastChange is the place of the last statement that may have changed a database.
	lastChange syntax.Pos
}

// The values of SI-DBSTATUS.
const (
	dbDone = iota
	dbNotFound
	dbDuplicate
	dbRefused
)

func sqlTable() table {
	return table{
		title: "SQL tables",
		types: []*hostType{tableType(), sqlQueryType(), cursorQueryType(), viewType(), freeQueryType()},
		members: map[string][]builtin{
			sqlQueryName: slices.Concat(criteriaFunctions(), readingFunctions(), changingFunctions()),
			"query":      freeQueryMembers(),
		},
		functions: []builtin{{
			name: "commit", signature: "COMMIT",
			help:    "Makes the changes to the databases permanent, and releases their locks. The normal end of a report does so too.",
			compile: compileCommit,
		}, {
			name: "rollback", signature: "ROLLBACK", ours: true,
			help:    "Takes back the changes to the databases since the last commit, and goes on. Files and variables stay as they are.",
			compile: func(c *call) *expr { return c.endTransaction((*sqltable.Databases).Rollback) },
		}, {
			name: "si-dbstatus", signature: "SI-DBSTATUS : integer",
			help: "How the last function of a SQL query went. The values are ours: 0 done, 1 no record, 2 duplicate key, 3 refused.",
			compile: func(c *call) *expr {
				m := c.m
				m.heedsStatus = true
				return load(integerType, location{find: func() *slot {
					m.hearLatest()
					return &m.dbStatus
				}})
			},
		}},
		finish: (*compiler).finishTables,
	}
}

func (c *call) endTransaction(end func(*sqltable.Databases) error) *expr {
	m, pos := c.m, c.at
	return action(func() { m.check(pos, end(&m.databases)) })
}

// startDatabases binds the program's tables, so that one which cannot serve is refused before any statement runs.
func (m *machine) startDatabases() {
	m.databases.Host = sqltable.Host{Context: m.ctx, Addresses: m.Databases, Wait: m.Wait, CompareText: m.textOrder(false)}
	if m.EBCDIC {
		m.databases.Page = charset.Named(ebcdicPage)
	}
	if !m.usesDatabase || len(m.tables) == 0 {
		return
	}
	_, err := m.databases.Main()
	at := m.tables[0].at
	if failure, ok := errors.AsType[*sqltable.TableError](err); ok {
		at = m.tables[slices.Index(m.databases.Tables, failure.Table)].at
	}
	m.check(at, err)
}

// endDatabase commits after a run that went well, and otherwise leaves the databases to roll back.
func (m *machine) endDatabase(failure error) error {
	defer m.databases.Close()
	m.endQueryLoops(0, true)
	if failure != nil {
		return nil
	}
	err := m.databases.Commit()
	if err == nil || m.lastChange.Source == nil {
		return err
	}
	return &RunError{Pos: m.lastChange, Err: fmt.Errorf("the report could not commit at its end, after this change: %w", err)}
}

// endingQueryLoops makes a loop release its query however it ends.
func (c *compiler) endingQueryLoops(loop stmt) stmt {
	m := c.m
	return func() flow {
		depth := len(m.queryLoops)
		f := loop()
		m.endQueryLoops(depth, f != flowNext)
		return f
	}
}

func (m *machine) endQueryLoops(depth int, isLeft bool) {
	for len(m.queryLoops) > depth {
		last := len(m.queryLoops) - 1
		end := m.queryLoops[last]
		m.queryLoops = m.queryLoops[:last]
		end(isLeft || last > depth)
	}
}

// reportRead sets the status of a function that looks for a row.
func (s status) reportRead(pos syntax.Pos, found bool, err error) {
	if err != nil {
		s.reportSQL(pos, err)
		return
	}
	s.m.dbStatus.n = dbNotFound
	if found {
		s.m.dbStatus.n = dbDone
	}
	s.answer(found, "record not found")
}

// reportSQL sets the status of a function of a query. Any failure that the database does not survive stops the run.
// So does one that the program could not notice, except for a duplicate key.
func (s status) reportSQL(pos syntax.Pos, err error) {
	m := s.m
	_, isSurvived := errors.AsType[sqltable.Failure](err)
	switch {
	case err == nil:
		m.dbStatus.n = dbDone
	case isSurvived && errors.Is(err, database.ErrDuplicate):
		m.dbStatus.n = dbDuplicate
	case !isSurvived || !s.isHeeded():
		m.raise(pos, err)
	case errors.Is(err, sqltable.ErrNoRow):
		m.dbStatus.n = dbNotFound
	default:
		m.dbStatus.n = dbRefused
	}
	s.report(err)
}

// sqlValue returns the closure that computes a value for a database. Its result lasts until it runs again.
func (c *compiler) sqlValue(e *expr) func() cells.Cell {
	var buffer []byte
	switch {
	case e.typ.kind == kindNumber:
		number := e.asDecimal()
		return func() cells.Cell {
			buffer = number().Append(buffer[:0])
			return cells.Cell{Kind: cells.Number, Data: buffer}
		}
	case e.typ.kind == kindBool:
		return func() cells.Cell { return sqltable.BoolCell(e.truth()) }
	case e.typ.isTextual():
		return func() cells.Cell {
			text := trimBlanks(e.text())
			buffer = append(buffer[:0], text...)
			return cells.Cell{Kind: cells.Text, Data: buffer}
		}
	}
	c.mismatch(e, "a number, text or boolean")
	return nil
}

// sqlValues is sqlValue for several.
func (c *compiler) sqlValues(list []*expr) func() []cells.Cell {
	var computes []func() cells.Cell
	for _, e := range list {
		computes = append(computes, c.sqlValue(e))
	}
	values := make([]cells.Cell, len(list))
	return func() []cells.Cell {
		for i, compute := range computes {
			values[i] = compute()
		}
		return values
	}
}

func (c *call) allValues() (list []*expr) {
	for i := range c.args {
		list = append(list, c.value(i))
	}
	return list
}
