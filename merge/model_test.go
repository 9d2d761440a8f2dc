package merge

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"amt/internal/testenv"
	"amt/recfile"
)

// row is a record as the naive model knows it.
type row struct {
	number, amount int64
	name           string
	serial         int64
}

// storage is one way to keep rows in a file.
type storage struct{ layout, encoding string }

var storages = []storage{
	{"number:s9.2,name:a12,amount:s5,serial:n6", "utf-8"},
	{"serial:b9,name:a20,number:p11.2,amount:b4", "cp037"},
	{"name:a12,amount:p5,number:b18.2,serial:n6", "latin1"},
}

// randomRows draws from few or many keys, so that duplicates are common in some cases and rare in others.
func randomRows(random *rand.Rand, spread int64) []row {
	names := []string{"", "a", "a b", "ab", "A", "9", "Zoë", "abcdefghijk", "abcdefghijkl", " a"}
	rows := make([]row, []int{0, 1, 10, 300, 3000}[random.IntN(5)])
	for i := range rows {
		rows[i] = row{random.Int64N(2*spread) - spread, random.Int64N(3) - 1, names[random.Int64N(min(spread+1, int64(len(names))))], int64(i + 1)}
	}
	return rows
}

func (s storage) file(rows []row) []byte {
	var file bytes.Buffer
	layout := testenv.Must(recfile.ParseInline(s.layout))
	w, rec := testenv.Must(recfile.NewWriter(&file, layout, recfile.Format{Encoding: s.encoding})), recfile.NewRecord(layout, "")
	field := func(name string) *recfile.Field { return testenv.Must(layout.Lookup(name)) }
	for _, r := range rows {
		testenv.Must(0, errors.Join(rec.SetInt(field("number"), 0, r.number), rec.SetInt(field("amount"), 0, r.amount),
			rec.SetInt(field("serial"), 0, r.serial), rec.SetText(field("name"), 0, []byte(r.name)), w.Write(rec)))
	}
	testenv.Must(0, w.Flush())
	return file.Bytes()
}

func (s storage) input(rows []row, keys []modelKey) Input {
	layout := testenv.Must(recfile.ParseInline(s.layout))
	source := recfile.Source{Reader: bytes.NewReader(s.file(rows)), Name: "file"}
	in := Input{Reader: testenv.Must(recfile.NewReader(source, layout, recfile.Format{Encoding: s.encoding}))}
	for _, key := range keys {
		in.Keys = append(in.Keys, recfile.Key{Field: testenv.Must(layout.Lookup(key.field)), Descending: key.descending})
	}
	return in
}

type modelKey struct {
	field      string
	descending bool
}

func randomKeys(random *rand.Rand) []modelKey {
	keys := []modelKey{{"number", random.IntN(2) == 0}, {"name", random.IntN(2) == 0}}
	random.Shuffle(2, func(i, j int) { keys[i], keys[j] = keys[j], keys[i] })
	return keys[:1+random.IntN(2)]
}

func orderBy(keys []modelKey) func(a, b row) int {
	return func(a, b row) (order int) {
		for i := 0; i < len(keys) && order == 0; i++ {
			order = cmp.Compare(a.number, b.number)
			if keys[i].field == "name" {
				order = strings.Compare(a.name, b.name)
			}
			if keys[i].descending {
				order = -order
			}
		}
		return order
	}
}

func sorted(rows []row, keys []modelKey) []row {
	return slices.SortedStableFunc(slices.Values(rows), orderBy(keys))
}

// eachCase runs seeded cases with plenty of memory and with next to none, and wants no scratch file left.
func eachCase(t *testing.T, test func(t *testing.T, random *rand.Rand, spread int64, o Options)) {
	scratch := t.TempDir()
	t.Setenv("TMPDIR", scratch)
	cases := uint64(150)
	if testing.Short() {
		cases = 25
	}
	for seed := range cases {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			random := rand.New(rand.NewPCG(seed, 0))
			test(t, random, []int64{1, 5, 300, 1e8}[random.IntN(4)], Options{Memory: []int64{0, 4 << 10, 64 << 10}[random.IntN(3)]})
		})
	}
	if left := testenv.Must(os.ReadDir(scratch)); len(left) > 0 {
		t.Errorf("%d scratch files are left", len(left))
	}
}

func TestSortAndMergeAgreeWithModel(t *testing.T) {
	eachCase(t, func(t *testing.T, random *rand.Rand, spread int64, o Options) {
		s, keys, unique := storages[random.IntN(len(storages))], randomKeys(random), random.IntN(3) == 0
		parts := [][]row{randomRows(random, spread), randomRows(random, spread), randomRows(random, spread)}
		want := sorted(slices.Concat(parts...), keys)
		if unique {
			want = slices.CompactFunc(want, func(a, b row) bool { return orderBy(keys)(a, b) == 0 })
		}
		var shuffled, ordered []Input
		for _, part := range parts {
			shuffled, ordered = append(shuffled, s.input(part, keys)), append(ordered, s.input(sorted(part, keys), keys))
		}
		options := SortOptions{Options: o, Unique: unique}
		for name, job := range map[string]func(*recfile.Writer) error{
			"sort":  func(w *recfile.Writer) error { return Sort(w, shuffled, options) },
			"merge": func(w *recfile.Writer) error { return Merge(w, ordered, options) },
		} {
			var got bytes.Buffer
			err := job(testenv.Must(recfile.NewWriter(&got, shuffled[0].Reader.Layout(), recfile.Format{Encoding: s.encoding})))
			if err != nil || !bytes.Equal(got.Bytes(), s.file(want)) {
				t.Errorf("%s by %v differs from the model (%v)", name, keys, err)
			}
		}
		if err := Check([]Input{s.input(want, keys)}, options); err != nil {
			t.Error(err)
		}
	})
}

