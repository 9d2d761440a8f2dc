package database

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"testing"

	"amt/internal/base/table"
	"amt/internal/testenv"
)

var accountColumns = []table.Column{
	{Name: "ACCT-NO", Kind: table.Number, Digits: 8},
	{Name: `odd "name"; --`, Kind: table.Text, Length: 12},
	{Name: "BALANCE", Kind: table.Number, Digits: 38, Scale: 2},
	{Name: "OPEN", Kind: table.Bool},
}

// Rows are written with | between their values, and ~ for a null.
var accounts = []string{
	"1|Zoë\t\\N\r\n|123456789012345678901234567890123456.78|true",
	"2||-0.05|false",
	"3|~|~|~",
	"4|'); drop|9.00|true",
}

func TestBothDatabases(t *testing.T) {
	name := "a b?.db"
	if runtime.GOOS == "windows" {
		name = "a b#%41.db" // It allows no question mark.
	}
	addresses := map[string]func(testing.TB) string{
		"sqlite":   func(t testing.TB) string { return "sqlite:" + filepath.Join(t.TempDir(), name) },
		"postgres": testenv.Postgres,
	}
	for name, start := range addresses {
		t.Run(name, func(t *testing.T) {
			address := start(t)
			if err := load(t, address, "Accounts", accountColumns, accounts...); err != nil {
				t.Fatal(err)
			}
			t.Run("values come back exactly", func(t *testing.T) {
				wantRows(t, address, Selection{Table: "ACCOUNTS"}, accounts...)
			})
			t.Run("decimals order by value", func(t *testing.T) {
				wantRows(t, address, Selection{Query: "select acct_no from accounts where balance > -1 order by balance;"}, "2", "4", "1")
			})
			t.Run("a load is all or none", func(t *testing.T) { testRefusedLoads(t, address) })
			t.Run("reading cannot write", func(t *testing.T) { testReadOnly(t, address) })
			if name == "postgres" {
				t.Run("a lost connection is an error", func(t *testing.T) { testLostConnection(t, address) })
				t.Run("no time is rounded or guessed", func(t *testing.T) { testRefusedTimes(t, address) })
				t.Run("types", func(t *testing.T) {
					query := "select 1e-7::float8, 'NaN'::numeric, date '2026-03-09', '\\x00ff'::bytea, 1200::numeric(2,-2)"
					wantRows(t, address, Selection{Query: query}, `0.0000001|NaN|2026-03-09|\x00ff|1200`)
				})
			}
		})
	}
}

func testRefusedLoads(t *testing.T, address string) {
	conn := testenv.Must(Open(t.Context(), address, ReadWrite))
	defer func() { _ = conn.Close() }()
	if err := conn.Exec("create table narrow (id integer primary key, amount decimal(5,2), rate double precision)"); err != nil {
		t.Fatal(err)
	}
	columns := []table.Column{{Name: "id", Kind: table.Text}, {Name: "amount", Kind: table.Text}, {Name: "rate", Kind: table.Text}}
	for row, want := range map[string]string{
		"2|0.001|1":                 `row 2, column amount: "0.001" does not fit`,
		"2|1000|1":                  `row 2, column amount: "1000" does not fit`,
		"2|x|1":                     `row 2, column amount: "x" is not a number`,
		"2|1|0.1234567890123456789": "would be rounded",
		"1|1|1":                     "nothing was loaded",
	} {
		err := load(t, address, "narrow", columns, "1|1.5|0.1", row)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", row, err, want)
		}
		wantRows(t, address, Selection{Table: "narrow"})
	}
	if err := load(t, address, "narrow", columns, "1|1.5|0.1", "2||"); err != nil {
		t.Fatal(err)
	}
	wantRows(t, address, Selection{Table: "narrow"}, "1|1.50|0.1", "2|~|~")

	if load(t, address, "fresh", accountColumns, "1|a|x|true") == nil {
		t.Error("a bad number was loaded")
	}
	if testenv.Must(conn.FindTable("fresh")) != nil {
		t.Error("a failed load left its table")
	}
}

