package tools

import (
	"bytes"
	"cmp"
	"compress/gzip"
	"encoding/json"
	"flag"
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"
)

var (
	allWaysFiles = flag.Uint64("files", 108, "how many files TestAllWaysSeeTheSameRecords tries")
	allWaysFirst = flag.Uint64("files.first", 0, "the seed of the first of them")
)

// TestAllWaysSeeTheSameRecords holds every command and LION statement that reads a file to one model of it,
// before and after each of two changes.
func TestAllWaysSeeTheSameRecords(t *testing.T) {
	for seed := *allWaysFirst; seed < *allWaysFirst+*allWaysFiles; seed++ {
		f := newOddFile(seed)
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Chdir(t.TempDir())
			trial := &waysTrial{t: t, oddFile: f, history: "as built"}
			trial.write("r.cpy", []byte(f.copybook()))
			trial.write("empty", nil)
			trial.write("f", f.content)
			trial.checkAllWays()
			for range 2 {
				trial.change()
				trial.checkAllWays()
			}
		})
	}
}

// waysTrial is one odd file on disk, under the name f.
type waysTrial struct {
	*oddFile
	t       *testing.T
	history string
}

func (w *waysTrial) write(path string, content []byte) {
	if err := os.WriteFile(path, content, 0o666); err != nil {
		w.t.Fatal(err)
	}
}

func (w *waysTrial) fail(format string, args ...any) {
	content, _ := os.ReadFile("f")
	w.t.Fatalf("%s\nflags %s, table %q, %s\nthe file was %.600q\nand is now   %.600q",
		fmt.Sprintf(format, args...), w.flags(), w.table, w.history, w.content, content)
}

// amt runs a command in this process, and returns its output.
func (w *waysTrial) amt(stdin []byte, words ...string) string {
	var stdout, stderr strings.Builder
	args := append([]string{"amt"}, words...)
	s := &session{stdin: bytes.NewReader(stdin), stdout: &stdout, stderr: &stderr, args: args}
	if s.report(execute(newRootFor(s, args), args)) == exitTrouble {
		w.fail("%q failed: %s", words, &stderr)
	}
	return stdout.String()
}

// command runs a record command with the flags that describe the file.
func (w *waysTrial) command(stdin []byte, line string, more ...string) string {
	return w.amt(stdin, slices.Concat(strings.Fields(line), w.flags(), more)...)
}

func (w *waysTrial) lion(statements string) string {
	return w.amt(nil, "script", "-e", w.definitions()+statements)
}

func (w *waysTrial) checkAllWays() {
	const columns = " --fields id,name,amount --to tsv"
	const show = "sme (f.currentrecno & ' ' & r.id & ' ' & r.name & ' ' & r.amount)"
	content, _ := os.ReadFile("f")
	var packed bytes.Buffer
	zipper := gzip.NewWriter(&packed)
	_, _ = zipper.Write(content)
	_ = zipper.Close()
	w.write("f.gz", packed.Bytes())

	byID := slices.SortedFunc(slices.Values(w.entries), func(a, b entry) int { return cmp.Compare(a.id, b.id) })
	w.expect("read", w.entries, "#inA", w.command(nil, "read f -n"+columns))
	w.expect("read from a pipe", w.entries, "#inA", w.command(content, "read -n"+columns))
	w.expect("read of gzip", w.entries, "#inA", w.command(nil, "read f.gz -n"+columns))
	_, secondPart, _ := strings.Cut(w.command(nil, "read f --part 2/2 -n"+columns), "\n")
	w.expect("read in two parts", w.entries, "#inA", w.command(nil, "read f --part 1/2 -n"+columns)+secondPart)
	w.expect("total", byID, "in.A", w.command(nil, "total f --by id,name --sum amount --to tsv"))
	w.expect("sort", byID, "inA", w.command([]byte(w.command(nil, "sort f -k id")), "read"+columns, w.occursFlag()...))
	w.expect("compare", byID, "#inA", leftRecords(w.command(nil, "compare f empty -k id --to jsonl")))
	w.expect("locate by key", byID, "#inA", w.command(nil, "locate f -k id -n"+columns, ">= 0"))
	w.expect("locate by position", w.entries, "#inA", w.command(nil, "locate f --position 1 --count 99999 -n"+columns))
	w.expect("updaterec", w.entries, ".#.A.", w.command(nil, "updaterec f amount=9999 --dry-run --to tsv --where id>=0"))
	w.expect("READFILE", w.entries, "#inA", w.lion("sme ('title'); loop readfile (f, r); "+show+"; endloop"))
	w.expect("READ", w.entries, "#inA", w.lion("sme ('title'); f.open (); loop; f.read (r); if f.eof then break; "+show+"; endloop"))
}

