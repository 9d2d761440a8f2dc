package tools

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"amt/internal/flow/database"
	"amt/internal/testenv"
)

// killedJob is a report that works on a copy of examples/posting.
type killedJob struct {
	binary, program string
	// newDatabase returns the address of an empty database. It is nil for a report that uses none.
	newDatabase func() string
}

func TestKilledReportsRecover(t *testing.T) {
	binary := testenv.Build(t)
	t.Run("SQLite", func(t *testing.T) {
		killedJob{binary, "posting.lion", func() string { return "sqlite:amt.db" }}.test(t)
	})
	t.Run("PostgreSQL", func(t *testing.T) {
		server := testenv.Postgres(t)
		conn := testenv.Must(database.Open(t.Context(), server, database.ReadWrite))
		defer func() { _ = conn.Close() }()
		schemas := 0
		killedJob{binary, "posting.lion", func() string {
			schemas++
			if err := conn.Exec(fmt.Sprintf("create schema s%d", schemas)); err != nil {
				t.Fatal(err)
			}
			return fmt.Sprintf("%s&search_path=s%d", server, schemas)
		}}.test(t)
	})
	t.Run("indexed files", func(t *testing.T) {
		killedJob{binary, testenv.Must(filepath.Abs("testdata/kill/indexed.lion")), nil}.test(t)
	})
}

// test kills and recovers runs until there have been enough kills. Each must end as one that is left alone.
func (job killedJob) test(t *testing.T) {
	wanted := 200
	if testing.Short() {
		wanted = 20
	}
	alone := job.prepare(t)
	start := time.Now()
	alone.amt(alone.script...)
	whole := time.Since(start)
	want := alone.outcome()
	random := rand.New(rand.NewPCG(1, 2))
	kills, runs, recoveries := 0, 0, 0
	for ; kills < wanted; runs++ {
		run := job.prepare(t)
		killsBefore := kills
		for tries := 0; ; tries++ {
			// The bound grows, so that the run ends even if the machine has become slower.
			delay := time.Duration(random.Float64() * float64(whole) * (0.3 + float64(tries)/25))
			wasKilled, messages := run.recoverFor(delay)
			recoveries += strings.Count(messages, "recovering")
			if wasKilled {
				kills++
			}
			if !wasKilled || run.hasEnded() {
				break
			}
		}
		// If the machine has become faster, few kills come in time, and the test would take many more runs.
		if kills-killsBefore < 6 {
			whole = whole * 2 / 3
		}
		got := run.outcome()
		for _, name := range slices.Concat(slices.Collect(maps.Keys(got)), slices.Collect(maps.Keys(want))) {
			if got[name] != want[name] {
				t.Fatalf("after %d kills, %s is\n%.2000s\nwant\n%.2000s", kills, name, got[name], want[name])
			}
		}
	}
	t.Logf("%d kills in %d runs, and %d recoveries from a point", kills, runs, recoveries)
}

type killedRun struct {
	t                       *testing.T
	binary, folder, address string
	script                  []string
}

func (job killedJob) prepare(t *testing.T) *killedRun {
	run := &killedRun{t: t, binary: job.binary, folder: testenv.QuickDir(t)}
	err := os.CopyFS(run.folder, os.DirFS(filepath.Join(testenv.Root(t), "examples", "posting")))
	err = errors.Join(err, os.WriteFile(filepath.Join(run.folder, "transactions.dat"), manyTransactions(), 0o666))
	if job.newDatabase == nil {
		err = errors.Join(err, os.WriteFile(filepath.Join(run.folder, "posting.lion"), testenv.Must(os.ReadFile(job.program)), 0o666))
	}
	if err != nil {
		t.Fatal(err)
	}
	run.script = []string{"script", "posting.lion", "--print", "posting.txt"}
	if job.newDatabase != nil {
		run.address = job.newDatabase()
		run.script = append(run.script, "--db", run.address)
		run.amt("read", "accounts.dat", "-l", "account.cpy", "--into", run.address, "--into-table", "accounts")
	}
	return run
}

// manyTransactions has some for an account that is missing, and some that would overdraw theirs.
func manyTransactions() (records []byte) {
	random := rand.New(rand.NewPCG(3, 4))
	for n := range 333 {
		records = fmt.Appendf(records, "%05dB%04d%06d%+010d\n", n+1, n/37, 100001+random.IntN(7), random.IntN(80000)-40000)
	}
	return records
}

func (run *killedRun) amt(arguments ...string) string {
	cmd := exec.Command(run.binary, arguments...)
	cmd.Dir = run.folder
	output, err := cmd.CombinedOutput()
	if err != nil {
		run.t.Fatalf("%v: %s", err, output)
	}
	return string(output)
}

// recoverFor lets the report run for at most that long.
func (run *killedRun) recoverFor(delay time.Duration) (wasKilled bool, messages string) {
	var output bytes.Buffer
	cmd := exec.Command(run.binary, append(slices.Clip(run.script), "--recover")...)
	cmd.Dir = run.folder
	cmd.Stdout = &output
	cmd.Stderr = &output
	if err := cmd.Start(); err != nil {
		run.t.Fatal(err)
	}
	timer := time.AfterFunc(delay, func() { _ = cmd.Process.Kill() })
	err := cmd.Wait()
	hasFired := !timer.Stop()
	const fault = 2
	if err != nil && (!hasFired || cmd.ProcessState.ExitCode() == fault) {
		run.t.Fatalf("%v: %s", err, &output)
	}
	return err != nil, output.String()
}

// hasEnded reports whether the kill came after the run's very last step, which removes its restart point.
func (run *killedRun) hasEnded() bool {
	_, noPoint := os.Stat(filepath.Join(run.folder, "posting.amt-restart", "point.json"))
	_, noPrint := os.Stat(filepath.Join(run.folder, "posting.txt"))
	if noPoint == nil || noPrint != nil {
		return false
	}
	_ = os.Remove(filepath.Join(run.folder, "posting.amt-restart", "lock"))
	_ = os.Remove(filepath.Join(run.folder, "posting.amt-restart"))
	return true
}

// outcome returns the content of each file and table.
func (run *killedRun) outcome() map[string]string {
	content := map[string]string{}
	for _, file := range testenv.Must(os.ReadDir(run.folder)) {
		name := file.Name()
		if !strings.HasPrefix(name, "amt.db") && !strings.Contains(name, ".ix-") {
			data, err := os.ReadFile(filepath.Join(run.folder, name))
			content[name] = fmt.Sprintf("%v: %s", err, data)
		}
	}
	if run.address == "" {
		content["indexes"] = run.amt("index", "check", "accounts.dat") + run.amt("index", "check", "postings.dat")
		return content
	}
	for _, query := range []string{
		"select * from accounts order by acct_no",
		// PostgreSQL does not take back the LIONRECNOs of a transaction, so only their order is the same.
		"select trans_no, acct_no, amount from postings order by lionrecno",
		"select count(*) as points from amt_restart",
	} {
		content[query] = run.amt("read", run.address, "--query", query, "--to", "csv")
	}
	return content
}
