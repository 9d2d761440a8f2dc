package script_test

import (
	"errors"
	"fmt"
	"os"
	"strings"
	"sync"
	"testing"

	"amt/internal/testenv"
	"amt/script"
)

func TestRestartOnSQLite(t *testing.T) {
	testRestart(t, newSQLite)
}

func TestRestartOnPostgres(t *testing.T) {
	create := startPostgres(t)
	testRestart(t, create)
	t.Run("a lost connection", func(t *testing.T) {
		t.Chdir(t.TempDir())
		address := create(t)
		const source = counters + "q.nr := 1; q.insert (); srn (); q.nr := 2; q.insert (); assert (resok)\n" +
			"f.sql := 'select pg_terminate_backend(pg_backend_pid())'\nif not si-recover then f.execsql ()\n"
		options := script.Options{Databases: map[string]string{"": address}, Recover: true}
		_, err := runSource(t, source, options)
		expectError(t, err, "the connection was lost")
		if output, err := runSource(t, source, options); output != "" || err != nil {
			t.Errorf("got %q and %v", output, err)
		}
		expectOutput(t, address, showCounters, "2 0")
	})
	t.Run("a deadlock victim is restarted", func(t *testing.T) { testVictim(t, create(t)) })
}

func testRestart(t *testing.T, create newDatabase) {
	// start gives a test a folder, and returns the options for a database of its own.
	start := func(t *testing.T) (plain, recovering script.Options) {
		t.Chdir(t.TempDir())
		databases := map[string]string{"": create(t)}
		return script.Options{Databases: databases}, script.Options{Databases: databases, Recover: true}
	}
	const stopping = counters + "q.nr := 1; q.insert (); srn (); q.nr := 2; q.insert ()\nif not si-recover then i := 1 / i"

	t.Run("the point is in the transaction", func(t *testing.T) {
		plain, recovering := start(t)
		_, err := runSource(t, stopping, plain)
		expectError(t, err, "by zero")
		_, err = runSource(t, stopping, plain)
		expectError(t, err, "has a restart point in")
		_, err = runSource(t, stopping, script.Options{Recover: true, Databases: map[string]string{"": create(t)}})
		expectError(t, err, "has no restart point of that run")
		if _, err := runSource(t, stopping, recovering); err != nil {
			t.Fatal(err)
		}
		const showPoints = "\nf.sql := 'select count(*) as n from amt_restart'; f.execsql (); sme (f.asinteger ('n'))"
		expectOutput(t, plain.Databases[""], showCounters+showPoints, "2 0\n0")
	})

	t.Run("no recovery goes back past a COMMIT", func(t *testing.T) {
		plain, recovering := start(t)
		const source = counters + "srn (); q.nr := 1; q.insert (); commit\nif si-param <> '' then srn ()\nif not si-recover then abort (saverecovery)"
		_, _ = runSource(t, source, plain)
		_, err := runSource(t, source, recovering)
		expectError(t, err, "the COMMIT at report.lion:9:")
		plain.FromStart = true
		plain.Param = "and then an SRN"
		recovering.Param = plain.Param
		_, _ = runSource(t, source, plain)
		if _, err := runSource(t, source, recovering); err != nil {
			t.Error(err)
		}
	})

	t.Run("a second database commits with the point", func(t *testing.T) {
		plain, recovering := start(t)
		other := create(t)
		plain.Databases["other"] = other
		execSQL(t, other, "create table notes (n integer)")
		const source = counters + `f.database := 'other'; f.sql := 'insert into notes values (1)'; f.execsql ()
srn ()
f.database := 'other'; f.sql := 'insert into notes values (10)'; f.execsql ()
if not si-recover then abort (saverecovery)
f.sql := 'select sum(n) as n from notes'; f.execsql (); sme (f.asinteger ('n'))`
		_, _ = runSource(t, source, plain)
		if output, err := runSource(t, source, recovering); output != "11\n" || err != nil {
			t.Errorf("got %q and %v", output, err)
		}
	})

	t.Run("a run in another folder is refused", func(t *testing.T) {
		plain, recovering := start(t)
		const source = counters + "stderr ('now'); srn ()"
		own := testenv.Must(os.Getwd())
		err := runWithin(t, source, plain, func() error {
			t.Chdir(t.TempDir())
			defer t.Chdir(own)
			_, err := runSource(t, source, recovering)
			return err
		})
		expectError(t, err, "that run may still be under way")
	})

	t.Run("a report that has ended does not run again", func(t *testing.T) {
		plain, recovering := start(t)
		const source = counters + "l : printlayout; 'done'; end_printlayout\nsrn (); q.nr := 1; q.insert (); assert (resok); print (l)"
		plain.Stdout = failingWriter{}
		err := testenv.Must(script.Compile(programName, []byte(source), plain)).Run(t.Context())
		expectError(t, err, "no room")
		if output, err := runSource(t, source, recovering); output != "done\n" || err != nil {
			t.Errorf("got %q and %v", output, err)
		}
		expectOutput(t, plain.Databases[""], showCounters, "1 0")
	})
}

type failingWriter struct{}

func (failingWriter) Write([]byte) (int, error) { return 0, errors.New("no room") }

// testVictim has two reports with restart points each lock a row, wait until the other has, and ask for the other's.
func testVictim(t *testing.T, address string) {
	t.Chdir(t.TempDir())
	expectOutput(t, address, addTwoCounters, "")
	const crosswise = counters + `q.nr := 1%d; q.insert (); srn ()
if si-recover
    f.sql := 'lock table t_count in exclusive mode'; f.execsql ()
endif
q.index (ix, locked); q.equal (%[1]d); q.getfirst (); q.n += 1; q.update (n)
if not si-recover then stderr ('locked')
q.equal (3 - %[1]d); q.getfirst (); q.n += 1; q.update (n)`
	var group, locked sync.WaitGroup
	locked.Add(2)
	var warnings [2]string
	for i := range warnings {
		options := script.Options{Databases: map[string]string{"": address}, Warn: func(text string) { warnings[i] += text }}
		options.Stderr = onLine(func() {
			locked.Done()
			locked.Wait()
		})
		program := testenv.Must(script.Compile(fmt.Sprint("report", i), fmt.Appendf(nil, crosswise, i+1), options))
		group.Go(func() {
			if err := program.Run(t.Context()); err != nil {
				t.Error(err)
			}
		})
	}
	group.Wait()
	if all := warnings[0] + warnings[1]; !strings.Contains(all, "deadlock") || strings.Count(all, "restart 1 of 5") != 1 {
		t.Errorf("the warnings are %q", warnings)
	}
	expectOutput(t, address, showCounters, "4 4")
}