// modelCompare pairs equal rows first and the rest in file order. It names each outcome by status and serials.
func modelCompare(left, right []row, keys []modelKey) (outcomes []string, duplicateKeys int64) {
	order := orderBy(keys)
	left, right = sorted(left, keys), sorted(right, keys)
	for len(left)+len(right) > 0 {
		lowest := slices.MinFunc(slices.Concat(left[:min(len(left), 1)], right[:min(len(right), 1)]), order)
		take := func(rows *[]row) (group []row) {
			for ; len(*rows) > 0 && order((*rows)[0], lowest) == 0; *rows = (*rows)[1:] {
				group = append(group, (*rows)[0])
			}
			return group
		}
		as, bs := take(&left), take(&right)
		if len(as) > 1 || len(bs) > 1 {
			duplicateKeys++
		}
		as = slices.DeleteFunc(as, func(a row) bool {
			i := slices.IndexFunc(bs, func(b row) bool { return a.number == b.number && a.name == b.name && a.amount == b.amount })
			if i >= 0 {
				outcomes, bs = append(outcomes, fmt.Sprint(Equal, a.serial, bs[i].serial)), slices.Delete(bs, i, i+1)
			}
			return i >= 0
		})
		for i := range max(len(as), len(bs)) {
			switch {
			case i >= len(as):
				outcomes = append(outcomes, fmt.Sprint(RightOnly, 0, bs[i].serial))
			case i >= len(bs):
				outcomes = append(outcomes, fmt.Sprint(LeftOnly, as[i].serial, 0))
			default:
				outcomes = append(outcomes, fmt.Sprint(Changed, as[i].serial, bs[i].serial))
			}
		}
	}
	return outcomes, duplicateKeys
}

func TestCompareAgreesWithModel(t *testing.T) {
	eachCase(t, func(t *testing.T, random *rand.Rand, spread int64, o Options) {
		keys, isSorted := randomKeys(random), random.IntN(2) == 0
		sides := [2][]row{randomRows(random, spread), randomRows(random, spread)}
		for i := range min(len(sides[0]), len(sides[1])) * random.IntN(2) {
			sides[1][i] = sides[0][i]
			sides[1][i].amount += random.Int64N(10) / 9
		}
		if isSorted {
			sides = [2][]row{sorted(sides[0], keys), sorted(sides[1], keys)}
		}
		var got []string
		tally := map[Status]int64{}
		report := func(o *Outcome) error {
			var serials [2]int64
			for side, rec := range []*recfile.Record{o.Left, o.Right} {
				if rec != nil {
					serials[side] = sides[side][rec.Number-1].serial
				}
			}
			got = append(got, fmt.Sprint(o.Status, serials[0], serials[1]))
			tally[o.Status]++
			return nil
		}
		options := CompareOptions{Options: o, Matching: Matching{Ignore: []string{"serial"}}, Sorted: isSorted, Report: report, ReportEqual: true}
		counts, err := Compare(storages[random.IntN(3)].input(sides[0], keys), storages[random.IntN(3)].input(sides[1], keys), options)
		want, duplicateKeys := modelCompare(sides[0], sides[1], keys)
		slices.Sort(got)
		if err != nil || !slices.Equal(got, slices.Sorted(slices.Values(want))) {
			t.Errorf("by %v: %d outcomes differ from the model's %d (%v)", keys, len(got), len(want), err)
		}
		wantCounts := Counts{int64(len(sides[0])), int64(len(sides[1])), tally[Equal], tally[Changed], tally[LeftOnly], tally[RightOnly], duplicateKeys}
		if counts != wantCounts {
			t.Errorf("counts %+v, want %+v", counts, wantCounts)
		}
		if isSorted {
			checkLockstep(t, sides, keys, wantCounts)
		}
	})
}

// checkLockstep compares sorted files of one layout, in which equal records have equal bytes.
func checkLockstep(t *testing.T, sides [2][]row, keys []modelKey, want Counts) {
	left, right := storages[0].input(withoutSerials(sides[0]), keys), Input{}
	source := recfile.Source{Reader: bytes.NewReader(storages[0].file(withoutSerials(sides[1])))}
	right.Reader, right.Keys = testenv.Must(recfile.NewReader(source, left.Reader.Layout(), left.Reader.Format())), left.Keys
	if counts, err := Compare(left, right, CompareOptions{Sorted: true}); err != nil || counts != want {
		t.Errorf("lockstep: counts %+v (%v), want %+v", counts, err, want)
	}
}

func withoutSerials(rows []row) []row {
	rows = slices.Clone(rows)
	for i := range rows {
		rows[i].serial = 0
	}
	return rows
}
