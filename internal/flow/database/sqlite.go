package database

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/ncruces/go-sqlite3"

	"amt/internal/base/decimal"
	"amt/internal/base/table"
)

// sqliteWait is how long a statement waits for another process's lock.
const sqliteWait = time.Minute

type sqliteConn struct {
	ctx  context.Context
	db   *sqlite3.Conn
	name string
}

func openSQLite(ctx context.Context, path string, access Access) (Conn, error) {
	conn := &sqliteConn{ctx: ctx, name: sqlitePrefix + path}
	if path == "" {
		return nil, errors.New("sqlite: needs the name of a file after it")
	}
	// An absolute path is never taken for one of SQLite's special names, such as :memory:.
	path, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	if access == ReadWrite {
		return conn, conn.open(path, sqlite3.OPEN_READWRITE|sqlite3.OPEN_CREATE, "pragma foreign_keys = on")
	}
	if _, err := os.Stat(path); err != nil {
		return nil, fmt.Errorf("%s: %w", conn.name, errors.Unwrap(err))
	}
	const snapshot = "pragma query_only = on; begin; select count(*) from sqlite_schema"
	err = conn.open(path, sqlite3.OPEN_READONLY, snapshot)
	if _, noJournal := os.Stat(path + "-journal"); err != nil && noJournal == nil {
		// A writer died, and only a connection that may write can take back its unfinished change.
		err = conn.open(path, sqlite3.OPEN_READWRITE, snapshot)
	}
	return conn, err
}

func (c *sqliteConn) open(path string, flags sqlite3.OpenFlag, firstStatements string) error {
	db, err := sqlite3.OpenFlags(path, flags)
	if err != nil {
		return c.fail(err)
	}
	db.SetInterrupt(c.ctx)
	err = errors.Join(db.BusyTimeout(sqliteWait), db.CreateCollation(decimalCollation, compareDecimals), defineExactFunctions(db))
	if err == nil {
		err = db.Exec(firstStatements)
	}
	if err != nil {
		_ = db.Close() // the first error says more
		return c.fail(err)
	}
	c.db = db
	return nil
}

// compareDecimals orders numbers that are stored as text by their values, and before any other text.
func compareDecimals(a, b []byte) int {
	left, leftErr := decimal.Parse(a)
	right, rightErr := decimal.Parse(b)
	switch {
	case leftErr == nil && rightErr == nil:
		return left.Cmp(right)
	case leftErr == nil:
		return -1
	case rightErr == nil:
		return 1
	}
	return bytes.Compare(a, b)
}

func (c *sqliteConn) fail(err error) error {
	if err == nil {
		return nil
	}
	failure := &Error{Database: c.name, Message: strings.TrimPrefix(err.Error(), "sqlite3: ")}
	switch {
	case c.ctx.Err() != nil:
		failure.kind = context.Cause(c.ctx)
	case errors.Is(err, sqlite3.CONSTRAINT_UNIQUE), errors.Is(err, sqlite3.CONSTRAINT_PRIMARYKEY):
		failure.kind = ErrDuplicate
	case errors.Is(err, sqlite3.BUSY), errors.Is(err, sqlite3.LOCKED):
		failure.kind = ErrLocked
	case errors.Is(err, sqlite3.FULL), errors.Is(err, sqlite3.IOERR), errors.Is(err, sqlite3.CORRUPT), errors.Is(err, sqlite3.NOMEM):
		failure.kind = ErrStorage
	}
	return failure
}

func (c *sqliteConn) Name() string { return c.name }

func (c *sqliteConn) Exec(sql string) error { return c.fail(c.db.Exec(sql)) }

func (c *sqliteConn) Placeholder(n int) string { return "?" + strconv.Itoa(n) }

func (c *sqliteConn) Prepare(sql string) (Statement, error) {
	compiled, rest, err := c.db.Prepare(sql)
	if err != nil {
		return nil, c.fail(err)
	}
	if compiled == nil {
		return nil, &Error{Database: c.name, Message: "the statement is empty"}
	}
	if c.holdsStatement(rest) {
		_ = compiled.Close() // it never ran
		return nil, &Error{Database: c.name, Message: "only one statement can be run at a time"}
	}
	return newSQLiteStatement(c, compiled), nil
}

// holdsStatement reports whether some SQL is more than comments and semicolons.
func (c *sqliteConn) holdsStatement(sql string) bool {
	if strings.Trim(sql, "; \t\r\n") == "" {
		return false
	}
	compiled, _, err := c.db.Prepare(sql)
	if compiled != nil {
		_ = compiled.Close() // it never ran
	}
	return compiled != nil || err != nil
}

func (c *sqliteConn) FindTable(name string) (*Table, error) {
	const query = "select name from sqlite_schema where type in ('table', 'view') and name = ?1 collate nocase"
	found, err := queryText(c, query, name)
	if err != nil || found == "" {
		return nil, err
	}
	return describeTable(c, Quote(found))
}

func (c *sqliteConn) newTableName(name string) (string, error) { return Quote(name), nil }

func (c *sqliteConn) Close() error {
	if c.db == nil {
		return nil
	}
	c.db.SetInterrupt(context.Background()) // the rollback must run even after a signal
	for _, statement := range slices.Collect(c.db.Stmts()) {
		_ = statement.Close() // it repeats the statement's last failure
	}
	db := c.db
	c.db = nil
	return c.fail(db.Close())
}

// sqliteInserter adds rows one by one, which is SQLite's fastest way within a transaction.
type sqliteInserter struct {
	statement Statement
	rows      int64
}

func (c *sqliteConn) insertInto(t *Table, columns []Column) (inserter, error) {
	// OR ABORT overrules a table whose own rule is to replace or ignore a row in silence.
	parameters := strings.Repeat(", ?", len(columns))
	statement, err := c.Prepare(fmt.Sprintf("insert or abort into %s (%s) values (%s)", t.SQL, quotedNames(columns), strings.TrimPrefix(parameters, ", ")))
	return &sqliteInserter{statement: statement}, err
}

func (s *sqliteInserter) insert(cells []table.Cell) error {
	s.rows++
	if _, err := s.statement.Exec(cells); err != nil {
		return fmt.Errorf("%w (row %d)", err, s.rows)
	}
	return nil
}

func (s *sqliteInserter) finish() error { return s.statement.Close() }

func (s *sqliteInserter) abandon() {}
