package sqltable

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"time"

	"amt/internal/base/charset"
	"amt/internal/flow/database"
)

// DefaultAddress is the database of a run that is given none.
const DefaultAddress = "sqlite:amt.db"

// Host is what the databases need of the run.
type Host struct {
	Context context.Context
	// Addresses has the address of each alias, in lower case. The report's own database has the empty alias.
	Addresses map[string]string
	// Wait bounds each wait for a lock. Zero is no bound.
	Wait time.Duration
	// CompareText is how the program orders text. Page is the code page that it follows, or nil for code points.
	CompareText func(a, b []byte) int
	Page        *charset.Charset
}

// Databases is the connections of one run, each of which is opened when it is first needed.
type Databases struct {
	Host
	// Tables are those that the program defines. They lie in the report's own database.
	Tables   []*Table
	sessions []*Session
}

// Session is one connection with its transaction.
type Session struct {
	address string
	conn    database.Conn
	dialect dialect
	tables  []*Table
	// isByCodePoint says that the program orders text as an index does.
	isByCodePoint bool
	// isWriting is set while a transaction is under way.
	isWriting  bool
	hasChanges bool
	// transaction counts the times that one has ended.
	transaction int
	// free holds the statements of free queries by their text.
	free map[string]database.Statement
	// isRounding says that database.RoundDecimals is in force.
	isRounding bool
	// fetching counts the scan that is fetching a chunk in the background, if one is.
	fetching sync.WaitGroup
}

// Main returns the report's own database, with its tables bound.
func (d *Databases) Main() (*Session, error) { return d.open(d.mainAddress()) }

func (d *Databases) mainAddress() string {
	if address := d.Addresses[""]; address != "" {
		return address
	}
	return DefaultAddress
}

// ErrUnknownAlias is the cause of the error for an alias that the run was not given.
var ErrUnknownAlias = errors.New("no database has the alias")

// Named returns the database of an alias. A blank one is the report's own.
func (d *Databases) Named(alias string) (*Session, error) {
	alias = strings.TrimSpace(alias)
	if alias == "" {
		return d.Main()
	}
	address, ok := d.Addresses[strings.ToLower(alias)]
	if !ok {
		return nil, fmt.Errorf("%w %s", ErrUnknownAlias, alias)
	}
	return d.open(address)
}

func (d *Databases) open(address string) (*Session, error) {
	if i := slices.IndexFunc(d.sessions, func(s *Session) bool { return s.address == address }); i >= 0 {
		return d.sessions[i], nil
	}
	conn, err := database.Open(d.Context, address, database.ReadWrite)
	if err != nil {
		return nil, err
	}
	s := &Session{address: address, conn: conn, dialect: &postgres{page: d.Page}, isByCodePoint: d.Page == nil}
	if _, isSQLite := database.SQLitePath(address); isSQLite {
		s.dialect = sqlite{isByCodePoint: d.Page == nil}
	}
	err = errors.Join(conn.LimitWait(d.Wait), defineForSQLite(conn, d.CompareText))
	isMain := address == d.mainAddress()
	if err == nil && isMain {
		err = s.bind(d.Tables)
	}
	if err != nil {
		_ = conn.Close() // The first error says more.
		return nil, err
	}
	// The report's own database commits last, since its restart point vouches for all the work before it.
	if isMain {
		d.sessions = append(d.sessions, s)
	} else {
		d.sessions = slices.Insert(d.sessions, 0, s)
	}
	return s, nil
}

// HasChanges reports whether anything has been changed since the last commit.
func (d *Databases) HasChanges() bool {
	return slices.ContainsFunc(d.sessions, func(s *Session) bool { return s.hasChanges })
}

// Commit commits each database in turn, and stops at the first that fails.
func (d *Databases) Commit() error {
	for _, s := range d.sessions {
		if err := s.commit(); err != nil {
			return err
		}
	}
	return nil
}

// Rollback takes back what has been changed since the last commit.
func (d *Databases) Rollback() (err error) {
	for _, s := range d.sessions {
		err = errors.Join(err, s.rollback())
	}
	return err
}

// Close ends the connections, which takes back what has not been committed.
func (d *Databases) Close() {
	for _, s := range d.sessions {
		_ = s.Conn().Close() // A database rolls back for a connection that is gone, however it went.
	}
	d.sessions = nil
}

// Conn returns the connection. Call BeginWriting before changing anything through it.
func (s *Session) Conn() database.Conn {
	s.waitForFetch()
	return s.conn
}

// waitForFetch must come before any use of the connection, or of a table's statements and scratch space.
func (s *Session) waitForFetch() { s.fetching.Wait() }

// BeginWriting starts the transaction, unless it is under way. On SQLite it waits until no other is.
func (s *Session) BeginWriting() error {
	s.waitForFetch()
	if s.isWriting {
		return nil
	}
	err := s.conn.Exec(s.dialect.begin())
	s.isWriting = err == nil
	return err
}

func (s *Session) commit() error {
	err := s.end("commit")
	if errors.Is(err, database.ErrLost) {
		return fmt.Errorf("%w during the commit, so it is not known whether that took effect", err)
	}
	for _, t := range s.tables {
		for _, scan := range t.scans {
			// The locks are gone, so others may change the rows that have been fetched.
			scan.isStale = scan.isStale || scan.locked
		}
	}
	return err
}

func (s *Session) rollback() error {
	if s.hasChanges {
		if err := s.prepareForAnyChange(); err != nil {
			return err
		}
	}
	s.isRounding = false
	return s.end("rollback")
}

func (s *Session) end(statement string) error {
	s.waitForFetch()
	s.transaction++
	if !s.isWriting {
		return nil
	}
	s.isWriting = false
	s.hasChanges = false
	return s.conn.Exec(statement)
}

// prepareForAnyChange makes the open scans proof against a change whose reach is not known.
func (s *Session) prepareForAnyChange() error {
	s.waitForFetch()
	for _, t := range s.tables {
		for _, scan := range t.scans {
			if err := scan.fetchRest(); err != nil {
				return err
			}
			scan.isStale = true
		}
		t.doubtColumns()
	}
	return nil
}

// attempt runs some statements such that their failure leaves the transaction usable.
func (s *Session) attempt(run func() error) error {
	if !s.dialect.failureSpoilsTransaction() {
		return run()
	}
	if err := s.conn.Exec("savepoint amt"); err != nil {
		return err
	}
	err := run()
	switch {
	case err == nil:
		return s.conn.Exec("release amt")
	case s.isFatal(err):
		return err
	}
	if failed := s.conn.Exec("rollback to amt; release amt"); failed != nil {
		return failed
	}
	return err
}

// isFatal reports whether the run cannot go on after an error.
func (s *Session) isFatal(err error) bool {
	if _, isReported := errors.AsType[*database.Error](err); !isReported || s.isWriting && !s.conn.InTransaction() {
		return true
	}
	cause := errors.Unwrap(err)
	return cause != nil && !errors.Is(err, database.ErrDuplicate)
}

// Failure is an error after which the transaction is as it was before the statement, so the program may go on.
type Failure struct{ error }

// Unwrap returns the cause.
func (f Failure) Unwrap() error { return f.error }
