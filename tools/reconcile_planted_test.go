package tools

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"amt/internal/base/decimal"
	"amt/internal/testenv"
	"amt/merge"
)

// posting is a record that every kind of pair can spell.
type posting struct {
	id, cents  int64
	name       string
	day, month int
	isOpen     bool
}

func (p posting) amount() string { return decimal.New(p.cents, 2).String() }

func (p posting) dayAndMonth() string { return fmt.Sprintf("%02d.%02d", p.day, p.month) }

// plant spoils the posting at an index in one way.
type plant struct {
	name  string
	spoil func(all []posting, i int) []posting
	// found is the status under which the difference is listed.
	found merge.Status
}

func plants() []plant {
	change := func(name string, edit func(*posting)) plant {
		return plant{name, func(all []posting, i int) []posting { edit(&all[i]); return all }, merge.Changed}
	}
	return []plant{
		change("cents", func(p *posting) { p.cents += 2 }),
		change("sign", func(p *posting) { p.cents = -p.cents }),
		change("factor", func(p *posting) { p.cents *= 10 }),
		change("cut", func(p *posting) { p.name = p.name[:len(p.name)-1] }),
		change("accent", func(p *posting) { p.name = strings.ReplaceAll(p.name, "é", "e") }),
		change("day", func(p *posting) { p.day++ }),
		change("swap", func(p *posting) { p.day, p.month = p.month, p.day }),
		change("rounding", func(p *posting) { p.cents -= p.cents % 100 }),
		change("blank", func(p *posting) { p.name = "" }),
		change("code", func(p *posting) { p.isOpen = !p.isOpen }),
		{"lost", func(all []posting, i int) []posting { return slices.Delete(all, i, i+1) }, merge.LeftOnly},
		{"twice", func(all []posting, i int) []posting { return slices.Insert(all, i, all[i]) }, merge.RightOnly},
		{"added", func(all []posting, i int) []posting {
			return slices.Insert(all, i, posting{999, 1, "Zoé", 1, 1, true})
		}, merge.RightOnly},
	}
}

// pairKind says how the two sides of a kind of pair are spelled, and which settings make them equal.
type pairKind struct {
	name, settings string
	sides          [2]spelledFile
}

type spelledFile struct {
	extension, head, foot string
	line                  func(posting) string
	// convert, if set, stores the written file in another form, and returns how a run file names that.
	convert func(t *testing.T, path string) string
}

func pairKinds() []pairKind {
	const rules = "layout = 'id:n3,name:a8,amount:a9,day:n8,open:a1'\nignore-case = 'name'\n" +
		"date = 'day=CCYYMMDD'\ndate2 = 'day=DD.MM.CCYY'\nvalues = 'open=Y:true,N:false'\n"
	const tolerant = rules + "tolerance = 'amount=0.01'\n"
	records := spelledFile{extension: "dat", line: func(p posting) string {
		return fmt.Sprintf("%03d%-8s%-9s2024%02d%02d%s", p.id, strings.ToUpper(p.name), p.amount(), p.month, p.day, map[bool]string{true: "Y", false: "N"}[p.isOpen])
	}}
	spell := func(extension, head, format, foot string) spelledFile {
		return spelledFile{extension: extension, head: head, foot: foot, line: func(p posting) string {
			return fmt.Sprintf(format, p.id, p.name, p.amount(), p.dayAndMonth(), p.isOpen)
		}}
	}
	text := spell("txt", "", "%03d%-8s%-9s%s.2024%t", "")
	csv := spell("csv", "id,name,amount,day,open\n", "%d,%s,%s,%s.2024,%t", "")
	jsonl := spell("jsonl", "", `{"id":%d,"name":%q,"amount":%s,"day":"%s.2024","open":%t}`, "")
	const reportLine = "%03d  %-8s %9s  %s  %t"
	ebcdic, parquet, sqlite := records, jsonl, jsonl
	ebcdic.convert = func(t *testing.T, path string) string {
		run(t, "", "read", path, "-l", "id:n3,name:a8,rest:a18", "--to", "records", "--to-encoding", "cp037", "-o", path+".gz")
		return path + ".gz"
	}
	parquet.convert = func(t *testing.T, path string) string {
		run(t, "", "read", path, "-o", path+".parquet")
		return path + ".parquet"
	}
	sqlite.convert = func(t *testing.T, path string) string {
		run(t, "", "read", path, "--into", "sqlite:"+path+".db", "--into-table", "postings")
		return "sqlite:" + path + ".db"
	}
	elements := spell("xml", "<all>", `<p id="%d"><name>%s</name><amount>%s</amount><day>%s</day><open>%t</open></p>`, "</all>")
	return []pairKind{
		{"parquet", tolerant + "key = 'id'\nencoding = 'cp037'", [2]spelledFile{ebcdic, parquet}},
		{"database", tolerant + "key = 'id'\ntable2 = 'postings'", [2]spelledFile{records, sqlite}},
		{"ordered-xml", "xml = true", [2]spelledFile{elements, elements}},
		{"records", rules + "key = 'id'\nlayout2 = 'id:n3,name:a8,amount:a9,day:a10,open:a5'", [2]spelledFile{records, text}},
		{"csv", tolerant + "key = 'id'", [2]spelledFile{records, csv}},
		{"json", tolerant + "key = 'id'\nmemory = '64K'", [2]spelledFile{records, jsonl}},
		{"tables", "key = 'id'", [2]spelledFile{csv, jsonl}},
		{"keyless", tolerant, [2]spelledFile{records, csv}},
		{"position", tolerant + "by-position = true", [2]spelledFile{records, csv}},
		{"report", "report = true\nmask = '\\d\\d:\\d\\d'", [2]spelledFile{spell("rpt", "RUN 10:00\n", reportLine, ""), spell("rpt", "RUN 23:59\n", reportLine, "")}},
		{"xml", "xml = true\nkey = 'p=@id'", [2]spelledFile{
			spell("xml", "<all>", `<p id="%d"><name>%s</name><amount>%s</amount><when day="%s" open="%t"/></p>`, "</all>"),
			spell("xml", "<all>\n", `  <p id='%d'> <name>%s</name> <amount>%s</amount> <when open='%[5]t' day='%[4]s'></when> </p>`, "</all>"),
		}},
	}
}

