// Package database is the one way to SQLite and PostgreSQL, for the commands and for LION.
//
// Open gives a connection on which statements can be prepared and run. Read streams a table or a query from one
// snapshot, and Load adds rows to a table, all or none. Values go in and out as table.Cell, so that no number
// passes through a float. Every message calls a database by Name, which leaves out the password.
package database

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"amt/internal/base/table"
)

// Access says what a connection may do.
type Access uint8

// The kinds of access. ReadWrite makes a missing SQLite file.
const (
	ReadOnly Access = iota
	ReadWrite
)

// The failures that a caller may want to tell apart. An *Error matches at most one of them.
var (
	ErrDuplicate = errors.New("duplicate key")
	ErrLocked    = errors.New("locked by another transaction")
	ErrLost      = errors.New("the connection was lost")
	// ErrStorage is a full disk, damage, or another fault of the database that no statement is to blame for.
	ErrStorage = errors.New("the database cannot go on")
)

// ErrDeadlock is the kind of ErrLocked for a transaction that the database has given up, so that another can go on.
var ErrDeadlock = fmt.Errorf("%w, which waits for this one", ErrLocked)

// Error is a failure that the database or its driver reports.
type Error struct {
	Database string
	Message  string
	kind     error
}

func (e *Error) Error() string { return e.Database + ": " + e.Message }

func (e *Error) Unwrap() error { return e.kind }

// Conn is a connection to one database. It serves one goroutine.
type Conn interface {
	// Name returns the address without its password.
	Name() string
	// Exec runs a statement that has no parameters.
	Exec(sql string) error
	// Prepare compiles one statement, whose parameters are written as Placeholder gives them.
	Prepare(sql string) (Statement, error)
	// Placeholder returns the way to write parameter n, which counts from 1.
	Placeholder(n int) string
	// FindTable returns a table or view by the name that a user gave, or nil if there is none.
	FindTable(name string) (*Table, error)
	// ColumnType returns the SQL type that holds every value of a column exactly, and orders it as LION does.
	ColumnType(table.Column) string
	// Indexes returns the indexes of a table.
	Indexes(*Table) ([]Index, error)
	// HasName reports whether a table, view or index has that name.
	HasName(name string) (bool, error)
	// LimitWait bounds each wait for another transaction's lock. Zero sets no bound.
	LimitWait(time.Duration) error
	// InTransaction reports whether a transaction is under way. Some failures end one.
	InTransaction() bool
	// Close rolls back what has not been committed.
	Close() error

	// newTableName returns the SQL name under which a missing table is made.
	newTableName(name string) (string, error)
	// insertInto starts adding rows that have a cell for each of those columns.
	insertInto(t *Table, columns []Column) (inserter, error)
}

// Statement is a prepared statement. On PostgreSQL its rows must be read or dropped before the connection does anything else.
type Statement interface {
	Columns() []Column
	// Exec runs the statement, and returns how many rows it changed.
	Exec(arguments []table.Cell) (int64, error)
	// Query runs the statement, whose rows Next then gives.
	Query(arguments []table.Cell) error
	// Next returns a row, which lasts until the next call. After the last it returns io.EOF.
	Next() ([]table.Cell, error)
	// OnlyReads reports whether the statement changes nothing. On PostgreSQL that is taken of any SELECT.
	OnlyReads() bool
	// Reset drops the rows that have not been read.
	Reset() error
	Close() error
}

// Table is a table or view that exists.
type Table struct {
	// SQL is its name as a statement must spell it.
	SQL     string
	Columns []Column
}

// Column is a column of a table or of a result.
type Column struct {
	table.Column
	// Type is the type as the database names it.
	Type string
	// storage says what the database would do to a value that it cannot keep exactly.
	storage storage
	// zeros counts the last digits that a numeric with a negative scale rounds away.
	zeros int
	// secondDecimals is how many decimals of a second a time keeps.
	secondDecimals int
}

// Open connects to sqlite:FILE or postgres://... The context ends any wait on the connection.
func Open(ctx context.Context, address string, access Access) (Conn, error) {
	path, isSQLite := strings.CutPrefix(address, sqlitePrefix)
	switch {
	case isSQLite:
		return openSQLite(ctx, path, access)
	case isPostgres(address):
		return openPostgres(ctx, address, access)
	}
	return nil, fmt.Errorf("%s is not the address of a database: write sqlite:FILE or postgres://USER@HOST/DATABASE", Name(address))
}

// Quote spells a name so that SQL takes it as one identifier, whatever it holds.
func Quote(name string) string { return `"` + strings.ReplaceAll(name, `"`, `""`) + `"` }

// ColumnName returns the name of the column that holds a field: in lower case, with _ for -.
func ColumnName(field string) string { return strings.ToLower(strings.ReplaceAll(field, "-", "_")) }

// describeTable returns the table of that SQL name.
func describeTable(conn Conn, sqlName string) (*Table, error) {
	statement, err := conn.Prepare("select * from " + sqlName)
	if err != nil {
		return nil, err
	}
	found := &Table{SQL: sqlName, Columns: statement.Columns()}
	return found, statement.Close()
}

// queryText returns the first value that a query with one parameter gives, or "" if it gives none or a null.
func queryText(conn Conn, sql, argument string) (string, error) {
	statement, err := conn.Prepare(sql)
	if err != nil {
		return "", err
	}
	defer func() { _ = statement.Close() }() // it only read
	if err := statement.Query([]table.Cell{{Kind: table.Text, Data: []byte(argument)}}); err != nil {
		return "", err
	}
	cells, err := statement.Next()
	if errors.Is(err, io.EOF) {
		return "", nil
	}
	if err != nil {
		return "", err
	}
	return string(cells[0].Data), nil
}