// occursFlag describes a sorted copy, whose first record no longer shows how its table is stored.
func (w *waysTrial) occursFlag() []string {
	if w.table == "" {
		return nil
	}
	return []string{"--occurs", w.table}
}

// expect compares the rows below the first line of output with the entries. Each letter of columns names
// what a column holds: # the number, i the id, n the name, A the amount, and a point anything else.
func (w *waysTrial) expect(way string, entries []entry, columns, output string) {
	var got, want []string
	for _, e := range entries {
		values := map[rune]string{'#': strconv.Itoa(e.number), 'i': strconv.Itoa(e.id), 'n': e.name, 'A': strconv.Itoa(e.amount)}
		for _, column := range strings.ReplaceAll(columns, ".", "") {
			want = append(want, values[column])
		}
	}
	_, rows, _ := strings.Cut(output, "\n")
	for i, value := range strings.Fields(rows) {
		if columns[i%len(columns)] != '.' {
			got = append(got, value)
		}
	}
	if !slices.Equal(got, want) {
		w.fail("%s sees\n%.600s\nwant\n%.600s", way, fmt.Sprint(got), fmt.Sprint(want))
	}
}

// leftRecords turns the differences of compare into a title and rows of number, id, name and amount.
func leftRecords(jsonLines string) string {
	var rows strings.Builder
	rows.WriteString("title\n")
	for line := range strings.Lines(jsonLines) {
		var difference struct {
			Number int `json:"left_record"`
			Record struct {
				ID, Amount int
				Name       string
			}
		}
		_ = json.Unmarshal([]byte(line), &difference) // A bad line gives a row that matches no entry.
		fmt.Fprintln(&rows, difference.Number, difference.Record.ID, difference.Record.Name, difference.Record.Amount)
	}
	return rows.String()
}

// change makes one change in one of the ways there are, to the file and to its model. It leaves the first record.
func (w *waysTrial) change() {
	i := 1 + w.IntN(len(w.entries)-1)
	target, added := &w.entries[i], w.newEntry()
	position := fmt.Sprint("--position=", target.number)
	locate := fmt.Sprintf("f.locate (position, %d); f.read (r); ", target.number)
	way := choose(w.Rand, "updaterec", "UPDATEREC", "addrec", "ADDREC", "WRITEFILE", "deleterec", "DELETEREC")
	if strings.EqualFold(way, "deleterec") && (!w.canDelete() || len(w.entries) < 3) {
		way = "updaterec"
	}
	if (w.framing == "bdw" || w.framing == "spanned") && w.encoding == "utf-8" {
		added.name = target.name // A record in a block cannot change its length.
	}
	fill := fmt.Sprintf("r.id := %d; r.name := '%s'; r.amount := %d; ", added.id, added.name, added.amount)
	w.history += ", then " + way
	values := []string{fmt.Sprint("id=", added.id), "name=" + added.name, fmt.Sprint("amount=", added.amount)}
	switch way {
	case "updaterec":
		w.command(nil, "updaterec f "+position, values[1:]...)
	case "UPDATEREC":
		w.lion(locate + fill + fmt.Sprintf("r.id := %d; f.updaterec (r)", target.id))
	case "addrec":
		w.command(nil, "addrec f", values...)
	case "ADDREC":
		w.lion(fill + "f.addrec (r)")
	case "WRITEFILE":
		w.lion(fill + "f.append (); writefile (f, r)")
	case "deleterec":
		w.command(nil, "deleterec f "+position)
	case "DELETEREC":
		w.lion(locate + "f.deleterec ()")
	}
	switch strings.ToLower(way) {
	case "updaterec":
		target.name = added.name
		target.amount = added.amount
	case "deleterec":
		w.entries = slices.Delete(w.entries, i, i+1)
	default:
		w.entries = append(w.entries, added)
		w.places++
	}
}
