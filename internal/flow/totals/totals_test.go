package totals

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"amt/internal/testenv"
	"amt/recfile"
)

// account is a record of testLayout.
type account struct {
	name   string
	branch int
	amount int64
	note   string
}

const testLayout = "name:a12,branch:n1,amount:n18,note:a40"

func randomAccounts(random *rand.Rand) []account {
	names := 1 + random.IntN(1<<random.IntN(11))
	accounts := make([]account, random.IntN(3000))
	for i := range accounts {
		accounts[i] = account{
			// A tab is stored otherwise in a key than it is shown.
			name:   []string{"A", "A\t", "SAME START"}[random.IntN(3)] + big.NewInt(int64(random.IntN(names))).Text(62),
			branch: random.IntN(2),
			// A few of the largest amounts add up to more than 64 bits.
			amount: []int64{random.Int64N(200), random.Int64N(1e18)}[random.IntN(2)],
			note:   strings.Repeat("x", random.IntN(41)),
		}
	}
	return accounts
}

// naiveRows returns name, branch, count, sum(amount), min(amount) and max(note) of each group.
func naiveRows(accounts []account) (rows []string) {
	groups := map[string][]account{}
	for _, a := range accounts {
		key := fmt.Sprintf("%-12s%d", a.name, a.branch)
		groups[key] = append(groups[key], a)
	}
	for _, key := range slices.Sorted(maps.Keys(groups)) {
		members := groups[key]
		sum, lowest, highest := new(big.Int), members[0].amount, ""
		for _, a := range members {
			sum.Add(sum, big.NewInt(a.amount))
			lowest = min(lowest, a.amount)
			highest = max(highest, a.note)
		}
		rows = append(rows, fmt.Sprintf("%s|%d|%d|%s|%d|%s", members[0].name, members[0].branch, len(members), sum, lowest, highest))
	}
	return rows
}

// gather has several gatherers take runs of random lengths.
func gather(t *testing.T, random *rand.Rand, table *Table, reader *recfile.Reader) {
	t.Helper()
	gatherers := []*Gatherer{table.NewGatherer(), table.NewGatherer()}
	gatherer := gatherers[0]
	runLength := 1 + random.IntN(400)
	for {
		rec, err := reader.Next()
		if errors.Is(err, io.EOF) {
			break
		}
		if err == nil {
			err = gatherer.Add(rec)
		}
		if err == nil && random.IntN(runLength) == 0 {
			err = gatherer.Deliver()
			gatherer = gatherers[random.IntN(len(gatherers))]
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	if err := errors.Join(gatherers[0].Flush(), gatherers[1].Flush()); err != nil {
		t.Fatal(err)
	}
}

func spelledRows(t *testing.T, table *Table) (rows []string) {
	t.Helper()
	err := table.EachRow(func(row *Row) error {
		var cells []string
		for _, value := range slices.Concat(row.By, []recfile.Value{{Text: fmt.Append(nil, row.Count)}}, row.Results) {
			cells = append(cells, string(value.Text))
		}
		rows = append(rows, strings.Join(cells, "|"))
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return rows
}

func TestTotalsAreThoseOfANaiveModelInAnyMemory(t *testing.T) {
	layout := testenv.Must(recfile.ParseInline(testLayout))
	for seed := range uint64(150) {
		random := rand.New(rand.NewPCG(seed, 17))
		accounts := randomAccounts(random)
		var file strings.Builder
		for _, a := range accounts {
			fmt.Fprintf(&file, "%-12s%d%018d%-40s\n", a.name, a.branch, a.amount, a.note)
		}
		reader := testenv.Must(recfile.NewReader(recfile.Source{Reader: strings.NewReader(file.String())}, layout, recfile.Format{}))
		table := testenv.Must(New(layout, Query{
			By:       []string{"name", "branch"},
			Measures: []Measure{{Function: Sum, Field: "amount"}, {Function: Min, Field: "amount"}, {Function: Max, Field: "note"}},
			Memory:   2 << 10 << random.IntN(12),
		}))
		table.keptGroups = random.IntN(300)
		gather(t, random, table, reader)
		got, want := spelledRows(t, table), naiveRows(accounts)
		table.Close()
		if !slices.Equal(got, want) {
			t.Fatalf("seed %d: got %d rows, want %d, or other values in them", seed, len(got), len(want))
		}
	}
}
