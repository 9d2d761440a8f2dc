package sqltable

import (
	"errors"
	"fmt"
	"slices"

	"amt/internal/base/decimal"
	"amt/internal/base/table"
	"amt/internal/flow/database"
)

// errMissing ends the first look at the tables, which may not make anything.
var errMissing = errors.New("a table or index is missing")

// bind finds the tables and their indexes. If any is missing, it makes all that are in one transaction, which takes
// turns with other reports that start at the same time.
func (s *Session) bind(tables []*Table) error {
	for _, t := range tables {
		t.session = s
		t.statements = map[string]database.Statement{}
	}
	s.tables = tables
	err := s.bindEach(false)
	if !errors.Is(err, errMissing) {
		return err
	}
	if err := s.conn.Exec(s.dialect.beginDefining()); err != nil {
		return err
	}
	if err := s.bindEach(true); err != nil {
		return err
	}
	return s.conn.Exec("commit")
}

func (s *Session) bindEach(mayCreate bool) error {
	for _, t := range s.tables {
		if t.IsView {
			continue
		}
		if err := t.bind(mayCreate); err != nil {
			return &TableError{Table: t, Err: err}
		}
	}
	return nil
}

func (t *Table) bind(mayCreate bool) error {
	conn := t.session.conn
	found, err := conn.FindTable(database.ColumnName(t.Name))
	switch {
	case err != nil:
		return err
	case found == nil && !mayCreate:
		return errMissing
	case found == nil:
		if found, err = t.create(); err != nil {
			return err
		}
	}
	if err := t.bindColumns(found); err != nil {
		return err
	}
	existing, err := conn.Indexes(found)
	if err != nil {
		return err
	}
	if err := t.chooseIdentity(existing); err != nil {
		return err
	}
	wanted := t.Indexes
	if t.recordNumber >= 0 {
		wanted = append(slices.Clip(wanted), &Index{Name: t.Name + "_" + RecordNumber, Keys: []Key{{Field: t.recordNumber}}})
	}
	for _, index := range wanted {
		if err := t.bindIndex(index, existing, mayCreate); err != nil {
			return err
		}
	}
	t.markUniqueColumns(existing)
	return nil
}

// bindView is bind for what is only read, and so needs neither indexes nor an identity.
func (t *Table) bindView() error {
	found, err := t.session.Conn().FindTable(database.ColumnName(t.Name))
	if err != nil {
		return err
	}
	if found == nil {
		return fmt.Errorf("%s has no view or table %s", t.session.conn.Name(), database.ColumnName(t.Name))
	}
	if err := t.bindColumns(found); err != nil {
		t.columns = nil
		return err
	}
	return nil
}

func (t *Table) create() (*database.Table, error) {
	conn := t.session.conn
	definitions := []string{RecordNumber + " " + t.session.dialect.recordNumberType()}
	for i, field := range t.Fields {
		definition := database.Quote(database.ColumnName(field.Name)) + " " + conn.ColumnType(field)
		isKey := slices.ContainsFunc(t.Indexes, func(index *Index) bool { return hasField(index.Keys, i) })
		if isKey {
			definition += " not null"
		}
		definitions = append(definitions, definition+" default "+emptyValue(field.Kind))
	}
	return database.CreateTable(conn, database.ColumnName(t.Name), definitions)
}

func hasField(keys []Key, field int) bool {
	return slices.ContainsFunc(keys, func(key Key) bool { return key.Field == field })
}

func emptyValue(kind table.Kind) string {
	switch kind {
	case table.Number:
		return "0"
	case table.Bool:
		return "false"
	default:
		return "''"
	}
}

func (t *Table) bindColumns(found *database.Table) error {
	t.sqlName = found.SQL
	t.columns = nil
	t.recordNumber = -1
	place := func(name string) int {
		return slices.IndexFunc(found.Columns, func(c database.Column) bool { return database.ColumnName(c.Name) == database.ColumnName(name) })
	}
	isByPosition := t.IsView && slices.ContainsFunc(t.Fields, func(field table.Column) bool { return place(field.Name) < 0 })
	for i, field := range t.Fields {
		at := place(field.Name)
		if isByPosition && len(found.Columns) == len(t.Fields) {
			at = i
		}
		if at < 0 {
			return t.errorf("has no column %s", database.ColumnName(field.Name))
		}
		stored := found.Columns[at]
		if !t.IsView && !stored.Holds(field) {
			return t.errorf("cannot be used: its column %s (%s) cannot hold every value of the field %s (%s)", stored.Name, stored.Type, field.Name, describe(field))
		}
		t.addColumn(stored, field)
	}
	at := place(RecordNumber)
	if at < 0 && t.NeedsRecordNumber {
		return t.errorf("has no column %s, which the program reads", RecordNumber)
	}
	if at >= 0 {
		t.recordNumber = t.addColumn(found.Columns[at], table.Column{Name: RecordNumber, Kind: table.Number, Digits: decimal.SmallDigits})
	}
	return nil
}

func (t *Table) addColumn(stored database.Column, field table.Column) int {
	c := &column{Column: stored, field: field, sql: database.Quote(stored.Name)}
	if stored.Kind != field.Kind || field.Kind == table.Text && !stored.IsPlainText() {
		c.content = oddContent
	}
	t.columns = append(t.columns, c)
	return len(t.columns) - 1
}

func describe(field table.Column) string {
	switch {
	case field.Kind == table.Bool:
		return "a boolean"
	case field.Kind == table.Number:
		return fmt.Sprintf("%d digits, %d of them decimals", field.Digits, field.Scale)
	case field.Length == 0:
		return "text of any length"
	}
	return fmt.Sprintf("%d characters", field.Length)
}
