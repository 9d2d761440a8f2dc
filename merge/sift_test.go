package merge

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"amt/internal/testenv"
	"amt/recfile"
)

// findings are all that a comparison tells about the records that differ.
type findings struct {
	differences []string
	counts      Counts
	audit       Audit
}

// Asking for the equal pairs turns the sifting off, so a comparison that does is the model for one that does not.
func TestSiftingChangesNoOutcome(t *testing.T) {
	eachCase(t, func(t *testing.T, random *rand.Rand, spread int64, o Options) {
		keys := randomKeys(random)
		sides := similarFiles(random, spread, keys)
		if len(sides[0]) > 5000 {
			o.Memory *= 64
		}
		kinds := [2]storage{storages[random.IntN(2)], storages[random.IntN(2)]}
		files := [2][]byte{kinds[0].file(sides[0]), kinds[1].file(sides[1])}
		options := CompareOptions{Options: o}
		if random.IntN(3) == 0 {
			options.Tolerance = []Tolerance{{Field: "amount", Amount: "1"}}
		}
		isAudited := random.IntN(3) == 0
		isPiped := random.IntN(5) == 0
		compare := func(reportsEqual bool) (found findings) {
			options.ReportEqual = reportsEqual
			options.Report = found.add
			if isAudited {
				options.Audit = &found.audit
			}
			inputs := inputsOf(kinds, files, keys, isPiped)
			found.counts = testenv.Must(Compare(inputs[0], inputs[1], options))
			return found
		}
		got, want := compare(false), compare(true)
		if !reflect.DeepEqual(got, want) {
			t.Errorf("by %v: got %d differences, %+v and %v,\nwant %d, %+v and %v", keys,
				len(got.differences), got.counts, got.audit, len(want.differences), want.counts, want.audit)
		}
	})
}

func (f *findings) add(o *Outcome) error {
	var numbers [2]int64
	for side, rec := range []*recfile.Record{o.Left, o.Right} {
		if rec != nil {
			numbers[side] = rec.Number
		}
	}
	if o.Status != Equal {
		f.differences = append(f.differences, fmt.Sprint(o.Status, numbers, len(o.Changes)))
	}
	return nil
}

// similarFiles returns two files that have most rows in common. Each is in key order, shuffled, or in order up to
// some rows at its end, and may be several batches long.
func similarFiles(random *rand.Rand, spread int64, keys []modelKey) (sides [2][]row) {
	var common []row
	for range []int{1, 20}[random.IntN(8)/7] {
		common = append(common, randomRows(random, spread)...)
	}
	for side := range sides {
		var rows []row
		for _, r := range withoutSerials(common) {
			r.amount += random.Int64N(20) / 19
			rows = append(rows, slices.Repeat([]row{r}, []int{0, 2, 1}[min(random.IntN(30), 2)])...)
		}
		random.Shuffle(len(rows), func(i, j int) { rows[i], rows[j] = rows[j], rows[i] })
		inOrder := []int{0, max(len(rows)-20, 0), len(rows), len(rows)}[random.IntN(4)]
		sides[side] = append(sorted(rows[:inOrder], keys), rows[inOrder:]...)
	}
	return sides
}

// inputsOf gives files of one kind the same layout, which lets their bytes be compared.
func inputsOf(kinds [2]storage, files [2][]byte, keys []modelKey, isPiped bool) (inputs [2]Input) {
	var layout *recfile.Layout
	for side, kind := range kinds {
		if side == 0 || kind != kinds[0] {
			layout = testenv.Must(recfile.ParseInline(kind.layout))
		}
		source := recfile.Source{Reader: bytes.NewReader(files[side]), Name: "file"}
		if !isPiped {
			source.Size = int64(len(files[side]))
		}
		inputs[side].Reader = testenv.Must(recfile.NewReader(source, layout, recfile.Format{Encoding: kind.encoding}))
		for _, key := range keys {
			inputs[side].Keys = append(inputs[side].Keys, recfile.Key{Field: testenv.Must(layout.Lookup(key.field)), Descending: key.descending})
		}
	}
	return inputs
}

func TestTheSameBytesInOtherEncodingsDiffer(t *testing.T) {
	kinds := [2]storage{{"name:a1,text:a1", "latin1"}, {"name:a1,text:a1", "cp1252"}}
	for _, file := range []string{"a\x80\nb1\n", "b1\na\x80\n"} {
		layout := testenv.Must(recfile.ParseInline(kinds[0].layout))
		var inputs [2]Input
		for side, kind := range kinds {
			source := recfile.Source{Reader: bytes.NewReader([]byte(file)), Size: int64(len(file))}
			inputs[side].Reader = testenv.Must(recfile.NewReader(source, layout, recfile.Format{Encoding: kind.encoding}))
			inputs[side].Keys = []recfile.Key{{Field: testenv.Must(layout.Lookup("name"))}}
		}
		counts, err := Compare(inputs[0], inputs[1], CompareOptions{})
		if want := (Counts{Left: 2, Right: 2, Equal: 1, Changed: 1}); err != nil || counts != want {
			t.Errorf("%q: got %+v (%v), want %+v", file, counts, err, want)
		}
	}
}

func TestABadValueIsCountedOnce(t *testing.T) {
	kind := storage{"name:a1,amount:n2,serial:n1", "utf-8"}
	files := [2][]byte{[]byte("ax11\nb121\n"), []byte("a112\nb121\n")}
	inputs := inputsOf([2]storage{kind, kind}, files, []modelKey{{field: "name"}}, false)
	faults := &recfile.Faults{Policy: recfile.Null}
	testenv.Must(Compare(inputs[0], inputs[1], CompareOptions{Options: Options{Faults: faults}}))
	if _, nulled, _ := faults.Passed(); nulled != 1 {
		t.Errorf("%d values were taken for null, want 1", nulled)
	}
}