func testRefusedTimes(t *testing.T, address string) {
	conn := testenv.Must(Open(t.Context(), address, ReadWrite))
	defer func() { _ = conn.Close() }()
	if err := conn.Exec("create table times (day date, stamp timestamp(1), clock time, fee money)"); err != nil {
		t.Fatal(err)
	}
	var columns []table.Column
	for _, name := range []string{"day", "stamp", "clock", "fee"} {
		columns = append(columns, table.Column{Name: name, Kind: table.Text})
	}
	for row, want := range map[string]string{
		"01/02/2024|||~":             "which is the day",
		"2024-01-02 10:00|||~":       "would lose its time",
		"|2024-01-02 10:00:00.75||~": "would be rounded by the type timestamp(1)",
		"|2024-01-02 10:00:00+02||~": "would lose its time zone",
		"||10:00:00.1234567|~":       "would be rounded by the type time(6)",
		"|||1.23":                    "use a numeric column",
	} {
		if err := load(t, address, "times", columns, row); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", row, err, want)
		}
	}
	if err := load(t, address, "times", columns, "20240102|2024-01-02T10:00:00.500+00|9:30|~", "2-Jan-2024|||~"); err != nil {
		t.Fatal(err)
	}
	wantRows(t, address, Selection{Table: "times"}, "2024-01-02|2024-01-02 10:00:00.5|09:30:00|~", "2024-01-02|~|~|~")
}

func testReadOnly(t *testing.T, address string) {
	for _, query := range []string{"delete from accounts", "delete from accounts returning acct_no", "select 1; delete from accounts", "commit", ""} {
		if _, err := read(t, address, Selection{Query: query}); err == nil {
			t.Errorf("%q ran", query)
		}
	}
	wantRows(t, address, Selection{Query: "select count(*) from accounts"}, strconv.Itoa(len(accounts)))
}

func testLostConnection(t *testing.T, address string) {
	query := "select n, case when n = 3 then pg_terminate_backend(pg_backend_pid()) end, pg_sleep(0.01) from generate_series(1, 500) n"
	_, err := read(t, address, Selection{Query: query})
	if !errors.Is(err, ErrLost) || strings.Contains(err.Error(), testenv.PostgresPassword) {
		t.Errorf("got %v, want a lost connection and no password", err)
	}
}

func TestFailedLoadLeavesNoFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "new.db")
	if load(t, "sqlite:"+path, "t", accountColumns, "x|a|1|true") == nil {
		t.Error("a bad number was loaded")
	}
	if _, err := read(t, "sqlite:"+path, Selection{Table: "t"}); err == nil {
		t.Error("a missing file was read")
	}
	if _, err := os.Stat(path); err == nil {
		t.Error("the file is there")
	}
}

func TestNameHidesThePassword(t *testing.T) {
	for address, want := range map[string]string{
		"postgres://ann:pw@db:5432/books?sslmode=disable": "postgres://ann@db:5432/books",
		"postgresql://db/books?password=pw":               "postgresql://db/books",
		"postgres://ann:p@w@db/books":                     "postgres://...",
		"postgres://ann:p/w@db/books":                     "postgres://...",
		"postgres://db:1/books?password=p@w":              "postgres://...",
		"mysql://ann:pw@db/books":                         "mysql://ann@db/books",
		"host=db password=pw":                             "host=db password=...",
		"postgres:/ann:pw@db/books":                       "postgres:...",
		"sqlite:a.db":                                     "sqlite:a.db",
		"old/a.dat":                                       "old/a.dat",
	} {
		if got := Name(address); got != want {
			t.Errorf("%s: got %s, want %s", address, got, want)
		}
	}
}

func load(t *testing.T, address, name string, columns []table.Column, rows ...string) error {
	loader, err := Load(t.Context(), address, name, columns)
	if err != nil {
		return err
	}
	defer loader.Discard()
	var batch table.Batch
	for _, row := range rows {
		for i, value := range strings.Split(row, "|") {
			if value == "~" {
				batch.Add(table.Null, nil)
			} else {
				batch.Add(columns[i].Kind, []byte(value))
			}
		}
		batch.EndRow()
	}
	if err := loader.Write(&batch); err != nil {
		return err
	}
	return loader.Close()
}

func read(t *testing.T, address string, selection Selection) ([]string, error) {
	decoder, err := Read(t.Context(), address, selection)
	if err != nil {
		return nil, err
	}
	defer func() { _ = decoder.Close() }()
	var rows []string
	var batch table.Batch
	for {
		err := decoder.Read(&batch)
		if errors.Is(err, io.EOF) {
			return rows, nil
		}
		if err != nil {
			return nil, err
		}
		for i := range batch.Len() {
			rows = append(rows, spell(batch.Row(i)))
		}
	}
}

func spell(row table.Row) string {
	var values []string
	for len(row) > 0 {
		var cell table.Cell
		cell, row = row.Next()
		if cell.Kind == table.Null {
			cell.Data = []byte("~")
		}
		values = append(values, string(cell.Data))
	}
	return strings.Join(values, "|")
}

func wantRows(t *testing.T, address string, selection Selection, want ...string) {
	t.Helper()
	got, err := read(t, address, selection)
	if err != nil || strings.Join(got, "\n") != strings.Join(want, "\n") {
		t.Errorf("%v: got %q and %v, want %q", selection, got, err, want)
	}
}
