package merge

import (
	"errors"
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"amt/internal/testenv"
	"amt/recfile"
)

// numbers are the record numbers of a pair, with 0 for a side that it lacks.
type numbers struct{ left, right int64 }

func joinAll(left, right Input, o JoinOptions) (all []numbers, err error) {
	join, err := NewJoin(left, right, o)
	if err != nil {
		return nil, err
	}
	defer join.Close()
	numberOf := func(rec *recfile.Record) int64 {
		if rec == nil {
			return 0
		}
		return rec.Number
	}
	var pairs Pairs
	for {
		err := join.Read(&pairs)
		if errors.Is(err, io.EOF) {
			return all, nil
		}
		if err != nil {
			return all, err
		}
		for i := range pairs.Len() {
			left, right := pairs.Load(i)
			all = append(all, numbers{numberOf(left), numberOf(right)})
		}
	}
}

// naiveJoin tries every left row against every right one.
func naiveJoin(left, right []row, keys []modelKey) []numbers {
	type keyed struct {
		numbers
		key row
	}
	order := orderBy(keys)
	var all []keyed
	isPaired := make([]bool, len(right))
	for i, l := range left {
		before := len(all)
		for j, r := range right {
			if order(l, r) == 0 {
				all = append(all, keyed{numbers{int64(i + 1), int64(j + 1)}, l})
				isPaired[j] = true
			}
		}
		if len(all) == before {
			all = append(all, keyed{numbers{int64(i + 1), 0}, l})
		}
	}
	for j, r := range right {
		if !isPaired[j] {
			all = append(all, keyed{numbers{0, int64(j + 1)}, r})
		}
	}
	slices.SortStableFunc(all, func(a, b keyed) int { return order(a.key, b.key) })
	var pairs []numbers
	for _, pair := range all {
		pairs = append(pairs, pair.numbers)
	}
	return pairs
}

func TestJoinAgreesWithNestedLoops(t *testing.T) {
	eachCase(t, func(t *testing.T, random *rand.Rand, spread int64, o Options) {
		const mostRows = 400
		keys := randomKeys(random)
		isSorted := random.IntN(3) == 0
		var rows [2][]row
		var inputs [2]Input
		for side := range rows {
			rows[side] = randomRows(random, spread)
			rows[side] = rows[side][:min(len(rows[side]), mostRows)]
			if isSorted {
				rows[side] = sorted(rows[side], keys)
			}
			inputs[side] = storages[random.IntN(len(storages))].input(rows[side], keys)
		}
		got := testenv.Must(joinAll(inputs[0], inputs[1], JoinOptions{Options: o, Sorted: isSorted}))
		if want := naiveJoin(rows[0], rows[1], keys); !slices.Equal(got, want) {
			t.Errorf("got %d pairs, want %d; the first are %v and %v", len(got), len(want), got[:min(len(got), 8)], want[:min(len(want), 8)])
		}
	})
}

func TestJoinPairsNoKeysThatCannotBeRead(t *testing.T) {
	for _, descending := range []bool{false, true} {
		input := func() Input {
			layout := testenv.Must(recfile.ParseInline("id:n2"))
			reader := testenv.Must(recfile.NewReader(recfile.Source{Reader: strings.NewReader("x1\n00\n")}, layout, recfile.Format{}))
			return Input{Reader: reader, Keys: []recfile.Key{{Field: layout.Root.Children[0], Descending: descending}}}
		}
		got := testenv.Must(joinAll(input(), input(), JoinOptions{Options: Options{Faults: &recfile.Faults{Policy: recfile.Null}}}))
		want := []numbers{{1, 0}, {0, 1}, {2, 2}}
		if descending {
			want = []numbers{{2, 2}, {1, 0}, {0, 1}}
		}
		if !slices.Equal(got, want) {
			t.Errorf("got %v, want %v", got, want)
		}
	}
}
