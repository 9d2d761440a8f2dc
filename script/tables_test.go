package script_test

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"amt/internal/flow/database"
	"amt/internal/testenv"
	"amt/script"
)

func execSQL(t testing.TB, address, sql string) {
	t.Helper()
	conn, err := database.Open(t.Context(), cmp.Or(address, "sqlite:amt.db"), database.ReadWrite)
	if err != nil {
		t.Fatal(err)
	}
	if err := errors.Join(conn.Exec(sql), conn.Close()); err != nil {
		t.Fatal(err)
	}
}

// newDatabase returns the address of an empty database.
type newDatabase func(t *testing.T) string

func newSQLite(t *testing.T) string { return "sqlite:" + filepath.Join(t.TempDir(), "test.db") }

// startPostgres starts a server, on which each new database is a schema.
func startPostgres(t *testing.T) newDatabase {
	server := testenv.Postgres(t)
	schemas := 0
	return func(t *testing.T) string {
		schemas++
		execSQL(t, server, fmt.Sprintf("create schema s%d", schemas))
		return fmt.Sprintf("%s&search_path=s%d", server, schemas)
	}
}

func TestTablesOnSQLite(t *testing.T) {
	testTables(t, newSQLite)
}

func TestTablesOnPostgres(t *testing.T) {
	create := startPostgres(t)
	// TestPrograms runs these on SQLite.
	for _, p := range readPrograms(t, "testdata/tables.lion") {
		t.Run(p.title, func(t *testing.T) {
			p.database = create(t)
			p.run(t)
		})
	}
	testTables(t, create)
	t.Run("a lost connection", func(t *testing.T) {
		expectStop(t, create(t), "select pg_terminate_backend(pg_backend_pid())", "the connection was lost")
	})
	t.Run("a deadlock", func(t *testing.T) { testDeadlock(t, create(t)) })
}

func testTables(t *testing.T, create newDatabase) {
	t.Run("a model", func(t *testing.T) { testAgainstModel(t, create) })
	t.Run("how a run ends", func(t *testing.T) { testEndings(t, create) })
	t.Run("a signal rolls back", func(t *testing.T) { testSignal(t, create(t)) })
	t.Run("LOCKED loses no update", func(t *testing.T) { testLocked(t, create(t)) })
	t.Run("a wait for a lock is bounded", func(t *testing.T) { testWait(t, create(t)) })
}

const counters = `t_count : table
    nr : numeric 4
    n  : numeric 9
end_table
ix : index (t_count, nr) unique
q : tablequery (t_count)
f : query
i, total : integer
`

const (
	addTwoCounters = "q.nr := 1; q.insert (); q.nr := 2; q.insert ()\n"
	showCounters   = "loop q\n i += 1; total += q.n\nendloop\nsme (i, total)"
)

func runOn(t testing.TB, address, statements string) (string, error) {
	return runSource(t, counters+statements, script.Options{Databases: map[string]string{"": address}})
}

func expectOutput(t *testing.T, address, statements, want string) {
	t.Helper()
	if got, err := runOn(t, address, statements); err != nil || strings.TrimSpace(got) != want {
		t.Errorf("got %q and %v, want %q", got, err, want)
	}
}

func testEndings(t *testing.T, create newDatabase) {
	for ending, want := range map[string]string{"": "2 0", "exit all": "2 0", "abort ('no')": "1 0", "i := 1 / i": "1 0"} {
		address := create(t)
		_, err := runOn(t, address, "q.nr := 1; q.insert (); commit; q.nr := 2; q.insert ()\n"+ending)
		if (err == nil) != (want == "2 0") {
			t.Errorf("%q ended with %v", ending, err)
		}
		expectOutput(t, address, showCounters, want)
	}
}

// cancelOnWrite stands for a signal that comes when the program has written something.
type cancelOnWrite context.CancelFunc

func (cancel cancelOnWrite) Write(text []byte) (int, error) {
	cancel()
	return len(text), nil
}

func testSignal(t *testing.T, address string) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	const statements = "q.nr := 1; q.insert (); commit; q.nr := 2; q.insert (); sme ('ready'); wait (1000)"
	options := script.Options{Stdout: cancelOnWrite(cancel), Databases: map[string]string{"": address}}
	program := testenv.Must(script.Compile(programName, []byte(counters+statements), options))
	if err := program.Run(ctx); !errors.Is(err, context.Canceled) {
		t.Errorf("the run ended with %v", err)
	}
	expectOutput(t, address, showCounters, "1 0")
}

// runTogether returns the errors of some programs that run at the same time.
func runTogether(t *testing.T, address string, programs ...string) []error {
	errs := make([]error, len(programs))
	var group sync.WaitGroup
	for i, statements := range programs {
		group.Go(func() { _, errs[i] = runOn(t, address, statements) })
	}
	group.Wait()
	return errs
}

