package sqltable

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"

	"amt/internal/base/table"
	"amt/internal/flow/database"
)

const pointsTable = "amt_restart"

// Points is the table of restart points in the report's own database. It is a restart.Table.
type Points struct {
	databases *Databases
	session   *Session
	sqlName   string
	store     database.Statement
}

// Points returns the table of restart points, which it makes if it is missing.
func (d *Databases) Points() (*Points, error) {
	s, err := d.Main()
	if err != nil {
		return nil, err
	}
	// The way back to a point is given up as soon as the next one is committed.
	if err := s.Conn().Exec(s.dialect.makeDurable()); err != nil {
		return nil, err
	}
	found, err := s.Conn().FindTable(pointsTable)
	if err == nil && found == nil {
		found, err = s.createPointsTable()
	}
	if err != nil {
		return nil, fmt.Errorf("a report with SRN needs the table %s: %w", pointsTable, err)
	}
	p := &Points{databases: d, session: s, sqlName: found.SQL}
	const store = "insert into %s as stored (report, run, point) values (%s, %s, %s) " +
		"on conflict (report) do update set point = excluded.point where stored.run = excluded.run"
	p.store, err = s.Conn().Prepare(fmt.Sprintf(store, p.sqlName, s.Conn().Placeholder(1), s.Conn().Placeholder(2), s.Conn().Placeholder(3)))
	return p, err
}

func (s *Session) createPointsTable() (*database.Table, error) {
	if err := s.Conn().Exec(s.dialect.beginDefining()); err != nil {
		return nil, err
	}
	found, err := s.Conn().FindTable(pointsTable)
	if err == nil && found == nil {
		found, err = database.CreateTable(s.Conn(), pointsTable, []string{"report text primary key", "run text not null", "point text not null"})
	}
	if err != nil {
		return nil, err
	}
	return found, s.Conn().Exec("commit")
}

// Name returns the name of the database.
func (p *Points) Name() string { return p.session.Conn().Name() }

// Load returns the point of a report, or nil.
func (p *Points) Load(report string) (point []byte, err error) {
	s := p.session
	if s.dialect.lock() != "" {
		// A server may still be committing for a run that was killed. A write to the same row waits for that.
		defer func() { err = errors.Join(err, s.rollback()) }()
		if _, err := p.write(report, "", nil); err != nil {
			return nil, err
		}
	}
	query, err := s.Conn().Prepare(fmt.Sprintf("select point from %s where report = %s and run <> ''", p.sqlName, s.Conn().Placeholder(1)))
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, query.Reset(), query.Close()) }()
	if err := query.Query(texts(report)); err != nil {
		return nil, err
	}
	row, err := query.Next()
	if errors.Is(err, io.EOF) {
		return nil, nil
	}
	if err != nil {
		return nil, err
	}
	return bytes.Clone(row[0].Data), nil
}

func (p *Points) write(report, run string, point []byte) (isStored bool, _ error) {
	if err := p.session.BeginWriting(); err != nil {
		return false, err
	}
	rows, err := p.store.Exec(texts(report, run, string(point)))
	return rows == 1, err
}

// Commit stores a point and commits all databases, unless another run has a point for the report.
func (p *Points) Commit(report, run string, point []byte) (isStored bool, _ error) {
	isStored, err := p.write(report, run, point)
	if err != nil || !isStored {
		return false, err
	}
	return true, p.databases.Commit()
}

// Remove rolls the report's own database back, and removes the point of a run. The empty run stands for any.
func (p *Points) Remove(report, run string) error {
	s := p.session
	if err := errors.Join(s.end("rollback"), s.BeginWriting()); err != nil {
		return err
	}
	remove, err := s.Conn().Prepare(fmt.Sprintf("delete from %s where report = %s and %s in (run, '')", p.sqlName, s.Conn().Placeholder(1), s.Conn().Placeholder(2)))
	if err != nil {
		return err
	}
	_, err = remove.Exec(texts(report, run))
	if err := errors.Join(err, remove.Close()); err != nil {
		return err
	}
	return s.commit()
}

// HasChangesElsewhere reports whether a database that is not the report's own has been changed since the last commit.
func (d *Databases) HasChangesElsewhere() bool {
	return slices.ContainsFunc(d.sessions, func(s *Session) bool { return s.hasChanges && s.address != d.mainAddress() })
}

func texts(values ...string) []table.Cell {
	cells := make([]table.Cell, len(values))
	for i, value := range values {
		cells[i] = table.Cell{Kind: table.Text, Data: []byte(value)}
	}
	return cells
}
