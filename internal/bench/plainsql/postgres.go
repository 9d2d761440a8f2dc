package main

import (
	"context"
	"strconv"

	"github.com/jackc/pgx/v5/pgconn"
)

type postgres struct {
	conn         *pgconn.PgConn
	read, update *pgconn.StatementDescription
}

func openPostgres(address string) (*postgres, error) {
	ctx := context.Background()
	conn, err := pgconn.Connect(ctx, address)
	if err != nil {
		return nil, err
	}
	db := &postgres{conn: conn}
	if db.read, err = conn.Prepare(ctx, "read", selectOne, nil); err != nil {
		return nil, err
	}
	db.update, err = conn.Prepare(ctx, "update", updateOne, nil)
	return db, err
}

func (db *postgres) begin() error { return db.conn.Exec(context.Background(), "begin").Close() }

func (db *postgres) commit() error { return db.conn.Exec(context.Background(), "commit").Close() }

func (db *postgres) each(visit func(city, amount []byte)) error {
	rows := db.conn.ExecParams(context.Background(), selectAll, nil, nil, nil, nil)
	for rows.NextRow() {
		visit(rows.Values()[0], rows.Values()[1])
	}
	_, err := rows.Close()
	return err
}

func (db *postgres) change(id int64, newAmount func(old []byte) []byte) error {
	ctx := context.Background()
	found := db.conn.ExecStatement(ctx, db.read, [][]byte{strconv.AppendInt(nil, id, 10)}, nil, nil).Read()
	if found.Err != nil || len(found.Rows) == 0 {
		return found.Err
	}
	row := found.Rows[0]
	_, err := db.conn.ExecStatement(ctx, db.update, [][]byte{newAmount(row[0]), row[1]}, nil, nil).Close()
	return err
}
