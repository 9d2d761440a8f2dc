package tools

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// Records reach a Parquet file by a way of their own, in runs of any length that become pages on several goroutines.
func TestParquetHoldsWhatReadPrints(t *testing.T) {
	const layout = "id: numeric 6, name: alpha 9, amount: signed 5.2, flag: boolean, long: numeric 18, wide: numeric 22.3"
	random := rand.New(rand.NewPCG(17, 2))
	var records strings.Builder
	for i := range 40_000 {
		amount := fmt.Sprintf("%04d%c", random.IntN(1e4), "{EN}"[random.IntN(4)])
		if random.IntN(20) == 0 {
			amount = "12x4E"
		}
		line := fmt.Sprintf("%06d%-9s%s%c%018d%04d%018d", i, strings.Repeat("é", random.IntN(10)), amount, "TF"[random.IntN(2)],
			random.Int64N(1e18), random.IntN(2)*random.IntN(1e4), random.Int64N(1e18))
		records.WriteString(line + "\n")
	}
	dir := t.TempDir()
	input, output := filepath.Join(dir, "in.txt"), filepath.Join(dir, "out.parquet")
	if err := os.WriteFile(input, []byte(records.String()), 0o600); err != nil {
		t.Fatal(err)
	}
	for _, flags := range [][]string{{"--on-error", "null"}, {"--on-error", "skip"}, {"--on-error", "null", "--where", "id mod 7 = 0"}} {
		read := slices.Concat([]string{"read", input, "-l", layout, "--width", "chars", "-q"}, flags)
		run(t, "", append(read, "-o", output)...)
		got, want := run(t, "", "read", output, "--to", "jsonl"), run(t, "", append(read, "--to", "jsonl")...)
		if got != want || strings.Count(got, "\n") < 5000 {
			t.Errorf("%s: got %d bytes, want %d, or other values", flags, len(got), len(want))
		}
	}
}
