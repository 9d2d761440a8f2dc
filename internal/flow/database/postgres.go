package database

import (
	"context"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/jackc/pgx/v5/pgconn"
)

const (
	// connectWait holds unless the address sets connect_timeout.
	connectWait = 30 * time.Second
	closeWait   = 2 * time.Second
	// longestIdentifier is the most bytes of a name. PostgreSQL cuts a longer one short.
	longestIdentifier = 63
)

// sessionSettings make values come in one spelling, and a table's rows in one order, whatever the server's defaults.
const sessionSettings = `set client_encoding = 'UTF8'; set datestyle = 'ISO'; set extra_float_digits = 3;
	set bytea_output = 'hex'; set synchronize_seqscans = off; set standard_conforming_strings = on`

type postgresConn struct {
	ctx  context.Context
	db   *pgconn.PgConn
	name string
	// prepared counts the statements, to give each its own name.
	prepared int
}

func openPostgres(ctx context.Context, address string, access Access) (Conn, error) {
	conn := &postgresConn{ctx: ctx, name: Name(address)}
	_, rest, _ := strings.Cut(address, "://")
	if hasStrayAt(rest) {
		return nil, fmt.Errorf("%s: in a user, password or option, write @ as %%40, / as %%2F, ? as %%3F and # as %%23", conn.name)
	}
	config, err := pgconn.ParseConfig(address)
	if err != nil {
		// The driver's message quotes the address, and perhaps a part of the password.
		return nil, fmt.Errorf("%s: the address or one of its options is not valid; the form is postgres://USER:PASSWORD@HOST:PORT/DATABASE?OPTION=VALUE", conn.name)
	}
	if config.ConnectTimeout == 0 {
		config.ConnectTimeout = connectWait
	}
	if config.RuntimeParams["application_name"] == "" {
		config.RuntimeParams["application_name"] = "amt"
	}
	conn.db, err = pgconn.ConnectConfig(ctx, config)
	if err != nil {
		return nil, &Error{Database: conn.name, Message: "cannot connect: " + connectFailure(err)}
	}
	start := sessionSettings
	if access == ReadOnly {
		start = "begin isolation level repeatable read, read only; " + start + "; select 1"
	}
	if err := conn.Exec(start); err != nil {
		_ = conn.Close() // the first error says more
		return nil, err
	}
	return conn, nil
}

// connectFailure returns the last of the reasons that the driver lists, one for each way that it tried.
func connectFailure(err error) string {
	message := err.Error()
	if cause := errors.Unwrap(err); cause != nil {
		message = cause.Error()
	}
	return strings.TrimSpace(message[strings.LastIndexByte(message, '\n')+1:])
}

func (c *postgresConn) fail(err error) error {
	if err == nil {
		return nil
	}
	failure := &Error{Database: c.name, Message: err.Error()}
	reported, isReported := errors.AsType[*pgconn.PgError](err)
	if isReported {
		failure.Message = describeReport(reported)
		failure.kind = kindOfCode(reported.Code)
	}
	switch {
	case c.ctx.Err() != nil:
		failure.kind = context.Cause(c.ctx)
	case c.db.IsClosed():
		failure.Message = ErrLost.Error() + ": " + failure.Message
		failure.kind = ErrLost
	}
	return failure
}

func describeReport(report *pgconn.PgError) string {
	message := report.Message
	for _, more := range []string{report.Detail, report.Where} {
		if more != "" {
			more, _, _ = strings.Cut(more, "\n")
			message += fmt.Sprintf(" (%.200s)", strings.TrimSuffix(more, "."))
		}
	}
	return message
}

func kindOfCode(sqlState string) error {
	const uniqueViolation, serializationFailure, deadlock, lockNotAvailable = "23505", "40001", "40P01", "55P03"
	switch sqlState {
	case uniqueViolation:
		return ErrDuplicate
	case deadlock:
		return ErrDeadlock
	case serializationFailure, lockNotAvailable:
		return ErrLocked
	}
	const lacksResources, systemError, internalError = "53", "58", "XX"
	switch sqlState[:min(len(sqlState), 2)] {
	case lacksResources, systemError, internalError:
		return ErrStorage
	}
	return nil
}

func (c *postgresConn) Name() string { return c.name }

func (c *postgresConn) Exec(sql string) error { return c.fail(c.db.Exec(c.ctx, sql).Close()) }

func (c *postgresConn) Placeholder(n int) string { return "$" + strconv.Itoa(n) }

func (c *postgresConn) Prepare(sql string) (Statement, error) {
	c.prepared++
	description, err := c.db.Prepare(c.ctx, "amt_"+strconv.Itoa(c.prepared), sql, nil)
	if err != nil {
		return nil, c.fail(err)
	}
	return newPostgresStatement(c, description), nil
}

// FindTable tries the name as it is spelled and then in lower case, as one name and then as SCHEMA.TABLE.
func (c *postgresConn) FindTable(name string) (*Table, error) {
	for _, spelling := range []string{name, strings.ToLower(name)} {
		for _, sqlName := range []string{Quote(spelling), quoteQualified(spelling)} {
			found, err := queryText(c, "select to_regclass($1)::text", sqlName)
			if err != nil {
				return nil, err
			}
			if found != "" {
				return describeTable(c, found)
			}
		}
	}
	return nil, nil
}

// newTableName gives the name in lower case, so that SQL finds the table without quotes.
func (c *postgresConn) newTableName(name string) (string, error) {
	if len(name[strings.IndexByte(name, '.')+1:]) > longestIdentifier {
		return "", fmt.Errorf("%s: the name %s has more than %d bytes", c.name, name, longestIdentifier)
	}
	return quoteQualified(strings.ToLower(name)), nil
}

func quoteQualified(name string) string {
	schema, own, isQualified := strings.Cut(name, ".")
	if !isQualified || schema == "" || own == "" {
		return Quote(name)
	}
	return Quote(schema) + "." + Quote(own)
}

func (c *postgresConn) Close() error {
	ctx, cancel := context.WithTimeout(context.Background(), closeWait)
	defer cancel()
	return c.db.Close(ctx)
}
