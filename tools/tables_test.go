package tools

import (
	"encoding/json"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"amt/internal/testenv"
)

// tableForm is one way to store a table.
type tableForm struct {
	name string
	// store runs a read command that puts its rows under a name, and returns the arguments by which they are file B.
	store func(t *testing.T, name string, read ...string) []string
	// isText says that the form has neither types nor nulls.
	isText bool
}

func fileForm(extension, format string) tableForm {
	store := func(t *testing.T, name string, read ...string) []string {
		path := filepath.Join(t.TempDir(), name+"."+extension)
		run(t, "", append(read, "--to", format, "-o", path)...)
		return []string{path}
	}
	return tableForm{name: extension, store: store, isText: format == "csv" || format == "tsv"}
}

// databaseForm asks for the address when it is first needed, because a server may be missing.
func databaseForm(kind string, connect func(*testing.T) string) tableForm {
	var address string
	store := func(t *testing.T, name string, read ...string) []string {
		if address == "" {
			address = connect(t)
		}
		run(t, "", append(read, "--into", address, "--into-table", name)...)
		return []string{address, "--table", name}
	}
	return tableForm{name: kind, store: store}
}

func tableForms() []tableForm {
	return []tableForm{
		fileForm("csv", "csv"), fileForm("csv.gz", "csv"), fileForm("tsv", "tsv"), fileForm("json", "json"),
		fileForm("jsonl", "jsonl"), fileForm("jsonl.zst", "jsonl"), fileForm("parquet", "parquet"), fileForm("parquet.gz", "parquet"),
		databaseForm("sqlite", func(t *testing.T) string { return "sqlite:" + filepath.Join(t.TempDir(), "t.db") }),
		databaseForm("postgres", func(t *testing.T) string { return testenv.Postgres(t) }),
	}
}

func TestEveryTableFormat(t *testing.T) {
	for _, form := range tableForms() {
		t.Run(form.name, func(t *testing.T) {
			for seed := range uint64(8) {
				checkRoundTrip(t, form, seed)
			}
			t.Run("CardDemo", func(t *testing.T) { checkCardDemoAccounts(t, form) })
		})
	}
}

func checkCardDemoAccounts(t *testing.T, form tableForm) {
	data := testenv.Shared(t, "data", "carddemo")
	layout := []string{"-l", filepath.Join(data, "cpy", "CVACT01Y.cpy")}
	twin := form.store(t, "accounts", append([]string{"read", filepath.Join(data, "ASCII", "acctdata.txt")}, layout...)...)
	compare := []string{"compare", filepath.Join(data, "EBCDIC", "AWS.M2.CARDDEMO.ACCTDATA.PS")}
	page := filepath.Join(t.TempDir(), "page.html")
	got := run(t, "", slices.Concat(compare, twin, layout, []string{"-e", "cp037", "-k", "acct-id", "--strict", "--to", "csv", "--html", page})...)
	if strings.Contains(string(testenv.Must(os.ReadFile(page))), testenv.PostgresPassword) {
		t.Error("the page shows the password")
	}
	const want = "status,ACCT-ID,left_record,right_record,field,left,right\nchanged,49,49,49,ACCT-ADDR-ZIP,ZEROAPR,A000000000\n"
	if got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}

// checkRoundTrip stores random rows in a form, and wants the same values back.
func checkRoundTrip(t *testing.T, form tableForm, seed uint64) {
	original := filepath.Join(t.TempDir(), "original.jsonl")
	rows := randomRows(rand.New(rand.NewPCG(seed, 13)))
	if err := os.WriteFile(original, []byte(rows), 0o600); err != nil {
		t.Fatal(err)
	}
	stored := form.store(t, fmt.Sprint("t", seed), "read", original)
	count := strings.Count(rows, "\n")
	for _, key := range [][]string{{"-k", "id"}, {"--ignore", "id"}} {
		summary := run(t, "", slices.Concat([]string{"compare", original}, stored, key, []string{"--strict", "--summary"})...)
		if want := fmt.Sprintf(`{"left":%d,"right":%[1]d,"equal":%[1]d,`, count); !strings.HasPrefix(summary, want) {
			t.Fatalf("seed %d, %s: got %s for\n%s", seed, key, summary, rows)
		}
	}
	format := "jsonl"
	if form.isText {
		format = "csv"
	}
	got := run(t, "", slices.Concat([]string{"read"}, stored, []string{"--to", format})...)
	if want := run(t, "", "read", original, "--to", format); got != want {
		t.Fatalf("seed %d: got\n%swant\n%s", seed, got, want)
	}
}

func randomRows(random *rand.Rand) string {
	pieces := []string{"a", "007", " ", ",", ";", "\t", "\n", "\r\n", `"`, "'", `\`, `\N`, "=1", "-", "é", "日本", "😀", "null", "1e3"}
	digits := func(n int) (text string) {
		for range n {
			text += fmt.Sprint(random.IntN(10))
		}
		return text
	}
	scale := 1 + random.IntN(12)
	var rows strings.Builder
	for id := range 20 + random.IntN(30) {
		var text string
		for range random.IntN(6) {
			text += pieces[random.IntN(len(pieces))]
		}
		amount := fmt.Sprint([]string{"", "-"}[random.IntN(2)], 1+random.IntN(9), digits(random.IntN(25)), ".", digits(scale))
		values := []string{string(testenv.Must(json.Marshal(text))), amount, fmt.Sprint(random.IntN(2) == 0)}
		if at := random.IntN(6); at < len(values) && id > 0 {
			values[at] = "null"
		}
		fmt.Fprintf(&rows, `{"id":%d,"text":%s,"amount":%s,"flag":%s}`+"\n", id, values[0], values[1], values[2])
	}
	return rows.String()
}

func TestALostConnectionLeavesNoOutput(t *testing.T) {
	const query = "select i, case when i = 50000 then pg_terminate_backend(pg_backend_pid()) end as gone from generate_series(1, 900000) i"
	address := testenv.Postgres(t)
	output := filepath.Join(t.TempDir(), "out.tsv")
	for _, command := range [][]string{{"read", address}, {"sort", address, "-k", "i"}, {"compare", address, address, "-k", "i"}} {
		var stderr strings.Builder
		s := &session{stdout: io.Discard, stderr: &stderr}
		root := newRoot(s)
		root.SetArgs(append(command, "--query", query, "-o", output))
		status := s.report(root.Execute())
		message := stderr.String()
		if status != exitTrouble || !strings.Contains(message, "after row") || strings.Contains(message, testenv.PostgresPassword) || exists(output) {
			t.Errorf("%s: got status %d, the message %q, and an output: %v", command[0], status, message, exists(output))
		}
	}
}

func TestDuckDBSumsTheParquetOfCardDemo(t *testing.T) {
	data := testenv.Shared(t, "data", "carddemo")
	duckdb := testenv.Need(t, "duckdb")
	path := filepath.Join(t.TempDir(), "transactions.parquet")
	run(t, "", "read", filepath.Join(data, "EBCDIC", "AWS.M2.CARDDEMO.DALYTRAN.PS"), "-l", filepath.Join(data, "cpy", "CVTRA06Y.cpy"), "-e", "cp037", "-o", path)
	sum, err := exec.Command(duckdb, "-csv", "-noheader", "-c", fmt.Sprintf(`select sum("DALYTRAN-AMT") from '%s'`, path)).CombinedOutput()
	if strings.TrimSpace(string(sum)) != "104801.54" {
		t.Errorf("got %s and %v, want 104801.54", sum, err)
	}
}
