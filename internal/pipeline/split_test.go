package pipeline

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"amt/internal/flow/outfile"
	"amt/internal/flow/source"
	"amt/internal/testenv"
	"amt/recfile"
)

// The values outnumber the files that are open at once. Some differ only in letter case, or only past a name's length.
func TestSplitGivesEachValueItsOwnFile(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	starts := []string{"a", "A", "../", strings.Repeat("é", 120)}
	var input strings.Builder
	want := map[string]string{}
	for serial := range 3000 {
		value := fmt.Sprint(starts[random.IntN(len(starts))], random.IntN(openParts))
		line := fmt.Sprintf("%04d%s\n", serial, value)
		input.WriteString(line)
		want[value] += line
	}
	layout := testenv.Must(recfile.ParseInline("serial:n4,value:a130"))
	opener := source.Opener{Stdin: strings.NewReader(input.String())}
	records := testenv.Must(opener.OpenRecords(source.Stdin, source.Description{Layout: layout, Format: recfile.Format{Width: recfile.Chars}}))
	defer records.Close()
	by := testenv.Must(recfile.NewView(layout, recfile.ViewOptions{}))
	testenv.Must(by.Add("value"))
	dir := t.TempDir()
	split := Split{By: by, Names: PartNames{Pattern: filepath.Join(dir, "{}.txt")}, Outputs: new(outfile.Set)}
	parts := testenv.Must(split.Run(t.Context(), records))
	testenv.Must(0, split.Outputs.Commit())

	if files := testenv.Must(os.ReadDir(dir)); len(parts) != len(want) || len(files) != len(want) {
		t.Fatalf("%d parts in %d files, want %d", len(parts), len(files), len(want))
	}
	for _, part := range parts {
		got := string(testenv.Must(os.ReadFile(part.Path)))
		value, _, _ := strings.Cut(got[4:], "\n")
		if got != want[value] || part.Records != int64(strings.Count(got, "\n")) {
			t.Errorf("%s has %d records:\n%s\nwant:\n%s", part.Path, part.Records, got, want[value])
		}
	}
}