func testLocked(t *testing.T, address string) {
	// Both make the missing table, too.
	if err := errors.Join(runTogether(t, address, "q.nr := 1; q.insert ()", "q.nr := 2; q.insert ()")...); err != nil {
		t.Fatal(err)
	}
	const keyed = "loop for i := 1 to 40\n q.index (ix, locked); q.equal (1 + i mod 2); q.getfirst (); q.n += 1; q.update (n); commit\nendloop"
	const looping = "q.locked ()\nloop for i := 1 to 20\n loop q\n q.n += 1; q.update (*); commit\n endloop\nendloop"
	if err := errors.Join(runTogether(t, address, keyed, looping, keyed)...); err != nil {
		t.Fatal(err)
	}
	expectOutput(t, address, showCounters, "2 120")
}

func testWait(t *testing.T, address string) {
	expectOutput(t, address, addTwoCounters, "")
	holder := testenv.Must(database.Open(t.Context(), address, database.ReadWrite))
	defer func() { _ = holder.Close() }()
	if err := holder.Exec("begin; update t_count set n = 5"); err != nil {
		t.Fatal(err)
	}
	expectOutput(t, address, showCounters, "2 0")
	options := script.Options{Databases: map[string]string{"": address}, Wait: time.Millisecond}
	_, err := runSource(t, counters+"q.locked ()\nq.getfirst ()\nif not resok then sme ('never')", options)
	if !errors.Is(err, database.ErrLocked) || !strings.HasPrefix(err.Error(), "report.lion:10:") {
		t.Errorf("got %v, want a lock at line 10", err)
	}
}

// testDeadlock has each of two reports lock one row, wait until the other has, and then ask for the other's.
func testDeadlock(t *testing.T, address string) {
	expectOutput(t, address, addTwoCounters, "")
	const crosswise = `q.index (ix, locked); q.equal (%d); q.getfirst (); q.n += 1; q.update (n)
f.sql := 'select count(*) as n from pg_locks where mode = ''RowExclusiveLock'' and relation = ''t_count''::regclass'
loop while i < 2
    f.execsql (); i := f.asinteger ('n')
endloop
q.equal (%d); q.getfirst (); q.n += 1; q.update (n)`
	errs := runTogether(t, address, fmt.Sprintf(crosswise, 1, 2), fmt.Sprintf(crosswise, 2, 1))
	if err := errors.Join(errs...); errs[0] != nil && errs[1] != nil || !errors.Is(err, database.ErrLocked) {
		t.Errorf("got %v, want one victim", errs)
	}
	expectOutput(t, address, showCounters, "2 2")
}

// expectStop checks that a statement stops even a program that looks at RESOK, and that what was committed stays.
func expectStop(t *testing.T, address, sql, message string) {
	t.Helper()
	statements := "q.nr := 1; q.insert (); commit; q.nr := 2; q.insert ()\nf.sql := '" + sql + "'\nf.execsql ()\nsme (resok)"
	output, err := runOn(t, address, statements)
	if err == nil || output != "" || !strings.HasPrefix(err.Error(), "report.lion:11:") || !strings.Contains(err.Error(), message) {
		t.Errorf("got %q and %v, want %q at line 11", output, err, message)
	}
	expectOutput(t, address, showCounters, "1 0")
}

func TestFullDatabaseStopsTheRun(t *testing.T) {
	address := "sqlite:" + filepath.Join(t.TempDir(), "test.db")
	const fill = "q.nr := 1; q.insert (); commit\nf.sql := 'pragma max_page_count = 8'; f.execsql ()\n" +
		"loop for i := 2 to 9999\n q.nr := i; q.insert ()\n if not resok then sme ('never')\nendloop"
	output, err := runOn(t, address, fill)
	if !errors.Is(err, database.ErrStorage) || output != "" || !strings.HasPrefix(err.Error(), "report.lion:12:") {
		t.Errorf("got %q and %v, want a full disk at line 12", output, err)
	}
	expectOutput(t, address, showCounters, "1 0")
}

func TestProgramWithoutTablesOpensNoDatabase(t *testing.T) {
	t.Chdir(t.TempDir())
	output, err := runSource(t, "commit; rollback; sme (si-dbstatus)", script.Options{})
	if made, _ := filepath.Glob("*"); err != nil || output != "0\n" || made != nil {
		t.Errorf("got %q and %v, and the files %v", output, err, made)
	}
}

func TestSQLiteRefusesWhatItCannotComputeExactly(t *testing.T) {
	t.Chdir(t.TempDir())
	const source = `t : table
    n : signed 20.2
end_table
q : tablequery (t)
f : query
q.n := 99999999999999.99; q.insert (); q.insert ()
f.sql := 'select sum(n) from t'; f.execsql (); sme (getlastresult like '%use decimal_sum%')
f.sql := 'select sum(9e999)'; f.execsql (); sme (getlastresult like '%infinite%')
f.sql := 'update t set n = n * 1000'; f.execsql (); sme (getlastresult like '%15 digits%')
f.sql := 'select decimal_sum(n) as s from t'; f.execsql (); sme (f.asnumeric ('s'))`
	output, err := runSource(t, source, script.Options{})
	if err != nil || output != "TRUE\nTRUE\nTRUE\n199999999999999.98\n" {
		t.Errorf("got %q and %v", output, err)
	}
}
