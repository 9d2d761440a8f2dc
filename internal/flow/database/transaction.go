package database

import (
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/ncruces/go-sqlite3"
)

// This file has what a program needs that keeps a connection for a long run of reads and writes.

// longestWait is the most that either database can be told to wait, some 24 days.
const longestWait = math.MaxInt32 * time.Millisecond

func (c *sqliteConn) LimitWait(limit time.Duration) error {
	if limit == 0 {
		limit = longestWait
	}
	return c.fail(c.db.BusyTimeout(min(max(limit, time.Millisecond), longestWait)))
}

func (c *postgresConn) LimitWait(limit time.Duration) error {
	if limit == 0 {
		return nil
	}
	return c.Exec(fmt.Sprintf("set lock_timeout = %d", min(max(limit, time.Millisecond), longestWait).Milliseconds()))
}

func (c *sqliteConn) InTransaction() bool { return !c.db.GetAutocommit() }

func (c *postgresConn) InTransaction() bool {
	const idle = 'I'
	return !c.db.IsClosed() && c.db.TxStatus() != idle
}

func (s *sqliteStatement) OnlyReads() bool { return s.compiled.ReadOnly() }

func (s *postgresStatement) OnlyReads() bool {
	return strings.HasPrefix(strings.ToLower(strings.TrimSpace(s.description.SQL)), "select")
}

// DefineOrder gives a SQLite connection a collation. PostgreSQL cannot call back, so there it does nothing.
func DefineOrder(conn Conn, name string, compare func(a, b []byte) int) error {
	if c, isSQLite := conn.(*sqliteConn); isSQLite {
		return c.fail(c.db.CreateCollation(name, compare))
	}
	return nil
}

// DefineFunction gives a SQLite connection a function from text to text. On PostgreSQL it does nothing.
func DefineFunction(conn Conn, name string, function func(string) string) error {
	c, isSQLite := conn.(*sqliteConn)
	if !isSQLite {
		return nil
	}
	return c.fail(c.db.CreateFunction(name, 1, sqlite3.DETERMINISTIC, func(result sqlite3.Context, arguments ...sqlite3.Value) {
		result.ResultText(function(arguments[0].Text()))
	}))
}
