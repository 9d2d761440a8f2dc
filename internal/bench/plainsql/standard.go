package main

import (
	"database/sql"
	"errors"
	"strings"

	_ "github.com/jackc/pgx/v5/stdlib"
	_ "github.com/ncruces/go-sqlite3/driver"
)

// scan is loop as most Go programs would write it, with the same drivers behind database/sql.
func scan(address string, t *tally) error {
	driver := "pgx"
	if path, isSQLite := strings.CutPrefix(address, "sqlite:"); isSQLite {
		driver = "sqlite3"
		address = path
	}
	db, err := sql.Open(driver, address)
	if err != nil {
		return err
	}
	rows, err := db.Query(selectAll)
	if err != nil {
		return err
	}
	var city, amount sql.RawBytes
	for err == nil && rows.Next() {
		err = rows.Scan(&city, &amount)
		t.addIfDelft(city, amount)
	}
	return errors.Join(err, rows.Err(), rows.Close(), db.Close())
}
