package main

import (
	"bytes"
	"errors"

	"github.com/ncruces/go-sqlite3"
)

type sqlite struct {
	conn         *sqlite3.Conn
	read, update *sqlite3.Stmt
}

func openSQLite(path string) (*sqlite, error) {
	conn, err := sqlite3.Open(path)
	if err != nil {
		return nil, err
	}
	// The table names this collation, but no statement here compares amounts.
	if err := conn.CreateCollation("decimal", bytes.Compare); err != nil {
		return nil, err
	}
	db := &sqlite{conn: conn}
	if db.read, _, err = conn.Prepare(selectOne); err != nil {
		return nil, err
	}
	db.update, _, err = conn.Prepare(updateOne)
	return db, err
}

// begin takes as large a cache as amt does for a transaction.
func (db *sqlite) begin() error { return db.conn.Exec("begin; pragma cache_size = -32768") }

func (db *sqlite) commit() error { return db.conn.Exec("commit") }

func (db *sqlite) each(visit func(city, amount []byte)) error {
	all, _, err := db.conn.Prepare(selectAll)
	if err != nil {
		return err
	}
	for all.Step() {
		visit(all.ColumnRawText(0), all.ColumnRawText(1))
	}
	return all.Close()
}

func (db *sqlite) change(id int64, newAmount func(old []byte) []byte) error {
	if err := db.read.BindInt64(1, id); err != nil {
		return err
	}
	if !db.read.Step() {
		return db.read.Reset()
	}
	amount := newAmount(db.read.ColumnRawText(0))
	number := db.read.ColumnInt64(1)
	return errors.Join(db.read.Reset(), db.update.BindRawText(1, amount), db.update.BindInt64(2, number), db.update.Exec())
}