// write returns how a run file names the file.
func (f spelledFile) write(t *testing.T, path string, postings []posting) string {
	text := f.head
	for _, p := range postings {
		text += f.line(p) + "\n"
	}
	if err := os.WriteFile(path, []byte(text+f.foot), 0o666); err != nil {
		t.Fatal(err)
	}
	if f.convert != nil {
		return f.convert(t, path)
	}
	return path
}

type judgedPair struct {
	Name, Verdict, Error string
	merge.Counts
	Accepted int64
}

func reconcileAsJSON(t *testing.T, wantStatus int, args ...string) []judgedPair {
	t.Helper()
	var out, messages strings.Builder
	args = append([]string{"amt", "reconcile", "--to", "json"}, args...)
	s := &session{stdout: &out, stderr: &messages, args: args}
	if status := s.report(execute(newRoot(s), args)); status != wantStatus {
		t.Fatalf("exit status %d, want %d: %s", status, wantStatus, &messages)
	}
	var outcome struct{ Pairs []judgedPair }
	if err := json.Unmarshal([]byte(out.String()), &outcome); err != nil {
		t.Fatal(err)
	}
	return outcome.Pairs
}

func TestReconcileFindsEveryPlantedDifference(t *testing.T) {
	random := rand.New(rand.NewPCG(14, 1))
	var postings []posting
	for id := range int64(40) {
		name := fmt.Sprintf("René %c", 'a'+random.IntN(26))
		cents := (100*random.Int64N(999) + 2 + random.Int64N(98)) * (1 - 2*random.Int64N(2))
		postings = append(postings, posting{id + 1, cents, name, 1 + random.IntN(6), 7 + random.IntN(6), id%3 == 0})
	}
	folder := t.TempDir()
	var runFile strings.Builder
	var wanted []merge.Status
	for _, kind := range pairKinds() {
		for _, plant := range append(plants(), plant{"clean", func(all []posting, _ int) []posting { return all }, merge.Equal}) {
			name := kind.name + "-" + plant.name
			files := [2]string{name + "-a." + kind.sides[0].extension, name + "-b." + kind.sides[1].extension}
			files[0] = kind.sides[0].write(t, filepath.Join(folder, files[0]), postings)
			files[1] = kind.sides[1].write(t, filepath.Join(folder, files[1]), plant.spoil(slices.Clone(postings), random.IntN(len(postings))))
			fmt.Fprintf(&runFile, "[[pair]]\nname = %q\nleft = %q\nright = %q\n%s\n", name, files[0], files[1], kind.settings)
			wanted = append(wanted, plant.found)
		}
	}
	run, known := filepath.Join(folder, "run.toml"), filepath.Join(folder, "known.csv")
	if err := os.WriteFile(run, []byte(runFile.String()), 0o666); err != nil {
		t.Fatal(err)
	}
	judged := reconcileAsJSON(t, exitNegative, run, "--write-accept", known)
	if len(judged) != len(wanted) {
		t.Fatalf("%d pairs came out, want %d", len(judged), len(wanted))
	}
	for i, pair := range judged {
		expectPlanted(t, pair, wanted[i])
	}

	drafted := string(testenv.Must(os.ReadFile(known)))
	for i, pair := range reconcileAsJSON(t, exitDone, run, "--accept", known) {
		entries := int64(strings.Count(drafted, "\n"+pair.Name+","))
		if pair.Accepted != entries || pair.Counts != judged[i].Counts {
			t.Errorf("with its %d drafted entries: %+v", entries, pair)
		}
	}
}

func expectPlanted(t *testing.T, pair judgedPair, status merge.Status) {
	t.Helper()
	want := map[merge.Status][3]int64{merge.Changed: {1, 0, 0}, merge.LeftOnly: {0, 1, 0}, merge.RightOnly: {0, 0, 1}}[status]
	got := [3]int64{pair.Changed, pair.LeftOnly, pair.RightOnly}
	switch {
	case strings.HasPrefix(pair.Name, "position") && status != merge.Changed:
		got[0] = 0 // All records after the plant have moved.
	case strings.HasPrefix(pair.Name, "keyless") && status == merge.Changed && got[0] == 0:
		want = [3]int64{0, 1, 1}
	}
	if got != want || (pair.Verdict == "same") != (status == merge.Equal) {
		t.Errorf("want one %s: %+v", status, pair)
	}
}
